"""A distribution as a smooth function of momentum: from populations, or from a thermal state."""

import numpy as np

from codecay.collisions.grid import STENCIL, Grid, bulk
from codecay.collisions.kinematics import kinetic_of, momentum_of
from codecay.collisions.ringing import above_ringing, alternating
from codecay.formulas.formula import evaluate
from codecay.numerics.interpolation import interpolate
from codecay.numerics.quadrature import Array
from codecay.sector import Distribution
from codecay.solvers import initial, report
from codecay.solvers.conservative import start
from codecay.solvers.history import History

_POINTS_PER_CELL = 8
_STEP = 0.035  # of ln f between points: straight lines are then good to 2e-4
_FIRST = 10  # nodes whose volumes rise steeply, as p^2
BULK = 0.1  # of the peak of p^3 f
_GAIN = 0.25  # a pass's error in the bulk, over its distance from the one before
_FAINTEST = 1e-11  # of the species' number, below which rounding and ringing rule
_DEPTH = 14  # in ln f, down to which that holds


def _momenta(grid: Grid, ln_f: Array) -> Array:
    slopes = np.abs(np.gradient(np.maximum(ln_f, ln_f.max() - _DEPTH)))
    counts = np.clip(slopes / _STEP, _POINTS_PER_CELL, 8 * _POINTS_PER_CELL)
    cells, total = np.arange(grid.size + 1.0), np.append(0, np.cumsum(counts))
    edges = momentum_of(grid.edges**2, grid.mass)[:, None]
    return interpolate(cells, edges, np.interp(np.arange(1, total[-1]), total, cells))[:, 0]


def thermal(state: History, i: int) -> tuple[Array, Array]:
    """Momenta and f outside phase space: the user's own distribution, or a thermal one."""
    species, T = state.network.tracked[i], state.temperatures[0, i]
    if isinstance(species.initial, Distribution) and not species.kinetic_equilibrium and state.ln_a[0] < 1e-9:
        p, density = initial.spectrum(species, species.initial, state.T[0])
        below = np.cumsum(density) / density.sum()
        p = p[(below > 1e-9) & (below < 1 - 1e-11)]
        p = p[:: len(p) // 3000 + 1]
        return p, evaluate(species.initial.f, {"p": p, "T": state.T[0]}) * np.ones_like(p)
    quantum = start.is_quantum_gas(state, i)
    T, potential = initial.equilibrium_of(state, i) if quantum else (T, 0.0)
    grid = Grid(species.mass, 30 * T, [bulk(species.mass, T, 3)])
    p = _momenta(grid, -grid.kinetic / T)
    if not quantum:
        return p, report.maxwellian(state, i, p)
    return p, initial.occupation(species, kinetic_of(p, species.mass), T, potential)


def fitted(grid: Grid, populations: Array) -> tuple[Array, Array]:
    """Momenta, and the positive, smooth f whose projection is these populations; 0 where they are noise."""
    trusted = above_ringing(populations) > _FAINTEST * populations.sum()
    ends = np.flatnonzero(np.diff(np.r_[False, trusted, False])).reshape(-1, 2)
    runs = [slice(low, high) for low, high in ends if high - low > 2]
    if not runs:
        return grid.p, np.zeros(grid.size)

    def curve(ln_f: Array, q: Array) -> Array:
        f = np.zeros_like(q)
        for run in runs:
            inside = (q >= grid.edges[run.start]) & (q <= grid.edges[run.stop])
            nodes, values = grid.q[run], ln_f[run]
            if run.start == 0:
                nodes, values = np.r_[-nodes[2::-1], nodes], np.r_[values[2::-1], values]
            # No higher than the nodes around allow, so that a wide cell cannot hide a peak of its own making.
            around = np.interp(
                q[inside], nodes, np.maximum(np.append(values[1:], -np.inf), np.append(-np.inf, values[:-1]))
            )
            bound = np.maximum(around, np.interp(q[inside], nodes, values)) + 0.5
            f[inside] = np.exp(np.minimum(interpolate(nodes, values[:, None], q[inside])[:, 0], bound))
        return f

    # A population is an integral of f, not a sample of it. Undo that where the neighbours are known too.
    ln_f = np.log(np.where(trusted, populations / grid.volumes, 1.0))
    inner = np.convolve(np.r_[True, True, trusted, False, False], np.ones(5), "valid") == 5
    energies, volumes = grid.quadrature(4)
    for _ in range(3):
        ratio = grid.populate(energies, volumes * curve(ln_f, energies**0.5))[inner] / populations[inner]
        ln_f[inner] -= np.where(np.abs(ratio - 1) < 0.5, ratio - 1, 0.0)
    # What alternates from node to node is ringing.
    inner = np.convolve(np.r_[trusted[2::-1], trusted, [False] * 3], np.ones(STENCIL), "valid") == STENCIL
    if trusted[:_FIRST].all():
        ln_f[:_FIRST] -= _noise_at_rest(grid, ln_f[:_FIRST])
    ln_f[inner] -= alternating(ln_f)[inner]
    p = _momenta(grid, np.interp(grid.q, grid.q[trusted], ln_f[trusted]))
    f = curve(ln_f, kinetic_of(p, grid.mass) ** 0.5)
    keep = slice(np.argmax(f > 0), np.flatnonzero(f).max() + 1)
    return p[keep], f[keep]


def _noise_at_rest(grid: Grid, ln_f: Array) -> Array:
    """In the first nodes. Each gets shares of far fuller ones above it, and with them their sampling errors.

    Wiener's filter tells that from a true departure from a smooth f, such as a Bose gas's peak.
    """
    K, gains = grid.kinetic[:_FIRST], grid.volumes[STENCIL // 2 :][:_FIRST] / grid.volumes[:_FIRST]
    off = ln_f - np.polynomial.Polynomial.fit(K, ln_f, 2, w=1 / gains)(K)
    noise = gains * (gains - gains[-1]) * np.mean((off / gains) ** 2)
    return off * noise / (np.abs(noise) + off**2 + 1e-300)


def uncertainty(grid: Grid, populations: Array, p: Array, f: Array, coarser: tuple[Array, Array]) -> Array:
    """Of f at these momenta: from its distance to a coarser pass's, and from its own roughness.

    Errors fall by a steady factor from pass to pass only in the bulk, and once they are small.
    """
    theirs = np.exp(np.interp(p, coarser[0], np.log(coarser[1] + 1e-300), right=-np.inf))
    cells, distances = np.searchsorted(grid.edges**2, kinetic_of(p, grid.mass)) - 1, np.zeros(grid.size)
    np.maximum.at(distances, np.minimum(cells, grid.size - 1), np.abs(f - theirs) / (f + theirs + 1e-300) * 2)
    near, weight = np.ones(STENCIL - 2), np.interp(grid.p, p, p**3 * f) / (p**3 * f).max()
    distances = np.sqrt(np.convolve(distances**2, near / 3, "same"))  # the error need not share their zeros
    distances *= np.minimum(_GAIN * np.maximum(BULK / (weight + 1e-300), 1) + distances, 1)
    rough = np.convolve(grid.roughness(populations) * np.abs(populations).sum(), near, "same")
    rough /= np.convolve(np.abs(populations), near, "same") + 1e-300
    relative = np.interp(p, grid.p, np.maximum(distances, rough))
    # Where f is below the resolution, it may be as large as the populations' ringing.
    ringing = np.interp(p, grid.p, np.convolve(np.abs(populations) / grid.volumes, near, "same"))
    return np.asarray(np.where(f > 0, relative * f, ringing * f.max() / (populations / grid.volumes).max()))
