"""The events of a Bose gas's ground state: equation (12), with a leg that is all but at rest.

Each also runs backward, so those in which the ground state goes in both fill it and empty it. Its factor
1 + f is that of one discrete level, which lets the chemical potential rise to its energy and no further.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from codecay.collisions.channel import Channel, Direction
from codecay.collisions.event_sum import EventSum
from codecay.collisions.layout import Layout
from codecay.collisions.pair_events import PairEvents
from codecay.collisions.pairs import NO_LEG, Quadrature
from codecay.collisions.points import Points
from codecay.collisions.term import Term
from codecay.numerics.quadrature import Array, Indices


def collisions(layout: Layout, channel: Channel) -> list[Term]:
    """Of a reaction with at most two legs on a side."""
    return [
        term
        for direction in channel.directions
        for place, leg in enumerate(direction.incoming)
        if leg in layout.grounds
        for term in _GroundEvents(layout, direction, place).terms()
    ]


def drag(layout: Layout, channel: Channel) -> list[Term]:
    """Equation (4) across the first cell: the plasma lifts a particle to it at the rate drag E T / p^2."""
    leg = channel.legs[0]
    if not ((grid := layout.grids[leg]) and (ground := layout.grounds.get(leg))):
        return []
    points = layout.levels(leg), Points(NO_LEG, grid.kinetic[:1] - ground.kinetic), layout.levels(leg)
    weight = ground.volume * (grid.kinetic[:1] + grid.mass) / grid.p[0] ** 2
    return [EventSum(points, [[grid.size], [0], [0]], weight, 2, channel.factor, True, True, 1)]


class _GroundEvents(PairEvents):
    """The incoming leg at `place` is in the ground state."""

    def __init__(self, layout: Layout, direction: Direction, place: int) -> None:
        super().__init__(layout, direction, swapped=bool(place))
        self.place, self.leg = place, direction.incoming[place]

    @cached_property
    def _quadrature(self) -> Quadrature:
        layout, partner, ground = self.layout, self.legs[1], self.layout.grounds[self.leg]
        own = np.array([ground.kinetic])
        if self.legs[0] == NO_LEG:
            return Quadrature(np.zeros(1), own[None], np.full((1, 1), ground.volume), False)
        if self.direction.selective:
            second, volumes = self._partners(own)
            return Quadrature(own, second, ground.volume * volumes, True)
        second, volumes = layout.rule(partner, 2 * layout.order)
        if self.grids[1] and partner in layout.grounds and not self.place:  # two at rest count once
            second, volumes = np.column_stack([(second, volumes), layout.grounds[partner]])
        return Quadrature(own, second[None], ground.volume * volumes[None], not self.grids[1])

    def _incoming(
        self, i: Indices, j: Indices, pair: Indices, weights: Array
    ) -> tuple[Sequence[tuple[Points, Indices | None]], Array]:
        layout, rule, grid = self.layout, self._quadrature, self.layout.grids[self.leg]
        legs = [(layout.levels(self.leg), np.full(len(pair), grid.size if grid else 0))]
        if self.legs[0] != NO_LEG:
            partner = self.legs[1]
            legs.append(
                (layout.points(partner, rule.second[0]) if rule.spread else layout.levels(partner), j)
            )
        return legs, weights
