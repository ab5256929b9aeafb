from codecay.cosmology.dof import Array
from codecay.tables.store import Table

class Universe:
    s_initial: float
    backreaction: bool
    def __init__(
        self, ln_s: Array, ln_T: Array, ln_rho: Array, s_initial: float, m_planck: float, backreaction: bool
    ) -> None: ...

class CrossSection:
    constant: bool
    sharp: bool
    angles: int
    landmarks: Array
    def __init__(self, table: Table) -> None: ...
