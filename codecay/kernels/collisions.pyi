from collections.abc import Iterable

from codecay.cosmology.dof import Array

PADDING: int

class Term:
    entries: int
    elastic: bool
    def slow_down(self, times: Array, factors: Array) -> None: ...
    def evaluate(self, y: Array, equilibrium: Array, T: float) -> Array: ...

class Gain:
    entries: int
    def __init__(self, rows: Array, offset: int) -> None: ...

class PairTerm(Term):
    def __init__(
        self,
        first: int,
        second: int,
        strength: float,
        gains: Iterable[Gain],
        rates: Array,
        drains: bool,
        balanced: bool,
        elastic: bool,
    ) -> None: ...

class PlasmaTerm(Term):
    def __init__(
        self,
        first: int,
        energies: Array,
        strength: float,
        gains: Iterable[Gain],
        rates: Array,
        drains: bool,
        balanced: bool,
        elastic: bool,
    ) -> None: ...
