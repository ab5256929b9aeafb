from collections.abc import Iterable

from codecay.cosmology.dof import Array

PADDING: int

class Term:
    elastic: bool

class Gain:
    entries: int
    def __init__(self, rows: Array, offset: int) -> None: ...

class PairTerm(Term):
    def __init__(
        self,
        first: int,
        second: int,
        shape: tuple[int, ...],
        strength: float,
        gains: Iterable[Gain],
        rates: Array | None = None,
        balanced: bool = False,
        elastic: bool = False,
        betas: Array | None = None,
        barriers: Array | None = None,
    ) -> None: ...
    def evaluate(self, y: Array, equilibrium: Array, T: float) -> Array: ...
