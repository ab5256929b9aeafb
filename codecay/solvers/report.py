"""From histories to a Solution, in the same way for every method."""

from collections.abc import Callable, Mapping

import numpy as np

from codecay.cosmology.dof import Array
from codecay.errors import SolverError
from codecay.solvers.evolution import LEAST_LAST_X
from codecay.solvers.history import History, sample
from codecay.solvers.initial import kinetic
from codecay.solvers.problem import Relic, Snapshot, Solution

_ROWS_PER_DECADE = 100


def rows(thermal: History, extra: tuple[float, ...] = ()) -> Array:
    """Even in ln x, from the start until the yields that last have settled, with those asked for."""
    problem = thermal.network.problem
    first = problem.sector.m_ref / problem.cosmology.T_initial
    largest = thermal.Y.max(axis=0)
    moving = np.abs(thermal.Y - thermal.Y[-1]) > 0.01 * thermal.Y[-1] + 1e-20 * largest
    settled = thermal.x[moving.any(axis=1)].max(initial=first)
    last = problem.x_end or min(max(LEAST_LAST_X, 2 * settled), thermal.x[-1])
    powers = np.arange(*np.ceil(_ROWS_PER_DECADE * np.log10([first, last]))) / _ROWS_PER_DECADE
    asked = np.array([*problem.x_rows, *(problem.x_snapshots or ()), *extra])
    own = np.unique([first, *10**powers, last])
    crowded = (np.abs(own[:, None] / asked - 1) < 1e-6).any(axis=1) | np.r_[
        np.diff(np.log(own)) < 1e-6, False
    ]
    return np.unique(np.r_[own[~crowded], asked])


def at(pieces: list[History], x: Array) -> History:
    network = pieces[0].network
    s = network.plasma.entropy(network.problem.sector.m_ref / x)
    return sample(pieces, np.log(s / network.s_initial))


def maxwellian(state: History, species: int, p: Array) -> Array:
    """The occupation of one species in a history of one row."""
    mass = state.network.masses[species]
    return state.occupation[0, species] * np.exp(-kinetic(p, mass) / state.temperatures[0, species])


def solution(
    thermal: History,
    pieces: list[History] | None,
    error: float,
    x: Array,
    snapshots: Callable[[], Mapping[str, list[Snapshot]]] = dict,
    x_free: list[float | None] | None = None,
    details: Mapping[str, float | int | str] | None = None,
) -> Solution:
    """`pieces` is the phase-space run from its start to its end, or None for the thermal method."""
    network = thermal.network
    reference = at([thermal], x)
    columns = {"Y_{}_MB": reference.Y, "Y_{}_eq": reference.Y_eq, "T_{}_MB": reference.temperatures}
    if pieces:
        full = at(pieces, x)
        columns |= {"Y_{}": full.Y, "T_{}": full.temperatures}
    yields = {"x": x, "T": network.problem.sector.m_ref / x}
    for i, species in enumerate(network.tracked):
        for name in "Y_{}", "Y_{}_MB", "Y_{}_eq", "T_{}", "T_{}_MB":
            if name in columns:
                yields[name.format(species.name)] = columns[name][:, i]
    for name, column in yields.items():
        bad = ~(np.isfinite(column) & (column >= 0))
        if bad.any():
            raise SolverError(
                "not-converged",
                f"{name} is {column[bad][0]:.3g} at x = {x[bad][0]:.4g}.",
                "Ask for a smaller solver.accuracy.",
            )

    final = pieces[-1] if pieces else thermal
    today = network.problem.x_end is None
    relics = {
        species.name: Relic(
            species.mass,
            species.g,
            float(final.Y[-1, i]),
            float(thermal.Y[-1, i]),
            float(final.omega_h2[i]) if today else None,
            float(thermal.omega_h2[i]) if today else None,
            x_free[i] if x_free else None,
        )
        for i, species in enumerate(network.tracked)
    }
    if not today:
        return Solution(None, None, None, relics, yields, snapshots, details or {})
    omega_h2, omega_h2_MB = float(final.omega_h2.sum()), float(thermal.omega_h2.sum())
    return Solution(omega_h2, error, omega_h2_MB, relics, yields, snapshots, details or {})
