from codecay.numerics.basis import Basis
from codecay.numerics.quadrature import Array

class Points:
    def __init__(
        self,
        species: int,
        kinetic: Array,
        basis: Basis | None = None,
        scale: Array | None = None,
        nodes: bool = False,
    ) -> None: ...
