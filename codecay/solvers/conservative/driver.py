"""`method: conservative`: the full distributions, with a measured error."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from codecay.errors import SolverError
from codecay.log import Log
from codecay.numerics.settings import ERROR_BUDGET
from codecay.solvers import report, textbook, thermal
from codecay.solvers.conservative import passes, start
from codecay.solvers.conservative.control import Control
from codecay.solvers.conservative.distributions import Distributions, default_x
from codecay.solvers.conservative.reference import Reference
from codecay.solvers.conservative.resolution import Budget, Resolution
from codecay.solvers.conservative.streaming import x_free
from codecay.solvers.problem import Problem, Solution

log = Log(__name__)


def solve(problem: Problem) -> Solution:
    reference = Reference(thermal.prepare(problem))
    history, network = reference.history, reference.network
    problem = network.problem  # whose accuracy is what the nodes in T have left
    budget = Budget(problem.accuracy)
    shots = default_x(reference) if problem.x_snapshots is None else problem.x_snapshots
    x, details, control, gases = report.rows(history, shots), {}, None, []
    if reference.thermal_through(x[-1]) and (network.held.all() or not problem.x_start):
        log.info("every species keeps a Maxwell-Boltzmann distribution: no phase space to solve")
        history, error = thermal.measured(history)
        pieces, error = [history], error + ERROR_BUDGET.thermal * problem.accuracy * (not network.held.all())
    else:
        run = partial(passes.run, reference, budget, max([0.0, *problem.x_rows, *shots]), x[-1])
        control = Control(
            problem.accuracy, partial(run, problem.x_start), partial(passes.compare, reference, x)
        )
        control.converge()
        fine = control.passes[-1]
        pieces, error = fine.pieces, control.bar
        log.info(
            "error bar %.2g: %.2g from the end, %.2g from reactions left out, the rest from the passes",
            *(error, fine.end_error, fine.omitted),
        )
        if start.first_row(reference, fine.integration.resolution.start, None).x[0] < (problem.x_start or 0):
            error = _with_late_start(reference, error, partial(run, None), fine)
        last = fine.integration.segments[-1]
        gases = [gas and (gas[0].p, gas[1]) for gas in last.gases(last.states[-1])]
        details = {"x_start": float(pieces[1].x[0]), "x_stop": float(pieces[1].x[-1])}
    solution = report.solution(
        history, pieces, error, x, textbook.abundance(history), x_free(reference), gases
    )
    distributions = Distributions(reference, pieces, control, shots)
    return replace(
        solution, snapshots=distributions.snapshots, spectra=distributions.spectra, details=details
    )


def _with_late_start(
    reference: Reference, error: float, run: Callable[[Resolution], passes.Pass], forced: passes.Pass
) -> float:
    try:
        timely = run(forced.integration.resolution)
    except SolverError as failure:
        cause = f"The pass that measures the error of solver.x_start failed. {failure.cause}"
        raise SolverError(
            failure.outcome, cause, "Ask for a coarser solver.accuracy, or remove x_start."
        ) from None
    problem, late = (
        reference.network.problem,
        passes.distance(reference, timely.pieces[-1], forced.pieces[-1]),
    )
    if late > problem.accuracy:
        log.warning(
            "Starting phase space at solver.x_start = %g changes the result by %.2g of itself, which "
            "omega_h2_error includes. Remove x_start to meet the accuracy.",
            *(problem.x_start, late),
        )
    return 2 * error + late / (1 - late + 1e-16)  # that run errs too, and may be the larger
