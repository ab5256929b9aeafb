from collections.abc import Sequence

from codecay.kernels.physics import CrossSection

class Reaction:
    def __init__(self, legs: Sequence[int], masses: Sequence[float], strength: float) -> None: ...

class Collision(Reaction):
    def __init__(
        self, legs: Sequence[int], masses: Sequence[float], strength: float, table: CrossSection
    ) -> None: ...

class Splitting(Reaction): ...
