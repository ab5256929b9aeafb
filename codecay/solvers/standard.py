"""`method: standard`: the textbook calculation alone."""

from codecay.errors import InputError
from codecay.solvers import textbook, thermal
from codecay.solvers.network import Network
from codecay.solvers.problem import Problem, Solution


def _assumed(problem: Problem) -> Problem:
    if (found := textbook.assumed(Network(problem))) is None:
        raise InputError(
            f"The standard calculation has no meaning here: {textbook.MEANINGLESS}. Use another method."
        )
    return found


def abundance(problem: Problem, rough: bool = False) -> float:
    return thermal.abundance(_assumed(problem), rough)


def solve(problem: Problem) -> Solution:
    return thermal.solve(_assumed(problem))
