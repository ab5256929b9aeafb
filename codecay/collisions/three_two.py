"""1 2 <-> 3 4 5, with the amplitude M2(s): equation (2) for five legs.

In phase space the three are taken at their nodes, where they are however cold they get, and each event also
runs backward. `splitting` has the way back for particles that are far from thermal.
"""

import math
from functools import partial

import numpy as np

from codecay.collisions import kinematics, splitting
from codecay.collisions.averages import MomentTerm
from codecay.collisions.channel import Channel, Direction
from codecay.collisions.event_sum import EventSum
from codecay.collisions.kinematics import excess_of, invariant, momentum_of
from codecay.collisions.layout import Layout
from codecay.collisions.term import Term
from codecay.model.kinematics import momentum
from codecay.numerics.quadrature import Array, Indices, gauss, gauss_of

# Triples of nodes are taken on the lattice i + 2 j + 4 k = 0 modulo this. Neighbours on it are two to three
# nodes apart, so it suits sums that are smooth over that.
_LATTICE = 7


class ThreeToTwo(Channel):
    @property
    def pruned(self) -> tuple[int, ...]:
        return self.products

    def moments(self, order: int) -> MomentTerm:
        assert self.amplitude
        excess, weights, rise = self._energy_rule(order)
        release = self.directions[0].release
        two = kinematics.pair(excess + max(-release, 0), *self.masses(self.reactants))
        orders = order + 2, order // 2
        dalitz = partial(kinematics.triple, excess + max(release, 0), self.masses(self.products), orders)
        three = self._thermal_triple(dalitz, orders[1])
        return self._moment_term(
            (weights * self.amplitude.means(excess)[0])[..., None], two, three, rise=rise
        )

    def terms(self, layout: Layout, wanted: list[Direction]) -> list[Term]:
        """Above a thermal gas's energies, each direction has a term of its own."""
        coarse, splits = layout.for_events(self), self.directions[0] in wanted
        rules = [coarse.rule(leg, max(coarse.order - 1, 2)) for leg in self.products]
        index, count = self._triples(coarse, [K for K, _ in rules])
        apart, terms = np.zeros(len(count)), list[Term]()
        if splits and layout.has_hot(self, self.reactants):
            total = np.sum([rule[0][own] for rule, own in zip(rules, index, strict=True)], axis=0)
            apart = layout.hot_share(self, total)
            terms.append(splitting.Splittings(layout, self).table_sum())
        for part, reversible in (1 - apart, splits), (apart, False):
            if part.any():
                terms += self._fusions(
                    coarse, rules, [own[part > 0] for own in index], (count * part)[part > 0], reversible
                )
        return terms

    def events(self, layout: Layout, direction: Direction, densities: Array, T: float) -> float:
        """The products of 3 -> 2 fill a tail that splits again, long after a thermal gas would."""
        if direction.backward or not any(layout.grids[leg] for leg in self.reactants):
            return 0.0
        return splitting.Splittings(layout, self, hot=False).events(densities, T)

    def _fusions(
        self,
        layout: Layout,
        rules: list[tuple[Array, Array]],
        index: list[Indices],
        count: Array,
        reversible: bool,
    ) -> list[Term]:
        K = [rule[0][own] for rule, own in zip(rules, index, strict=True)]
        first, weights = self._final_states(K, layout.order)
        for rule, own, kinetic, mass in zip(rules, index, K, self.masses(self.products), strict=True):
            weights *= (rule[1][own] / (2 * (kinetic + mass)))[:, None]
        energies = first, (K[0] + K[1] + K[2] + self.directions[1].release)[:, None] - first
        for leg, energy in zip(self.reactants, energies, strict=True):
            if grid := layout.grids[leg]:
                weights *= energy < grid.top
        kept = np.nonzero(weights)
        points = [
            layout.points(leg, None if layout.grids[leg] else rule[0])
            for leg, rule in zip(self.products, rules, strict=True)
        ]
        points += [
            layout.points(leg, energy[kept]) for leg, energy in zip(self.reactants, energies, strict=True)
        ]
        indices = [*(own[kept[0]] for own in index), None, None]
        weights = weights[kept] * count[kept[0]]
        return [EventSum(points, indices, weights, 3, self.factor, reversible)] if len(weights) else []

    def _triples(self, layout: Layout, energies: list[Array]) -> tuple[list[Indices], Array]:
        """The points of the three legs, with each set of identical particles once; and its multiplicity."""
        index = np.ix_(*(np.arange(len(K)) for K in energies))
        total = sum(K[own] for K, own in zip(energies, index, strict=True))
        kept, legs = total < max(K[-1] for K in energies), self.products
        if gridded := all(leg in layout.weights for leg in legs):
            # Rare triples still thermalise any tail that a reaction draws on, and a Bose gas's softest nodes.
            common = math.prod(layout.weights[leg][own] for leg, own in zip(legs, index, strict=True)) > 1
            kept &= common | (total < layout.needs(self).depth)
            kept &= (index[0] + 2 * index[1] + 4 * index[2]) % _LATTICE == 0
        chosen = np.array(np.nonzero(kept))
        for leg in set(legs):
            alike = np.equal(legs, leg)
            chosen[alike] = np.sort(chosen[alike], axis=0)[::-1]
        flat, count = np.unique(np.ravel_multi_index(tuple(chosen), kept.shape), return_counts=True)
        return list(np.unravel_index(flat, kept.shape)), count.astype(float) * (_LATTICE if gridded else 1)

    def _final_states(self, K: list[Array], order: int) -> tuple[Array, Array]:
        """A Gauss rule in the first product's energy, for M2 times the phase space of the two."""
        assert self.amplitude
        (m1, m2, m3), (m4, m5) = self.masses(self.products), self.masses(self.reactants)
        (K1, K2, K3), release = (one[:, None, None] for one in K), self.directions[1].release
        (cosine, by_cosine), (last, by_last) = (
            (2 * gauss(n)[0] - 1, gauss(n)[1]) for n in (max(order - 1, 2), order + 2)
        )
        inner = excess_of(
            invariant(K1, m1, K2, m2, momentum_of(K1, m1) * momentum_of(K2, m2) * cosine[:, None]), m1 + m2
        )
        joint, moving = m1 + m2 + inner, K1 + K2 - inner
        dot = momentum_of(moving, joint) * momentum_of(K3, m3) * cosine
        before = inner + excess_of(invariant(moving, joint, K3, m3, dot), joint + m3)
        root_s, after = before + m1 + m2 + m3, np.maximum(before + release, 0)
        p, gamma, own = (
            momentum(after, m4, m5),
            np.abs(K1 + K2 + K3 - before) / root_s,
            kinematics.share(after, m4, m5),
        )
        weights = (
            self.amplitude.means(np.minimum(before, after))[0]
            * p
            / (4 * np.pi * root_s)
            * np.outer(by_cosine, by_cosine)
        )
        energies = (own + gamma * (own + m4))[..., None] + (momentum_of(gamma, 1) * p)[..., None] * last
        fine = energies.reshape(len(K1), -1), (weights[..., None] * by_last).reshape(len(K1), -1)
        # Triples take three rules in turn: with one, their products would all land at the same few energies.
        rules = np.zeros((2, len(K1), order + 3))
        for turn in range(3):
            count = order + 1 + turn
            rules[:, turn::3, :count] = gauss_of(fine[0][turn::3], fine[1][turn::3], count)
        return rules[0], rules[1]
