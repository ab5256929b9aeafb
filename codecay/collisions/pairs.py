"""The rule over the incoming energies of one or two particles, and their table: equations (10) and (11)."""

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from codecay.collisions import bath, partners, projection
from codecay.collisions.channel import Channel, Direction
from codecay.collisions.encounters import Encounter
from codecay.collisions.grid import Grid
from codecay.collisions.kinematics import kinetic_of, share
from codecay.collisions.layout import Layout
from codecay.collisions.products import Products, Spectra
from codecay.collisions.table_sum import Leg, TableSum
from codecay.collisions.term import Term
from codecay.numerics.quadrature import Array, gauss

NO_LEG = -1
_FAR = 30.0  # in T: the energy of a pair that only a resolved tail supplies


class Paired(Channel):
    """What `Pairs` asks of a reaction."""

    @abstractmethod
    def encounter(self, pairs: "Pairs", products: Products | None) -> Encounter:
        """The events of given incoming energies."""

    @abstractmethod
    def landmarks(self, order: int) -> Array:
        """Energies above threshold at which its rate changes sharply."""


@dataclass(frozen=True)
class Quadrature:
    """Of two legs. The weights hold d^3p / (2 pi)^3, except of a leg that is at its nodes."""

    first: Array
    second: Array  # with a row for each first point, or one for all
    weights: Array
    spread: bool  # whether the second leg is gridded, but taken between its nodes

    @property
    def seconds(self) -> Array:
        """With a row for each."""
        return self.second.repeat(len(self.weights), axis=0) if len(self.second) == 1 else self.second


class Pairs:
    """One direction on given grids. A gridded leg comes first, and a lone one second.

    Exchanging the legs of both sides leaves t as it is.
    """

    def __init__(
        self, layout: Layout, direction: Direction, swapped: bool | None = None, ceiling: float = np.inf
    ) -> None:
        """A thermal leg's rule that starts at a threshold ends at `ceiling`, or before."""
        assert isinstance(direction.channel, Paired)
        self.layout, self.direction, self.channel, self.ceiling = (
            layout,
            direction,
            direction.channel,
            ceiling,
        )
        incoming, outgoing = direction.incoming, direction.outgoing
        if swapped is None:
            swapped = bool(layout.grids[incoming[-1]] and not layout.grids[incoming[0]])
        if swapped:
            incoming, outgoing = incoming[::-1], outgoing[::-1]
        self.legs = (*(NO_LEG, *incoming)[-2:], *(*outgoing, NO_LEG, NO_LEG)[:2])
        self.masses = [0.0 if leg == NO_LEG else layout.species[leg].mass for leg in self.legs]
        self.grids = [None if leg == NO_LEG else layout.grids[leg] for leg in self.legs]
        self.balanced = not self.channel.elastic and direction.reverse.from_plasma

    @property
    def degenerate(self) -> bool:
        """Whether a product's 1 +- f matters, down to the least energy that it can have."""
        layout, products, masses = self.layout, self.direction.outgoing, self.masses
        if not layout.quantum(products):
            return False
        if len(products) == 1:
            return bath.is_degenerate(layout, products[0], masses[2])
        # The softest come from the lightest pairs, at the highest boost.
        rule, release = self._quadrature, self.direction.release
        lightest = max(masses[0] + masses[1], masses[2] + masses[3])
        shift = bath.doppler(max(rule.first.max() + rule.second.max() + min(release, 0), 0), lightest)
        return any(
            bath.is_degenerate(layout, leg, max(m, (m + share(max(release, 1e-100), m, other)) / shift))
            for leg, m, other in zip(self.legs[2:], masses[2:], masses[:1:-1], strict=True)
        )

    def events(self, densities: Array, T: float) -> float:
        """Of a selective direction, for densities that are not negative. Without the factors 1 +- f."""
        rule, values = self._quadrature, list[Array]()
        for leg, grid, K in zip(self.legs, self.grids, (rule.first[:, None], rule.second), strict=False):
            one, own = self.layout.species[leg], densities[self.layout.slots(leg)]
            if grid and values:  # straight lines in ln f, which cannot ring
                ln_f = np.log(own / (one.g * grid.volumes) + 1e-300)
                values.append(np.exp(np.interp(K, grid.kinetic, ln_f)))
            elif grid:
                values.append(own[:, None] / one.g)
            else:
                values.append(self.layout.thermal(leg, densities, T, K))
        return float(self.channel.factor(T) * (self._own_rates * values[0] * values[1]).sum())

    @cached_property
    def _own_rates(self) -> Array:
        """Of the quadrature's pairs. A table finds them on its way."""
        return self._rates(self._quadrature.weights)

    def _encounter(self, products: Products | None) -> Encounter:
        return self.channel.encounter(self, products)

    def _rates(self, weights: Array) -> Array:
        rule = self._quadrature
        return projection.rates(self._encounter(None), rule.first, rule.seconds, weights)

    def table_sum(self) -> Term:
        layout, rule, partner, products = self.layout, self._quadrature, self.grids[1], None
        if any(self.grids[2:]):
            three, four = (grid and grid.basis for grid in self.grids[2:])
            layout.emitters.append(
                products := Spectra(self.masses, three, four, self.channel.elastic, 2 * layout.order)
            )
        second = rule.seconds
        layout.tabulated[self.direction], self._own_rates = self.events, np.zeros(second.shape)
        table = projection.table(
            self._encounter(products),
            *(rule.first, second, rule.weights),
            [grid and grid.basis for grid in self.grids],
            [layout.offset(leg) for leg in self.legs],
            self._own_rates,
            *((partner.depths, partner.capacities) if partner and rule.spread else ()),
        )
        one, two = (
            Leg(leg, grid.size) if grid else Leg() if leg == NO_LEG else Leg(leg, kinetic=K)
            for leg, grid, K in zip(self.legs, self.grids, (rule.first, rule.second), strict=False)
        )
        return TableSum(table, one, two, self.channel.factor, self.balanced, self.channel.elastic)

    @cached_property
    def _quadrature(self) -> Quadrature:
        layout, (one, two), partner = self.layout, self.legs[:2], self.grids[1]
        if one == NO_LEG:
            # A narrow line of products must not be sampled more coarsely than their own grid.
            if partner and not any(self.grids[2:]):
                return Quadrature(np.zeros(1), partner.kinetic[None], np.ones((1, partner.size)), False)
            K, volumes = (
                partner.quadrature(2 * layout.order) if partner else layout.rule(two, 4 * layout.order)
            )
            return Quadrature(np.zeros(1), K[None], volumes[None], bool(partner))
        first, volumes = layout.rule(one, (layout.order + 1) * layout.fineness)
        volumes = np.ones(len(first)) if self.grids[0] else volumes
        amplitude = self.channel.angular
        symmetric = one == two and (self.legs[2] == self.legs[3] or not (amplitude and amplitude.angles))
        # A threshold below the first nodes shows in no rule.
        felt = not (self.grids[0] and partner) or -self.direction.release > min(first[0], partner.kinetic[0])
        if self.direction.resonant or (self.direction.selective and felt):
            second, weights = self._partners(first)
            if symmetric and partner and layout.stimulated(one):
                # The softer is taken at its node, as in its scatterings. Between nodes, its stimulated
                # emission would err apart from its absorption, and could outgrow that.
                weights = weights * 2 / (1 + (first[:, None] / second) ** 2)
            elif symmetric and partner and not self.direction.resonant:
                # In a far tail the faster is: it may go at once, and between nodes would ring or grow.
                # Elsewhere, and at a resonance, that split would be too abrupt for the nodes.
                partners.favour_faster(weights, first, second, _FAR * partner.T)
            return Quadrature(
                first, second, self._met(first, second, volumes[:, None] * weights), bool(partner)
            )
        second, weights = layout.rule(two, (layout.order + 1) * layout.fineness)
        weights = volumes[:, None] * (np.ones(len(second)) if partner else weights)
        if symmetric:
            weights *= 1 + np.sign(first[:, None] - second)
        if one == two and partner and not self.channel.elastic and not (amplitude and amplitude.constant):
            weights[np.diag_indices(partner.size)] *= self._kink(partner)
        return Quadrature(first, second[None], self._met(first, second[None], weights), False)

    def _met(self, first: Array, second: Array, weights: Array) -> Array:
        """Without the pairs that no tail needs, or that another term has."""
        layout, (m1, m2), barrier = self.layout, self.masses[:2], max(-self.direction.release, 0)
        if (depth := layout.needs(self.channel).depth) < np.inf:
            one, two = (layout.bulks[leg] for leg in self.legs[:2])
            partners.drop_rare(weights, first, second, m1, m2, barrier, depth, one, two)
        if layout.hot is None:
            return weights
        hot = layout.hot_share(self.channel, first[:, None] + second - barrier)
        return np.asarray(weights * (hot if layout.hot else 1 - hot))

    def _kink(self, grid: Grid) -> Array:
        """Euler and Maclaurin's factor for pairs at one node, where a Sommerfeld 1/v leaves a rate a kink.

        It adds the jump of the slope times spacing / 12; the stencil is blind to a smooth rate's curvature.
        """
        second = kinetic_of(grid.p[:, None] + np.outer(grid.spacing, np.arange(-2, 3) / 6), grid.mass)
        rates = projection.rates(self._encounter(None), grid.kinetic, second, np.ones(second.shape))
        return 1 + rates @ [-0.25, 1, -1.5, 1, -0.25] / (rates[:, 2] + 1e-300)

    def _partners(self, first: Array) -> tuple[Array, Array]:
        """For each first energy, a rule that starts at the threshold and breaks where a rate switches."""
        layout, (m1, m2), partner = self.layout, self.masses[:2], self.grids[1]
        barrier, landmarks = max(-self.direction.release, 0), self.channel.landmarks(layout.order)
        if partner:
            edges, order, ceiling = partner.edges, layout.order, partner.top
        else:
            edges = layout.panels(layout.depths[self.legs[1]] * len(landmarks[:1]))
            order, ceiling = (layout.order + 1) * layout.fineness, self.ceiling
        fusing = len(self.direction.outgoing) == 1
        return partners.rule(
            first, m1, m2, barrier, landmarks, edges**2, gauss(order), ceiling, bool(partner), fusing
        )
