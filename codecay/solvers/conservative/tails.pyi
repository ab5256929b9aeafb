from collections.abc import Iterable

from codecay.collisions.grid import Gas
from codecay.numerics.quadrature import Array
from codecay.solvers.evolution import Flows
from codecay.solvers.history import Mask

class Tail:
    species: int
    row: int
    energy: float
    T: float
    share: float

def spacings(tails: Iterable[Tail], nodes: float) -> list[tuple[float, float]]: ...
def depth(tails: Iterable[Tail], species: int, kinetic: Array) -> Array: ...

class Demands:
    def __init__(self, flows: Flows, held: Mask) -> None: ...
    def tails(
        self, shares: Array, seen: Array, gases: list[Gas], final: Array, negligible: float, rate_cap: float
    ) -> list[Tail]: ...
    def relayed(self, scales: Array) -> Array: ...
