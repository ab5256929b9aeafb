import math
from pathlib import Path

import pytest

import codecay
from codecay.errors import SolverError
from codecay.solvers.tuning import tune

BENCH = Path(__file__).parents[2] / "configs/bench.yaml"


def test_a_power_law_takes_few_solves():
    asked = []

    def abundance(g):
        asked.append(g)
        return 0.3 / g**2 + 0.01

    assert tune("g", abundance, 0.12, (1e-3, 30), 1e-5, lambda g: 0.31 / g**2) == pytest.approx(
        1.651446, rel=1e-5
    )
    assert len(asked) <= 6


def test_both_sides_of_a_dip_between_the_surveys_points_are_found(caplog):
    def abundance(m):
        return 0.01 + 100 * math.log(m / 62) ** 2

    assert tune("m", abundance, 0.12, (10, 1000), 1e-6, abundance) == pytest.approx(
        62 * math.exp(-(0.0011**0.5))
    )
    assert "2 values of m" in caplog.text


def test_a_misleading_survey_is_overruled():
    assert tune("g", lambda g: g, 0.12, (-1, 1), 1e-6, lambda g: 30 * g + 20) == pytest.approx(0.12, rel=1e-5)


def test_an_unreachable_target_names_the_reach():
    with pytest.raises(SolverError, match="reaches 2 to 5") as caught:
        tune("g", lambda g: g, 0.12, (2, 5), 1e-6, lambda g: 1.02 * g)
    assert caught.value.outcome == "target-unreachable"


def test_an_unreachable_target_names_the_relic_in_the_way():
    model = {
        "species": {"X": {"mass": 100}, "Z": {"mass": 50}},
        "processes": [
            {"reaction": "X X <-> bath", "sigma_v": "a GeV^-2"},
            {"reaction": "Z Z <-> bath", "sigma_v": "1e-11 GeV^-2"},
        ],
    }
    with pytest.raises(SolverError, match="Most of that is Z"):
        codecay.run({"model": model, "tune": {"parameter": "a", "range": [1e-9, 1e-8]}})


def test_a_jump_is_no_root():
    with pytest.raises(SolverError, match="jumps"):
        tune("g", lambda g: 1 if g < 3 else 0.01, 0.12, (2, 5), 1e-6, lambda g: 1 if g < 3 else 0.01)


def test_against_phase_space():
    result = codecay.run(BENCH, set={"tune.against": "phase-space"})
    assert result.omega_h2 == pytest.approx(0.12, rel=5e-4)
    assert result.omega_h2_MB < 0.115
