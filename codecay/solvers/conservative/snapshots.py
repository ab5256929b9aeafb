"""Distributions at given x: a pass that also resolves peaks and tails, read off as smooth functions."""

import numpy as np

from codecay.cosmology.dof import Array
from codecay.errors import SolverError
from codecay.kernels import gas
from codecay.log import Log
from codecay.model.formula import evaluate
from codecay.model.sector import Distribution
from codecay.solvers import report
from codecay.solvers.conservative.forecast import Forecast
from codecay.solvers.conservative.grid import Cluster, Grid
from codecay.solvers.conservative.passage import Passage
from codecay.solvers.conservative.precision import Precision
from codecay.solvers.history import History, interpolate
from codecay.solvers.initial import kinetic, spectrum
from codecay.solvers.problem import Snapshot

log = Log(__name__)

_TARGET = 0.16  # in units of the accuracy, unless the run itself needed more
_DEFAULT_COUNT = 8
_POINTS_PER_CELL = 8
_FAINTEST = 1e-11  # share of a species' particles at a node, below which rounding and ringing rule
_RINGING = 4  # nodes, around a negative population, whose noise it gives away


def default_x(forecast: Forecast, accuracy: float) -> tuple[float, ...]:
    """x0 + n steps, as in the paper's figure, with a round step that spans most of the change."""
    history, problem = forecast.history, forecast.network.problem
    start = forecast.start(Precision(accuracy), problem.x_start)
    busy = forecast.when(0.6).x[0]
    first = float(busy / 2 if start is None else start.x[0])
    last = problem.x_end or float(history.x[-1])
    step = min(max(busy, 2 * first), last - first) / _DEFAULT_COUNT
    if step <= 0:
        return (last,)
    decade = 10 ** np.floor(np.log10(step))
    step = decade * min((1, 2, 5, 10), key=lambda round_one: abs(np.log(round_one * decade / step)))
    shots = (float(f"{float(f'{first:.3g}') + n * step:.6g}") for n in range(_DEFAULT_COUNT))
    return tuple(x for x in shots if history.x[0] * 1.01 < x <= last)


def take(
    forecast: Forecast, precision: Precision, pieces: list[History], shots: tuple[float, ...]
) -> dict[str, list[Snapshot]]:
    network = forecast.network
    precision = Precision(min(precision.target, _TARGET * network.problem.accuracy), shapes=True)
    start = forecast.start(precision, network.problem.x_start)
    passage = None if start is None else Passage(forecast, precision, start)
    # Once a species only streams, its shape is read at that moment and redshifted exactly.
    wanted = sorted((min(x, free or x), x, i) for i, free in enumerate(forecast.x_free) for x in set(shots))
    states = {x: report.at(pieces, np.array([x])) for x in {x for entry in wanted for x in entry[:2]}}
    taken: dict[str, list[Snapshot]] = {species.name: [] for species in network.tracked}
    for done, (x_read, x, i) in enumerate(wanted):
        network.problem.progress("Snapshots", done / len(wanted))
        species, then, state = network.tracked[i], states[x_read], states[x]
        solved = passage and network.ln_s(x_read) < passage.start.ln_s[0] - 1e-9
        if passage and solved and then.present[0, i] and not species.kinetic_equilibrium:
            try:
                grid, populations = passage.populations(network.ln_s(x_read), network.ln_s(wanted[-1][0]))[i]
            except SolverError as failure:
                log.warning(
                    "The snapshots from x = %.6g on are left out. The abundance is not affected. %s "
                    "Ask for an earlier x, or another accuracy.",
                    *(x_read, failure.cause),
                )
                break
            p, f = _read(then, i, grid, populations)
            # A massless gas has so little at its first nodes that they tell its number, but not its f.
            shown = kinetic(p, grid.mass) > grid.kinetic[_RINGING] * (grid.kinetic[_RINGING] > grid.mass)
        else:
            p, f = _analytic(then, i)
            shown = p > 0
        p = p * np.exp(then.ln_a[0] - state.ln_a[0])
        matched = _matched(state, i, p, f) if state.present[0, i] else f
        if matched is not None:
            f_MB = report.maxwellian(report.at([forecast.history], np.array([x])), i, p[shown])
            taken[species.name].append(Snapshot(x, p[shown], matched[shown], f_MB))
    network.problem.progress("Snapshots", 1.0)
    if passage and passage.stretches:
        log.info("pass for snapshots: %s", passage.describe())
    return taken


def _momenta(grid: Grid, ln_f: Array) -> Array:
    """So close that straight lines between them are good to 2e-4, down to a millionth of the top f."""
    slopes = np.abs(np.gradient(np.maximum(ln_f, ln_f[_RINGING:].max() - 14)))
    counts = np.clip(slopes / 0.035, _POINTS_PER_CELL, 8 * _POINTS_PER_CELL)
    cells, total = np.arange(grid.size + 1.0), np.append(0, np.cumsum(counts))
    steps = np.interp(np.arange(1, total[-1]), total, cells)
    q = interpolate(cells, grid.edges[:, None], steps)[:, 0]
    return q * np.sqrt(q * q + 2 * grid.mass)


def _analytic(state: History, i: int) -> tuple[Array, Array]:
    """Before phase space takes over: the user's own distribution, or Maxwell-Boltzmann."""
    species, T = state.network.tracked[i], state.temperatures[0, i]
    if isinstance(species.initial, Distribution) and not species.kinetic_equilibrium:
        p, density = spectrum(species, species.initial, state.T[0])
        below = np.cumsum(density) / density.sum()
        p = p[(below > 1e-9) & (below < 1 - 1e-11)]
        p = p[:: len(p) // 3000 + 1]
        return p, evaluate(species.initial.f, {"p": p, "T": state.T[0]}) * np.ones_like(p)
    grid = Grid(species.mass, (30 * T) ** 0.5, [Cluster(0.0, 2 * T**0.5, 0.07 * T**0.5)])
    p = _momenta(grid, -grid.kinetic / T)
    return p, report.maxwellian(state, i, p)


def _read(state: History, i: int, grid: Grid, populations: Array) -> tuple[Array, Array]:
    """The positive, smooth f whose projection is these populations, and 0 where they are only noise."""
    noise = np.pad(np.maximum(-populations, 0), _RINGING)
    noise = np.lib.stride_tricks.sliding_window_view(noise, 2 * _RINGING + 1).max(axis=1)
    trusted = populations > np.maximum(2 * noise, _FAINTEST * populations.sum())
    ends = np.flatnonzero(np.diff(np.r_[False, trusted, False])).reshape(-1, 2)
    runs = [slice(low, high) for low, high in ends if high - low > 2]
    if not runs:
        return grid.q, np.zeros(grid.size)

    def curve(ln_f: Array, q: Array) -> Array:
        f = np.zeros_like(q)
        for run in runs:
            inside = (q >= grid.edges[run.start]) & (q <= grid.edges[run.stop])
            nodes, values = grid.q[run], ln_f[run]
            if run.start == 0:
                nodes, values = np.r_[-nodes[2::-1], nodes], np.r_[values[2::-1], values]
            held = np.minimum(interpolate(nodes, values[:, None], q[inside])[:, 0], values.max() + 1)
            f[inside] = np.exp(held)
        return f

    # A population is an integral of f, not a sample of it. Undo that where the neighbours are known too.
    ln_f = np.log(np.where(trusted, populations / grid.volumes, 1.0))
    inner = np.convolve(np.r_[True, True, trusted, False, False], np.ones(5), "valid") == 5
    energies, volumes = grid.quadrature(4)
    for _ in range(3):
        ratio = grid.populate(energies, volumes * curve(ln_f, energies**0.5))[inner] / populations[inner]
        ln_f[inner] -= np.where(np.abs(ratio - 1) < 0.5, ratio - 1, 0.0)

    p = _momenta(grid, np.interp(grid.q, grid.q[trusted], ln_f[trusted]))
    f = curve(ln_f, kinetic(p, grid.mass) ** 0.5) * state.density[0] / state.network.tracked[i].g
    keep = slice(np.argmax(f > 0), np.flatnonzero(f).max() + 1)
    return p[keep], f[keep]


def _matched(state: History, i: int, p: Array, f: Array) -> Array | None:
    """Tilted to the run's own Y and T, which come from another pass. The tilt measures its error."""
    species = state.network.tracked[i]
    K = kinetic(p, species.mass)
    wanted = (
        state.N[0, i]
        * state.density[0]
        * np.array([1, gas.kinetic_energy(species.mass, state.temperatures[0, i])])
    )
    basis = np.array([np.ones_like(K), K * wanted[0] / wanted[1]])
    weights = species.g / (2 * np.pi**2) * p**2 * np.gradient(p) / wanted[0]
    miss = 1 - basis @ (weights * f)
    if not np.abs(miss).max() < max(0.01, 3 * state.network.problem.accuracy):
        log.warning(
            "The snapshot of %s at x = %.6g is left out: it misses the run's number and energy by %.2g "
            "and %.2g of them. The abundance is not affected. Ask for an earlier x, or more accuracy.",
            *(species.name, state.x[0], *np.abs(miss)),
        )
        return None
    return f * np.exp(np.linalg.lstsq((basis * weights * f) @ basis.T, miss, rcond=1e-3)[0] @ basis)
