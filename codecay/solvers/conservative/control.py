"""Passes of rising resolution, until the measured errors add up to less than the accuracy asked."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import ROUND_UP, Context

import numpy as np

from codecay.errors import SolverError
from codecay.log import Log
from codecay.numerics import settings
from codecay.numerics.quadrature import Array
from codecay.numerics.settings import Resolution
from codecay.solvers import report
from codecay.solvers.conservative.outlook import Outlook
from codecay.solvers.conservative.passes import Pass, distance

log = Log(__name__)

# The fields of a Resolution whose errors show in a difference of passes, the likeliest to be largest first.
COMPARED = ("nodes", "start", "quadrature", "steps", "reach", "slowing")
_CURABLE = ("stepper-failed", "not-converged")
_LIMITS = ("budget-spent", "grid-too-large")


@dataclass(frozen=True)
class Change:
    """Between two passes, relative: at the end, and the largest along the way and in its last part.

    That is from when fast processes no longer renew a species.
    """

    coarse: Pass
    fine: Pass
    final: float
    path: float
    late: float
    least: float = 0.0  # of the error: a difference that fell faster than refining allows did so by chance

    @property
    def error(self) -> float:
        return max(self.final + settings.PATH_SHARE * self.late, self.least)


class Control:
    """`errors` has the finest pass's, each for the fields of a Resolution that were changed together."""

    def __init__(self, outlook: Outlook, run: Callable[[Resolution], Pass], x: Array) -> None:
        self.outlook, self.run, self.x, self.accuracy = outlook, run, x, outlook.network.problem.accuracy
        self.errors: dict[tuple[str, ...], Change] = {}
        self._refined: set[tuple[str, ...]] = set()
        self.work = 0.0  # that all the passes took
        self.coarse: Pass
        self.fine: Pass

    @property
    def direct(self) -> float:
        """The errors that the finest pass measures by itself."""
        return self.fine.end_error + self.fine.march.omitted + settings.ERROR_FLOOR * self.accuracy

    @property
    def bar(self) -> float:
        return self.direct + sum(change.error for change in self.errors.values()) if self.errors else np.inf

    @property
    def along(self) -> float:
        return settings.PATH_ERROR * sum(change.path for change in self.errors.values())

    def converge(self) -> None:
        try:
            self._begin()
            budget, needed = self.fine.march.budget, np.inf
            for _ in range(settings.MOST_REFINEMENTS):
                if self.bar <= self.accuracy:
                    needed = min(needed, budget.used)
                    if self.along <= self.accuracy or budget.used > (1 + settings.PATH_WORK) * needed:
                        break
                self._improve()
            cause = f"After {settings.MOST_REFINEMENTS} refinements, the result has not settled."
            failure = SolverError("not-converged", cause, "")
        except SolverError as error:
            if error.outcome not in _CURABLE + _LIMITS:
                raise
            failure = error
        if self.bar > self.accuracy:
            raise self._explained(failure)
        self.work = self.fine.march.budget.used
        if self.along > self.accuracy:
            log.warning(
                "The final yields meet the accuracy. Those along the way differ between passes by up to %.2g "
                "of themselves; a finer solver.accuracy refines them.",
                max(change.path for change in self.errors.values()),
            )

    def _explained(self, failure: SolverError) -> SolverError:
        cause, remedy = (
            failure.cause,
            "Use solver.method: thermal, which takes every distribution to be thermal.",
        )
        if self.errors:
            worst = max(self.errors, key=lambda names: self.errors[names].error)
            cause += f" Its error was {self.bar:.2g} by then, most of it from the {', '.join(worst)}."
            if self.bar < 0.03:
                # A coarser run begins with looser steps, so it needs a margin that rounding must not eat.
                enough = Context(prec=1, rounding=ROUND_UP).create_decimal(3 * self.bar)
                remedy = f"Ask for a solver.accuracy of {enough:f} or more, or use solver.method: thermal."
        return SolverError(failure.outcome, cause, remedy)

    def _begin(self) -> None:
        """Two passes that differ in everything. One that fails is tried again on finer grids."""
        resolution, passes = Resolution.first(self.accuracy), []
        for attempt in range(5):
            names: tuple[str, ...] = (*COMPARED, "negligible")
            try:
                passes.append(self.run(resolution))
            except SolverError as failure:
                doubtful = failure.outcome == "condensate" and not attempt  # the coarsest grids may feign one
                if not (doubtful or failure.outcome in _CURABLE) or attempt - len(passes) > 1:
                    raise
                log.info("%s Trying finer grids.", failure.cause)
                names = ("nodes", "quadrature")
            if len(passes) == 2:
                break
            resolution = resolution.finer(names)
        self.coarse, self.fine = passes
        moved = self.coarse.march.first.ln_a[0] > self.fine.march.first.ln_a[0]
        self._record(tuple(name for name in COMPARED if moved or name != "start"), self.coarse, self.fine)

    def _improve(self) -> None:
        """Refine the source of the largest error, once it is told apart from the others."""
        met = self.bar <= self.accuracy
        names = max(
            self.errors, key=lambda names: self.errors[names].path if met else self.errors[names].error
        )
        change, resolution = self.errors[names], self.fine.march.resolution
        if self.fine.march.omitted > max(change.error, settings.PATH_ERROR * change.path):
            self.fine = self.run(resolution.finer(names := ("negligible",)).finer(names))
        elif len(names) > 1 and (names[0] == "nodes" or names in self._refined):
            own = getattr(change.fine.march.resolution, names[0])
            between = self.run(replace(change.coarse.march.resolution, **{names[0]: own}))
            del self.errors[names]
            self._record(names[:1], change.coarse, between)
            self._record(names[1:], between, change.fine)
        else:  # it costs no more to refine the cheap ones together than to tell them apart
            chosen = [names]
            if not met and self.bar - change.error > self.accuracy:  # nor to refine the two largest at once
                chosen = sorted(self.errors, key=lambda names: self.errors[names].error)[-2:]
            if names == ("start",) and not self.fine.march.first.ln_a[0]:
                # There is no earlier start. What moved with it were the windows, and so the nodes.
                chosen += [own for own in self.errors if "nodes" in own]
            names = tuple(name for name in COMPARED if any(name in one for one in chosen))
            finer = self.run(resolution.finer(names))
            self.errors = {own: one for own, one in self.errors.items() if own not in chosen}
            self._record(names, self.fine, finer)
            if change.coarse.march.resolution.nodes > Resolution.first(self.accuracy).nodes:
                self.errors[names] = replace(self.errors[names], least=change.error / settings.MOST_GAIN)
            self._refined.add(names)
            self.fine = finer

    def _record(self, names: tuple[str, ...], coarse: Pass, fine: Pass) -> None:
        outlook, x = self.outlook, self.x
        before, after = (report.at(one.pieces, x) for one in (coarse, fine))
        # A species that decays away counts while both passes follow it.
        followed = (x <= min(one.pieces[-1].x[0] for one in (coarse, fine)))[:, None]
        least = settings.MINOR * np.maximum(outlook.N[-1], outlook.rarest_relic)
        stakes = outlook.stakes(np.maximum(after.N, least)) / after.S[:, None]
        rows = np.abs(before.Y - after.Y) / stakes * (outlook.lasting | followed)
        final, path = distance(outlook, coarse.pieces[-1], fine.pieces[-1]), float(rows.max())
        self.errors[names] = change = Change(
            coarse, fine, final, path, rows[x[:, None] >= outlook.x_erased].max(initial=0.0)
        )
        log.info(
            "error from %s: %.2g at the end, and %.2g along the way", ", ".join(names), change.final, path
        )
