"""Single passes through phase space: what they cost, and where they hand back to the moments."""

from pathlib import Path

import pytest

from codecay import api
from codecay.errors import SolverError
from codecay.job import Job
from codecay.solvers import thermal
from codecay.solvers.conservative import driver
from codecay.solvers.conservative.forecast import Forecast
from codecay.solvers.conservative.passage import Passage
from codecay.solvers.conservative.precision import Precision
from codecay.solvers.history import ln_s_end
from codecay.tables.store import TableStore

CONFIGS = Path(__file__).parents[2] / "configs"


def forecast(name, values):
    job = Job(CONFIGS / f"{name}.yaml", values)
    return Forecast(*thermal.prepare(api.problem(job, job.nominal, TableStore())))


def test_a_process_that_slows_steeply_leaves_no_rounding_for_the_stepper_to_chase():
    """A A <-> B B slows by orders of magnitude within this window, and is still far faster than H."""
    ahead = forecast("bench", {"m_A": 4, "m_B": 3, "Gamma_B": 1e-21, "lambda_AB": 2.7, "lambda_Bh": 0})
    precision = Precision(8e-6)
    passage = Passage(ahead, precision, ahead.start(precision, 6.5))
    passage.advance(ln_s_end(ahead.network))
    assert len(passage.stretches[0].ln_a) < 200
    expected = ahead.history.at(passage.now.ln_s).Y[0, 1]
    assert passage.now.Y[0, 1] == pytest.approx(expected, rel=2e-5)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("resonance", {"m_S": 59.9, "lambda": 1.65e-3}),
        ("bench", {"m_A": 152.55, "m_B": 152.85, "Gamma_B": 1.5e-11, "lambda_AB": 0.15, "lambda_Bh": 0.34}),
    ],
)
def test_a_process_that_dies_out_is_followed_to_its_end(name, values):
    ahead, precision = forecast(name, values), Precision(4e-4)
    free, held = (driver._run(ahead, x, precision, None).pieces[-1].omega_h2.sum() for x in (0, 300))
    assert free == pytest.approx(held, rel=precision.settled)


@pytest.mark.parametrize(
    ("m_A", "m_B", "lambda_AB", "starts"),
    [(2.5686, 2.4302, 4, (19.2, 22)), (1.2286, 1.1244, 2.765, (17.5, 20))],
)
def test_no_grid_cuts_a_frozen_tail_that_can_react_with_the_bulk(m_A, m_B, lambda_AB, starts):
    """From the earlier start, a window ends while B B -> A A freezes out; from the later, after that."""
    point = {"m_A": m_A, "m_B": m_B, "Gamma_B": 1e-20, "lambda_AB": lambda_AB, "lambda_Bh": 0}
    ahead, precision, found = forecast("bench", point), Precision(4e-4), []
    ln_s = ahead.network.ln_s(45)
    for x_start in starts:
        passage = Passage(ahead, precision, ahead.start(precision, x_start))
        passage.populations(ln_s, ln_s)
        found.append(passage.history().at(ln_s).Y[0, 0])
    assert found[0] == pytest.approx(found[1], rel=precision.target, abs=0)


def test_an_error_only_along_the_way_is_a_warning(monkeypatch):
    right = api.run(CONFIGS / "bench.yaml", set={"lambda_AB": 1})
    monkeypatch.setattr(driver, "_MOST_PASSES", 2)
    monkeypatch.setattr(driver, "_PATH_ERROR", 1e3)
    result = api.run(CONFIGS / "bench.yaml", set={"lambda_AB": 1})
    assert result.omega_h2 == right.omega_h2 and "along the way" in result.warnings[0]
    monkeypatch.setattr(driver, "_PATH_SHARE", 1e3)
    with pytest.raises(SolverError, match="still moves"):
        api.run(CONFIGS / "bench.yaml", set={"lambda_AB": 1})
