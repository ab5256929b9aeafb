"""`method: thermal`: each species is Maxwell-Boltzmann, with its own density and temperature."""

from codecay.errors import SolverError
from codecay.log import Log
from codecay.solvers import assumptions, report
from codecay.solvers.evolution import Flows, evolve, rough_abundance
from codecay.solvers.history import History
from codecay.solvers.network import Network
from codecay.solvers.problem import Problem, Solution

log = Log(__name__)

_CHECK = 10.0
_ERROR_FLOOR = 0.02  # of the accuracy: for quadrature, and for errors that cancel in the comparison


def abundance(problem: Problem, rough: bool = False) -> float:
    """Omega h^2 alone. A rough one, good to a few percent, is several times faster."""
    network = Network(problem)
    return rough_abundance(network) if rough else float(evolve(network).omega_h2.sum())


def prepare(problem: Problem) -> tuple[History, Flows]:
    """The Maxwell-Boltzmann solution, checked: where every method starts."""
    problem.progress("Maxwell-Boltzmann", 0.0)
    network = Network(problem)
    history = evolve(network)
    log.info("MB solution: %d steps from x = %.4g to %.4g", len(history.ln_a), history.x[0], history.x[-1])
    flows = Flows.along(history)
    assumptions.check(history, flows)
    problem.progress("Maxwell-Boltzmann", 1.0)
    return history, flows


def error(history: History) -> float:
    """Of Omega h^2, from a second solution with longer steps."""
    omega_h2, accuracy = history.omega_h2.sum(), history.network.problem.accuracy
    estimate = abs(evolve(history.network, looser=_CHECK).omega_h2.sum() - omega_h2)
    estimate += _ERROR_FLOOR * accuracy * omega_h2
    if not estimate <= accuracy * omega_h2:
        raise SolverError(
            "not-converged",
            f"The MB abundance moves by {estimate / omega_h2:.2g} of itself with the time step.",
            "Ask for another solver.accuracy.",
        )
    return float(estimate)


def solve(problem: Problem) -> Solution:
    history, _ = prepare(problem)
    return report.solution(history, None, error(history), report.rows(history))
