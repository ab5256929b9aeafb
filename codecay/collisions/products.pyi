from codecay.numerics.basis import Basis

class Products:
    samples: int

class Spectra(Products):
    def __init__(
        self, masses: list[float], three: Basis | None, four: Basis | None, elastic: bool, turns: int
    ) -> None: ...

class Samples(Products):
    def __init__(
        self,
        masses: list[float],
        ceilings: list[float],
        elastic: bool,
        turns: int,
        bins: int,
        alike: bool,
        warmth: list[float],
        gainer: int = 0,
        slope: float = 0,
        floor: float = 0,
    ) -> None: ...
