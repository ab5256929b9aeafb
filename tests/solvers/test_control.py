"""The error bar's bookkeeping, on passes whose differences are given; and the limits of a real run."""

import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import codecay
from codecay import SolverError
from codecay.solvers.conservative import integration, resolution
from codecay.solvers.conservative.control import Control
from codecay.solvers.conservative.passes import Difference
from codecay.solvers.conservative.resolution import Budget, Resolution

BENCH = Path(__file__).parents[2] / "configs/bench.yaml"


def scripted(finals, path=0.0, failing=(), tabulated=False, thermal_for=0.0):
    """Each comparison finds the next of these differences; past the last, the budget is spent."""
    finals, tried = list(finals), []

    def run(resolution):
        tried.append(resolution)
        if not finals:
            raise SolverError("budget-spent", "Spent.", "")
        if len(tried) in failing:
            raise SolverError("stepper-failed", "Stopped.", "")
        integration = SimpleNamespace(budget=Budget(1e-3), tabulated=tabulated, resolution=resolution)
        errors = {"omitted": 0.0, "end_error": 0.0}
        return SimpleNamespace(
            resolution=resolution, integration=integration, thermal_for=thermal_for, **errors
        )

    return Control(1e-3, run, lambda *_: Difference(np.zeros(1), finals.pop(0), path, 0.0))


def test_passes_are_refined_until_two_agree():
    control = scripted([3e-3, 2e-4, 0.0])
    control.converge()
    assert len(control.passes) == 3 and control.bar == pytest.approx(np.hypot(2e-4, 2.5e-4))
    assert np.all(np.diff([one.resolution.nodes for one in control.passes]) > 0)


def test_only_the_second_pass_skips_what_the_first_found_thermal():
    control = scripted([3e-3, 2e-4, 0.0], thermal_for=1.5)
    control.converge()
    assert [one.resolution.start for one in control.passes] == [0, -1.5, 0.5]


def test_a_pass_that_fails_is_tried_on_finer_grids_but_not_for_ever():
    control = scripted([2e-4], failing=(1, 2))
    control.converge()
    assert control.passes[0].resolution == Resolution.first(1e-3).finer().finer()
    with pytest.raises(SolverError, match="Stopped"):
        scripted([2e-4], failing=(1, 2, 3)).converge()


@pytest.mark.parametrize(
    ("finals", "passes", "listed"), [([3e-3], 3, False), ([1e-2, 1e-2], 2, True), ([1e-2, 1e-4], 3, False)]
)
def test_tables_give_way_to_lists_if_one_more_pass_would_not_do_and_they_are_the_cause(
    finals, passes, listed
):
    control = scripted([*finals, 2e-4, 0.0], tabulated=True)
    control.converge()
    assert [one.resolution.listed for one in control.passes] == [listed] * passes


def test_a_failure_offers_an_accuracy_with_a_margin():
    with pytest.raises(SolverError, match=r"Its error was 0\.004 ") as caught:
        scripted([5e-2, 4e-3]).converge()
    assert caught.value.outcome == "budget-spent"
    assert float(re.search(r"accuracy of (\S+)", caught.value.remedy)[1]) > 2 * 4.1e-3


def test_a_difference_that_vanishes_by_chance_is_not_believed():
    control = scripted([5e-2, 5e-2, 0.0, 0.0])
    control.converge()
    assert len(control.passes) == 5 and control.bar == pytest.approx(np.hypot(5e-4, 2.5e-4))


def test_an_error_only_along_the_way_gets_one_more_pass_and_then_a_warning(caplog):
    control = scripted([1e-4, 1e-4, 1e-4], path=0.1)
    control.converge()
    assert len(control.passes) == 3 and "along the way" in caplog.text


def test_tables_beyond_the_memory_are_refused(monkeypatch):
    monkeypatch.setattr(integration, "free_memory", lambda: 1e5)
    monkeypatch.setattr(integration, "_MODEST", 0)
    with pytest.raises(SolverError, match="of memory is free"):
        codecay.run(BENCH, set={"lambda_AB": 1})


def test_a_pass_that_uses_up_its_budget_is_a_named_failure(monkeypatch):
    monkeypatch.setattr(resolution, "WORK", 1e7)
    with pytest.raises(SolverError, match="used up its budget of work") as caught:
        codecay.run(BENCH, set={"lambda_AB": 1})
    assert caught.value.outcome == "budget-spent" and "accuracy" not in caught.value.remedy


def test_snapshots_that_fail_do_not_cost_the_abundance(monkeypatch, tmp_path):
    result = codecay.run(BENCH, set={"lambda_AB": 1, "output.snapshots": [2, 200]})
    monkeypatch.setattr(integration, "MOST_STEPS", 0)
    saved = codecay.load(result.save(tmp_path))
    assert saved.omega_h2 == result.omega_h2 and [shot.x for shot in saved.snapshots["A"]] == [2]
    assert "spectrum of A is left out" in " ".join(saved.warnings)
