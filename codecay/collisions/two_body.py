"""Phase space for the reactions with at most two particles on a side: which sums to build."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from codecay.collisions import bath, condensate
from codecay.collisions.channel import Direction
from codecay.collisions.encounters import Collision
from codecay.collisions.layout import Layout
from codecay.collisions.pair_events import PairEvents
from codecay.collisions.pairs import Paired, Pairs
from codecay.collisions.products import Products
from codecay.collisions.term import Term
from codecay.model.kinematics import momentum
from codecay.numerics.quadrature import Array, composite, gauss_of, gauss_rules

_STEEP = 10.0  # the fall of M2 (1 - cos) over a decade of energy


class TwoBody(Paired):
    def terms(self, layout: Layout, wanted: list[Direction]) -> list[Term]:
        """A table for each direction; but with factors 1 +- f, a list of events that runs both ways."""
        directions = dict.fromkeys(one.reverse if one.from_plasma else one for one in wanted)
        ways = [PairEvents(layout, direction) for direction in directions]
        # Behind a threshold, two tables balance only as well as each resolves the other's rare products.
        barrier = len(ways) > 1 and any(one.direction.selective and not all(one.grids[:2]) for one in ways)
        # A rule in angle puts too few products on the first nodes, which a table would show in f.
        grainy = layout.smooth and self.elastic and self.angular and self.angular.angles
        statistics = bath.tracks_statistics(layout, self.legs) or any(pairs.degenerate for pairs in ways)
        needs = layout.needs(self)
        listed = needs.balancing or needs.crossing  # tables lack a held gas's energy
        # Away from balance, the few products that one list samples err by more than that.
        delicate = needs.rough or layout.amplifies(self.legs)
        if barrier and not listed and (needs.lopsided or not delicate):
            sums = [pairs.one_way() if statistics else [pairs.table_sum()] for pairs in ways]
            return [*sums[0], *sums[1], *condensate.collisions(layout, self)]
        if barrier or grainy or statistics or listed:
            # A way back that is not wanted would draw on a tail that is not resolved.
            reversible = self.elastic or len(wanted) > 1 or ways[0].balanced
            if needs.rough:
                layout = layout.for_events(self)
                ways = [PairEvents(layout, direction) for direction in directions]
            return self._event_sums(ways, reversible) + condensate.collisions(layout, self)
        return [pairs.table_sum() for pairs in ways]

    def _event_sums(self, ways: list[PairEvents], reversible: bool) -> list[Term]:
        """Of the first direction, unless a thermal leg is handed more energy than its rule reaches.

        Then each event is listed in a direction in which the rules resolve it.
        """
        first, other = ways[0], ways[-1]
        if summed := [pairs for pairs in ways if pairs.one_held and pairs.grids[0]]:
            return summed[0].terms()
        if len(ways) > 1 and all(first.grids[:2]) and _overshoots(first):
            if first.direction.selective and first.layout.hot is None:  # the other would miss its slow ones
                if not first.layout.has_hot(self, self.legs):
                    return first.terms(reversible=reversible)
                thermal, hot = (replace(first.layout, hot=part) for part in (False, True))
                rest = self._event_sums([PairEvents(hot, one.direction) for one in ways], reversible)
                return PairEvents(thermal, first.direction).terms(reversible=reversible) + rest
            first, other = other, first
        if not ((self.elastic or len(ways) > 1) and _overshoots(other)):
            return first.terms(reversible=reversible)
        if len(self.legs) < 4 or not first.grids[0]:
            return other.terms()
        if not other.past_reach:
            return [term for pairs in ways for term in pairs.terms(hot=True)]
        first = PairEvents(first.layout, first.direction, ceiling=bath.reach(first.layout, first.legs[1]))
        return first.terms() + other.terms(hot=True)

    def events(self, layout: Layout, direction: Direction, densities: Array, T: float) -> float:
        if not direction.selective or not any(layout.grids[leg] for leg in direction.incoming):
            return 0.0
        if not self.factor(T):
            return 0.0
        return (layout.tabulated.get(direction) or Pairs(layout, direction).events)(densities, T)

    def _collision(self, pairs: Pairs, products: Products | None) -> Collision:
        assert self.angular
        order = 2 * pairs.layout.order - 1
        if products is not None and not self.angular.angles:  # a rule in angle smooths a spectrum as well
            order += (order + 2) * pairs.layout.smooth
        return Collision(
            pairs.masses,
            products,
            self.angular,
            not self.products,
            gauss_rules(order + 1),
            *self._panels[pairs.direction],
            products is not None and self._steep(pairs),
        )

    def deflection(self, excess: Array) -> Array:
        """The mean of 1 - cos. Two alike that turn right round have not scattered, so theirs is 3/2 sin^2."""
        assert self.amplitude
        if self.elastic and self.legs[0] == self.legs[1] and self.angular and self.angular.angles:
            return np.maximum(1.5 * self.angular.sines(excess), 0)
        mean, transport = self.amplitude.means(excess)
        return np.asarray(transport / (mean + 1e-300))

    def _steep(self, pairs: Pairs) -> bool:
        """Whether pairs that move nearly together are deflected most, as through a light mediator."""
        assert self.angular
        if not (self.elastic and self.angular.angles):
            return False
        one, two = (grid.T if grid else pairs.layout.T for grid in pairs.grids[:2])
        excess = np.array([0.3, 3]) * (one * two) ** 0.5
        low, high = self.angular.means(excess)[0] * self.deflection(excess)
        return bool(low > _STEEP * high)

    @cached_property
    def _panels(self) -> dict[Direction, tuple[Array, Array]]:
        """Of a sharp amplitude, their edges; and for each, two energies and their weights in `Collision`."""
        assert self.amplitude
        if not self.amplitude.sharp:
            return dict.fromkeys(self.directions, (np.zeros(0), np.zeros((0, 2, 2))))
        u, du = (one.reshape(-1, 8) for one in composite(self.amplitude.edges, 8))
        excess, found = np.exp(u), {}
        # Where an amplitude vanishes, its table may dip below 0, and such weights have no Gauss rule.
        weights = du * excess / 2 * np.maximum(self.amplitude.means(excess)[0], 0)
        for direction in self.directions[: 1 + bool(self.products)]:
            m1, m2 = self.masses(direction.outgoing or direction.incoming)
            if self.products:
                flux = momentum(excess + max(direction.release, 0), m1, m2) / (16 * np.pi)
            else:
                flux = (excess + m1 + m2) * (m1 * m2 + excess * (excess / 2 + m1 + m2))
            found[direction] = (
                np.exp(self.amplitude.edges),
                np.stack(gauss_of(excess, weights * flux, 2), axis=1),
            )
        return found

    def landmarks(self, order: int) -> Array:
        """Each peak, and steps away from it."""
        breaks = self.amplitude.breaks if self.amplitude else np.zeros(0)
        if len(breaks) < 3:
            return breaks
        gaps = np.concatenate([[np.inf], np.diff(np.log(breaks)), [np.inf]])
        peaks = np.flatnonzero((gaps[1:-1] < 0.99 * gaps[:-2]) & (gaps[1:-1] < 1.01 * gaps[2:])) + 1
        steps = np.abs(np.arange(len(breaks))[:, None] - peaks).min(axis=1)
        return breaks[steps % max(round(16 / order), 1) == 0]


def _overshoots(pairs: Pairs) -> bool:
    """Whether its fastest particles give a thermal product more energy than a thermal rule reaches."""
    layout, thermal = pairs.layout, [leg for leg in pairs.direction.outgoing if not pairs.layout.grids[leg]]
    grids = [grid for grid in pairs.grids[:2] if grid]
    if not (thermal and grids):
        return False
    reach, top = bath.reach(layout, thermal[0]), sum(grid.top for grid in grids)
    # A heavy particle hands on little of its own energy: only the Doppler shift of what comes in.
    brought = abs(pairs.direction.release) + layout.species[thermal[0]].mass + reach / 4
    return bool(min(top, brought * (bath.doppler(top, grids[0].mass) ** 2 - 1)) > reach)
