from collections.abc import Iterable, Sequence

from numpy.typing import ArrayLike

from codecay.cosmology.dof import Array
from codecay.kernels.collisions import Term
from codecay.kernels.physics import Universe
from codecay.kernels.stepper import System

class PopulationSystem(System):
    def __init__(
        self,
        universe: Universe,
        terms: Iterable[Term],
        bounds: ArrayLike,
        anchors: Sequence[int],
        pinned: Sequence[bool],
        masses: Array,
        kinetic: Array,
        volumes: Array,
        drift_start: ArrayLike,
        drift: Array,
        tails: Array,
    ) -> None: ...
