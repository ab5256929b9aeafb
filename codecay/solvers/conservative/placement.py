"""Where a window's nodes go: from its forecast, and from the populations at its start."""

from collections.abc import Iterator
from itertools import chain, pairwise

import numpy as np

from codecay.collisions.channel import Direction
from codecay.collisions.grid import Demand, Grid, TooManyNodes, above_ringing, bulk
from codecay.collisions.kinematics import kinetic_of, momentum_of
from codecay.collisions.layout import Layout
from codecay.errors import SolverError
from codecay.numerics import settings
from codecay.numerics.quadrature import Array
from codecay.solvers.conservative import soft, tails
from codecay.solvers.conservative.tops import reaches
from codecay.solvers.conservative.window import Gas, Window


def lay_out(window: Window, gases: list[Gas]) -> Layout:
    network, resolution = window.network, window.resolution
    tops, depths = reaches(window, gases)
    demands = [
        [bulk(mass, _coldest(window, i, gases[i]), resolution.nodes)] for i, mass in enumerate(network.masses)
    ]
    peaks = (_peaks(window, one) for one in window.wanted if resolution.peaks)
    for species, demand in chain(tails.demands(window), soft.demands(window), *peaks):
        demands[species].append(demand)
    grids: list[Grid | None] = [None] * len(network.species)
    for i in np.flatnonzero(~network.held).tolist():
        gas = gases[i]
        try:
            grids[i] = Grid(
                network.masses[i],
                tops[i],
                demands[i] + (_rough_places(window, i, *gas) if gas else []),
                window.T[len(window.T) // 2, i],
            )
        except TooManyNodes:
            raise SolverError(
                "grid-too-large",
                f"{network.tracked[i].name} needs more than {settings.MOST_NODES} momenta at x = "
                f"{window.start.x[0]:.4g}.",
                "",
            ) from None
    T = max(window.start.T[0], window.T[:, -1].max())
    degenerate = [
        species.statistics != "classical" and _occupation(window, i, gases, T) > resolution.negligible
        for i, species in enumerate(network.species)
    ]
    sparse = {leg for one in window.wanted for leg in one.channel.pruned}
    weights = {i: _weights(window, i, grid, gases[i]) for i in sparse if (grid := grids[i])}
    return Layout(
        network.species, grids, T, depths, degenerate, resolution.quadrature, resolution.detail, weights
    )


def _weights(window: Window, species: int, grid: Grid, gas: Gas) -> Array:
    """The most that each node holds: now, further down, or in the thermal gases of the forecast."""
    shares = [grid.volumes * np.exp((grid.kinetic[0] - grid.kinetic) / T) for T in window.T[[0, -1], species]]
    if gas and gas[1].any():
        own = above_ringing(gas[1]) / gas[0].spacing
        shares += [
            np.interp(grid.p / fall, gas[0].p, own, right=0) * grid.spacing
            for fall in _fall(window, species) ** np.linspace(0, 1, 6)
        ]
    largest = np.max([share / (share.sum() + 1e-300) for share in shares], axis=0)
    return largest / (settings.PRUNED * window.resolution.negligible) ** (1 / 3)


def _fall(window: Window, species: int) -> float:
    """Of its particles' momenta in the window, or in the time that they keep them."""
    return float(np.exp(-window.length / (1 + window.turnover[species] / 3)))


def _coldest(window: Window, species: int, gas: Gas) -> float:
    """The bulk's lowest temperature. A few hot particles may set the mean energy, but not the median."""
    T = window.T[:, species].min()
    if gas and window.start.present[0, species]:
        grid, below = gas[0], np.cumsum(gas[1])
        p = _fall(window, species) * grid.p[np.argmax(below > below[-1] / 2)]
        T = min(T, 1.5 * kinetic_of(p, grid.mass))
    return float(T)


def _occupation(window: Window, species: int, gases: list[Gas], T: float) -> float:
    """About the largest f in the window."""
    network = window.network
    if not network.is_tracked(species):
        return float(np.exp(-network.species[species].mass / T))
    gas, thermal = gases[species], window.flows.history.occupation[:, species].max()
    own = (above_ringing(gas[1]) / gas[0].volumes).max() * window.start.density[0] if gas else 0.0
    return float(max(thermal, own / network.species[species].g))


def _rough_places(window: Window, species: int, grid: Grid, populations: Array) -> list[Demand]:
    """The spacing that brings each place to the roughness allowed, all along the way that it redshifts."""
    resolution = window.resolution
    reacts = any(species in one.incoming for one in window.wanted if len(one.incoming) > 1)
    if (
        not (reacts or resolution.peaks)
        or not populations.sum() > settings.FAINT * window.outlook.rarest_relic
    ):
        return []
    density = resolution.nodes * settings.DETAIL**resolution.detail
    # A difference passes through zeros, and a spacing that followed those would ring by itself.
    roughness = np.convolve(grid.roughness(populations), np.array([1, 2, 3, 2, 1]) / 9, "same")
    finer = density * (roughness / settings.ROUGHNESS) ** (1 / 7)
    rough = finer > 0.75
    p, growth = grid.p[rough], resolution.growth
    spacing = np.maximum(
        grid.spacing[rough] / np.minimum(finer[rough], 3), settings.FINEST_SPACING * p / density
    )
    falls = _fall(window, species) ** np.linspace(0, 1, 4)  # a feature narrows as it goes
    return [
        Demand(lower * at * (at > settings.EVEN_NODES * own), upper * at, (lower + upper) / 2 * own, growth)
        for upper, lower in pairwise(falls.tolist())
        for at, own in zip(p.tolist(), spacing.tolist(), strict=True)
    ]


def _peaks(window: Window, direction: Direction) -> Iterator[tuple[int, Demand]]:
    """Where slow parents put two products: a line, broadened by their motion."""
    network, c, way = window.network, window.index[direction], int(direction.backward)
    if direction.channel.elastic or len(direction.outgoing) != 2 or not direction.incoming:
        return
    parents = sum(direction.channel.masses(direction.incoming))
    T = window.T[-1, np.minimum(direction.incoming, network.count)].min()
    for place, leg in zip(direction.reverse.places, direction.outgoing, strict=True):
        mean = window.flows.means[-1, c, way, place]
        made = (window.flows.events[:, c, way] / window.N[:, leg]).max() if network.is_tracked(leg) else 0.0
        if min(mean, parents) > 4 * T and made > window.resolution.negligible:
            p, sigma = (
                momentum_of(mean, network.masses[leg]),
                (mean + network.masses[leg]) * (T / parents) ** 0.5,
            )
            # Unless its particles go quickly, redshift draws a line out into an edge, and would crawl through
            # cells as fine as the line.
            sigma = max(sigma, p * np.clip(0.1 / made, *settings.NARROWEST_PEAK))
            spacing, growth = (
                sigma / (2.5 * window.resolution.nodes),
                window.resolution.growth / 2,
            )
            yield leg, Demand(p - 2 * sigma, p + 2 * sigma, spacing, growth)
