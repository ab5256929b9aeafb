"""The error bar's bookkeeping, on passes whose differences are given."""

from types import SimpleNamespace

import pytest

from codecay import SolverError
from codecay.solvers.conservative.control import Change, Control


class Scripted(Control):
    """Each comparison finds the next of these differences; past the last, the budget is spent."""

    def __init__(self, differences):
        outlook = SimpleNamespace(network=SimpleNamespace(problem=SimpleNamespace(accuracy=1e-3)))
        super().__init__(outlook, self._run, None)
        self.differences, self.passes = list(differences), []

    def _run(self, resolution):
        if not self.differences:
            raise SolverError("budget-spent", "Spent.", "")
        first, budget = SimpleNamespace(ln_a=[max(1 - resolution.start, 0)]), SimpleNamespace(used=1.0)
        self.passes.append(resolution)
        march = SimpleNamespace(resolution=resolution, omitted=0.0, first=first, budget=budget)
        return SimpleNamespace(march=march, end_error=0.0)

    def _record(self, names, coarse, fine):
        self.errors[names] = Change(coarse, fine, self.differences.pop(0), 0.0, 0.0)


def test_only_the_source_that_errs_is_refined():
    control = Scripted([3e-3, 3e-3, 1e-5, 2e-4])
    control.converge()
    second, last = control.passes[1], control.passes[-1]
    assert last.nodes > second.nodes and (last.quadrature, last.steps) == (second.quadrature, second.steps)
    assert control.bar == pytest.approx(3.1e-4)


@pytest.mark.parametrize("count", [3, 4, 6])
def test_a_pass_that_fails_leaves_the_errors_standing(count):
    with pytest.raises(SolverError, match="Its error was") as caught:
        Scripted([5e-2, 1e-5, 5e-2, 4e-2, 3e-2, 1e-2][:count]).converge()
    assert caught.value.outcome == "budget-spent"


def test_a_start_that_cannot_move_does_not_pass_for_converged():
    control = Scripted([0.4, 0.0, 0.4, 0.4, 0.4, 0.0, 1e-5])
    with pytest.raises(SolverError):
        control.converge()
    assert control.passes[-1].nodes > control.passes[1].nodes


def test_a_difference_that_vanishes_by_chance_is_not_believed():
    control = Scripted([5e-2, 5e-2, 0.0, 2e-2, 0.0, 0.0])
    control.converge()
    assert not control.differences and control.bar > 2e-4
