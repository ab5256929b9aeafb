"""Other sectors than the benchmark: limits, the examples, warnings, and a seeded part of the sweep."""

from pathlib import Path

import numpy as np
import pytest

import codecay
from tests.benchmarks import stress

CONFIGS = Path(__file__).parents[2] / "configs"
BATH = {"mass": 0, "bath": True}


def run(species, processes, **rest):
    return codecay.run({"model": {"species": species, "processes": processes}, **rest})


@pytest.mark.parametrize("name", stress.EXAMPLES)
def test_examples_meet_the_accuracy_with_resolved_snapshots(name):
    result = codecay.run(CONFIGS / f"{name}.yaml")
    assert 0 < result.omega_h2_error <= 1e-3 * result.omega_h2
    assert all(shots and all((shot.f >= 0).all() for shot in shots) for shots in result.snapshots.values())
    assert not [warning for warning in result.warnings if "snapshot" in warning]


@pytest.mark.slow
@pytest.mark.parametrize(
    "point", list(stress.benchmark_points(12, seed=1)), ids=lambda point: f"{point[1]['m_A']:.0f}"
)
def test_error_bar_holds_at_random_points(point):
    run, finer = (stress.solve(*point, accuracy) for accuracy in (1e-3, 1e-4))
    assert abs(run["omega_h2"] - finer["omega_h2"]) <= run["error"] <= 1e-3 * run["omega_h2"]


@pytest.mark.parametrize(
    "processes",
    [
        [{"reaction": "chi chi <-> chi~ nu", "M2": 0.05}],
        [{"reaction": "chi chi~ <-> bath", "sigma_v": "1e-25 * v_lab^2 cm3/s"}],
        [{"reaction": "chi chi~ <-> nu nu", "M2": "1e4 / ((s - 210^2)^2 + (210^2 * 1e-4)^2)"}],
    ],
    ids=["semi-annihilation", "p-wave", "resonance"],
)
def test_fast_scattering_on_the_plasma_is_kinetic_equilibrium(processes):
    chi, elastic = {"mass": 100, "self_conjugate": False}, {"reaction": "chi nu <-> chi nu", "M2": 1e-3}
    held = run({"chi": chi | {"kinetic_equilibrium": True}, "nu": BATH}, processes)
    free = run({"chi": chi, "nu": BATH}, [*processes, elastic], solver={"x_start": 10})
    assert free.omega_h2 == pytest.approx(held.omega_h2, abs=free.omega_h2_error)
    assert abs(run({"chi": chi, "nu": BATH}, processes).omega_h2 / held.omega_h2 - 1) > 0.02


def test_coannihilation_has_the_effective_cross_section():
    """Griest and Seckel, 1991: two species of one mass in balance are one with twice the states."""
    one = run(
        {"a": {"mass": 100, "states": 2, "kinetic_equilibrium": True}},
        [{"reaction": "a a <-> bath", "sigma_v": "2e-26 cm3/s"}],
    )
    two = run(
        {"a": {"mass": 100, "kinetic_equilibrium": True}, "b": {"mass": 100}, "nu": BATH},
        [{"reaction": "a b <-> bath", "sigma_v": "4e-26 cm3/s"}, {"reaction": "a nu <-> b nu", "M2": 1e-3}],
        solver={"x_start": 10},
    )
    assert two.omega_h2 == pytest.approx(one.omega_h2, abs=two.omega_h2_error)


def test_a_late_decay_hands_on_its_number():
    parent, freeze_out = (
        {"mass": 100, "kinetic_equilibrium": True},
        {"reaction": "X X <-> bath", "sigma_v": "1e-26 cm3/s"},
    )
    stable = run({"X": parent}, [freeze_out])
    decayed = run(
        {"X": parent, "chi": {"mass": 10, "initial": "absent"}},
        [freeze_out, {"reaction": "X <-> chi chi", "width": 1e-27}],
    )
    assert decayed.omega_h2 == pytest.approx(2 * 10 / 100 * stable.omega_h2, rel=1e-3)
    assert decayed.species["X"].omega_h2 == 0
    assert not decayed.late_energy  # the plasma gets none of it


def test_a_narrow_shell_streams_freely():
    result = run(
        {"chi": {"mass": 1, "initial": {"f": "1e-8 * exp(-(p / T - 3)^2 / 0.09)"}}},
        [],
        cosmology={"dof": {"g": 80, "h": 80}, "T_initial": 1, "backreaction": False},
        output={"snapshots": [10]},
    )
    shot = result.snapshots["chi"][0]
    assert shot.f == pytest.approx(1e-8 * np.exp(-((10 * shot.p - 3) ** 2) / 0.09), abs=2e-10)


def test_a_resonance_that_burns_a_deep_tail_is_not_handed_back_early():
    result = codecay.run(
        CONFIGS / "resonance.yaml", set={"m_S": 55.085, "lambda": 7.74e-4, "solver.accuracy": 1e-2}
    )
    whole = {"solver.x_start": 8, "solver.x_end": 300, "solver.accuracy": 3e-3}
    followed = codecay.run(CONFIGS / "resonance.yaml", set={"m_S": 55.085, "lambda": 7.74e-4} | whole)
    assert pytest.approx(followed.species["S"].Y, rel=1e-2, abs=0) == result.species["S"].Y
    assert result.omega_h2 > 1.05 * result.omega_h2_MB


def test_a_late_start_is_counted_in_the_error_bar():
    point = {"lambda_AB": 1.32849}
    right, late = (
        codecay.run(CONFIGS / "bench.yaml", set=point | extra) for extra in ({}, {"solver.x_start": 300})
    )
    assert 0.02 < abs(late.omega_h2 / right.omega_h2 - 1) < late.omega_h2_error / right.omega_h2
    assert any("x_start" in warning for warning in late.warnings)


def test_warnings_come_when_an_assumption_fails_and_only_then():
    def warnings(**values):
        return " ".join(
            codecay.run(
                CONFIGS / "bench.yaml", set={"lambda_AB": 1, "solver.method": "thermal"} | values
            ).warnings
        )

    assert not warnings()
    assert "Quantum statistics" in warnings(lambda_Bh=0)
    assert "A is said to start in equilibrium" in warnings(lambda_Bh=0)
    assert "after nucleosynthesis begins: B <-> bath" in warnings(Gamma_B=1e-26)


@pytest.mark.parametrize("x_start", [17, 18, 19])
def test_a_trickle_through_a_very_fast_decay_keeps_its_size(x_start):
    point = {"m_A": 2.13, "m_B": 1.76, "Gamma_B": 5e-12, "lambda_AB": 0.04, "lambda_Bh": 2e-3}
    yields = codecay.run(
        CONFIGS / "bench.yaml", set=point | {"solver.x_start": x_start, "output.x": [120]}
    ).yields
    assert yields["Y_A"] == pytest.approx(yields["Y_A_MB"], rel=1e-3, abs=0)
    assert yields["Y_B"] == pytest.approx(
        yields["Y_B_MB"], rel=1e-2, abs=0
    )  # ten accuracies, as it decays away


def test_a_tail_that_freezes_out_early_moves_the_start():
    """B B -> h h is forbidden here, and its tail departs from Maxwell-Boltzmann long before any bulk does."""
    point = {"m_A": 72.8, "m_B": 65.2, "Gamma_B": 5e-24, "lambda_AB": 0.04, "lambda_Bh": 0.49}
    result, early = (
        codecay.run(CONFIGS / "bench.yaml", set=point | extra) for extra in ({}, {"solver.x_start": 3})
    )
    assert result.omega_h2 == pytest.approx(early.omega_h2, abs=result.omega_h2_error)


FREEZE_IN = {"chi": {"mass": 1, "initial": "absent"}, "X": {"mass": 100, "bath": True}}


def test_a_given_start_is_instant_reheating():
    decay, thermal = [{"reaction": "X <-> chi chi", "width": 1e-22}], {"method": "thermal"}
    low, high, default = (
        run(FREEZE_IN, decay, cosmology=given, solver=thermal)
        for given in ({"T_initial": 30}, {"T_initial": 1e4}, {})
    )
    assert low.omega_h2 < 0.6 * high.omega_h2 and not low.warnings
    assert default.omega_h2 == pytest.approx(high.omega_h2, rel=1e-4)
    wimp = codecay.run(CONFIGS / "wimp.yaml", set={"a": 2e-26, "cosmology.T_initial": 0.1})
    assert any("no listed process ever holds it" in warning for warning in wimp.warnings)


@pytest.mark.parametrize("mass", [0, 1])
def test_a_species_that_is_thermalised_forgets_that_it_was_absent(mass):
    def final(initial):
        species = FREEZE_IN | {"chi": {"mass": mass, "initial": initial}}
        model = {
            "m_ref": 100,
            "species": species,
            "processes": [{"reaction": "X <-> chi chi", "width": 1e-10}],
        }
        return codecay.run({"model": model}).species["chi"].Y

    assert final("absent") == pytest.approx(final("equilibrium"), rel=1e-3)


@pytest.mark.parametrize("width", [1e-47, 1e-44, 1e-42, 1e-36])
def test_a_decay_near_today_leaves_what_the_age_of_the_universe_says(width):
    """That age is 13.8 Gyr, to 2%."""
    species = {"X": {"mass": 100, "kinetic_equilibrium": True}}
    freeze_out = {"reaction": "X X <-> bath", "sigma_v": "2.2e-26 cm3/s"}
    stable = run(species, [freeze_out]).omega_h2
    left = run(species, [freeze_out, {"reaction": "X <-> bath", "width": width}]).omega_h2 / stable
    lifetimes = width * 13.8e9 * 3.156e7 / 6.582e-25
    assert np.exp(-1.02 * lifetimes) - 2e-4 <= left <= np.exp(-0.98 * lifetimes) + 2e-4


def test_very_late_rows_agree_with_earlier_ones():
    yields = codecay.run(CONFIGS / "bench.yaml", set={"lambda_AB": 1, "output.x": [1e5, 1e9]}).yields
    ratio = (yields["T_A"] / yields["T_A_MB"])[np.isin(yields["x"], [1e5, 1e9])]
    assert ratio[1] == pytest.approx(ratio[0], rel=1e-3)


def test_a_passing_distortion_leaves_its_mark():
    point = {"m_A": 9.883, "m_B": 9.806, "Gamma_B": 0, "lambda_AB": 0.0889, "lambda_Bh": 0.996}
    assert codecay.run(CONFIGS / "bench.yaml", set=point).summary["details"]["x_start"] < 2
    # Not so where equilibrium with the plasma follows it.
    finer = codecay.run(CONFIGS / "resonance.yaml", set={"solver.accuracy": 5e-3, "solver.x_end": 20})
    assert finer.summary["details"]["x_start"] > 5


@pytest.mark.parametrize("held", [True, False])
def test_a_late_decay_leaves_the_spectrum_of_exponential_decay(held):
    """A particle born at t has p = p0 sqrt(t / now), so with u^2 = width t, dn/du = 2 u exp(-u^2)."""
    width, x = 1e-29, 2e8
    species = {"N": {"mass": 100, "kinetic_equilibrium": held}, "G": {"mass": 10, "initial": "absent"}}
    processes = [
        {"reaction": "N N <-> bath", "sigma_v": "2.2e-26 cm3/s"},
        {"reaction": "N <-> G a", "width": width},
    ]
    cosmology = {"dof": {"g": 10, "h": 10}, "backreaction": False}
    result = run(species | {"a": BATH}, processes, cosmology=cosmology, output={"snapshots": [x]})
    (shot,) = result.snapshots["G"]
    H = (8 * np.pi**3 * 10 / 90) ** 0.5 * (100 / x) ** 2 / 1.22089e19
    u = shot.p / 49.5 * (width / (2 * H)) ** 0.5
    found, error = np.array([shot.f, shot.f_error]) * u**2 / np.trapezoid(shot.f * u**2, u)
    exact, shown = 2 * u * np.exp(-(u**2)), (u > 0.3) & (u < 2.5)
    bulk = u * exact > 0.1 * (u * exact).max()
    assert found[bulk] == pytest.approx(exact[bulk], rel=3e-3)
    assert (abs(found - exact) <= 3 * error)[shown].all()


def test_less_accuracy_does_not_turn_a_result_into_a_failure():
    point = {"m_S": 54.364, "lambda": 8.985e-4}
    loose, right = (
        codecay.run(CONFIGS / "resonance.yaml", set=point | {"solver.accuracy": one}) for one in (3e-2, 2e-3)
    )
    assert loose.omega_h2 == pytest.approx(right.omega_h2, abs=loose.omega_h2_error)


def test_the_ringing_that_a_decayed_species_leaves_is_no_failure():
    species = {"S": {"mass": 49.6, "initial": "absent"}, "chi": {"mass": 4.3648, "initial": "absent"}}
    processes = [
        {"reaction": "h h <-> S S", "M2": 1.83e-16},
        {"reaction": "S <-> chi chi", "width": 5.73e-15},
    ]
    result = run(species | {"h": {"mass": 110.112, "bath": True}}, processes, solver={"accuracy": 2e-4})
    assert result.omega_h2 == pytest.approx(result.omega_h2_MB, rel=2e-3)


def test_a_run_that_stops_early_says_nothing_of_todays_warmth():
    warm = {"Gamma": 1e-17}
    assert codecay.run(CONFIGS / "freeze-in.yaml", set=warm).warm
    assert not codecay.run(CONFIGS / "freeze-in.yaml", set=warm | {"solver.x_end": 1000}).warm


def test_keys_that_a_method_ignores_are_named():
    idle = {"solver.x_start": 5, "output.snapshots": [20]}
    warnings = codecay.run(CONFIGS / "wimp.yaml", set=idle | {"solver.method": "thermal"}).warnings
    assert [warning.split()[0] for warning in warnings if "no effect" in warning] == list(idle)


@pytest.mark.parametrize(("lowest", "warned"), [(1, False), (20, True)])
def test_a_freeze_out_off_the_table_of_degrees_of_freedom_is_warned_of(tmp_path, lowest, warned):
    (tmp_path / "dof.csv").write_text(f"T,h,g\n{lowest},80,80\n100,100,100\n1000,106,106\n")
    result = codecay.run(CONFIGS / "wimp.yaml", set={"cosmology.dof": {"file": str(tmp_path / "dof.csv")}})
    assert any("outside the table" in warning for warning in result.warnings) == warned
