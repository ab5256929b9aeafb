"""1 2 -> 3 4 5 for a particle far above its gas's temperature: a table over pairs, by equation (10).

A list of triples would miss it, since hardly any of their collisions leave a product in the cold gas. Few of
these products land where 1 +- f matters, so they count as classical.
"""

import numpy as np

from codecay.collisions import kinematics
from codecay.collisions.channel import Channel
from codecay.collisions.kinematics import excess_of, invariant, momentum_of
from codecay.collisions.layout import Layout
from codecay.collisions.table_sum import Leg, Table, TableSum
from codecay.collisions.term import Term
from codecay.numerics.quadrature import Array, gauss


class Splittings:
    """Arrays are by pair, then by its energy above threshold, then by the place on the Dalitz plot."""

    def __init__(self, layout: Layout, channel: Channel, hot: bool = True) -> None:
        """Of the `hot_share` of the events, or else of them all."""
        assert channel.amplitude
        self.layout, self.channel, self.release = layout, channel, channel.directions[0].release
        (one, two), (m1, m2) = channel.reactants, channel.masses(channel.reactants)
        self.rules = [layout.rule(leg, layout.order) for leg in channel.reactants]
        K1, K2 = self.rules[0][0][:, None], self.rules[1][0]
        momenta = momentum_of(K1, m1) * momentum_of(K2, m2)
        parallel, head_on = (np.maximum(invariant(K1, m1, K2, m2, dot), 0) for dot in (momenta, -momenta))
        # In the root of the energy above threshold, as for two products.
        least, most = (
            np.maximum(excess_of(np.array([parallel, head_on]), m1 + m2) + min(self.release, 0), 0) ** 0.5
        )
        weights = (layout.hot_share(channel, K1 + K2 + self.release) if hot else 1) * (most - least)
        weights /= 16 * momenta * (K1 + m1) * (K2 + m2)
        if one == two:
            weights *= 2 * np.tri(len(K2)) - np.eye(len(K2))
        self.pairs, (turn, by_turn) = np.nonzero(weights), gauss(layout.order + 1)
        root = least[self.pairs][:, None] + np.outer((most - least)[self.pairs], turn)
        self.above, before = root**2, root**2 + max(-self.release, 0)
        self.weights = np.outer(weights[self.pairs], by_turn) * 4 * root * (before + m1 + m2)
        self.weights *= channel.amplitude.means(self.above)[0]
        self.gamma = np.maximum((K1 + K2)[self.pairs][:, None] - before, 0) / (before + m1 + m2)  # less 1

    def _dalitz(self, order: int) -> kinematics.Side:
        masses = self.channel.masses(self.channel.products)
        return kinematics.triple(self.above + max(self.release, 0), masses, (order + 3, order))

    def events(self, densities: Array, T: float) -> float:
        layout, found = self.layout, (self.weights * self._dalitz(1).volume.sum(axis=2)).sum(axis=1)
        for leg, (K, volumes), own in zip(self.channel.reactants, self.rules, self.pairs, strict=True):
            if layout.grids[leg]:
                found *= densities[layout.slots(leg)][own] / layout.species[leg].g
            else:
                found *= (layout.thermal(leg, densities, T, K) * volumes)[own]
        return float(self.channel.factor(T) * found.sum())

    def table_sum(self) -> Term:
        """Each product of a given energy in the centre-of-mass frame is spread evenly over an interval."""
        layout, channel, side = self.layout, self.channel, self._dalitz(self.layout.order + 1)
        gamma, rates, boxes = self.gamma[..., None], self.weights[..., None] * side.volume, []
        for leg, (_, volumes), own in zip(channel.reactants, self.rules, self.pairs, strict=True):
            rates *= 1 if layout.grids[leg] else volumes[own, None, None]
        for leg, K, mass in zip(channel.products, side.kinetic, side.masses, strict=True):
            centre, reach = K + gamma * (K + mass), momentum_of(gamma, 1) * momentum_of(np.abs(K), mass)
            boxes.append([(centre + sign * reach).reshape(len(rates), K[:1].size) for sign in (-1, 1)])
            rates *= centre + reach < (grid.top if (grid := layout.grids[leg]) else np.inf)
        rates = rates.reshape(boxes[0][0].shape)
        total, shape = rates.sum(axis=1), [len(K) for K, _ in self.rules]
        sizes = {leg: grid.size if (grid := layout.grids[leg]) else 2 for leg in channel.legs}
        changes = {leg: np.zeros((*shape, size)) for leg, size in sizes.items()}
        for leg, (K, _), own in zip(channel.reactants, self.rules, self.pairs, strict=True):
            lost = np.eye(len(K)) if layout.grids[leg] else np.c_[np.ones(len(K)), K]
            changes[leg][self.pairs] -= total[:, None] * lost[own]
        for leg, (low, high) in zip(channel.products, boxes, strict=True):
            if grid := layout.grids[leg]:
                changes[leg][self.pairs] += grid.basis.boxes(low, high, rates)
            else:
                changes[leg][self.pairs] += np.c_[total, (rates * (low + high)).sum(axis=1) / 2]
        kept = [leg for leg in changes if layout.offset(leg) >= 0]
        table = Table.of_matrices([changes[leg] for leg in kept], [layout.offset(leg) for leg in kept])
        one, two = (
            Leg(leg, len(K)) if layout.grids[leg] else Leg(leg, kinetic=K)
            for leg, (K, _) in zip(channel.reactants, self.rules, strict=True)
        )
        return TableSum(table, one, two, channel.factor)
