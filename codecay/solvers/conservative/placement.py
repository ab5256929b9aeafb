"""Where a window's nodes go: from its forecast, and from the populations at its start."""

from collections.abc import Iterator
from itertools import chain, pairwise

import numpy as np

from codecay.collisions.grid import MOST_NODES, Gas, Grid, Spacing, TooManyNodes, bulk
from codecay.collisions.kinematics import kinetic_of, momentum_of
from codecay.collisions.layout import Layout
from codecay.collisions.partners import slowest_partner
from codecay.collisions.ringing import above_ringing
from codecay.errors import SolverError
from codecay.numerics import settings
from codecay.numerics.quadrature import Array
from codecay.solvers.conservative import condensate, needs, tails
from codecay.solvers.conservative.cutoff import above_all_but, bulks, cutoffs
from codecay.solvers.conservative.window import Window

# Shares of the slowest particles, and the most T over their energy. The first three are for the moments, and
# agree on a cold thermal gas. The next is for values of f, and the last for those of a gas that freezes in,
# whose soft end is a power law that no collision smooths.
_CORES = np.array([(0.5, 1.5), (0.1, 6.0), (0.01, 31.0), (0.1, 2.0), (0.02, 0.7)]).T
_POINTWISE_REACH, _POINTWISE_RARE = 25.0, 1e-3  # in T, and as a share: well past the bulk, where f is refined
_SOFTEST = 0.15  # of the bulk's spacing: the finest near p = 0
_ROUGHNESS = 1e-3  # of the populations, as in `Grid.roughness`: 2.5 nodes for a Gaussian's width
_SHARPEST = 0.04  # relative to p: the least width that a step is given, since a true one is rough on any grid
_FRONT = 2.0, 1.6  # its spacing, in e-folds of the rate; and the factor in p by which its place is in doubt
_STEEP_FRONT = 10.0  # the mean rate over that of the slowest particles
_EVEN_NODES = 21  # the first hold so little that any unevenness of the spacing shows in them
_PRUNED = 0.1  # of `negligible`: the least product of three nodes' shares for which they react
_NARROWEST_PEAK = 1e-4, 6e-3  # relative to p: if its particles go at once, and if they redshift through it

Constraints = Iterator[tuple[int, Spacing]]
"""Each with its species."""


def lay_out(window: Window, gases: list[Gas], condensed: dict[int, float]) -> Layout:
    """`condensed` has the share of a species that is in its ground state."""
    network, resolution = window.network, window.resolution
    ceilings, depths = cutoffs(window, gases)
    coldest = [_coldest(window, i, gas) for i, gas in enumerate(gases)]
    spacings = [[_bulk(window, i, T, gases[i])] for i, T in enumerate(coldest)]
    deep, reached = list(_tails(window)), np.zeros(network.count)
    for i, spacing in deep:
        reached[i] = max(reached[i], kinetic_of(spacing.high, spacing.mass))
    rules = deep, _thresholds(window), _fronts(window), _infrared(window), _rough_places(window, gases)
    for species, spacing in chain(*rules, _peaks(window)):
        spacings[species].append(spacing)
    grids: list[Grid | None] = [None] * len(network.species)
    levels = (condensate.ground(window, i, condensed.get(i)) for i in range(network.count))
    grounds = {i: ground for i, ground in enumerate(levels) if ground}
    for i in np.flatnonzero(~window.held).tolist():
        # On different grids, the errors of a particle and its antiparticle would make an asymmetry.
        pair = [k for k in sorted({i, network.conjugates[i]}) if not window.held[k]]
        top = max(ceilings[k] for k in pair)
        # Interpolation and redshift assume this T. Hot products must not take it from a cold gas before them.
        T = window.T[: len(window.T) // 2 + 1, pair].min(axis=0).max()
        try:
            grids[i] = Grid(network.masses[i], top, [one for k in pair for one in spacings[k]], T)
        except TooManyNodes:
            name, x = network.tracked[i].name, window.start.x[0]
            cause = f"{name} needs more than {MOST_NODES} momenta at x = {x:.4g}."
            raise SolverError("grid-too-large", cause, "") from None
    baths = np.concatenate([window.start.T_contacts, window.flows.history.T_contacts])
    T = float(baths.max())
    occupations = [
        0.0 if species.statistics == "classical" else _occupation(window, i, gases, T)
        for i, species in enumerate(network.species)
    ]
    sparse = {leg for one in window.wanted for leg in one.channel.pruned}
    weights = {i: _weights(window, i, grid, gases[i]) for i in sparse if (grid := grids[i])}
    return Layout(
        network.species,
        grids,
        T,
        depths,
        [f * (f > resolution.negligible) for f in occupations],
        resolution.quadrature,
        window.pointwise.any(),
        weights,
        T / baths.min(),
        grounds,
        bulks(window, gases),
        needs.of(window, reached, coldest * (window.hottest / window.T.min(axis=0))[:-1]),
        condensate.gaps(window, grounds),
    )


def _weights(window: Window, species: int, grid: Grid, gas: Gas) -> Array:
    """The most that each node holds: now, further down, or in the thermal gases of the forecast."""
    shares = [grid.volumes * np.exp((grid.kinetic[0] - grid.kinetic) / T) for T in window.T[[0, -1], species]]
    if gas and gas[1].any():
        own = above_ringing(gas[1]) / gas[0].spacing
        shares += [
            np.interp(grid.p / fall, gas[0].p, own, right=0) * grid.spacing
            for fall in window.redshifts[species] ** np.linspace(0, 1, 6)
        ]
    largest = np.max([share / (share.sum() + 1e-300) for share in shares], axis=0)
    return largest / (_PRUNED * window.resolution.negligible) ** (1 / 3)


def _occupation(window: Window, species: int, gases: list[Gas], T: float) -> float:
    """About the largest f in the window."""
    network = window.network
    if not network.is_tracked(species):
        return float(np.exp(-network.species[species].mass / T))
    gas, thermal = gases[species], window.flows.history.occupation[:, species].max()
    own = (above_ringing(gas[1]) / gas[0].volumes).max() * window.start.density[0] if gas else 0.0
    return float(max(thermal, own / network.species[species].g))


def _coldest(window: Window, species: int, gas: Gas) -> float:
    """Its lowest temperature. A few hot particles may set the mean energy, but not that of the rest."""
    T, mass = window.T[:, species].min(), window.network.masses[species]
    for one in window.wanted:
        if one.from_plasma and species in one.outgoing:  # detailed balance gives that from the nodes
            making = window.shares[:, window.index[one], int(one.backward)] > window.resolution.negligible
            T = window.T[making, -1].min(initial=T)
    if not gas and window.saturation[species] > 1 and not window.start.ln_a[0]:
        T *= min(window.start.temperatures[0, species] / window.T[0, species], 1)  # dense, and no condensate
    if gas and window.start.present[0, species]:
        grid, below = gas[0], np.cumsum(gas[1])
        streams = window.speeds[..., species].min(axis=2).sum(axis=1).max() < 1
        made = streams and window.N[-1, species] > window.N[0, species]
        shares, factors = _CORES[:, : 3 + window.pointwise[species] * (1 + made)]
        p = momentum_of(
            np.interp(shares * below[-1], np.maximum.accumulate(below), grid.edges[1:]) ** 2, mass
        )
        T = (factors * kinetic_of(window.redshifts[species] * p, mass)).min(initial=T)
    return float(T)


def _bulk(window: Window, species: int, T: float, gas: Gas) -> Spacing:
    mass = window.network.masses[species]
    usual = bulk(mass, T, window.resolution.nodes)
    if not window.pointwise[species]:
        return usual
    # Moments hardly feel where f errs most: at the soft end, and in waves that wide cells leave higher up.
    soft = bulk(mass, T, window.resolution.features)
    top = max(_POINTWISE_REACH * window.hottest[species], 2 * above_all_but(gas, _POINTWISE_RARE))
    return usual._replace(spacing=soft.spacing, growth=usual.growth / 3, bend=momentum_of(top, mass))


def _tails(window: Window) -> Constraints:
    """Evenly in energy. Ringing passes to any species that a fast particle can hand all its energy to."""
    network, resolution = window.network, window.resolution
    if not window.tails:
        return
    linked, speeds = np.eye(network.count, dtype=bool), window.speeds.max(axis=0)
    for one in window.wanted:
        partners, own = one.incoming if one.channel.elastic else one.outgoing, speeds[window.index[one]]
        if one.channel.elastic or len(partners) == 1:
            fast = own[int(one.backward)] > settings.FROZEN
            fast |= one.channel.elastic and window.relayed[window.index[one], 0] > resolution.negligible
        else:  # a conversion hands it back only in balance
            fast = (own.min(axis=0) > settings.THERMALISING) & (len(one.incoming) == len(partners) == 2)
        for leg in filter(network.is_tracked, one.incoming):
            linked[leg, list(filter(network.is_tracked, partners))] |= fast[leg]
    reaches = np.linalg.matrix_power(linked, network.count).tolist()
    for i, mass in enumerate(network.masses.tolist()):
        handed = [tail for tail in window.tails if reaches[tail.species][i]]
        for energy, spacing in tails.spacings(handed, resolution.nodes):
            yield i, Spacing(0.0, momentum_of(energy, mass), spacing, resolution.growth, mass)


def _thresholds(window: Window) -> Constraints:
    """Where, in A A -> B B with rare and heavier B, an A gets fast enough to react with one at rest.

    Its rate rises there by decades, over the partners' few speeds, and ringing would grow across wider cells.
    """
    masses, resolution = window.network.masses, window.resolution
    for one in (one for one in window.wanted if one.endothermic):
        barrier, rarity = -one.release, np.log((window.N / window.scales[:, [window.index[one]]]).max(axis=0))
        for leg, partner in one.incoming, one.incoming[::-1]:
            if rarity[leg] > 1 and masses[partner] and barrier > window.T[:, leg].min():
                p = momentum_of(
                    barrier * (barrier / 2 + masses[leg] + masses[partner]) / masses[partner], masses[leg]
                )
                speed = (window.T[:, partner].min() / masses[partner]) ** 0.5
                low = p / (1 + speed * max(2 * rarity[partner], 0) ** 0.5)
                yield leg, Spacing(low, p, low * max(speed, _SHARPEST) / resolution.nodes, resolution.growth)


def _fronts(window: Window) -> Constraints:
    """Where, in A A <-> B B or an inverse decay, an A gets too slow to find a partner within an e-fold.

    With no other collisions, f is frozen below that momentum and in equilibrium above it.
    """
    network, resolution, balanced = window.network, window.resolution, window.speeds.min(axis=2)
    slowest = window.thermalising[:, None]
    frozen = (slowest < settings.THERMALISING) & (balanced > np.maximum(_STEEP_FRONT * slowest, 1))
    for one in (
        one for one in window.wanted if one.endothermic or (len(one.incoming), len(one.outgoing)) == (2, 1)
    ):
        c, barrier = window.index[one], -one.release
        for leg, partner in one.incoming, one.incoming[::-1]:
            if network.is_tracked(leg) and (rows := frozen[:, c, leg]).any():
                (mass, other), T = (
                    one.channel.masses((leg, partner)),
                    window.T[rows, min(partner, network.count)],
                )
                suppression = barrier / np.maximum(T, window.T[rows, leg])  # the hotter gas pays for it
                rarest = T * np.maximum(suppression + np.log(balanced[rows, c, leg]), 2)
                K = slowest_partner(np.array([rarest, rarest - T]), other, mass, barrier)
                p, above = momentum_of(K, mass)
                for at, width in zip(p.tolist(), (above - p).tolist(), strict=True):
                    if width > 0:
                        spacing = max(_FRONT[0] * width, _SHARPEST * at) / resolution.nodes
                        yield leg, Spacing(at / _FRONT[1], at * _FRONT[1], spacing, resolution.growth)


def _infrared(window: Window) -> Constraints:
    """Near p = 0, where a relativistic gas's softest particles count for more than their number."""
    network, nodes = window.network, window.resolution.nodes

    def down_to(softest: float, i: int) -> tuple[int, Spacing]:
        """That momentum, or the one at which the mass takes over."""
        usual = bulk(network.masses[i], window.T[:, i].min(), nodes)
        spacing = max(max(softest, network.masses[i] / 4) / nodes, _SOFTEST * usual.spacing)
        return i, Spacing(0.0, 4 * spacing, spacing, usual.growth)

    for i, species in enumerate(network.tracked):
        if species.statistics == "bose":  # f rises as 1 / p
            yield down_to(0.0, i)
    for decay in (one for one in window.wanted if len(one.incoming) == 1 and not one.channel.elastic):
        if decay.from_plasma:
            # While the plasma is far hotter than its mass M, it puts light products down to p = M^2 / 4 E.
            for leg in filter(network.is_tracked, decay.outgoing):
                yield down_to(decay.release**2 / (40 * window.T[0, -1]), leg)
            continue
        # The slowest parents decay first. If scattering refills them, they set the whole gas's temperature.
        speeds = window.speeds[:, :, 0, decay.incoming[0]]
        if (speeds @ network.elastic > speeds[:, window.index[decay]]).any():
            yield down_to(0.0, decay.incoming[0])


def _rough_places(window: Window, gases: list[Gas]) -> Constraints:
    """The spacing that brings each place to the roughness allowed, all along the way that it redshifts."""
    resolution, faint = window.resolution, settings.FAINT * window.reference.rarest_relic
    colliding = {leg for one in window.wanted if len(one.incoming) > 1 for leg in one.incoming}
    for i, gas in enumerate(gases):
        if not (gas and (i in colliding or window.pointwise[i]) and gas[1].sum() > faint):
            continue
        # A difference passes through zeros, and a spacing that followed those would ring by itself.
        roughness = np.convolve(gas[0].roughness(gas[1]), np.array([1, 2, 3, 2, 1]) / 9, "same")
        finer = resolution.features * (roughness / _ROUGHNESS) ** (1 / 7)
        rough = finer > 0.75
        p, spacing = gas[0].p[rough], gas[0].spacing[rough] / np.minimum(finer[rough], 3)
        spacing = np.maximum(spacing, _SHARPEST * p / resolution.features)
        for upper, lower in pairwise(
            window.redshifts[i] ** (k / 3) for k in range(4)
        ):  # it narrows as it goes
            for at, own in zip(p.tolist(), spacing.tolist(), strict=True):
                low = lower * at * (at > _EVEN_NODES * own)
                yield i, Spacing(low, upper * at, (lower + upper) / 2 * own, resolution.growth)


def _peaks(window: Window) -> Constraints:
    """Where slow parents put two products: a line, broadened by their motion."""
    network, resolution = window.network, window.resolution
    for one in window.wanted if resolution.pointwise else ():
        if one.channel.elastic or len(one.outgoing) != 2 or not one.incoming:
            continue
        c, way, parents = window.index[one], int(one.backward), sum(one.channel.masses(one.incoming))
        T = window.T[-1, np.minimum(one.incoming, network.count)].min()
        for place, leg in zip(one.reverse.places, one.outgoing, strict=True):
            mean = window.flows.means[-1, c, way, place]
            if not (network.is_tracked(leg) and window.pointwise[leg]):
                continue
            made = (window.flows.events[:, c, way] / window.N[:, leg]).max()
            if min(mean, parents) > 4 * T and made > resolution.negligible:
                mass = network.masses[leg]
                p, sigma = momentum_of(mean, mass), (mean + mass) * (T / parents) ** 0.5
                # Unless its particles go quickly, redshift draws a line out into an edge, and would crawl
                # through cells as fine as the line.
                sigma = max(sigma, p * np.clip(0.1 / made, *_NARROWEST_PEAK))
                spacing = sigma / (2.5 * resolution.nodes)
                yield leg, Spacing(p - 2 * sigma, p + 2 * sigma, spacing, resolution.growth / 2)
