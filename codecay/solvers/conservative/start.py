"""Where a pass begins, its first window, and the populations that it starts from."""

from functools import lru_cache

import numpy as np

from codecay.collisions import gas
from codecay.collisions.channel import Direction
from codecay.collisions.grid import STENCIL, Gas, Grid, bulk
from codecay.collisions.kinematics import kinetic_of
from codecay.collisions.layout import Layout
from codecay.errors import InputError
from codecay.numerics.quadrature import Array
from codecay.numerics.settings import ERROR_BUDGET
from codecay.sector import Distribution
from codecay.solvers import initial
from codecay.solvers.conservative import condensate
from codecay.solvers.conservative.placement import lay_out
from codecay.solvers.conservative.reference import Reference
from codecay.solvers.conservative.resolution import Resolution
from codecay.solvers.conservative.window import Window
from codecay.solvers.history import History, relative

_LEAD = 6  # states, for a step of the fourth order and its error
_REFITTINGS = 3  # of grids to a user's distribution; each may make them three times finer


@lru_cache(maxsize=1)
def past(reference: Reference) -> History:
    """The MB solution with each species' own statistics, which is the full one while they are in equilibrium.

    Such a sector exchanges entropy with the plasma reversibly, so the plasma has what it has not.
    """
    network = reference.network
    if reference.classical:
        return reference.history
    early = np.maximum.accumulate(reference.history.x) <= (network.problem.x_start or 0)
    history = reference.history[: (early | (reference.history.ln_a <= reference.equilibrium)).sum() + STENCIL]
    N, energy, entropy = history.N.copy(), history.energy.copy(), np.zeros(len(history.N))
    for i, species in enumerate(network.tracked):
        if species.statistics == "classical":
            continue
        T, mass = history.temperatures[:, i], species.mass
        z = np.clip(history.occupation[:, i], 1e-30, 1)
        K, numbers = initial.thermal_gas(species, T, (np.log(z) + mass / T)[:, None])
        numbers *= (N[:, i] / (species.g * z * gas.volume(mass, T)))[:, None]
        if species.initial == "equilibrium":  # with any asymmetry exactly
            numbers[0] = (
                initial.thermal_gas(species, T[0], initial.potential(network, i))[1] / network.s_initial
            )
        rows = slice(int(species.initial != "equilibrium"), None)
        heat = (numbers * (K + mass + K * (K + 2 * mass) / (3 * (K + mass)))).sum(axis=1)  # rho + P
        entropy[rows] += ((heat - energy[:, i] - N[:, i] * (mass + T)) / history.T)[rows]
        N[rows, i], energy[rows, i] = numbers.sum(axis=1)[rows], (numbers * K).sum(axis=1)[rows]
    growth = 1 + network.background.backreaction * (entropy[0] - entropy) / history.S
    states = np.hstack([N, energy, history.background])
    states[:, [*range(2 * network.count), -1]] *= growth[:, None]
    return History(network, history.ln_a + np.log(growth) / 3, states)


def first_row(reference: Reference, earlier: float, x: float | None) -> History:
    """Where phase space takes over: at x, or else this much before the end of equilibrium."""
    history, free = past(reference), [one for one in reference.network.tracked if not one.kinetic_equilibrium]
    own = [one.name for one in free if isinstance(one.initial, Distribution)]
    if x is None:
        row = np.searchsorted(reference.history.ln_a, (reference.equilibrium - earlier) * (not own), "right")
        return history[max(int(row) - 1, 0) :][:1]
    if x <= history.x[0] * (1 + 1e-9):
        return history[:1]
    if own:
        raise InputError(
            f"solver.x_start: {own[0]} starts from a distribution of its own, which a later start would "
            "discard. Remove x_start."
        )
    return history.at(reference.network.ln_s(x))


def confirmed(reference: Reference, solved: History) -> float:
    """For how long in ln a, past the end of equilibrium, a solution in phase space confirms the MB one.

    Their yields and temperatures agree to the accuracy all the while. They agree to a part of it at the end,
    and again once a thermal start there would be forgotten.
    """
    network, history, accuracy = reference.network, reference.history, reference.network.problem.accuracy
    if network.problem.x_start or not reference.begins_as_MB:
        return 0.0
    thermal, allowed = history.at(solved.ln_s), ERROR_BUDGET.skipped * accuracy
    apart = np.maximum(relative(solved.Y, thermal.Y), relative(solved.temperatures, thermal.temperatures))
    apart = (apart * reference.there[np.searchsorted(history.ln_a[:-1], thermal.ln_a)]).max(axis=1)
    close = (apart < allowed) & (np.maximum.accumulate(apart) < accuracy)
    rows = reference.forgotten(solved.ln_s[close].min(initial=np.inf), allowed)
    rows &= np.interp(history.ln_a, solved.ln_a, apart) < allowed
    return max(float(history.ln_a[rows].max(initial=0.0)) - reference.equilibrium, 0.0)


def begin(
    reference: Reference, resolution: Resolution, state: History, longest: float, seen: dict[Direction, float]
) -> tuple[Window, Layout, Array, Array]:
    """The first window and its grids; and times and states on them, the latest first."""
    network, window = reference.network, Window(reference, resolution, state, longest, [], seen)
    gases: list[Gas] = [None] * network.count
    for i, species in enumerate(network.tracked):
        if isinstance(species.initial, Distribution) and state.ln_a[0] == 0 and not window.held[i]:
            wide = Grid(species.mass, 1e4 * state.T[0], [bulk(species.mass, state.temperatures[0, i], 1)])
            gases[i] = wide, populations(state, i, wide)
    layout = lay_out(window, gases, {})
    for _ in range(_REFITTINGS * any(gases)):
        gases = [
            grid and (grid, populations(state, i, grid)) for i, grid in enumerate(layout.grids[: len(gases)])
        ]
        layout = lay_out(window, gases, {})
    lead = _lead(reference, state)
    rows = [lead[k : k + 1] for k in range(len(lead.ln_a))]
    parts = [np.array([slots(row, i, layout) for row in rows]) for i in range(network.count)]
    return window, layout, lead.ln_a, np.hstack([*parts, lead.background])


def _lead(reference: Reference, state: History) -> History:
    """The state; and if it is at a step of the MB solution, those before, which spare short first steps."""
    history = past(reference)
    row = int(np.abs(history.ln_s - state.ln_s[0]).argmin())
    if row < _LEAD or abs(history.ln_s[row] - state.ln_s[0]) > 1e-6:
        return state
    ln_a, states = (one[row : row - _LEAD : -1] for one in (history.ln_a, history.states))
    return History(state.network, ln_a - ln_a[0] + state.ln_a, states - states[0] + state.states)


def slots(state: History, i: int, layout: Layout) -> Array:
    """Its `populations`, and any ground state. In a thermal gas that is at the same chemical potential."""
    grid, ground, species = layout.grids[i], layout.grounds.get(i), state.network.tracked[i]
    if grid and ground and is_quantum_gas(state, i):
        T, mu = initial.equilibrium_of(state, i)
        found = condensate.thermal(grid, ground, state, i, T, species.mass / T - mu)
        if found is not None:
            return found
    return layout.with_ground(i, populations(state, i, grid))


def populations(state: History, i: int, grid: Grid | None) -> Array:
    """Thermal, with this state's number, unless the species begins here in a form of its own."""
    species, T, N = state.network.tracked[i], state.temperatures[0, i], state.N[0, i]
    if grid is None:
        return np.array([N, state.energy[0, i]])
    n, (K, volumes) = N * state.density[0], grid.quadrature()
    if isinstance(species.initial, Distribution) and state.ln_a[0] == 0:
        p, numbers = initial.spectrum(species, species.initial, T=state.T[0])
        K = kinetic_of(p, species.mass)
    elif is_quantum_gas(state, i):
        T, mu = initial.equilibrium_of(state, i)
        if species.statistics == "bose":  # as its collisions read it: f at the nodes
            numbers = grid.node_volumes * initial.occupation(species, grid.kinetic, T, mu)
            return np.asarray(numbers * (N / numbers.sum()))
        numbers = volumes * initial.occupation(species, K, T, mu)
    elif species.statistics == "fermi" and n > species.g * gas.volume(species.mass, T):
        raise InputError(
            f"species {species.name}: its initial Y and T give f > 1. Give a fermion's `f` instead."
        )
    else:
        numbers = volumes * np.exp((K[0] - K) / T)
    return grid.populate(K, numbers * (N / numbers.sum()))


def is_quantum_gas(state: History, i: int) -> bool:
    """Whether a species outside phase space is thermal, with statistics that show."""
    species = state.network.tracked[i]
    begun = species.initial == "equilibrium" or species.kinetic_equilibrium or state.ln_a[0] > 0
    return species.statistics != "classical" and begun and state.occupation[0, i] > 1e-6
