from codecay.numerics.quadrature import Array
from codecay.storage.archive import Table

class Amplitude:
    constant: bool
    sharp: bool
    angles: int
    edges: Array
    breaks: Array
    def __init__(self, table: Table) -> None: ...
    def sines(self, excess: Array) -> Array: ...
    def means(self, excess: Array) -> Array: ...
