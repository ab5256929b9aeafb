from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from codecay.collisions.term import Conditions, Term
from codecay.numerics.quadrature import Array
from codecay.solvers.expansion import SectorSystem, Universe

class PopulationSystem(SectorSystem):
    def __init__(
        self,
        universe: Universe,
        counted: Array,
        energy: Array,
        charges: Array,
        conserved: Array,
        now: Conditions,
        terms: Sequence[Term],
        times: Array,
        slowing: Array,
        consumed: NDArray[np.int_],
        redshift: Sequence[Term],
        anchors: list[int],
        pressure: Array,
        tails: Array,
        speeds: Array,
    ) -> None: ...
