"""Passes of rising resolution, until the last two agree to the accuracy asked."""

import math
from collections.abc import Callable
from dataclasses import replace
from decimal import ROUND_UP, Context

import numpy as np

from codecay.errors import SolverError
from codecay.log import Log
from codecay.numerics.settings import ERROR_BUDGET
from codecay.solvers.conservative.passes import Difference, Pass
from codecay.solvers.conservative.resolution import Resolution

log = Log(__name__)

MOST_PASSES = 8
_PATH_WORK = 0.003  # of a run's budget: past it, the yields along the way get no further pass
_CURABLE = ("stepper-failed", "not-converged")  # by finer grids, twice at most
_LIMITS = ("budget-spent", "grid-too-large")


class Control:
    """`bar` is the relative error of the finest pass, and `difference` is between the last two."""

    def __init__(
        self,
        accuracy: float,
        run: Callable[[Resolution], Pass],
        compare: Callable[[Pass, Pass], Difference],
    ) -> None:
        self.accuracy, self.run, self.compare = accuracy, run, compare
        self.passes: list[Pass] = []
        self.bar, self._error = np.inf, 0.0
        self.difference = Difference(np.zeros(0), np.inf, np.inf, np.inf)

    def converge(self) -> None:
        """Once the final yields meet the accuracy, those along the way get one more pass if that is cheap."""
        resolution, failures, met = Resolution.first(self.accuracy), 0, 0
        failure = SolverError("not-converged", f"After {MOST_PASSES} passes, the result has not settled.", "")
        for _ in range(MOST_PASSES):
            try:
                self._add(self.run(self._shortened(resolution)))
            except SolverError as error:
                if error.outcome not in _CURABLE + _LIMITS:
                    raise
                failures += 1
                if met or error.outcome in _LIMITS or failures > 2:
                    failure = error
                    break
                log.info("%s Trying finer grids.", error.cause)
            met += self.bar <= self.accuracy
            if self.bar <= self.accuracy and (
                met > 1 or self._along_the_way <= self.accuracy or self._costly
            ):
                break
            if len(self.passes) == 2 and self._unbalanced and not resolution.listed:
                resolution = self._with_lists() or resolution
            resolution = resolution.finer()
        if self.bar > self.accuracy:
            raise self._explained(failure)
        if self._along_the_way > self.accuracy:
            log.warning(
                "The final yields meet the accuracy. Yields or temperatures along the way differ between "
                "passes by up to %.2g of themselves; a finer solver.accuracy refines them.",
                self.difference.path,
            )

    def _shortened(self, resolution: Resolution) -> Resolution:
        """The second pass skips what the first found thermal. Their difference has the error of that too."""
        later = self.passes[0].thermal_for if len(self.passes) == 1 else 0.0
        return replace(resolution, start=-later) if later else resolution

    @property
    def _unbalanced(self) -> bool:
        """Whether one more pass cannot meet the accuracy, and the imbalance of tables may be the cause."""
        return ERROR_BUDGET.finer_pass * self.bar > self.accuracy and self.passes[-1].integration.tabulated

    def _with_lists(self) -> Resolution | None:
        """Starts again with lists of events, if they change the first pass by enough to be the cause."""
        resolution = replace(self.passes[0].integration.resolution, listed=True)
        try:
            again = self.run(resolution)
        except SolverError:
            return None  # a budget that is spent ends the next pass too
        if self.compare(self.passes[0], again).final < ERROR_BUDGET.finer_pass * self.difference.final:
            return None
        log.info("Starting again, with fast reactions as lists of events.")
        self.passes, self.bar, self._error = [again], np.inf, 0.0
        return resolution

    @property
    def _costly(self) -> bool:
        budget = self.passes[-1].integration.budget
        return budget.used > _PATH_WORK * budget.whole

    @property
    def _along_the_way(self) -> float:
        return ERROR_BUDGET.finer_pass * self.difference.path

    def _add(self, fine: Pass) -> None:
        """A difference is the coarser pass's error. Three terms guard against chance."""
        self.passes.append(fine)
        if len(self.passes) < 2:
            return
        self.difference = change = self.compare(*self.passes[-2:])
        log.info("the passes differ by %.2g at the end, and %.2g along the way", change.final, change.path)
        # The first grids may be far off. After them, an error that falls too fast does so by chance.
        least = self._error / ERROR_BUDGET.most_gain * (len(self.passes) > 3)
        self._error = max(math.hypot(change.final, ERROR_BUDGET.path * change.late), least)
        self.bar = math.hypot(self._error, ERROR_BUDGET.floor * self.accuracy) + fine.end_error + fine.omitted

    def _explained(self, failure: SolverError) -> SolverError:
        cause = failure.cause + f" Its error was {self.bar:.2g} by then." * (len(self.passes) > 1)
        remedy = "Use solver.method: thermal, which takes every distribution to be thermal."
        if self.bar < 0.03:
            # A coarser run begins with looser steps, so it needs a margin that rounding must not eat.
            enough = Context(prec=1, rounding=ROUND_UP).create_decimal(3 * self.bar)
            remedy = f"Ask for a solver.accuracy of {enough:f} or more, or use solver.method: thermal."
        return SolverError(failure.outcome, cause, remedy)
