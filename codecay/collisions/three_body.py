"""X <-> 1 2 3, with a width and a density on the Dalitz plot: equations (2) and (3)."""

from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from codecay.collisions import bath, dalitz_edges, kinematics
from codecay.collisions.averages import MomentTerm
from codecay.collisions.channel import Direction
from codecay.collisions.decay import Width
from codecay.collisions.event_sum import EventSum
from codecay.collisions.kinematics import Side, momentum_of
from codecay.collisions.layout import Layout
from codecay.collisions.pairs import NO_LEG
from codecay.collisions.points import Points
from codecay.collisions.table_sum import Leg, Table, TableSum
from codecay.collisions.term import Term
from codecay.errors import InputError
from codecay.formulas.rounding import precisely
from codecay.numerics import settings
from codecay.numerics.quadrature import Array, gauss


class ThreeBodyDecay(Width):
    def moments(self, order: int) -> MomentTerm:
        dalitz = partial(self._dalitz, np.full((1, 1), self.directions[0].release), 3 * order)
        return self._decay_moments(self._thermal_triple(dalitz, 3 * order * self._fineness))

    def terms(self, layout: Layout, wanted: list[Direction]) -> list[Term]:
        """Decays alone make a table. With the way back, or with 1 +- f, both ways share their events."""
        backward, degenerate = self.directions[1], self._degenerate(layout)
        in_bath = [k for k, leg in enumerate(self.products) if self.species[leg].bath]
        if len(in_bath) > 1 and any(degenerate[k] for k in in_bath):
            return self._with_bath_factors(layout, 3 - sum(in_bath[:2])) + self._of_condensates(layout)
        statistics = any(degenerate) or bath.tracks_statistics(layout, self.legs)
        if statistics or (backward in wanted and not backward.from_plasma):
            return self._event_sum(layout.for_events(self), degenerate) + self._of_condensates(layout)
        return [self._table_sum(layout, balanced=backward.from_plasma)]

    def _of_condensates(self, layout: Layout) -> list[Term]:
        if layout.grounds.keys().isdisjoint(self.legs):
            return []
        release, order = np.array(self.directions[0].release), 3 * layout.order
        flat = kinematics.triple(release, self.masses(self.products), (order * self._fineness,) * 2)
        whole = (flat.volume * self._shape(flat.invariants)).sum()
        return dalitz_edges.collisions(
            layout, self, self._dalitz(release, order), lambda invariants: self._shape(invariants) / whole
        )

    def _degenerate(self, layout: Layout) -> list[bool]:
        """By product, whether its 1 +- f matters: in the bath, its mean f at the parent's highest boost."""
        if not layout.quantum(self.products):
            return [False] * 3
        side = self._dalitz(np.array(self.directions[0].release), 6 * layout.order)
        shift = bath.doppler(layout.rule(self.legs[0], 1)[0][-1], self.species[self.legs[0]].mass)
        means = [
            side.volume @ np.exp(-np.maximum((K + mass) / shift, mass) / layout.T)
            for K, mass in zip(side.kinetic, side.masses, strict=True)
        ]
        return [
            bath.is_degenerate(layout, leg, -layout.T * np.log(mean + 1e-300))
            for leg, mean in zip(self.products, means, strict=True)
        ]

    @cached_property
    def _fineness(self) -> int:
        """By how much the shape needs more points on each axis than a flat one."""
        release, last = np.array(self.directions[0].release), np.full((3, 3), np.inf)
        for doublings in range(settings.DALITZ_DOUBLINGS + 2):
            sides = (self._shaped(release, 3 * settings.AVERAGE_ORDER << doublings, leg) for leg in range(3))
            means = np.array([np.array(side.kinetic) @ side.volume for side in sides])
            if (np.abs(means - last) < settings.DALITZ_ERROR * means).all():
                return 1 << doublings - 1
            last = means
        raise InputError(
            f"process {self.label}: its shape is too narrow on the Dalitz plot to be integrated. Write a "
            "narrow resonance as a species of its own, with two decays of two bodies."
        )

    def _dalitz(self, release: Array, order: int, third: int = 2) -> Side:
        return self._shaped(release, order * self._fineness, third)

    def _shape(self, invariants: dict[tuple[int, int], Array]) -> Array:
        masses = self.masses(self.products)
        squares = {
            f"s{a + 1}{b + 1}": (masses[a] + masses[b]) ** 2 + 2 * d for (a, b), d in invariants.items()
        }
        return precisely(self.reaction.rate.shape, squares)

    def _shaped(self, release: Array, order: int, third: int) -> Side:
        side = kinematics.triple(release, self.masses(self.products), (order, order), third)
        volume = side.volume * self._shape(side.invariants)
        return replace(side, volume=volume / (volume.sum() + 1e-300))

    def _boosts(self, parents: Array) -> tuple[Array, Array]:
        """gamma - 1 and beta gamma, as columns."""
        gamma = parents[:, None] / self.species[self.legs[0]].mass
        return gamma, momentum_of(gamma, 1)

    def _table_sum(self, layout: Layout, balanced: bool) -> Term:
        """Each product of a given energy at rest is spread evenly over an interval."""
        parent, side = self.legs[0], self._dalitz(np.array(self.directions[0].release), 6 * layout.order)
        K, volumes = layout.rule(parent, 4 * layout.order)
        gamma, boost = self._boosts(K)
        rates = (1 if layout.grids[parent] else volumes[:, None]) / (1 + gamma) * side.volume
        boxes = []
        for leg, own, mass in zip(self.products, side.kinetic, side.masses, strict=True):
            centre, reach, grid = (
                own + gamma * (own + mass),
                boost * momentum_of(np.abs(own), mass),
                layout.grids[leg],
            )
            boxes.append((centre - reach, centre + reach))
            rates = rates * (centre + reach < (grid.top if grid else np.inf))
        total, grid = rates.sum(axis=1), layout.grids[parent]
        changes = [-np.diag(total) if grid else -np.c_[total, total * K]]
        for leg, (low, high) in zip(self.products, boxes, strict=True):
            if own_grid := layout.grids[leg]:
                changes.append(own_grid.basis.boxes(low, high, rates))
            else:
                changes.append(np.c_[total, (rates * (low + high)).sum(axis=1) / 2])
        kept = [k for k, leg in enumerate(self.legs) if layout.offset(leg) >= 0]
        table = Table.of_matrices([changes[k] for k in kept], [layout.offset(self.legs[k]) for k in kept])
        return TableSum(
            table, Leg(), Leg(parent, grid.size) if grid else Leg(parent, kinetic=K), self.factor, balanced
        )

    def _event_sum(self, layout: Layout, degenerate: list[bool]) -> list[Term]:
        """By the parent's energy, the Dalitz plot, and the direction of the boost among the products."""
        parent = self.legs[0]
        shaped = [k for k, leg in enumerate(self.products) if layout.grids[leg] or degenerate[k]]
        K, volumes = layout.rule(parent, layout.order * (1 if len(shaped) > 1 else 3))
        if len(shaped) > 1:  # parents take three rules in turn, or slow ones would all give the same energies
            rules = [self._directions(layout.order, turn) for turn in range(3)]
        else:
            rules = [self._one_direction(layout.order, max(shaped, default=2))]
        parts = []
        for turn, (side, momenta, by_direction) in enumerate(rules):
            own = np.arange(turn, len(K), len(rules))
            gamma, boost = (column[..., None] for column in self._boosts(K[own]))
            weights = volumes[own, None, None] / (1 + gamma) * np.outer(side.volume, by_direction)
            energies = []
            for leg, rest, mass, p in zip(self.products, side.kinetic, side.masses, momenta, strict=True):
                energies.append(rest[:, None] + gamma * (rest + mass)[:, None] + boost * p)
                if grid := layout.grids[leg]:
                    weights *= energies[-1] < grid.top
            kept = np.nonzero(weights)
            parts.append([own[kept[0]], weights[kept], *(one[kept] for one in energies)])
        index, weights, *energies = map(np.concatenate, zip(*parts, strict=True))
        points = [layout.points(parent, None if layout.grids[parent] else K)]
        points += map(layout.points, self.products, energies)
        return (
            [EventSum(points, [index, None, None, None], weights, 1, self.factor, True)] if len(index) else []
        )

    def _with_bath_factors(self, layout: Layout, third: int) -> list[Term]:
        """By the parent's energy and the `third` product's. The other two join the bath, and are summed."""
        parent, leg, order = self.legs[0], self.products[third], layout.order
        first, second = (k for k in range(3) if k != third)
        K, volumes = layout.rule(parent, 2 * order)
        side, count = (
            self._dalitz(np.array(self.directions[0].release), 2 * order, third),
            2 * order * self._fineness,
        )
        # Axes: the parent, the third's energy at rest, its angle to the boost; the pair's angle, its azimuth.
        gamma, boost = (column[..., None, None, None] for column in self._boosts(K))
        K1, K3, between, volume = (
            one.reshape(count, 1, count, 1)
            for one in (side.kinetic[first], side.kinetic[third], side.between(first, third), side.volume)
        )
        m1, m2, m3 = (side.masses[k] for k in (first, second, third))
        K3, (cosine, by_cosine) = K3[:, :, :1], gauss(3 * order)[..., None, None]
        cosine, p3 = 2 * cosine - 1, momentum_of(K3, m3)
        along = kinematics.invariant(K1, m1, K3, m3, between) / p3
        across = np.sqrt(np.maximum(K1 * (K1 + 2 * m1) - along**2, 0) * (1 - cosine**2))
        azimuths = np.cos(np.pi * (np.arange(order - 1) + 0.5) / (order - 1))
        own = (K3 + gamma * (K3 + m3) + boost * p3 * cosine)[..., 0, 0]
        kept = np.nonzero(own < (grid.top if (grid := layout.grids[leg]) else np.inf))
        if not len(kept[0]):
            return []
        energies = (K1 + gamma * (K1 + m1) + boost * (along * cosine + across * azimuths))[kept]
        shares = np.broadcast_to(volume[kept[1], 0] / len(azimuths), energies.shape)
        rest = K[kept[0]] + self.directions[0].release - own[kept]
        factors = bath.factors(layout, [0, 0, m1, m2], [self.products[first], self.products[second]])
        series = factors.of_points(rest, *(one.reshape(len(rest), -1).copy() for one in (energies, shares)))
        series *= (volumes / (1 + gamma.ravel()))[kept[0]] * by_cosine.ravel()[kept[2]]
        points = [
            layout.points(parent, None if layout.grids[parent] else K),
            layout.points(leg, own[kept]),
            Points(NO_LEG, rest + m1 + m2),
        ]
        return [EventSum(points, [kept[0], None, None], series, 1, self.factor, True, span=bath.span(layout))]

    def _directions(self, order: int, turn: int) -> tuple[Side, list[Array], Array]:
        """The Dalitz plot, the products' momenta along each direction of the boost, and its weights."""
        side = self._dalitz(np.array(self.directions[0].release), order + 2 + turn, turn)
        (K1, K2, _), (m1, m2, _) = side.kinetic, side.masses
        p1, p2 = momentum_of(K1, m1), momentum_of(K2, m2)
        along = kinematics.invariant(K1, m1, K2, m2, side.between(0, 1)) / p1  # p2 in the direction of p1
        across = np.sqrt(np.maximum(p2 * p2 - along * along, 0))
        cosine = np.repeat(2 * gauss(order)[0] - 1, order)
        sideways = np.sqrt(1 - cosine**2) * np.tile(np.cos(np.pi * (np.arange(order) + 0.5) / order), order)
        first, second = np.outer(p1, cosine), np.outer(along, cosine) + np.outer(across, sideways)
        return side, [first, second, -first - second], np.repeat(gauss(order)[1] / order, order)

    def _one_direction(self, order: int, third: int) -> tuple[Side, list[Array], Array]:
        """Likewise, where all but the `third` are Boltzmann factors, so that the points can go to it."""
        side = self._dalitz(np.array(self.directions[0].release), 2 * order, third)
        side = side.lumped(2 * order * self._fineness)
        cosine, weights = gauss(4 * order)
        p = np.outer(momentum_of(side.kinetic[third], side.masses[third]), 2 * cosine - 1)
        energies = [K + mass for K, mass in zip(side.kinetic, side.masses, strict=True)]
        rest = sum(energies) - energies[third]
        return side, [p if k == third else -p * (E / rest)[:, None] for k, E in enumerate(energies)], weights
