"""What a run refines from pass to pass, and the work that it may do."""

from dataclasses import dataclass, replace

from codecay.errors import SolverError
from codecay.numerics import settings

# Of the nodes, from pass to pass. Errors fall about as the seventh power of the spacing, so to a quarter or
# less. A larger ratio would cost more for the same bar, which is the coarser pass's error.
_RATIO = 1.3
_GROWTH = 0.3  # of the spacing from cell to cell, away from a feature; more makes the stencil unstable
WORK = 6e11  # operations on a table's entry, at the default accuracy: about three minutes


@dataclass(frozen=True)
class Resolution:
    """Of one pass through phase space."""

    nodes: float  # their density, relative to what `placement` and `tails` ask
    quadrature: int  # the order of every rule
    steps: float  # the tolerance of one
    cutoff: float  # in temperatures, from the particles that matter to the top of a grid
    start: float  # in ln a, before the last time of equilibrium
    rate_cap: float  # in H, for a process in balance. A far tail needs far faster collisions than the bulk
    negligible: float  # events for each particle and e-fold, below which a reaction is left out
    # If f itself is wanted, whose peaks and ripples hardly show in its moments: up to which x of every
    # species. After that it is wanted of the stable ones.
    pointwise: float = 0.0
    listed: bool = (
        False  # whether every fast reaction balances event by event, at two or three times the cost
    )

    def __str__(self) -> str:
        numbers = {name: value for name, value in vars(self).items() if name not in ("pointwise", "listed")}
        return ", ".join(f"{name} {value:.2g}" for name, value in numbers.items())

    @classmethod
    def first(cls, accuracy: float) -> "Resolution":
        scale = max((1e-3 / accuracy) ** (1 / 7), 1)  # on coarser grids, ringing can grow
        strict = min(accuracy, 3e-3)
        return cls(
            0.7 * scale,
            round(3 * scale),
            0.06 * min(accuracy, 1e-3),
            10 + 6 * scale,
            0.0,
            settings.RATE_CAP,
            0.02 * strict,
        )

    def finer(self) -> "Resolution":
        return replace(
            self,
            nodes=self.nodes * _RATIO,
            quadrature=max(round(self.quadrature * _RATIO), self.quadrature + 1),
            steps=self.steps / _RATIO**7,
            cutoff=self.cutoff + 5,
            start=self.start + 0.25,
            rate_cap=10 * self.rate_cap,
            negligible=self.negligible / _RATIO**8,
        )

    @property
    def approximation(self) -> float:
        """The relative error allowed in a rate, by merging channels or by taking a gas to be thermal."""
        return 10 * self.negligible

    @property
    def features(self) -> float:
        """The density of nodes at a peak or an edge. A value of f errs more there than its moments do."""
        return self.nodes * (1.5 if self.pointwise else 1)

    @property
    def growth(self) -> float:
        """Particles that redshift into narrowing cells ring, which shows in f long before its moments."""
        return _GROWTH / self.features


class Budget:
    """Work is counted, not timed, so that the outcome is the same on every machine."""

    def __init__(self, accuracy: float) -> None:
        self.whole = self.left = WORK * max(1.0, 1e-3 / accuracy) ** 0.5

    @property
    def used(self) -> float:
        return self.whole - self.left

    def spent(self, x: float) -> SolverError:
        return SolverError(
            "budget-spent", f"The run used up its budget of work, in a pass that had reached x = {x:.3g}.", ""
        )
