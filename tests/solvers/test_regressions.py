"""Valid sectors that are hard to finish, against reference values: tests/hard/regressions."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import codecay
from codecay import api
from codecay.job import Job
from codecay.solvers import thermal
from codecay.solvers.conservative import control
from codecay.solvers.conservative.reference import Reference
from codecay.storage.store import TableStore

FOLDER = Path(__file__).parents[1] / "hard/regressions"


def run(name, values=None):
    return codecay.run(FOLDER / f"{name}.yaml", values)


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("name", "omega_h2"),
    [
        ("rate-switches-on", 0.114963),  # from a start below the switch
        ("singlet-drag", 0.6306),  # from typed elastic processes
        ("three-to-two-decaying", 0),
        ("vanishing-relic", 6.45886),  # the MB value
        # From runs that are ten times more accurate.
        ("frozen-front", 0.449015),
        ("held-bosons-at-mu-zero", 0.0885687),
        ("held-species-apart", 1.3889e6),
        ("hot-inverse-decay", 63438),
        ("secluded-wimp", 0.0416262),
        ("spectrum-peak", 59392.1),
        ("spectrum-wavy", 0.208578),
        ("stuck-at-start-three-species", 0.0902217),
        ("three-to-two-late", 0.286076),
        ("threshold-alone", 18.0807),
        ("threshold-far-below-T", 0.0313616),
        slow("bosons-above-their-ground-state", 9.3642e-3),
        slow("condensate-secluded", 0.123195),
        slow("stranded-slow-particles", 360437),
        # From the default accuracy, so these only guard against a change.
        ("catalysed-conversion", 9.3341e-3),
        ("condensate-remedy", 0.156345),  # from three passes; a start at x = 10 is 1.3% off
        ("condensate-sommerfeld", 0.159665),
        ("held-bosons-near-critical", 9.28935e-4),
        ("ringing-through-a-conversion", 0.072244),  # from twice the nodes
        ("stimulated-peak", 1.1847e6),  # from twice the nodes
        ("made-by-hot-tails", 44110),  # from twice the nodes
        ("scattering-on-cold-bosons", 0.66816),  # from 1.7 times the nodes
        ("stuck-at-start-six-species", 33.052),
        ("conserved-while-converting", 4.6334e6),
        slow("slow-behind-a-threshold", 14.480),
    ],
)
def test_the_abundance(name, omega_h2):
    assert run(name).omega_h2 == approx(omega_h2, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "omega_h2"),  # from runs that are ten times more accurate
    [
        ("bosons-in-balance", 0.44362),
        ("cold-core", 2.68380e6),
        ("cold-source", 1.40631),
        ("condensate-by-drag", 0.039098),
        ("conjugates-alike", 0.421669),
        ("held-condensate", 0.127885),
        ("hot-splitting", 1.51742),
        ("light-gas-nears-its-mass", 249875),
        ("slow-before-an-inverse-decay", 0.0122989),
        ("slow-before-the-start", 1396.81),
        ("tail-by-drag", 2.00118),
        ("tail-by-grazing", 0.088058),
        ("tail-by-hot-partner", 2.15157),
        ("tail-by-three-to-two", 1.16491),
        ("three-bosons", 0.0191293),
        ("three-body-in-balance", 444852),
        ("threshold-beside-hot-particles", 0.445266),
        slow("front-beside-a-heavy-partner", 40919.7),
        slow("made-by-hot-particles", 0.0382981),
        slow("parent-of-thermal-bosons", 1.56805e6),
        slow("secluded-with-statistics", 0.112096),
        slow("slow-behind-a-capped-threshold", 0.545887),
    ],
)
def test_a_few_passes_are_right_within_their_bar(name, omega_h2, monkeypatch):
    monkeypatch.setattr(control, "MOST_PASSES", 3)
    result = run(name)
    assert result.omega_h2 == approx(omega_h2, abs=result.omega_h2_error)


def test_a_relic_that_the_plasma_feeds_through_a_tail():
    """Inverse decays add nothing to B, but supply its fastest particles, and so the A that those make."""
    result = run("benchmark-fine", {"solver.accuracy": 1e-3})
    assert result.omega_h2 == approx(1.43111e-7, rel=1e-4, abs=0)  # from a run at 1e-4


@pytest.mark.parametrize(
    ("name", "values", "Y"),
    [
        ("inflaton-branching", {}, 1.195e-12),
        ("inflaton-ultraviolet", {"Ti": 1e5, "Y0": 1e9}, 1.00064e-14),
    ],
)
def test_a_yield_after_reheating_by_a_species(name, values, Y):
    assert approx(Y, rel=1e-3, abs=0) == run(name, values).species["chi"].Y


@pytest.mark.parametrize("accuracy", [1e-3, 1e-4])
def test_a_threshold_with_a_bath_partner_converges(accuracy):
    result = run("semi-annihilation-alone", {"solver.accuracy": accuracy})
    assert result.omega_h2 == approx(3.40979, abs=result.omega_h2_error)  # 0.2.0's, at 3e-5


def test_and_with_that_partner_s_statistics():
    values = {"model.species.phi.statistics": "bose"}
    result, finer = (run("semi-annihilation-alone", values | {"solver.accuracy": a}) for a in (1e-3, 1e-4))
    assert result.omega_h2 == approx(finer.omega_h2, abs=result.omega_h2_error)


def test_a_sum_that_is_conserved_has_no_equilibrium_to_start_from():
    """Not even once A is so rare that only B is left, and A still turns into it at once."""
    job = Job(FOLDER / "conserved-while-converting.yaml")
    assert Reference(thermal.prepare(api.problem(job, job.nominal, TableStore()))).equilibrium == 0


def test_a_minor_relic_keeps_its_faint_parent():
    assert approx(2.546e-36, rel=0.1, abs=0) == run("rare-descendant").species["B"].Y


@pytest.mark.parametrize("method", ["thermal", "conservative"])
def test_relativistic_species_share_an_asymmetry_by_their_numbers(method):
    """Both have one chemical potential when they part. E has a third of the states, and is a little slow."""
    species = run("shared-asymmetry", {"solver.method": method}).species
    assert approx([5.764e-12, 2.2449e-11], rel=1e-3, abs=0) == [species["E"].Y, species["F"].Y]


def test_freeze_in_during_reheating_by_a_species():
    yields = run("inflaton-decay").yields
    row = np.argmin(abs(yields["x"] - 3000))
    assert [yields["Y_chi"][row] / 1.48452e-12, yields["T_chi"][row]] == approx([1, 0.133508], rel=1e-3)


@pytest.mark.parametrize("accuracy", [1e-2, 3e-3, 1e-4])
@pytest.mark.parametrize("switch", ["step(100 - T)", "step(20 - T)"])
def test_a_rate_that_heats_the_plasma_as_it_switches_on(switch, accuracy):
    always, switched = (
        run(
            "rate-switches-on",
            {"model.processes.0.sigma_v": f"2.2e-26 * {factor} cm3/s", "solver.accuracy": accuracy},
        )
        for factor in (1, switch)
    )
    assert switched.omega_h2 == approx(always.omega_h2, abs=switched.omega_h2_error + always.omega_h2_error)


def test_a_parent_that_has_decayed_leaves_nothing_for_later():
    result = run("parent-decays-early")
    cold = {name: column[result.yields["T"] < 0.8] for name, column in result.yields.items()}
    assert cold["Y_E"] == approx(cold["Y_E_MB"], abs=1e-18)
    assert not result.late_energy and not [one for one in result.warnings if "nucleosynthesis" in one]
