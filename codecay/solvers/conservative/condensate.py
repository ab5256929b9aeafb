"""The ground state that a Bose gas gets when it is to condense, and its move to another grid."""

import numpy as np

from codecay.collisions import gas
from codecay.collisions.grid import Grid
from codecay.collisions.layout import Ground, Layout
from codecay.numerics.quadrature import Array
from codecay.solvers.conservative.window import Window
from codecay.solvers.history import History, Mask
from codecay.solvers.initial import equilibrium_of, thermal_gas

_NEAR = 0.95  # of the critical density: a forecast from classical gases may be short by the rest
_MOST_GAIN = 2.0  # of a node's 1 + f, by a change of mu and T
_PEAKED = 2.0  # of the most that the first node holds in equilibrium with the second
_LONGEST_TILT = 3.0  # of ln g, in one of Newton's steps


def _foreseen(window: Window, species: int) -> bool:
    """Whether it nears the critical density, or its MB twin mu = m, which a Bose gas reaches on less.

    But not if it is no denser than at mu = 0. That is all but critical if it is light, but no more.
    """
    if window.network.tracked[species].statistics != "bose":
        return False
    rows = window.reference.history[window.reference.during(*window.ln_a[[0, -1]])]
    warmth = rows.temperatures / rows.T_baths
    room = (1 + window.resolution.approximation) * rows.Y_eq * np.minimum(warmth**1.5, warmth**3)  # any mass
    near = max(window.saturation[species], rows.occupation[:, species].max()) >= _NEAR
    return bool(near and (room <= rows.Y)[:, species].any())


def _held_excess(window: Window, species: int) -> float:
    """Its number over what its bath's temperature keeps in excited states, less 1."""
    if window.saturation[species] < _NEAR:
        return 0.0
    one, start = window.network.tracked[species], window.start
    T = start.T_baths[0, species]
    return float(start.N[0, species] * start.density[0] / thermal_gas(one, T, one.mass / T)[1].sum() - 1)


def ground(window: Window, species: int, condensed: float | None) -> Ground | None:
    """If the gas is to condense, or this share of it has already: None if it had no grid to tell.

    The level's energy, and what it holds at mu = m, are errors. Both shrink with the pass's resolution.
    """
    if not _foreseen(window, species):
        least = window.resolution.negligible
        if window.held[species] or condensed is None:
            condensed, least = _held_excess(window, species), window.resolution.approximation
        if condensed <= least:
            return None
    T, mass, small = window.T[:, species].min(), window.network.masses[species], window.resolution.negligible
    # In a held gas mu stops at the mass itself, so the level must lie far below that too.
    scale = np.clip(mass, small * T, T) if window.held[species] else T
    return Ground(10 * small * scale, 20 * small**2 * float(gas.volume(mass, T)))


def gaps(window: Window, grounds: dict[int, Ground]) -> dict[int, float]:
    """(m - mu) / T of the gases under a drag that have a ground state, but that are not critical."""
    network, found = window.network, dict[int, float]()
    for i in grounds:
        dragged = network.member[network.drags, i].any() and not window.held[i]
        if dragged and window.start.present[0, i] and window.saturation[i] < 1:
            T, mu = equilibrium_of(window.start, i)
            found[i] = network.masses[i] / T - mu
    return found


def thermal(grid: Grid, ground: Ground, state: History, i: int, T: float, depth: float) -> Array | None:
    """The slots of a gas with this state's moments, from a guess of its T and its (m - mu) / T."""
    density = state.density / state.network.tracked[i].g
    K, volumes = np.append(grid.kinetic, ground.kinetic), np.append(grid.node_volumes, ground.volume)
    depths, moments = (depth + K / T)[None], (state.N[:, i] * density, state.energy[:, i] * density)
    found = _tilted(depths, depths > 0, K, volumes, *moments)
    return None if found is None else found[0] / density


def gathered(layout: Layout, i: int, states: Array, density: float) -> tuple[Array, Array]:
    """Rows of a gas's populations at the nodes, and of its condensate, from states with the latest first.

    Stimulated decays can pile up particles in a peak that is narrower than the first cell. No gas in
    equilibrium rises faster than 1 / K, so what is far above that joins the condensate.
    """
    grid, populations = layout.grids[i], states[:, layout.slots(i)].copy()
    assert grid
    condensed = states[:, layout.slots(i).stop] * (i in layout.grounds)
    sizes = grid.node_volumes * grid.kinetic**-1.0
    most = (populations[:, 1] + grid.node_volumes[1] * layout.species[i].g / density) * sizes[0] / sizes[1]
    if layout.stimulated(i) and populations[0, 0] > _PEAKED * most[0] > 0:
        condensed, populations[:, 0] = condensed + populations[:, 0] - most, most
    return populations, condensed


def moved(old: Layout, new: Layout, i: int, states: Array, moments: History) -> Array:
    """Rows of a gas's slots in a new layout, with their number and energy.

    Those are restored by a change of mu and T, so that a gas in equilibrium stays there. Any other way would
    start each window with a transient that the soft particles' huge rates make violent. But if that change
    is large, the gas is far from equilibrium, and would pile up at p = 0. It then moves as any other. So does
    one that rings past f = -1, the pole of g: interpolating across that would amplify the ringing.
    """
    before, grid, densities = old.grids[i], new.grids[i], moments.density / new.species[i].g
    assert before and grid
    populations, condensed = gathered(old, i, states, moments.density[0])
    g = grid.transfer_bosons(before, populations, densities)
    number, energy = moments.N[:, i] * densities, moments.energy[:, i] * densities
    depths, positive, K, volumes = -np.log(np.abs(g) + 1e-300), g > 0, grid.kinetic, grid.node_volumes
    if ground := new.grounds.get(i):
        if last := old.grounds.get(i):
            f = np.maximum(condensed * densities / last.volume, 1e-300)
            lowest = np.log1p(1 / f) + (ground.kinetic - last.kinetic) / moments.temperatures[:, i]
        else:
            lowest = depths[:, 0] + (depths[:, 0] - depths[:, 1]) * (K[0] - ground.kinetic) / (K[1] - K[0])
        fullest = np.maximum(lowest, np.log1p(ground.volume / number))  # it holds no more than all of them
        depths, positive = (
            np.c_[depths + (fullest - lowest)[:, None] * bool(last), fullest],
            np.c_[positive, number > 0],
        )
        K, volumes = np.append(K, ground.kinetic), np.append(volumes, ground.volume)
    found = _tilted(depths, positive, K, volumes, number, energy)
    if found is not None and (populations * densities[:, None] > -before.node_volumes).all():
        gains = (1 + np.maximum(found[:, : grid.size] / grid.node_volumes, 0)) * (1 - np.maximum(g, 0))
        if gains.max() < _MOST_GAIN:
            return found / densities[:, None]
    populations[:, 0] += condensed * (not ground)
    return np.column_stack([grid.transfer(before, populations), *[condensed] * bool(ground)])


def _tilted(
    depths: Array, positive: Mask, K: Array, volumes: Array, number: Array, energy: Array
) -> Array | None:
    """Rows of densities with these sums, by Newton's method, from g = +-exp(-depths - alpha - beta K).

    All is counted from the fullest level, whose depth in a condensate is below the rounding of the others'.
    """
    rows, fullest = np.arange(len(depths)), np.where(positive, depths, np.inf).argmin(axis=1)
    lever = K / (1 + K * number[0] / (30 * energy[0]))  # bounded, or it would blow up a hot tail
    powers, levers = (
        np.stack([np.ones_like(depths), one - one[fullest, None]], axis=1) for one in (K, lever)
    )
    wanted = np.c_[number, energy - number * K[fullest]]
    for _ in range(100):
        final = -1 / np.expm1(-np.where(positive, depths, np.inf))
        densities = np.where(positive, final, -1) * np.exp(-depths) * volumes
        excess = (powers @ densities[..., None])[..., 0] - wanted
        if (np.abs(excess) < 1e-9 * np.c_[number, energy]).all():
            return np.asarray(densities * (number / densities.sum(axis=1))[:, None])
        slopes = (powers * (densities * final)[:, None]) @ levers.swapaxes(1, 2)
        if not np.linalg.det(slopes).all():
            break
        alpha, beta = np.linalg.solve(slopes, excess[..., None])[..., 0].T
        # The fullest level's f is about 1 / depth. A step that is linear in that cannot pass its pole.
        own = depths[rows, fullest]
        following = own / np.maximum(1 - alpha / own, 0.1)
        change = (following - own)[:, None] + beta[:, None] * levers[:, 1]
        falls = -change / np.where(positive, depths, np.inf)
        falls[rows, fullest] = 0
        part = 1 / np.maximum(np.maximum(falls / 0.9, np.abs(change) / _LONGEST_TILT).max(axis=1), 1)
        depths = depths + part[:, None] * change
        depths[rows, fullest] = part * following + (1 - part) * own
    return None
