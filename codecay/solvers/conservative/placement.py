"""Where a window's nodes go: from its forecast, and from the populations at its start."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from codecay.collisions.channel import Direction
from codecay.collisions.grid import STENCIL, Demand, Grid, TooManyNodes, above_ringing, bulk
from codecay.collisions.kinematics import kinetic_of, momentum_of
from codecay.collisions.layout import Layout
from codecay.errors import SolverError
from codecay.numerics import settings
from codecay.numerics.quadrature import Array
from codecay.solvers.conservative.window import Gas, Tail, Window


def lay_out(window: Window, gases: list[Gas]) -> Layout:
    network, resolution = window.network, window.resolution
    tops, depths = _reaches(window, gases)
    demands = [
        [bulk(mass, _coldest(window, i, gases[i]), resolution.nodes)] for i, mass in enumerate(network.masses)
    ]
    sharing = {i: _sharing(window, i) for i in {tail.species for tail in window.tails}}
    for tail in window.tails:
        for species in sharing[tail.species]:
            demands[species].append(_tail(window, tail, network.masses[species]))
    for direction in window.wanted:
        for species, demand in (*_buffers(window, direction), *_soft_products(window, direction)):
            demands[species].append(demand)
    for direction in window.wanted if resolution.peaks else ():
        for species, peak in _peaks(window, direction):
            demands[species].append(peak)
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
    triples = {leg for one in window.wanted if len(one.channel.legs) == 5 for leg in one.channel.products}
    weights = {i: _weights(window, i, grid, gases[i]) for i in triples if (grid := grids[i])}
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
    return largest / (0.01 * window.resolution.negligible) ** (1 / 3)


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


def _reaches(window: Window, gases: list[Gas]) -> tuple[list[float], list[float]]:
    """By species: the top of its grid, and the highest mean energy that it has in any reaction."""
    network, reach = window.network, window.resolution.reach
    hottest = np.maximum(window.T.max(axis=0), np.append(window.start.temperatures[0], 0)).tolist()
    hottest = hottest[:-1] + hottest[-1:] * (len(network.species) - network.count)
    fastest = [_fastest(window, i, *gas) if gas else 0.0 for i, gas in enumerate(gases)]
    fastest += [0.0] * (len(hottest) - len(gases))
    tops, depths = (
        [max(reach * T, own) for T, own in zip(hottest, fastest, strict=True)],
        [0.0] * len(hottest),
    )
    for tail in window.tails:
        tops[tail.species] = max(tops[tail.species], tail.energy + reach * tail.T / 2)
    largest = (window.means * (window.shares > window.resolution.negligible)[..., None]).max(axis=0).tolist()
    for direction in window.wanted:
        if direction.channel.elastic:
            continue
        means = largest[window.index[direction]][direction.backward]
        T = window.T[0, -1] if direction.from_plasma else max(hottest[leg] for leg in direction.incoming)
        brought = max((fastest[leg] for leg in direction.incoming), default=0.0)
        for place, leg in enumerate(direction.channel.legs):
            depths[leg] = max(depths[leg], means[place] * (place in direction.places))
            if place in direction.places:
                tops[leg] = max(tops[leg], 2 * means[place] + reach * hottest[leg])
            else:
                tops[leg] = max(
                    tops[leg], 2 * means[place] + reach * T, brought + direction.release / 2 * (brought > 0)
                )
    for channel in (one.channel for one in window.wanted if one.channel.elastic):
        if len(channel.reactants) == 1:
            continue
        for leg, partner in channel.reactants, channel.reactants[::-1]:
            # The most that the fastest partner can give to a particle at rest.
            (m, other), K = channel.masses((leg, partner)), tops[partner]
            tops[leg] = max(
                tops[leg], K * (2 * m * (K + 2 * other) / ((m + other) ** 2 + 2 * m * K) if m else 1)
            )
    return tops, depths


def _fastest(window: Window, species: int, grid: Grid, populations: Array) -> float:
    """The energy above which too little is left to matter, to the species itself or to what it feeds."""
    fed = [window.index[one] for one in window.wanted if one.selective and species in one.incoming]
    kept = (
        min(window.outlook.N[-1, species] / window.N[0, species], 1)
        if window.outlook.lasting[species]
        else 1.0
    )
    least = window.resolution.negligible * (window.stakes[0, fed] / window.N[0, species]).min(initial=kept)
    above = np.cumsum(above_ringing(np.convolve(populations * grid.kinetic, [0.25, 0.5, 0.25], "same"))[::-1])
    return float(grid.edges[:0:-1][np.argmax(above > least * above[-1])] ** 2) if above[-1] else 0.0


def _sharing(window: Window, species: int) -> set[int]:
    """A species, its partners, and theirs: ringing in the tail of one passes to all."""
    found, new = set[int](), {species}
    while new:
        found |= new
        new = {partner for one in new for partner in _partners(window, one)} - found
    return found


def _partners(window: Window, species: int) -> Iterator[int]:
    """Those to which a fast particle may hand all its energy, and which hand it back."""
    network = window.network
    for direction in window.wanted:
        others = (
            direction.incoming
            if direction.channel.elastic
            else direction.outgoing * (len(direction.outgoing) == 1)
        )
        if species in direction.incoming and all(map(network.is_tracked, others)):
            rates = window.flows.rates[:, window.index[direction], int(direction.backward)]
            if (rates / window.N[:, species]).max() > settings.FROZEN:
                yield from others


def _tail(window: Window, tail: Tail, mass: float) -> Demand:
    """A tail falls by e in each T. The less is at stake, the more of that may be one cell's."""
    density = window.resolution.nodes * min(tail.share, 1) ** (1 / 6)
    step = min(settings.TAIL_SPACING / density, settings.RINGING_DECAY / min(window.resolution.nodes, 1))
    T = max(tail.T, tail.energy / settings.DEEPEST_TAIL)
    top = momentum_of(tail.energy + 2 * (tail.energy * T) ** 0.5, mass)
    return Demand(0.0, top, step * T, window.resolution.growth, mass)


def _buffers(window: Window, direction: Direction) -> Iterator[tuple[int, Demand]]:
    """Ringing from the bulk dies by a factor at each node, and must not reach a rarer product."""
    for leg in filter(
        window.network.is_tracked, direction.incoming if direction.selective and direction.release < 0 else ()
    ):
        depth = np.log(window.N[:, leg] / window.stakes[:, window.index[direction]]).max()
        if depth > 1:
            mass, T = (
                window.network.masses[leg],
                max(-direction.release / (depth + 1), window.T[:, leg].min()),
            )
            spacing, growth = (
                settings.RINGING_DECAY * T / window.resolution.nodes,
                window.resolution.growth,
            )
            yield leg, Demand(0.0, momentum_of(-direction.release, mass), spacing, growth, mass)


def _soft_products(window: Window, direction: Direction) -> Iterator[tuple[int, Demand]]:
    """A parent in a plasma far hotter than its mass M puts light products down to p = M^2 / 4 E."""
    network, T = window.network, window.T[0, -1]
    if direction.from_plasma and len(direction.incoming) == 1:
        softest = direction.release**2 / (40 * T)
        for leg in filter(network.is_tracked, direction.outgoing):
            usual = bulk(network.masses[leg], window.T[:, leg].min(), window.resolution.nodes)
            spacing = max(
                max(softest, network.masses[leg] / 4) / window.resolution.nodes,
                settings.SOFTEST * usual.spacing,
            )
            yield leg, Demand(0.0, 4 * spacing, spacing, usual.growth)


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
    even = 3 * STENCIL  # the first nodes hold so little that any unevenness of the spacing shows in them
    return [
        Demand(lower * at * (at > even * own), upper * at, (lower + upper) / 2 * own, growth)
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
        mean = window.means[-1, c, way, place]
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


def error_floors(window: Window, layout: Layout) -> Array:
    """By slot, the share of its species' mean population below which the stepper's error may be absolute.

    The stepper lets noise grow up to that, and it must not reach what a reaction draws from a tail.
    """
    share = settings.TAIL_SHARE * settings.DETAIL_TAIL_SHARE**window.resolution.detail
    floors = [grid and np.full(grid.size, share) for grid in layout.grids]
    for tail in window.tails:
        grid, own = layout.grids[tail.species], floors[tail.species]
        assert grid and own is not None
        depth = np.minimum(grid.kinetic, min(tail.energy, settings.DEEPEST_TAIL * tail.T)) / tail.T
        np.minimum(own, settings.TAIL_SHARE * np.exp(1.5 - depth) / min(tail.share, 1), out=own)
    return layout.by_slot(floors)
