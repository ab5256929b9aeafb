"""How deep into each species' Boltzmann tail a window must resolve f."""

from typing import NamedTuple

import numpy as np

from codecay.collisions.grid import Grid, above_ringing
from codecay.collisions.kinematics import slowest_partner
from codecay.numerics import settings
from codecay.numerics.quadrature import Array, Indices
from codecay.solvers.conservative.reference import Reference
from codecay.solvers.conservative.resolution import Resolution
from codecay.solvers.evolution import Flows
from codecay.solvers.history import Mask

Gas = tuple[Grid, Array] | None
"""A species' grid and populations, if it has any."""

_DRAWN = 1.5  # of a gas's mean energy: a reaction whose particles have more draws on its tail
_MARGIN = 3.0  # in T: about how much further a Boltzmann tail holds a given share, than its exponent says
_IN_BALANCE = 1e4  # the most G for a reaction in balance, which reads f between the nodes
_ORDER = 6  # a tail's error goes as this power of the spacing, so fewer events need fewer nodes
_FASTER = np.array([1, 1.5, 2.5, 4])[:, None, None]  # than the mean in a reaction; the last needs no partner
_RINGING_DECAY = 1.6  # e-folds by which ringing dies from node to node; f may fall as fast


class Tails(NamedTuple):
    """Each is a species at a row of the forecast, to be resolved up to an energy, at a temperature."""

    species: Indices
    row: Indices
    energy: Array
    T: Array
    share: Array  # the events for each particle that draw on it, up to 1

    def where(self, chosen: Mask) -> "Tails":
        return Tails._make(column[chosen] for column in self)

    def spacings(self, nodes: float) -> list[tuple[float, float]]:
        """Pairs of an energy and the spacing in energy below it: those finer than all that reach further."""
        step = np.minimum(1 / (nodes * self.share ** (1 / _ORDER)), _RINGING_DECAY / min(nodes, 1))
        T = np.maximum(self.T, self.energy / settings.DEEPEST_TAIL)
        energies, found = self.energy + 2 * np.sqrt(self.energy * T), list[tuple[float, float]]()
        for energy, spacing in sorted(zip(energies.tolist(), (step * T).tolist(), strict=True), reverse=True):
            if not found or spacing < found[-1][1]:
                found.append((energy, spacing))
        return found

    def depth(self, kinetic: Array) -> Array:
        """At these energies, the least share of the gas that a reaction would notice."""
        reach = np.minimum(self.energy / self.T, settings.DEEPEST_TAIL)
        depths = np.minimum(kinetic[:, None] / self.T, reach)
        return np.asarray((np.exp(1.5 - depths) / self.share).min(axis=1, initial=1.0))


def find(
    reference: Reference,
    resolution: Resolution,
    flows: Flows,
    shares: Array,
    seen: Array,
    gases: list[Gas],
    held: Mask,
) -> Tails:
    """Up to the energies that reactions draw on, and up to K = T (ln G + 3) where an error can grow G times.

    G is the largest of: a threshold or resonant reaction's rate for the fastest particles over that for all,
    times its events for each particle up to 1; and in a gas that does not thermalise, that reaction's
    Gamma / H, and n over its final value. Any other reaction in balance counts by its Gamma / H too.
    """
    network, history = reference.network, flows.history
    gridded = ~held[network.pairs.legs[4]]
    c, way, place, _, species, _ = network.pairs.legs[:, gridded]
    N, T = np.maximum(history.N, settings.LEAST_YIELD), history.with_plasma[:, species]
    energy, share = flows.means[:, c, way, place], shares[:, c, way]
    drawn = energy > _DRAWN * _mean(T, network.masses[species])
    row, k = np.nonzero(drawn & (share > resolution.negligible))
    found = [(species[k], row, energy[row, k], T[row, k], share[row, k])]

    # By detailed balance, what the plasma gives back draws on f at the plasma's temperature.
    made, back = flows.means[:, c, 1 - way, place], shares[:, c, 1 - way]
    T_plasma = history.T[:, None]
    returned = network.pairs.returned[gridded] & (made > _DRAWN * _mean(T_plasma, network.masses[species]))
    row, k = np.nonzero(returned & (back > resolution.negligible))
    found.append((species[k], row, made[row, k], history.T[row], back[row, k]))

    # The populations at hand may have a far fuller tail than a thermal gas.
    (k,) = np.nonzero(drawn[0] & (seen[c, way] > np.maximum(share[0], resolution.negligible)))
    slopes = [_slope(gases[i], at) for i, at in zip(species[k], energy[0, k], strict=True)]
    found.append((species[k], 0 * k, energy[0, k], np.maximum(T[0, k], slopes), seen[c, way][k]))

    free = ~held & (flows.thermalising < settings.THERMALISING * N)
    # A grid holds the products of the way back.
    fastest = settings.DEEPEST_TAIL * T + 2 * network.pairs.thresholds[2, gridded]
    needed = _advantage(flows, gridded, fastest)
    rare = np.minimum(needed + np.log(np.clip(share, 1e-300, 1)), settings.DEEPEST_TAIL) - _MARGIN
    fast = np.minimum(flows.rates.min(axis=2)[:, c] / N[:, species], resolution.rate_cap)
    gains = np.maximum(rare, np.log1p(fast) * free[:, species])
    gains *= network.pairs.selective[gridded] * (
        np.maximum(share.max(axis=0), seen[c, way]) > resolution.negligible
    )
    gains = np.maximum(gains, np.log1p(np.minimum(fast, _IN_BALANCE)))
    ln_G = np.log(N / reference.N[-1]) * (free & reference.stable)
    np.maximum.at(ln_G.T, species, gains.T)
    row, i = np.nonzero(ln_G > 1)
    T = history.temperatures[row, i]
    found.append((i, row, (ln_G[row, i] + _MARGIN) * T, T, np.full(len(i), _RINGING_DECAY**-_ORDER)))

    tails = Tails._make(map(np.concatenate, zip(*found, strict=True)))
    return tails._replace(share=np.minimum(tails.share, 1))


def relayed(flows: Flows, scales: Array, held: Mask) -> Array:
    """By row, channel and direction: the events for each rare particle, of chains through a hot product.

    The plasma may add next to nothing to a cold B, and yet supply all the fast B that make A in B B -> A A.
    """
    network, history, found = flows.history.network, flows.history, np.zeros(flows.rates.shape)
    N, T = np.maximum(history.N, settings.LEAST_YIELD), history.with_plasma
    c, way, place, _, species, _ = network.pairs.legs
    counted = np.maximum(scales[:, c], flows.rates[:, c, way])
    chosen = network.pairs.selective & ~held[species] & (counted < N[:, species]).any(axis=0)
    if not chosen.any():
        return found
    c, way, place, _, species, _ = network.pairs.legs[:, chosen]
    K = _FASTER * np.maximum(flows.means[:, c, way, place], T[:, species])  # 0 if there are no events
    fast = flows.rates[:, c, way] * np.exp(np.minimum(_advantage(flows, chosen, K), 500))
    worth = fast / (fast + (N + flows.thermalising)[:, species]) / counted[:, chosen]

    j, k = np.nonzero((network.products[3, :, None] == species) & (network.products[0, :, None] != c))
    (source, its_way, its_place, _, *makers), K = network.products[:, j], K[..., k]
    made, warmth = flows.means[:, source, its_way, its_place], T[:, makers].max(axis=1)
    above = np.exp(-(np.maximum(K**0.5 - np.maximum(made, 0) ** 0.5, 0) ** 2) / warmth)
    # What the way back undoes is part of a thermal tail.
    undone = flows.rates[:, source, 1 - its_way] * np.exp(np.minimum(K / warmth - K / T[:, species[k]], 100))
    events = ((flows.rates[:, source, its_way] - undone) * above * worth[..., k]).max(axis=0)
    for channels, ways in (source, its_way), (c[k], way[k]):
        np.maximum.at(found, (np.arange(len(N))[:, None], channels, ways), events)
    return found


def _advantage(flows: Flows, chosen: Mask, kinetic: Array) -> Array:
    """By row, for these `Pairings`: ln of the rate for particles of this energy over its thermal average."""
    T, pairs = flows.history.with_plasma, flows.history.network.pairs
    c, way, place, other, species, partner = pairs.legs[:, chosen]
    spared = flows.means[:, c, way, other] - slowest_partner(kinetic, *pairs.thresholds[:, chosen])
    return flows.means[:, c, way, place] / T[:, species] + spared / T[:, partner]


def _mean(T: Array, mass: Array) -> Array:
    """Roughly, the kinetic energy of a gas."""
    return 1.5 * (1 + T / (T + mass)) * T


def _slope(gas: Gas, energy: float) -> float:
    """The temperature at which the populations, on the whole, fall off up to this energy."""
    if not gas:
        return 0.0
    own = above_ringing(gas[1])
    above = own[gas[0].kinetic > energy].sum() / (own.sum() + 1e-300)
    return float(energy / (_MARGIN - np.log(above + 1e-300)))
