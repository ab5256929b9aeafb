"""`method: thermal`: each species is Maxwell-Boltzmann, with its own density and temperature."""

from dataclasses import replace

import numpy as np

from codecay.errors import SolverError
from codecay.log import Log
from codecay.numerics import settings
from codecay.solvers import assumptions, report, textbook
from codecay.solvers.evolution import Flows, evolve, rough, solved, tolerance_of
from codecay.solvers.history import History
from codecay.solvers.medium.resolution import resolved
from codecay.solvers.network import Network
from codecay.solvers.problem import Problem, Solution
from codecay.solvers.reduction import merged, without_idle

log = Log(__name__)


def abundance(problem: Problem, roughly: bool = False) -> float:
    """Omega h^2 alone. A rough one, good to a few percent, is several times faster."""
    network = Network(without_idle(resolved(replace(problem, accuracy=0.1) if roughly else problem)))
    return float((rough if roughly else solved)(network).omega_h2.sum())


def main_relic(problem: Problem) -> str:
    """The name of the species that has most of the abundance."""
    history = evolve(Network(problem))
    return history.network.tracked[history.omega_h2.argmax()].name


def prepare(problem: Problem) -> Flows:
    """The Maxwell-Boltzmann solution, checked: where every method starts."""
    problem.progress("Maxwell-Boltzmann", 0.0)
    history = solved(merged(Network(without_idle(resolved(problem)))))
    log.info("MB solution: %d steps from x = %.4g to %.4g", len(history.ln_a), history.x[0], history.x[-1])
    flows = Flows.along(history)
    assumptions.check(flows)
    problem.progress("Maxwell-Boltzmann", 1.0)
    return flows


def measured(history: History) -> tuple[History, float]:
    """The solution and its relative error, from others with longer steps and with coarser averages.

    Whichever of the two misses the accuracy is refined.
    """
    network, accuracy = history.network, history.network.problem.accuracy
    tolerance, order = tolerance_of(network), settings.AVERAGE_ORDER
    for _ in range(settings.MOMENT_REFINEMENTS):
        check = evolve(network, None, settings.CHECK_LOOSER * tolerance, 3 * order // 4)
        error = _distance(check, history) + settings.MOMENT_ERROR_FLOOR * accuracy
        if error <= accuracy:
            return history, error
        if _distance(evolve(network, None, tolerance, 3 * order // 4), history) > accuracy / 2:
            order *= 2
        else:
            tolerance /= settings.CHECK_LOOSER
        history = evolve(network, None, tolerance, order)
    raise SolverError(
        "not-converged",
        f"The MB solution still moves by {error:.2g} of itself with its time step and its quadratures.",
        f"Ask for a solver.accuracy above {2 * error:.1g}.",
    )


def _distance(one: History, other: History) -> float:
    """Of the abundance and of the radiation, relative."""
    ends = np.array(
        [[end.omega_h2.sum(), end.energy[-1] @ end.radiation / end.S[-1]] for end in (one, other)]
    )
    return float((np.ptp(ends, axis=0) / (ends.max(axis=0) + 1e-300)).max())


def solve(problem: Problem) -> Solution:
    history, error = measured(prepare(problem).history)
    return report.solution(history, None, error, report.rows(history), textbook.abundance(history))
