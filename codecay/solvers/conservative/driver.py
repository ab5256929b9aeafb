"""Passes of rising precision, until two in a row agree to the accuracy asked."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from codecay.cosmology.dof import Array
from codecay.errors import SolverError
from codecay.log import Log
from codecay.solvers import report, thermal
from codecay.solvers.conservative import snapshots
from codecay.solvers.conservative.forecast import Forecast
from codecay.solvers.conservative.passage import Passage
from codecay.solvers.conservative.precision import Precision
from codecay.solvers.evolution import evolve
from codecay.solvers.history import History, ln_s_end
from codecay.solvers.problem import Problem, Solution

log = Log(__name__)

_FIRST_TARGET = 2.0  # in units of the accuracy
_REFINEMENT = 5.0
_MOST_PASSES = 5
_STABLE_TARGET = 1e-3  # on coarser grids, ringing in a deep tail can run away
_LATE_TARGET = 2e-3
_TEMPERATURE_ERROR = 0.01  # allowed in the rows that the moments give
_NEARLY_DONE = 0.5  # share of the relics still to change, below which the moments may be tried
# The error is the change from the pass before, which errs several times more, and two guards against its
# vanishing by chance: a part of the largest change along the way, and a part of the accuracy.
_PATH_SHARE = 0.05
_FLOOR = 0.1
_PATH_ERROR = 0.2  # the finer pass's own error along the way, as a part of that change


@dataclass(frozen=True)
class Outcome:
    """One pass: Maxwell-Boltzmann, phase space, and the moments again for what little is left."""

    precision: Precision
    pieces: list[History]
    tail_error: float


def solve(problem: Problem) -> Solution:
    history, flows = thermal.prepare(problem)
    forecast = Forecast(history, flows)
    shots = problem.x_snapshots
    if shots is None:
        shots = snapshots.default_x(forecast, problem.accuracy)
    x = report.rows(history, shots)
    run = partial(_run, forecast, max([0.0, *problem.x_rows, *shots]))

    if forecast.start(Precision(problem.accuracy / 10), problem.x_start) is None:
        log.info("every species keeps a Maxwell-Boltzmann distribution: no phase space to solve")
        best, error = Outcome(Precision(problem.accuracy), [history], 0.0), thermal.error(history)
    else:
        best, error = _converge(run, forecast, x)
        start = forecast.start(best.precision, None)
        if problem.x_start is not None and start is not None and start.x[0] < problem.x_start:
            late = _change(forecast, run(best.precision, None).pieces[-1], best.pieces[-1])
            error = 2 * error + late / (1 - late + 1e-16)  # that run errs too, and may be the larger
            if late > problem.accuracy:
                log.warning(
                    "Starting phase space at solver.x_start = %g changes the result by %.2g of itself, which "
                    "omega_h2_error includes. Remove x_start to meet the accuracy.",
                    problem.x_start,
                    late,
                )
        error *= float(best.pieces[-1].omega_h2.sum())
    details = {}
    if len(best.pieces) > 1:
        details = {"x_start": float(best.pieces[1].x[0]), "x_stop": float(best.pieces[1].x[-1])}
    take = partial(snapshots.take, forecast, best.precision, best.pieces, shots)
    return report.solution(history, best.pieces, error, x, take, forecast.x_free, details)


def _converge(run: partial[Outcome], forecast: Forecast, x: Array) -> tuple[Outcome, float]:
    """The last pass, and its relative error."""
    problem = forecast.network.problem
    target, coarse, bar, along = min(_FIRST_TARGET * problem.accuracy, 0.03), None, np.inf, np.inf
    for attempt in range(_MOST_PASSES):
        try:
            fine = run(Precision(target), problem.x_start, coarse and x[-1])
        except SolverError as failure:
            if bar <= problem.accuracy:
                log.info("%s", failure.cause)
                break
            early = target > _STABLE_TARGET or (coarse is None and attempt < 2)
            if failure.outcome != "stepper-failed" or not early:
                raise
            log.info("%s Trying finer grids.", failure.cause)
        else:
            if coarse is not None:
                bar, along = _errors(forecast, coarse, fine, x)
                if max(bar, along) <= problem.accuracy:
                    return fine, bar
            coarse = fine
        target /= _REFINEMENT
    if coarse is not None and bar <= problem.accuracy:
        log.warning(
            "The final yields meet the accuracy, but those along the way may be off by %.2g of themselves.",
            along,
        )
        return coarse, bar
    raise SolverError(
        "not-converged",
        f"After {_MOST_PASSES} passes on ever finer grids, the result still moves by {bar:.2g} of "
        "itself. A narrow resonance, or a sharp feature that no elastic process smooths, is not resolved.",
        f"List any elastic scattering that acts, ask for a solver.accuracy above {bar:.1g}, or use "
        "solver.method: thermal.",
    )


def _errors(forecast: Forecast, coarse: Outcome, fine: Outcome, x: Array) -> tuple[float, float]:
    """Of the finer pass, relative: at the end, and the largest along the way."""
    final = _change(forecast, coarse.pieces[-1], fine.pieces[-1])
    before, after = (report.at(outcome.pieces, x) for outcome in (coarse, fine))
    # A species that decays away is wanted ten times less well, and only while both passes follow it.
    history = forecast.history
    rows = np.minimum(np.searchsorted(history.ln_a, after.ln_a) + 1, len(history.ln_a) - 1)
    counted = forecast.significant[rows] & forecast.significant[np.maximum(rows - 2, 0)]
    counted &= forecast.lasting | (x <= min(one.pieces[-1].x[0] for one in (coarse, fine)))[:, None]
    path = (_relative(before.Y, after.Y) * counted * np.where(forecast.lasting, 1, 0.1)).max()
    error = final + _PATH_SHARE * path + fine.tail_error + _FLOOR * forecast.network.problem.accuracy
    log.info(
        "error estimate %.2g: %.2g at the end and %.2g on the way from the pass before, %.2g in the tail",
        *(error, final, path, fine.tail_error),
    )
    return float(error), float(_PATH_ERROR * path)


def _relative(one: Array, other: Array) -> Array:
    return np.abs(one - other) / np.maximum(np.maximum(np.abs(one), np.abs(other)), 1e-300)


def _change(forecast: Forecast, one: History, other: History) -> float:
    """Between two ends, the largest in the yield of a species that lasts; or in its energy, at `x_end`."""
    change = np.where(other.Y[-1] > 0, _relative(one.Y[-1], other.Y[-1]), 1.0)
    if forecast.network.problem.x_end is not None:
        change = np.maximum(change, _relative(one[-1:].temperatures[0], other[-1:].temperatures[0]))
    return float(change[forecast.lasting].max(initial=0.0))


def _run(
    forecast: Forecast,
    x_asked: float,
    precision: Precision,
    x_start: float | None,
    x_shown: float | None = None,
) -> Outcome:
    """Until the yields can be left to the moments; and the temperatures too, as far as `x_shown`."""
    network, history = forecast.network, forecast.history
    start = forecast.start(precision, x_start)
    if start is None:
        return Outcome(precision, [history], 0.0)
    passage, end = Passage(forecast, precision, start), ln_s_end(network)
    asked = end if network.problem.x_end else network.ln_s(max(x_asked, start.x[0]))
    # Grids from a frozen relic up to a hot trickle only gather noise, whatever rows are asked for.
    free = [x or np.inf for x, lasting in zip(forecast.x_free, forecast.lasting, strict=True) if lasting]
    bent = history.x[forecast.bending[:, forecast.lasting].max(axis=1, initial=0.0) > precision.target]
    if free and max(free) < np.inf:
        asked = max(asked, network.ln_s(max(*free, bent.max(initial=0.0))))
    span = max(start.ln_s[0] - min(asked, forecast.when(0.03).ln_s[0]), 1.0)
    stage, tail_error = f"Phase space, to {precision.target:.0e}", np.inf
    while True:
        before = passage.now
        passage.advance(end)
        now = passage.now
        network.problem.progress(stage, min((start.ln_s[0] - now.ln_s[0]) / span, 0.99))
        if now.ln_s[0] <= end:
            tail, tail_error = passage.history().at(end), 0.0
            break
        earlier, remaining = np.interp([before.ln_a[0], now.ln_a[0]], history.ln_a, forecast.remaining)
        if now.ln_s[0] > asked or remaining > _NEARLY_DONE:
            continue
        moments = evolve(network, before, end=now.ln_s[0])[-1:]
        if tail_error > precision.settled:
            # What the moments miss over the last window, scaled up by what is still to come. Never down: the
            # last events of a process that dies out are the least thermal. And all that is to come, if too
            # little happened to judge by, or so much that it was in balance and hid any error.
            tail_error = float(remaining)
            if 1.2 * remaining < earlier < 3 * _NEARLY_DONE:
                missed = _change(forecast, moments, now) * max(remaining / (earlier - remaining), 1)
                tail_error = min(tail_error, float(missed))
        if tail_error <= precision.settled:
            if x_shown is None or _temperatures_settled(forecast, moments, now, network.ln_s(x_shown)):
                tail = evolve(network, now)
                break
            # So little of the yields is at stake now that coarser grids will do.
            passage.precision = Precision(
                max(precision.target, min(_LATE_TARGET, precision.target / (remaining + 1e-9)))
            )
    network.problem.progress(stage, 1.0)
    log.info("pass for %.1e: %s", precision.target, passage.describe())
    return Outcome(precision, [history, passage.history(), tail], tail_error)


def _temperatures_settled(forecast: Forecast, moments: History, now: History, shown: float) -> bool:
    """Whether the moments, which have just followed the last window, can give the rows still to be shown."""
    if now.ln_s[0] <= shown:
        return True
    rows = (forecast.history.ln_s < now.ln_s[0]) & (forecast.history.ln_s > shown)
    ahead = forecast.spans[rows] @ (forecast.bending + forecast.heating)[rows]
    missed = np.maximum(_relative(moments.temperatures[0], now.temperatures[0]), 0.1 * ahead)
    return bool((missed[forecast.lasting] < _TEMPERATURE_ERROR).all())
