"""Sectors at resonances and thresholds, with light mediators, or with a late decay: tests/hard."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import codecay
from codecay import api
from codecay.job import Job
from codecay.solvers import thermal
from codecay.solvers.conservative import passes
from codecay.solvers.conservative.reference import Reference
from codecay.solvers.conservative.resolution import Budget, Resolution
from codecay.storage.store import TableStore

HARD = Path(__file__).parents[1] / "hard"


def run(name, accuracy=1e-3):
    result = codecay.run(HARD / f"{name}.yaml", set={"solver.accuracy": accuracy, "output.snapshots": []})
    assert 0 < result.omega_h2_error <= accuracy * result.omega_h2
    return result


@pytest.mark.parametrize(
    "name", ["conversion", "light-mediator", "light-mediator-sommerfeld", "resonance", "threshold-decay"]
)
def test_a_result_meets_the_accuracy(name):
    assert run(name).omega_h2 > 0


def test_the_singlet_below_the_higgs_pole():
    result = run("singlet-62")
    assert result.omega_h2 == pytest.approx(0.22385, rel=1e-3)
    assert result.summary["details"]["x_start"] > 0.5  # no rate is ever fast, but 50 collisions are to come


def test_a_light_mediator_keeps_its_parent_in_equilibrium_before_freeze_out():
    """The softest mediators set the temperature, and a Boltzmann factor magnifies its error."""
    result = run("light-mediator")
    early = abs(result.yields["x"] - 14) < 4
    assert result.yields["Y_chi"][early] == pytest.approx(result.yields["Y_chi_eq"][early], rel=2e-3)
    assert not [warning for warning in result.warnings if "along the way" in warning]


@pytest.mark.parametrize("accuracy", [1e-2, 1e-3, 1e-5])
def test_a_late_decay_of_little_energy_has_a_result_and_a_warning(accuracy):
    result = run("superwimp", accuracy)
    assert result.omega_h2 == pytest.approx(0.1174, abs=5e-5 + result.omega_h2_error)
    assert any("nucleosynthesis" in warning for warning in result.warnings)
    assert any("1 keV" in warning for warning in result.warnings) == (
        accuracy < 2e-3
    )  # of the plasma's energy


@pytest.mark.parametrize("start", [0.5, 0.75])
@pytest.mark.parametrize(
    ("point", "omega_h2"),
    [
        ((2.119388, 2.067566, 6.86558e-21, 0.865292, 0.219926), 1.2061e-5),
        ((9.637486, 7.373922, 1.167465e-23, 1.516263, 0), 6.8031e-7),
    ],
)
def test_ringing_does_not_grow_in_a_cold_gas_far_commoner_than_the_relic(point, omega_h2, start):
    """Wherever their windows fall, two passes are right within their bar. The values are from the finest."""
    names = "m_A", "m_B", "Gamma_B", "lambda_AB", "lambda_Bh"
    job = Job({"model": "codecay", "parameters": dict(zip(names, point, strict=True))})
    reference = Reference(thermal.prepare(api.problem(job, job.nominal, TableStore())))
    first = replace(Resolution.first(1e-3), start=start)
    coarse, fine = (
        passes.run(reference, Budget(1e-3), 0, 1e4, None, one).pieces[-1].omega_h2.sum()
        for one in (first, first.finer())
    )
    assert fine == pytest.approx(omega_h2, rel=1e-3)
    assert abs(fine - omega_h2) < np.hypot(fine - coarse, 2.5e-4 * fine)


def test_a_small_difference_is_all_that_lasts():
    result = run("small-difference")
    assert 1.01 < result.entropy_growth < 1.1
    difference = result.species["p"].Y - result.species["a"].Y
    assert difference == pytest.approx(4e-13 / result.entropy_growth, rel=1e-3, abs=0)
    assert result.species["a"].Y / difference < 0.05


def test_the_default_start_is_early_enough_for_what_only_phase_space_remembers():
    processes = [
        {"reaction": "phi <-> chi chi", "width": 8.35e-16},
        {"reaction": "phi <-> bath", "width": 4.608e-13},
    ]
    model = {"species": {"chi": {"mass": 5.89054}, "phi": {"mass": 12.4524}}, "processes": processes}
    low, default, high = (
        codecay.run({"model": model, "cosmology": cosmology})
        for cosmology in ({"T_initial": 58.9054}, {}, {"T_initial": 5890.54})
    )
    assert low.omega_h2_MB == pytest.approx(high.omega_h2_MB, rel=1e-3)
    assert abs(low.omega_h2 - high.omega_h2) > low.omega_h2_error + high.omega_h2_error
    assert default.omega_h2 == pytest.approx(high.omega_h2, abs=default.omega_h2_error)


def test_the_last_default_snapshot_comes_after_production():
    species = {"X": {"mass": 1000, "bath": True}, "chi": {"mass": "7 keV", "states": 2, "initial": "absent"}}
    model = {"m_ref": 1000, "species": species, "processes": [{"reaction": "X <-> chi chi", "width": 5e-15}]}
    result = codecay.run({"model": model, "cosmology": {"dof": {"g": 106.75, "h": 106.75}}})
    shot = result.snapshots["chi"][-1]
    q = shot.p * shot.x / 1000
    number, momentum = (np.trapezoid(q**power * shot.f, q) for power in (2, 3))
    assert number / np.pi**2 / (2 * np.pi**2 / 45 * 106.75) == pytest.approx(
        result.species["chi"].Y, rel=5e-3
    )
    assert momentum / number == pytest.approx(2.5, rel=5e-3)


@pytest.mark.parametrize(("m_phi", "omega_h2"), [(293.002, 61.458), (600, 1.43863e7)])
def test_a_fast_decay_and_its_inverse_with_nothing_elastic(m_phi, omega_h2):
    """The values are from grids of at least twice the nodes."""
    width = 0.00894248**2 * m_phi * np.sqrt(1 - 4 * 142.942**2 / m_phi**2) / (32 * np.pi)
    processes = [
        {"reaction": "phi <-> chi chi", "width": width},
        {"reaction": "phi <-> bath", "width": 1.45642e-11 * m_phi},
    ]
    model = {"m_ref": 142.942, "species": {"chi": {"mass": 142.942}, "phi": {"mass": m_phi}}}
    result = codecay.run({"model": model | {"processes": processes}})
    assert result.omega_h2 == pytest.approx(omega_h2, abs=result.omega_h2_error)
