from collections.abc import Sequence

from codecay.numerics.quadrature import Array

class Bordered:
    def __init__(self, size: int, blocks: Sequence[range]) -> None: ...
    def solution(self, matrix: Array, scales: Array, vector: Array) -> Array: ...
