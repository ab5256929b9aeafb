"""X <-> 1 2, or X <-> unnamed plasma particles, with a width: equation (3)."""

from dataclasses import replace

import numpy as np

from codecay.collisions import condensate, kinematics
from codecay.collisions.averages import MomentTerm
from codecay.collisions.channel import Channel, Direction
from codecay.collisions.encounters import Encounter, Fusion, Splitting
from codecay.collisions.layout import Layout
from codecay.collisions.pair_events import PairEvents
from codecay.collisions.pairs import Pairs
from codecay.collisions.products import Products
from codecay.collisions.term import Term
from codecay.collisions.two_body import TwoBody


class Width(Channel):
    """What decays to any number of products share."""

    @property
    def states(self) -> int:
        return self.species[self.legs[0]].g

    def _decay_moments(self, *products: kinematics.Side) -> MomentTerm:
        """M2 times the products' phase space is 2 m times the width, however that is spread."""
        mass = self.species[self.legs[0]].mass
        sides = [replace(side, volume=side.volume / side.volume.sum()) for side in products]
        return self._moment_term(
            np.full((1, 1, 1), mass**3 / (2 * np.pi**2)), kinematics.at_rest(mass), *sides
        )


class Decay(Width, TwoBody):
    def moments(self, order: int) -> MomentTerm:
        if not self.products:
            return self._decay_moments()
        return self._decay_moments(
            kinematics.pair(np.full((1, 1), self.directions[0].release), *self.masses(self.products))
        )

    def terms(self, layout: Layout, wanted: list[Direction]) -> list[Term]:
        """Both ways share the parent's list of events, unless just one product has a grid.

        Among gridded species two tables would not quite balance, and decays alone damp some distortions so
        slowly that those would grow. The rules of two thermal products would put too few parents on a grid.
        """
        forward, backward = self.directions
        parent, *products = (bool(layout.grids[leg]) for leg in self.legs)
        if backward in wanted and not backward.from_plasma and parent and len(set(products)) == 1:
            return PairEvents(layout, forward).terms() + condensate.collisions(layout, self)
        return super().terms(layout, wanted)

    def encounter(self, pairs: Pairs, products: Products | None) -> Encounter:
        return (Fusion if pairs.direction.backward else Splitting)(pairs.masses, products)
