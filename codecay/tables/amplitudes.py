"""The default method's tables: each amplitude in its centre-of-mass frame, resolved in energy and angle.

A table is piecewise Chebyshev in the logarithm of the energy above threshold. Its columns are the angular
means of M2 and of M2 (1 - cos) and, where M2 depends on the angle, the nodes (as 1 - cos) and weights of a
Gauss-Lobatto rule whose weight function is M2 itself. That rule needs no more points for a sharp forward
peak than for a flat amplitude. Tables know nothing of couplings, widths, temperatures or grids.
"""

from functools import partial

import numpy as np
from numpy.polynomial import chebyshev, legendre

from codecay.errors import InputError, SolverError
from codecay.model.amplitudes import Array, Shape
from codecay.model.formula import identity, variables
from codecay.model.sector import Drag, Sector, ThermalState, Width
from codecay.tables.store import Table, TableStore

_VERSION = 2  # of the numbers: raise it with any change to this module that moves them
_LOWEST_EXCESS = 1e-50  # GeV, far below the kinetic energy of any relic today
_TERMS = 12
_TOLERANCE = 1e-8  # tight, so that the tail of a faint narrow resonance gives it away
_FIRST_WIDTH = 1.5
_SHARP_WIDTH = 0.3  # integrals over energy must break at the edges of narrower panels
_FINEST = 1e-12  # of a panel, relative to sqrt(s)
_MOST_PANELS = 4000
_ANGLES = 12
_NODES = chebyshev.chebpts1(_TERMS)
_FIT = np.linalg.inv(chebyshev.chebvander(_NODES, _TERMS - 1))


def tables(sector: Sector, T_initial: float, store: TableStore) -> list[Table | None]:
    """One table for each reaction; None for a decay or a drag, which need none."""
    states = [species.initial for species in sector.species]
    hottest = max(
        T_initial,
        100 * max(species.mass for species in sector.species),
        *(state.T for state in states if isinstance(state, ThermalState)),
    )
    top = 100.0 ** (np.ceil(np.log10(hottest) / 2) + 2)
    found: list[Table | None] = []
    for reaction in sector.reactions:
        if isinstance(reaction.rate, Width | Drag):
            found.append(None)
            continue
        shape = Shape.of(sector, reaction)
        key: dict[str, object] = {"version": _VERSION, "shape": identity(shape.formula)}
        if variables(shape.formula):
            key |= {"masses": shape.masses, "top": float(top)}
            build, label = partial(tabulate, shape, top), f"amplitude of {shape.label}"
        else:
            build, label = partial(_constant, shape), "constant amplitude"
        found.append(store.get("amplitude", key, build, label))
    return found


def _constant(shape: Shape) -> Table:
    value, _ = shape.sample(np.ones(1), np.ones(1), np.ones(1))
    return {
        "edges": np.array([-np.inf, np.inf]),
        "series": np.full((1, 1, 2), value[0]),
        "breaks": np.zeros(0),
        "landmarks": np.zeros(0),
    }


def tabulate(shape: Shape, top: float) -> Table:
    """Halve panels until the first two columns converge."""
    span = np.log([_LOWEST_EXCESS, top])
    edges = np.linspace(span[0], span[1], int(np.ptp(span) / _FIRST_WIDTH) + 1)
    low, high, floor = edges[:-1], edges[1:], None
    starts, series = [], []
    while low.size:
        excess = np.exp((high + low)[:, None] / 2 + (high - low)[:, None] / 2 * _NODES)
        columns, noise = _columns(shape, excess.ravel())
        columns, noise = columns.reshape(*excess.shape, -1), noise.reshape(*excess.shape, 2)
        if floor is None:  # lets a panel converge around a zero of the amplitude
            floor = 1e-3 * np.median(columns[..., :2], axis=1)
        fit = _FIT @ columns
        allowed = (
            _TOLERANCE * np.maximum(columns[..., :2].max(axis=1), floor)
            + 3 * np.median(noise, axis=1)
            + 1e-280
        )
        done = (np.abs(fit[:, -2:, :2]).max(axis=1) <= allowed).all(axis=1)
        _look_into_dips(shape, low[done], high[done], fit[done, :, 0])
        starts.append(low[done])
        series.append(fit[done])
        low, high, floor = low[~done], high[~done], floor[~done]
        _refuse_singular(shape, np.exp(low), np.exp(high), sum(map(len, starts)))
        middle = (low + high) / 2
        low, high, floor = np.r_[low, middle], np.r_[middle, high], np.r_[floor, floor]
    order = np.argsort(np.concatenate(starts))
    edges = np.append(np.concatenate(starts)[order], span[1])
    sharp = np.diff(edges) < _SHARP_WIDTH
    breaks = np.exp(edges[np.r_[sharp, False] | np.r_[False, sharp]])
    # A few of the breaks, for coarser sums. The top of a peak is where the panels are narrowest.
    widths = np.r_[np.inf, np.diff(edges), np.inf]
    peaks = sharp & (widths[1:-1] < 0.99 * widths[:-2]) & (widths[1:-1] < 1.01 * widths[2:])
    landmarks = np.union1d(breaks[::6], np.exp(edges[1:][peaks]))
    return {"edges": edges, "series": np.concatenate(series)[order], "breaks": breaks, "landmarks": landmarks}


def _look_into_dips(shape: Shape, low: Array, high: Array, series: Array) -> None:
    """A smooth amplitude can go negative between the nodes, so sample it where its series is lowest."""
    values = series @ chebyshev.chebvander(np.linspace(-1, 1, 65), _TERMS - 1).T
    inside = np.isin(values.argmin(axis=1), [0, 64], invert=True)
    for k in np.flatnonzero(inside & (values.min(axis=1) < 0.02 * values.max(axis=1))):
        turns = np.clip(chebyshev.chebroots(chebyshev.chebder(series[k])).real, -1, 1)
        excess = np.exp((high[k] + low[k]) / 2 + (high[k] - low[k]) / 2 * turns)
        shape.sample(excess[:, None], np.arange(3.0), 2 - np.arange(3.0))


def _refuse_singular(shape: Shape, low: Array, high: Array, panels: int) -> None:
    spent = (high - low < _FINEST * (shape.threshold + low)) & (high < 1.01 * low)
    if spent.any():
        raise InputError(
            f"process {shape.label}: the amplitude is not finite at "
            f"s = {(shape.threshold + low[spent][0]) ** 2:.6g} GeV^2, which is in the physical region. "
            f"Give the resonance a width of more than {100 * _FINEST:g} of its mass."
        )
    if panels + low.size > _MOST_PANELS:
        raise SolverError(
            "amplitude-unresolved",
            f"The amplitude of {shape.label} has more structure in s than {_MOST_PANELS} panels resolve.",
            "Write it in a form without large cancellations, or with fewer resonances.",
        )


def _angles(order: int) -> tuple[Array, Array, Array]:
    """1 - cos, 1 + cos and the weights of a mean over angles, logarithmic towards both poles."""
    edges = np.log(np.r_[np.geomspace(1e-36, 0.02, 29), 0.1, 0.25, 0.45, 0.7, 1])
    nodes, weights = legendre.leggauss(order)
    half = np.diff(edges)[:, None] / 2
    near = np.exp(edges[:-1, None] + half * (1 + nodes))
    near, weights = near.ravel(), (near * half * weights / 2).ravel()
    return np.r_[near, 2 - near], np.r_[2 - near, near], np.r_[weights, weights]


def _columns(shape: Shape, excess: Array) -> tuple[Array, Array]:
    """The table's columns at these energies, and the rounding errors of the first two."""
    if shape.isotropic:
        value, noise = shape.sample(excess, np.ones(1), np.ones(1))
        return np.c_[value, value], np.c_[noise, noise]
    shape.sample(excess[:, None], np.array([0.0, 2.0]), np.array([2.0, 0.0]))  # the poles must be finite too
    forward, backward, weights = _angles(8)
    value, noise = shape.sample(excess[:, None], forward, backward)
    averages = np.c_[weights, weights * forward]
    means, noise = value @ averages, noise @ averages

    other_forward, other_backward, other_weights = _angles(7)
    other, _ = shape.sample(excess[:, None], other_forward, other_backward)
    unresolved = (
        np.abs(other @ (other_weights * other_forward) - means[:, 1]) > 1e-5 * means[:, 1] + noise[:, 1]
    )
    if unresolved.any():
        raise SolverError(
            "amplitude-unresolved",
            f"The amplitude of {shape.label} has a peak in t or u, away from the forward and backward "
            "directions, that is not resolved "
            f"at s = {(shape.threshold + excess[unresolved][0]) ** 2:.6g} GeV^2.",
            "If a mediator is on shell there, list its decay as a process and drop the pole.",
        )
    return np.c_[means, _lobatto(forward, backward, value * weights)], noise


def _lobatto(forward: Array, backward: Array, measure: Array) -> Array:
    """Nodes, then weights, for each row's measure: both poles and the Gauss points of measure * sin^2."""
    inner = measure * forward * backward
    total = inner.sum(axis=1, keepdims=True)
    # The Stieltjes recurrence. A trace of a flat measure keeps it defined where the amplitude vanishes.
    current = np.sqrt(inner / np.where(total > 0, total, 1) + 1e-14 * (forward * backward) ** 2)
    current /= np.linalg.norm(current, axis=1, keepdims=True)
    previous = np.zeros_like(current)
    jacobi = np.zeros((len(measure), _ANGLES + 1, _ANGLES + 1))
    for k in range(_ANGLES):
        jacobi[:, k, k] = current**2 @ forward
        following = (forward - jacobi[:, k, k, None]) * current - jacobi[:, k, k - 1, None] * previous
        jacobi[:, k + 1, k] = np.linalg.norm(following, axis=1)
        previous, current = current, following / jacobi[:, k + 1, k, None]
    nodes, vectors = np.linalg.eigh(jacobi[:, :-1, :-1])
    weights = total * vectors[:, 0] ** 2 / (nodes * (2 - nodes))
    ahead = (measure @ backward - (weights * (2 - nodes)).sum(axis=1)) / 2
    behind = (measure @ forward - (weights * nodes).sum(axis=1)) / 2
    return np.c_[np.zeros_like(ahead), nodes, np.full_like(ahead, 2.0), ahead, weights, behind]
