"""The events of one or two incoming particles as a list, which also runs backward: equation (12)."""

from collections.abc import Sequence

import numpy as np

from codecay.collisions import bath, projection
from codecay.collisions.event_sum import EventSum
from codecay.collisions.kinematics import momentum_of, share
from codecay.collisions.pairs import NO_LEG, Pairs
from codecay.collisions.points import Points
from codecay.collisions.products import Samples
from codecay.collisions.term import Term
from codecay.model.kinematics import momentum
from codecay.numerics.quadrature import Array, Indices, gauss_rules

FinalStates = tuple[Indices, Array, list[Points]]
"""Each event's pair of points as a flat index, its weight, and the products."""

_FAST = 20.0  # in T: a pair's energy above which events are rare enough to be listed by another rule


class PairEvents(Pairs):
    @property
    def one_held(self) -> bool:
        """Whether the products are a bath particle and a classical one held at the same temperature.

        The way back is then the Boltzmann factor of both, times the held one's fugacity.
        """
        legs = sorted(self.direction.outgoing, key=lambda leg: self.layout.species[leg].bath)
        if len(legs) != 2 or self.channel.elastic or self.legs[0] == NO_LEG:
            return False
        held, other = (self.layout.species[leg] for leg in legs)
        classical = held.kinetic_equilibrium and not self.layout.occupations[legs[0]]
        one_bath = held.neutrinos == other.neutrinos and not self.layout.needs(self.channel).crossing
        return classical and other.bath and not held.bath and one_bath

    @property
    def past_reach(self) -> bool:
        """A cut spoils a rule, so it goes where events are rare: past the reach, unless the gas is that hot.

        Soft bosons must scatter from their nodes even then: as rare products of hard ones, they are missed.
        """
        layout, (own, partner) = self.layout, self.grids[:2]
        if partner or not (own and self.channel.elastic):
            return bool(partner)
        thermal = np.median(own.kinetic) < bath.reach(layout, self.legs[1]) / 2
        return bool(thermal) or layout.stimulated(self.legs[0])

    def terms(self, hot: bool = False, reversible: bool = True, excess: bool = False) -> list[Term]:
        """If `hot`, only the events whose thermal product has more energy than any that goes in.

        That is the thermal reactant's; or if `past_reach`, the most that the way back has on its rule.
        """
        pair, weights, products = self._final_states(hot)
        if not len(pair):
            return []
        i, j = np.divmod(pair, self._quadrature.weights.shape[1])
        incoming, weights = self._incoming(i, j, pair, weights)
        points, indices = zip(*incoming, *((one, None) for one in products), strict=True)
        factor, elastic = self.channel.factor, self.channel.elastic
        span = bath.span(self.layout) if weights.ndim > 1 else None
        inward = len(incoming)
        return [EventSum(points, indices, weights, inward, factor, reversible, elastic, 0, span, excess)]

    def one_way(self) -> list[Term]:
        """Without the way back. A list puts too few products on a grid, so a table has the classical part."""
        if self.layout.amplifies(self.channel.legs) or not any(self.grids[2:]):
            return self.terms(reversible=False)
        return [self.table_sum(), *(self.terms(reversible=False, excess=True) if self.degenerate else [])]

    def _incoming(
        self, i: Indices, j: Indices, pair: Indices, weights: Array
    ) -> tuple[Sequence[tuple[Points, Indices | None]], Array]:
        """The legs' points and indices, and the weights with the volumes of those that are at their nodes."""
        layout, rule, (one, two) = self.layout, self._quadrature, self.grids[:2]
        legs: list[tuple[Points, Indices | None]]
        if two and not rule.spread:
            legs, weights = [(layout.points(self.legs[1]), j)], weights * two.node_volumes[j]
        elif len(rule.second) == 1:
            legs = [(layout.points(self.legs[1], rule.second[0]), j)]
        else:
            new = np.diff(pair, prepend=-1) > 0
            points = layout.points(self.legs[1], rule.second.ravel()[pair[new]])
            legs = [(points, None if new.all() else np.cumsum(new) - 1)]
        if self.legs[0] != NO_LEG:
            legs.append((layout.points(self.legs[0], None if one else rule.first), i))
            weights = weights * one.node_volumes[i] if one else weights
        return legs, weights

    def _final_states(self, hot: bool) -> FinalStates:
        layout, rule, outgoing = self.layout, self._quadrature, self.direction.outgoing
        second = rule.seconds
        total = (rule.first[:, None] + second).ravel() + self.direction.release
        ceilings = [grid.top if grid else np.inf for grid in self.grids[2:]]
        if len(outgoing) == 2 and not (self.balanced or self.one_held):
            if self.legs[0] == NO_LEG:
                return self._decay_products(ceilings)
            pair, K3, weights = projection.events(
                self._encounter(self._samples(ceilings, hot)), rule.first, second, rule.weights
            )
            return pair, weights, list(map(layout.points, self.legs[2:], (K3, total[pair] - K3)))
        if len(outgoing) == 2 and self.degenerate:
            pair, weights = self._with_bath_factors(second)
        else:
            pair = np.flatnonzero(self._own_rates.ravel() * (total < ceilings[0]))
            weights = self._own_rates.ravel()[pair]
        if len(outgoing) == 1:
            return pair, weights, [layout.points(outgoing[0], total[pair])]
        if self.one_held:
            held, other = sorted(outgoing, key=lambda leg: layout.species[leg].bath)
            return pair, weights, [layout.points(held, total[pair] + layout.species[other].mass)]
        return pair, weights, [Points(NO_LEG, total[pair] + sum(self.masses[2:]))]

    def _samples(self, ceilings: list[float], hot: bool) -> Samples:
        layout, thermal, limit = self.layout, 2 + bool(self.grids[2]), (0, 0.0, 0.0)
        if hot and self.past_reach:
            limit = thermal + 1, 0.0, bath.reach(layout, self.legs[thermal])
        elif hot:
            limit = thermal + 1, 1.0, self.masses[1] - self.masses[thermal]
        elif (one := self.grids[0]) and (two := self.grids[1]):
            # A fast particle must meet a slow one at its node, or its cooling rests on a few rare products.
            limit = 0, 0.0, _FAST * max(one.T, two.T)
        bins, alike = (layout.order + 1) * layout.fineness, self.legs[2] == self.legs[3]
        warmth = [layout.T * (layout.species[leg].bath and layout.stimulated(leg)) for leg in self.legs[2:]]
        elastic = self.channel.elastic
        samples = Samples(self.masses, ceilings, elastic, 2 * layout.order, bins, alike, warmth, *limit)
        layout.emitters.append(samples)
        return samples

    def _with_bath_factors(self, second: Array) -> tuple[Indices, Array]:
        rule, factors = self._quadrature, bath.factors(self.layout, self.masses, self.legs[2:])
        self.layout.emitters.append(factors)
        i, j = np.nonzero(rule.weights)
        series = factors.of_pairs(self._encounter(factors), rule.first[i], second[i, j], rule.weights[i, j])
        kept = series[0] != 0
        return (i * second.shape[1] + j)[kept], series[:, kept]

    def _decay_products(self, ceilings: list[float]) -> FinalStates:
        """By their angle to the boost, in which a Bose factor is smooth. Two alike need only one half.

        A fast parent gives a thermal product little energy only at the last angles, and the way back draws
        on just those. They get a rule of their own.
        """
        (_, mass, m3, m4), release, K = self.masses, self.direction.release, self._quadrature.second.T
        orders = 2 * self.layout.order + 1 + np.arange(len(K)) % 3  # in turn, as in `Encounter`
        turn, by_angle = gauss_rules(int(orders.max()))[orders].transpose(1, 0, 2)
        own, spread = share(release, m3, m4), momentum_of(K / mass, 1) * momentum(release, m3, m4)
        angle = turn * np.pi / (1 + (self.legs[2] == self.legs[3]))
        if bool(self.grids[2]) != bool(self.grids[3]):
            hard = bath.hard_energy(self.layout)
            last = np.arccos(1 - np.where(spread > hard, hard / spread, 2))
            angle = np.hstack([turn * last, last + turn * (np.pi - last)])
            by_angle = np.hstack([by_angle * last, by_angle * (np.pi - last)])
            angle = np.pi - angle if self.grids[2] else angle
        K3 = own + K / mass * (own + m3) - spread * np.cos(angle)
        K4, by_angle = K + release - K3, by_angle * np.sin(angle)
        weights = self._own_rates.T * (by_angle / by_angle.sum(axis=1, keepdims=True))
        kept = np.nonzero(weights * (ceilings[0] > K3) * (ceilings[1] > K4))
        return (
            kept[0],
            weights[kept],
            [self.layout.points(self.legs[2], K3[kept]), self.layout.points(self.legs[3], K4[kept])],
        )
