"""`method: conservative`: the full distributions, with a measured error."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from codecay.errors import SolverError
from codecay.log import Log
from codecay.numerics import settings
from codecay.solvers import assumptions, beginning, report, textbook, thermal
from codecay.solvers.conservative import passes
from codecay.solvers.conservative.budget import Budget
from codecay.solvers.conservative.control import Control
from codecay.solvers.conservative.outlook import Outlook
from codecay.solvers.conservative.snapshots import Distributions, default_x
from codecay.solvers.evolution import Flows, evolve
from codecay.solvers.network import Network
from codecay.solvers.problem import Problem, Solution

log = Log(__name__)


def solve(problem: Problem) -> Solution:
    outlook = Outlook(thermal.prepare(problem))
    history, network, budget = outlook.history, outlook.network, Budget(problem.accuracy)
    shots = default_x(outlook) if problem.x_snapshots is None else problem.x_snapshots
    x, details, control = report.rows(history, shots), {}, None
    if outlook.thermal_through(x[-1]) and (network.held.all() or not problem.x_start):
        log.info("every species keeps a Maxwell-Boltzmann distribution: no phase space to solve")
        history, error = thermal.measured(history)
        pieces, error = (
            [history],
            error + settings.THERMAL_SHARE * problem.accuracy * (not network.held.all()),
        )
    else:
        run = partial(passes.run, outlook, budget, max([0.0, *problem.x_rows, *shots]), x[-1])
        control = Control(outlook, partial(run, problem.x_start), x)
        control.converge()
        pieces, error, march = control.fine.pieces, control.bar, control.fine.march
        log.info(
            "error bar %.2g: %.2g from the end, %.2g from reactions left out, the rest from the passes' "
            "differences",
            *(error, control.fine.end_error, march.omitted),
        )
        log.info("phase space stops at x = %.4g: %s", pieces[1].x[-1], _why_stopped(control.fine))
        if outlook.start(march.resolution.start, None).x[0] < (problem.x_start or 0):
            error = _with_late_start(outlook, error, partial(run, None), control.fine)
        elif not problem.x_start and not outlook.equilibrium:
            _check_initial_temperature(control, budget)
        details = {"x_start": float(pieces[1].x[0]), "x_stop": float(pieces[1].x[-1])}
    solution = report.solution(history, pieces, error, x, textbook.abundance(history), outlook.x_free)
    distributions = Distributions(outlook, pieces, control, shots)
    return replace(
        solution, snapshots=distributions.snapshots, spectra=distributions.spectra, details=details
    )


def _why_stopped(fine: passes.Pass) -> str:
    if len(fine.pieces[-1].ln_a) == 1:
        return "the run ends"
    return "the moment equations give the rest to the accuracy asked"


def _with_late_start(
    outlook: Outlook, error: float, run: Callable[[settings.Resolution], passes.Pass], forced: passes.Pass
) -> float:
    try:
        timely = run(forced.march.resolution)
    except SolverError as failure:
        cause = f"The pass that measures the error of solver.x_start failed. {failure.cause}"
        raise SolverError(
            failure.outcome, cause, "Ask for a coarser solver.accuracy, or remove x_start."
        ) from None
    problem, late = outlook.network.problem, passes.distance(outlook, timely.pieces[-1], forced.pieces[-1])
    if late > problem.accuracy:
        log.warning(
            "Starting phase space at solver.x_start = %g changes the result by %.2g of itself, which "
            "omega_h2_error includes. Remove x_start to meet the accuracy.",
            *(problem.x_start, late),
        )
    return 2 * error + late / (1 - late + 1e-16)  # that run errs too, and may be the larger


def _check_initial_temperature(control: Control, budget: Budget) -> None:
    """A distribution can remember the beginning where its moments do not. Coarse passes tell."""
    outlook, coarse = control.outlook, control.coarse.pieces[-1]

    def abundance(hotter: Network) -> float:
        """Less what the moments remember, which has a warning of its own."""
        other = Outlook(Flows.along(evolve(hotter)))
        found = passes.run(other, budget, 0.0, control.x[0], None, control.coarse.march.resolution).pieces[-1]
        return float(found.omega_h2.sum() * outlook.history.omega_h2.sum() / other.history.omega_h2.sum())

    begun = np.array([species.initial == "equilibrium" for species in outlook.network.tracked])
    # One that is never in equilibrium has been warned of already.
    if (
        begun.any()
        and assumptions.tied_to_plasma(outlook.flows)[:, begun].any(axis=0).all()
        and coarse.omega_h2.any()
    ):
        error = passes.distance(outlook, coarse, control.fine.pieces[-1])
        beginning.compare(outlook.network, "abundance", float(coarse.omega_h2.sum()), error, abundance)
