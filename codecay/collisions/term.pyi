from numpy.typing import ArrayLike

from codecay.numerics.quadrature import Array

class Conditions:
    size: int
    def __init__(
        self,
        masses: ArrayLike,
        states: ArrayLike,
        signs: ArrayLike,
        starts: ArrayLike,
        ends: ArrayLike,
        kinetic: Array,
        volumes: Array,
        reading: Array,
        references: Array,
        held: ArrayLike,
        neutrinos: ArrayLike,
        grounds: ArrayLike,
    ) -> None: ...

class Term:
    elastic: bool
    cost: int
    def change(self, now: Conditions, y: Array, T: float) -> Array: ...
    def jacobian(self, now: Conditions, y: Array, T: float) -> Array: ...
