from collections.abc import Iterable, Sequence

from codecay.cosmology.dof import Array
from codecay.kernels.averages import Reaction
from codecay.kernels.physics import Universe
from codecay.kernels.stepper import System

NEGLIGIBLE: float

class MomentSystem(System):
    energy_slack: float
    def __init__(
        self,
        universe: Universe,
        masses: Sequence[float],
        states: Sequence[float],
        pinned: Sequence[bool],
        reactions: Iterable[Reaction],
    ) -> None: ...
    def survey(self, times: Array, states: Array) -> Array: ...
