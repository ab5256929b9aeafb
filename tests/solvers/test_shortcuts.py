"""What a run leaves out to save time, against runs that leave nothing out."""

from pathlib import Path

import numpy as np
import pytest
import yaml
from pytest import approx

import codecay
from codecay.solvers import thermal
from codecay.solvers.conservative import integration, start, streaming

ROOT = Path(__file__).parents[2]
BENCH, POINT = ROOT / "configs/bench.yaml", {"lambda_AB": 1.32849}


def agree(one, other):
    return one.omega_h2 == approx(other.omega_h2, abs=one.omega_h2_error)


def many_baths(masses, scattering):
    species = {"chi": {"mass": 100}} | {f"f{k}": {"mass": m, "bath": True} for k, m in enumerate(masses)}
    processes = []
    for k in range(len(masses)):
        processes += [
            {"reaction": f"chi chi <-> f{k} f{k}", "M2": 0.004 * (1 + k % 3) / len(masses)},
            {"reaction": f"chi f{k} <-> chi f{k}", "M2": scattering * (1 + k % 2) / len(masses)},
        ]
    return {"model": {"species": species, "processes": processes}}


@pytest.mark.parametrize(
    "masses", [np.linspace(1, 1.5, 16), np.linspace(85, 110, 16), np.geomspace(0.01, 105, 16)]
)
def test_a_few_reactions_stand_for_many(masses, monkeypatch):
    config = many_baths(masses.tolist(), 1e-7)
    reduced = codecay.run(config)
    monkeypatch.setattr(thermal, "merged", lambda network: network)
    whole = codecay.run(config)
    assert "reactions stand for all 32" in reduced._log.text and "stand for" not in whole._log.text
    assert agree(reduced, whole) and reduced.omega_h2_MB == approx(whole.omega_h2_MB, rel=5e-5)
    assert reduced.omega_h2_standard == approx(whole.omega_h2_standard, rel=2e-4)  # its steps are loose
    assert reduced.species["chi"].x_kinetic == approx(whole.species["chi"].x_kinetic, rel=1e-3)
    assert list(reduced.rates) == list(whole.rates)
    early = [np.searchsorted(one.rates["x"], 10) for one in (reduced, whole)]
    for label, column in whole.rates.items():
        assert reduced.rates[label][early[0]] == approx(column[early[1]], rel=1e-3)


def test_the_standard_calculation_lists_the_scattering_that_it_does_without(monkeypatch):
    config = many_baths([1.0, 30.0], 1e-3) | {"solver": {"method": "standard"}}
    reduced = codecay.run(config)
    monkeypatch.setattr(thermal, "without_idle", lambda problem: problem)
    whole = codecay.run(config)
    assert agree(reduced, whole) and list(reduced.rates) == list(whole.rates)
    assert reduced.rates["chi f0 <-> chi f0"] == approx(whole.rates["chi f0 <-> chi f0"], rel=1e-4)


def test_the_second_pass_skips_only_what_is_thermal(monkeypatch):
    """The benchmark's yields leave the MB ones by 1e-3 at x = 110."""
    shortened = codecay.run(BENCH, POINT)
    monkeypatch.setattr(start, "confirmed", lambda *_: 0.0)
    whole = codecay.run(BENCH, POINT)
    assert whole.summary["details"]["x_start"] < 15 and 50 < shortened.summary["details"]["x_start"] < 100
    assert shortened.omega_h2 == approx(whole.omega_h2, rel=5e-5)
    assert shortened.yields["Y_A"] == approx(whole.yields["Y_A"], rel=5e-4, abs=0)


def test_halved_windows_give_the_same(monkeypatch):
    usual = codecay.run(BENCH, POINT)
    monkeypatch.setattr(integration, "_LARGE", 0)
    halved = codecay.run(BENCH, POINT)
    assert halved.omega_h2 != usual.omega_h2 and agree(halved, usual)


def test_a_spectrum_that_is_read_early_is_the_one_that_streams(monkeypatch):
    early = codecay.run(BENCH, POINT).spectra["A"]
    monkeypatch.setattr(streaming, "x_shaped", streaming.x_free)
    late = codecay.run(BENCH, POINT).spectra["A"]
    bulk = late.q**3 * late.f > 0.1 * (late.q**3 * late.f).max()
    assert np.interp(late.q[bulk], early.q, early.f) == approx(late.f[bulk], rel=3e-3, abs=0)


def test_reactions_far_above_the_rate_cap_distort_nothing():
    """The cap leaves the decay 1e-8 out of balance. At its full rate, that would be 1e6 events an e-fold."""
    species = {"A": {"mass": 100}, "B": {"mass": 110}, "b": {"mass": 0, "bath": True}}
    processes = [
        {"reaction": "B <-> A b", "width": 0.1},
        {"reaction": "B B <-> bath", "sigma_v": "1e-24 cm3/s"},
        {"reaction": "A bath <-> A bath", "drag": "1e-6 * T^2"},
    ]
    result = codecay.run({"model": {"species": species, "processes": processes}})
    assert result.summary["details"].get("x_start", np.inf) > 1e4
    assert result.omega_h2 == approx(result.omega_h2_standard, rel=5e-4)


def test_held_species_keep_their_share_of_an_asymmetry():
    """A conversion that went without its conjugate would give B an asymmetry of 1e-6 of its number."""
    config = yaml.safe_load(
        (ROOT / "tests/hard/regressions/conjugates-alike.yaml").read_text(encoding="utf-8")
    )
    for name in "ABC":
        config["model"]["species"][name]["kinetic_equilibrium"] = True
    result = codecay.run(config)
    assert result.summary["details"] and result.omega_h2 == approx(result.omega_h2_MB, rel=0.01)
