from codecay.numerics.quadrature import Array
from codecay.numerics.stepper import System

class Universe:
    s_initial: float
    backreaction: bool
    def __init__(
        self,
        ln_s: Array,
        ln_T: Array,
        ln_rho: Array,
        s_initial: float,
        m_planck: float,
        backreaction: bool,
        longest: Array | None,
    ) -> None: ...

class SectorSystem(System): ...
