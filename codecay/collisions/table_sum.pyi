from codecay.collisions.factor import Factor
from codecay.collisions.term import Term
from codecay.numerics.quadrature import Array

class Table:
    @staticmethod
    def of_matrices(matrices: list[Array], offsets: list[int]) -> Table: ...

class Leg:
    def __init__(self, species: int = -1, nodes: int = 0, kinetic: Array | None = None) -> None: ...

class TableSum(Term):
    def __init__(
        self,
        table: Table,
        first: Leg,
        second: Leg,
        factor: Factor,
        balanced: bool = False,
        elastic: bool = False,
        power: int = 0,
    ) -> None: ...
