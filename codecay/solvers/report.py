"""From histories to a Solution, in the same way for every method."""

from collections.abc import Sequence

import numpy as np

from codecay.collisions import gas
from codecay.collisions.kinematics import kinetic_of
from codecay.cosmology.dof import Array
from codecay.errors import SolverError
from codecay.numerics.settings import LATE_ROWS_PER_DECADE, LEAST_LAST_X, ROWS_PER_DECADE
from codecay.solvers import equilibria, late, radiation
from codecay.solvers.evolution import Flows
from codecay.solvers.history import History, sample
from codecay.solvers.initial import thermal_gas
from codecay.solvers.network import Network
from codecay.solvers.problem import Relic, Solution
from codecay.solvers.shares import shares


def rows(thermal: History, extra: tuple[float, ...] = ()) -> Array:
    """Even in ln x, from the start until the yields that last have settled, with those asked for."""
    problem = thermal.network.problem
    first = problem.sector.m_ref / problem.cosmology.T_initial
    largest = thermal.Y.max(axis=0)
    moving = np.abs(thermal.Y - thermal.Y[-1]) > 0.01 * thermal.Y[-1] + 1e-20 * largest
    settled = thermal.x[moving.any(axis=1)].max(initial=first)
    last = problem.x_end or min(max(LEAST_LAST_X, 2 * settled), thermal.x[-1])
    powers = np.arange(*np.ceil(ROWS_PER_DECADE * np.log10([first, last]))) / ROWS_PER_DECADE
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
    return state.occupation[0, species] * np.exp(-kinetic_of(p, mass) / state.temperatures[0, species])


def families(network: Network) -> dict[str, list[int]]:
    """By a species' name as written: its index, and its antiparticle's if that is apart."""
    return {
        species.name: [i, network.antiparticles[i]] if i in network.antiparticles else [i]
        for i, species in enumerate(network.tracked)
        if species.antiparticle_of is None
    }


def _temperature(state: History, members: list[int]) -> Array:
    if len(members) == 1 or state.network.held[members[0]]:
        return state.temperatures[:, members[0]]
    mass, Y = state.network.masses[members[0]], state.Y[:, members] + 1e-300
    return gas.temperature(mass, np.average(gas.kinetic_energy(mass, state.temperatures[:, members]), 1, Y))


def _yields(reference: History, full: History | None, x: Array) -> dict[str, Array]:
    network = reference.network
    yields, anti = {"x": x, "T": network.problem.sector.m_ref / x}, {}
    for name, members in families(network).items():
        species, Y_eq = network.tracked[members[0]], reference.Y_eq[:, members[0]]
        if full and species.statistics != "classical":
            Y_eq = thermal_gas(species, reference.T_baths[:, members[0]])[1].sum(
                axis=1
            ) / network.plasma.entropy(reference.T)
        columns = {
            f"Y_{name}": full and full.Y[:, members].sum(axis=1),
            f"Y_{name}_MB": reference.Y[:, members].sum(axis=1),
            f"Y_{name}_eq": len(members) * Y_eq,
            f"T_{name}": full and _temperature(full, members),
            f"T_{name}_MB": _temperature(reference, members),
        }
        yields |= {key: column for key, column in columns.items() if column is not None}
        if members[1:]:
            anti[f"Y_{name}_anti"] = (full or reference).Y[:, members[1]]
    for name, column in (yields | anti).items():
        if (bad := ~(np.isfinite(column) & (column >= 0))).any():
            raise SolverError(
                "not-converged",
                f"{name} is {column[bad][0]:.3g} at x = {x[bad][0]:.4g}.",
                "Ask for a smaller solver.accuracy.",
            )
    return (
        yields | anti | {key: one for key, one in _universe(full or reference).items() if key not in yields}
    )


def _universe(history: History) -> dict[str, Array]:
    network, columns = history.network, {}
    if network.plasma.neutrino_share is not None:
        columns["T_nu"] = history.universe("T_nu")
    if network.problem.cosmology.fluid:
        sector = history.resolved[:, : 2 * network.count] @ np.r_[network.masses, np.ones(network.count)]
        columns |= {"a": np.exp(history.ln_a), "rho_plasma": history.universe("plasma")}
        columns |= {"rho_fluid": history.universe("fluid"), "rho_sector": sector * history.density}
    return columns


def _of_all(history: History) -> Flows:
    """Of every reaction, where the solution did with fewer."""
    return Flows.along(History(history.network.whole, history.ln_a, history.states))


def solution(
    thermal: History,
    pieces: list[History] | None,
    error: float,
    x: Array,
    standard: float | None,
    x_free: Sequence[float | None] = (),
    shapes: Sequence[radiation.Shape] = (),
) -> Solution:
    """`pieces` is the phase-space run from its start to its end, or None for the thermal method.

    The error is relative.
    """
    network, final = thermal.network, (pieces[-1] if pieces else thermal)[-1:]
    error += network.problem.error
    # A species may keep the plasma's temperature long after its yield has settled, and the rows have ended.
    later = 10 ** np.arange(np.log10(LEAST_LAST_X), np.log10(final.x[0]), 1 / LATE_ROWS_PER_DECADE)
    whole = np.union1d(x, later[later > x[0]])
    flows = Flows.along(at(pieces or [thermal], whole))
    departures, shown = equilibria.departures(flows), flows[np.isin(whole, x)]
    reference, full = (at([thermal], x), shown.history) if pieces else (shown.history, None)
    yields, today = _yields(reference, full, x), network.problem.x_end is None
    relics = {}
    for name, members in families(network).items():
        species, free = network.tracked[members[0]], [x_free[i] for i in members if x_free and final.Y[0, i]]
        relics[name] = Relic(
            species.mass,
            species.g * len(members),
            float(final.Y[0, members].sum()),
            float(thermal.Y[-1, members].sum()),
            float(final.omega_h2[members].sum()) if today else None,
            float(thermal.omega_h2[members].sum()) if today else None,
            max(filter(None, free)) if free and all(free) else None,
            *departures[members[0]],
        )
    counts, omega_h2 = radiation.counts(pieces or [thermal], x_free, shapes), float(final.omega_h2.sum())
    return Solution(
        omega_h2 if today else None,
        error * omega_h2 if today else None,
        float(thermal.omega_h2.sum()) if today else None,
        relics,
        yields,
        omega_h2_standard=standard,
        delta_N_eff=counts["delta_N_eff"],
        delta_N_eff_error=error * abs(counts["delta_N_eff"] or 0),
        delta_N_eff_BBN=counts["delta_N_eff_BBN"],
        N_eff=counts["N_eff"],
        late_energy=late.releases(flows),
        rates=lambda: equilibria.rates(_of_all(shown.history)) | {"x": x, "T": yields["T"]},
        entropy_growth=float(final.S[0]),
        shares=lambda: shares(_of_all(thermal)),
    )
