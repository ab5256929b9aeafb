from codecay.amplitude.lookup import Amplitude
from codecay.collisions.products import Products
from codecay.numerics.quadrature import Array

class Encounter:
    def __init__(self, masses: list[float], products: Products | None) -> None: ...

class Splitting(Encounter): ...
class Fusion(Encounter): ...

class Collision(Encounter):
    def __init__(
        self,
        masses: list[float],
        products: Products | None,
        amplitude: Amplitude,
        to_plasma: bool,
        rules: Array,
        edges: Array,
        whole: Array,
        steep: bool,
    ) -> None: ...
