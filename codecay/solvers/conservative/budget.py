"""The work that a whole run may do. It is counted, not timed, so that the outcome is the same everywhere."""

from codecay.errors import SolverError
from codecay.numerics import settings


class Budget:
    def __init__(self, accuracy: float) -> None:
        self.whole = self.left = settings.BUDGET * max(1.0, 1e-3 / accuracy) ** 0.5

    @property
    def used(self) -> float:
        return self.whole - self.left

    def spent(self, x: float) -> SolverError:
        return SolverError(
            "budget-spent", f"The run used up its budget of work, in a pass that had reached x = {x:.3g}.", ""
        )
