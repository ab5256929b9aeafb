from numpy.typing import ArrayLike

from codecay.collisions.averages import MomentTerm
from codecay.numerics.quadrature import Array
from codecay.solvers.expansion import SectorSystem, Universe

class MomentSystem(SectorSystem):
    energy_slack: float
    def __init__(
        self,
        universe: Universe,
        masses: list[float],
        states: list[int],
        held: ArrayLike,
        terms: list[MomentTerm],
        charges: Array,
        conserved: Array,
    ) -> None: ...
    def survey(self, times: Array, states: Array) -> tuple[Array, Array]: ...
