"""`method: standard`: the textbook calculation alone."""

from dataclasses import replace

from codecay.errors import InputError
from codecay.solvers import textbook, thermal
from codecay.solvers.problem import Problem, Solution


def _assumed(problem: Problem) -> Problem:
    if not textbook.meaningful(problem.sector):
        raise InputError(
            f"The standard calculation has no meaning here: {textbook.MEANINGLESS}. Use another method."
        )
    return textbook.assumed(problem)


def abundance(problem: Problem, roughly: bool = False) -> float:
    return thermal.abundance(_assumed(problem), roughly)


def solve(problem: Problem) -> Solution:
    solution = thermal.solve(_assumed(problem))
    # No species had a temperature of its own, so there is no MB abundance to report.
    relics = {name: replace(relic, omega_h2_MB=None) for name, relic in solution.relics.items()}
    return replace(solution, omega_h2_MB=None, relics=relics)
