"""The momentum cutoff: how far up a window's grids must reach."""

import numpy as np

from codecay.collisions.grid import Gas, Grid
from codecay.collisions.ringing import above_ringing
from codecay.numerics.quadrature import Array
from codecay.solvers.conservative.window import Window


def cutoffs(window: Window, gases: list[Gas]) -> tuple[list[float], list[float]]:
    """By species: the top of its grid, and the highest mean energy that it has in any reaction."""
    network, reach = window.network, window.resolution.cutoff
    hottest = window.hottest.tolist()
    hottest = hottest[:-1] + hottest[-1:] * (len(network.species) - network.count)
    fastest = [_fastest(window, i, *gas) if gas else 0.0 for i, gas in enumerate(gases)]
    fastest += [0.0] * (len(hottest) - len(gases))
    ceilings, depths = (
        [max(reach * T, own) for T, own in zip(hottest, fastest, strict=True)],
        [0.0] * len(hottest),
    )
    drawn = [0.0] * len(hottest)
    for tail in window.tails:
        drawn[tail.species] = max(drawn[tail.species], tail.energy + reach * tail.T / 2)
    ceilings = list(map(max, ceilings, drawn))
    # Even a negligible reaction needs room for its products, if it is kept to take a faint species away.
    acting = window.shares >= np.minimum(window.resolution.negligible, window.shares.max(axis=0))
    largest = (window.flows.means * acting[..., None]).max(axis=0).tolist()
    for direction in window.wanted:
        if direction.channel.elastic:
            continue
        means = largest[window.index[direction]][direction.backward]
        T = window.T[0, -1] if direction.from_plasma else max(hottest[leg] for leg in direction.incoming)
        brought = max((fastest[leg] for leg in direction.incoming), default=0.0)
        if len(direction.outgoing) == 1:  # a pair that fuses hands on the energy of both
            brought = max(brought, sum(drawn[leg] for leg in direction.incoming))
        for place, leg in enumerate(direction.channel.legs):
            depths[leg] = max(depths[leg], means[place] * (place in direction.places))
            if place in direction.places:
                ceilings[leg] = max(ceilings[leg], 2 * means[place] + reach * hottest[leg])
            else:
                ceilings[leg] = max(
                    ceilings[leg],
                    2 * means[place] + reach * T,
                    brought + direction.release / 2 * (brought > 0),
                )
    for channel in (one.channel for one in window.wanted if one.channel.elastic):
        if len(channel.reactants) == 1:
            continue
        for leg, partner in channel.reactants, channel.reactants[::-1]:
            # The most that the fastest partner can give to a particle at rest.
            (m, other), K = channel.masses((leg, partner)), ceilings[partner]
            ceilings[leg] = max(
                ceilings[leg], K * (2 * m * (K + 2 * other) / ((m + other) ** 2 + 2 * m * K) if m else 1)
            )
    return ceilings, depths


def bulks(window: Window, gases: list[Gas]) -> list[float]:
    """By species: the energy above which it has too few particles to count as partners for fast ones."""
    network, flows, rare = window.network, window.flows, 10 * window.resolution.approximation
    reach, hottest = 3 - np.log(rare), window.hottest
    found = reach * hottest[np.minimum(np.arange(len(network.species)), network.count)]
    c, way, place, species, *makers = network.products
    common = flows.rates[:, c, way] > rare * window.N[:, species]
    made = 2 * flows.means[:, c, way, place] + reach * hottest[makers].max(axis=0)
    np.maximum.at(found, species, (made * common).max(axis=0))
    for i, gas in enumerate(gases):
        found[i] = max(found[i], above_all_but(gas, rare))
    return list(found.tolist())


def above_all_but(gas: Gas, share: float) -> float:
    """The energy that only this share of the particles exceed."""
    return _energy_past(gas[0], np.abs(gas[1]), share) if gas else 0.0


def _energy_past(grid: Grid, amounts: Array, share: float) -> float:
    above = amounts[::-1].cumsum()
    return float(grid.edges[grid.size - (above > share * above[-1]).argmax()] ** 2) if above[-1] else 0.0


def _fastest(window: Window, species: int, grid: Grid, populations: Array) -> float:
    """The energy above which too little is left to matter, to the species itself or to what it feeds."""
    fed = [window.index[one] for one in window.wanted if one.selective and species in one.incoming]
    kept = (
        min(window.reference.N[-1, species] / window.N[0, species], 1)
        if window.reference.stable[species]
        else 1.0
    )
    least = window.resolution.negligible * (window.scales[0, fed] / window.N[0, species]).min(initial=kept)
    energies = np.convolve(populations * grid.kinetic, [0.25, 0.5, 0.25], "same")
    return _energy_past(grid, above_ringing(energies), least)
