"""Files of format 1 must load for ever. The run's tables are thinned, to keep them small."""

from pathlib import Path

import pytest

import codecay
from codecay.job import Job

KEPT = Path(__file__).parent / "format_1"


def test_a_run_folder_loads():
    result = codecay.load(KEPT / "run")
    assert (result.omega_h2, result.omega_h2_MB) == (0.1263440711957289, 0.1200001076101804)
    assert result.species["A"].omega_h2 == result.omega_h2
    assert (result.yields["x"][5], result.yields["Y_A"][5]) == (100, 3.27206933410295e-10)
    assert [(shot.x, shot.f.size) for shot in result.snapshots["B"]] == [(150, 5), (200, 4)]


def test_its_configuration_gives_the_same_result():
    kept, again = codecay.load(KEPT / "run"), codecay.run(KEPT / "run/config.yaml")
    assert again.omega_h2 == pytest.approx(kept.omega_h2, abs=kept.omega_h2_error + again.omega_h2_error)


def test_a_configuration_keeps_its_meaning():
    job = Job(KEPT / "config.yaml")
    point = job.point(0.5)
    assert [species.mass for species in point.sector.species] == [100, 300, 99.5, 0, 0]
    conversion, elastic, annihilation, *decays = point.sector.processes
    assert (conversion.M2.scale, conversion.weight, elastic.weight) == (0.25, 0.5, 2)
    assert annihilation.sigma_v.scale == pytest.approx(8.5666e-10, rel=1e-4)
    assert [decay.width for decay in decays] == [2e-20, 1e-15]
    assert (point.T_initial, job.bounds, job.dof.h) == (1000, (0.1, 1), (70, 80))
