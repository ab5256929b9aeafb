"""A result that depends on the initial temperature says so."""

import pytest

import codecay
from codecay.solvers import beginning

HELD = {"kinetic_equilibrium": True}


def run(species, processes, **rest):
    model = {"species": species, "processes": processes}
    return codecay.run({"model": model, "solver": {"method": "thermal"}, **rest})


@pytest.mark.parametrize("light", [0.01, 0.045, 1])
def test_a_light_first_species_does_not_begin_the_run_within_freeze_out(light):
    species = {"phi": {"mass": light, "bath": True}, "chi": {"mass": 100} | HELD}
    processes = [{"reaction": "chi chi <-> phi phi", "M2": 0.004}]
    result, right = run(species, processes), run(species, processes, cosmology={"T_initial": 1e4})
    assert result.omega_h2 == pytest.approx(right.omega_h2, abs=result.omega_h2_error)
    assert not result.warnings and not right.warnings


def test_coannihilation_alone_keeps_the_initial_difference(monkeypatch):
    species = {"a": {"mass": 100} | HELD, "b": {"mass": 101} | HELD}
    processes = [{"reaction": "a b <-> bath", "sigma_v": "1e-25 cm3/s"}]
    (warning,) = run(species, processes).warnings
    assert "depends on T_initial = 1e+04 GeV" in warning
    monkeypatch.setattr(beginning, "evolve", None)  # with no conserved number there is no need to solve again
    assert not run(species, [*processes, {"reaction": "a a <-> bath", "sigma_v": "1e-26 cm3/s"}]).warnings


def test_an_absent_species_that_thermalises_at_every_temperature_needs_no_start():
    processes = [{"reaction": "chi chi <-> bath", "sigma_v": "2.2e-26 cm3/s"}]
    absent, thermal = (
        run({"chi": {"mass": 100} | HELD | own}, processes) for own in ({"initial": "absent"}, {})
    )
    assert absent.omega_h2 == pytest.approx(thermal.omega_h2, rel=1e-4)
