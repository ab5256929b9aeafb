from collections.abc import Sequence

from codecay.cosmology.dof import Array
from codecay.kernels.basis import Basis
from codecay.kernels.physics import CrossSection

def gauss(order: int) -> Array: ...

class Projector:
    samples: int
    def __init__(
        self,
        table: CrossSection | None,
        masses: Sequence[float],
        bases: Sequence[Basis | None],
        offsets: Sequence[int],
        net: bool,
        to_plasma: bool,
        elastic: bool,
        order: int,
    ) -> None: ...
    def collisions(self, first: Array, second: Array, weights: Array, width: int) -> tuple[Array, Array]: ...
    def decays(self, parents: Array, width: int) -> tuple[Array, Array]: ...
