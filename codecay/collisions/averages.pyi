from collections.abc import Sequence

from codecay.collisions.factor import Factor
from codecay.numerics.quadrature import Array

class Average:
    def __init__(
        self,
        masses: Sequence[float],
        first: int,
        weights: Array,
        invariants: Sequence[Sequence[Array | float]],
        rise: Array,
        reach: float,
        elastic: bool = False,
    ) -> None: ...

class MomentTerm:
    def __init__(
        self,
        reactants: tuple[int, ...],
        products: tuple[int, ...],
        factor: Factor,
        forward: Average | None = None,
        backward: Average | None = None,
    ) -> None: ...

class DragTerm(MomentTerm): ...
