from collections.abc import Sequence

from numpy.typing import ArrayLike

from codecay.collisions.factor import Factor
from codecay.collisions.points import Points
from codecay.collisions.term import Term
from codecay.numerics.quadrature import Array

class EventSum(Term):
    def __init__(
        self,
        points: Sequence[Points],
        indices: Sequence[ArrayLike | None],
        weights: Array,
        inward: int,
        factor: Factor,
        reversible: bool,
        elastic: bool = False,
        power: int = 0,
        span: tuple[float, float] | None = None,
        excess: bool = False,
    ) -> None: ...
