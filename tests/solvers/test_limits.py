"""Quantum statistics, asymmetry and 3 <-> 2 in whole runs: their limits, and what they conserve."""

from pathlib import Path

import numpy as np
import pytest

import codecay
from codecay import api
from codecay.job import Job
from codecay.solvers import initial
from codecay.solvers.history import History
from codecay.solvers.network import Network
from codecay.storage.store import TableStore


def run(species, processes, m_ref, T_initial, **rest):
    model = {"m_ref": m_ref, "species": species, "processes": processes}
    cosmology = {"dof": {"g": 60, "h": 60}, "backreaction": False, "T_initial": T_initial}
    return codecay.run({"model": model, "cosmology": cosmology, **rest})


def test_small_occupations_are_classical():
    def relaxing(statistics, occupation):
        """Part of the way to equilibrium, after a number of collisions that is the same at any density."""
        start = {"f": f"{occupation} * exp(-(p / (3 * T))^4)"}
        result = run(
            {"chi": {"mass": 0, "statistics": statistics, "initial": start}},
            [{"reaction": "chi chi <-> chi chi", "M2": 2e-15 / occupation}],
            1,
            1,
            solver={"x_end": 2},
            output={"snapshots": [2]},
        )
        (shot,) = result.snapshots["chi"]
        return [np.interp([0.5, 1, 2], shot.p, column) / occupation for column in (shot.f, shot.f_error)]

    classical, bar = relaxing("classical", 1e-4)
    for statistics in "bose", "fermi":
        f, error = relaxing(statistics, 1e-4)
        assert (abs(f - classical) <= 3 * (error + bar)).all()
    f, error = relaxing("fermi", 0.5)
    assert (abs(f - classical) > 10 * (error + bar)).all()


def test_an_overfull_bose_gas_ends_as_a_condensate_beside_plancks_spectrum():
    """Half of its particles go to the ground state, and the others have all of its energy."""
    species = {"chi": {"mass": 0, "statistics": "bose", "initial": {"f": "20 * exp(-p / T)"}}}
    processes = [{"reaction": "chi chi <-> chi chi", "M2": 1e-13}]
    result = run(species, processes, 1, 1, solver={"x_end": 1000}, output={"snapshots": [1000]})
    (shot,), T = result.snapshots["chi"], 1e-3 * (1800 / np.pi**4) ** 0.25
    p = T * np.array([0.5, 1, 3, 6])
    assert np.interp(p, shot.p, shot.f) == pytest.approx(1 / np.expm1(p / T), rel=5e-3)
    assert result.yields["Y_chi"][-1] == pytest.approx(result.yields["Y_chi"][0], rel=1e-4)


def test_a_bose_gas_that_streams_freely_makes_what_a_bath_would():
    """It keeps Planck's spectrum for twelve e-folds, and its softest particles count in the rate."""

    def made(**kind):
        species = {"A": {"mass": 0, "statistics": "bose", **kind}, "B": {"mass": 1, "initial": "absent"}}
        return run(species, [{"reaction": "A A <-> B B", "M2": 1e-24}], 1, 1e5)

    free, bath = made(), made(bath=True)
    assert free.omega_h2 == pytest.approx(bath.omega_h2, abs=free.omega_h2_error + bath.omega_h2_error)


@pytest.mark.parametrize("method", ["thermal", "conservative"])
def test_a_rare_species_follows_the_faster_of_two_rivals(method):
    """Both are far above the rate cap. Only their ratio matters, so it is the same below the cap."""

    def temperature(scale):
        species = {
            "A": {"mass": 100, "initial": {"Y": 1e-20, "T": 5}},
            "B": {"mass": 100, "initial": {"Y": 1e-3, "T": 2}},
            "b": {"mass": 0, "bath": True},
            "c": {"mass": 1, "bath": True},
        }
        processes = [
            {"reaction": "A b <-> A c", "M2": 10 * scale},
            {"reaction": "A B <-> A B", "M2": 10 * scale},
            {"reaction": "B B <-> B B", "M2": 1e-4},
        ]
        return run(species, processes, 100, 5, solver={"x_end": 25, "method": method}).yields[
            "T_A" + "_MB" * (method == "thermal")
        ][-1]

    assert temperature(1) == pytest.approx(temperature(1e-8), rel=2e-3)


def test_a_tiny_asymmetry_is_kept_and_passed_on():
    """It is 1e-12 of each side at first, and moves from chi to the lighter psi, where it alone is left."""
    eta = 7e-15
    species = {
        "chi": {"mass": 110, "self_conjugate": False, "asymmetry": eta},
        "psi": {"mass": 100, "self_conjugate": False},
        "phi": {"mass": 0, "bath": True},
    }
    processes = [
        {"reaction": "chi phi <-> psi phi", "M2": 1e-8},
        {"reaction": "chi <-> psi phi", "width": 1e-18},
        {"reaction": "psi psi~ <-> bath", "sigma_v": "3e-21 cm3/s"},
    ]
    output = {"x": [30, 40, 60, 1000], "snapshots": []}
    result = run(species, processes, 100, 1000, output=output, solver={"x_start": 20})
    yields, rows = result.yields, np.isin(result.yields["x"], [30, 40, 60, 1000])
    chi, psi = ((yields[f"Y_{name}"] - 2 * yields[f"Y_{name}_anti"])[rows] for name in ("chi", "psi"))
    assert result.summary["details"]["x_start"] < 30
    assert eta / yields["Y_chi_anti"][0] < 2e-12
    assert chi + psi == pytest.approx([eta] * 4, rel=1e-6, abs=0)
    assert chi[0] > 0.01 * eta
    relic = result.species["psi"].Y
    assert relic == pytest.approx(eta, rel=1e-6, abs=0)


def test_a_cannibal_with_weak_self_scattering_converges():
    """Its hot products still split, 2 -> 3, when the MB solution's have long stopped."""
    processes = [{"reaction": "S S S <-> S S", "M2": 1e-2}, {"reaction": "S S <-> S S", "M2": 1e-16}]
    coarse, fine = (
        run({"S": {"mass": 0.1}}, processes, 0.1, 0.1 / 3, solver={"accuracy": accuracy})
        for accuracy in (3e-3, 5e-4)
    )
    assert fine.omega_h2_error < coarse.omega_h2_error
    assert fine.omega_h2 == pytest.approx(12076, abs=fine.omega_h2_error)  # from runs at 2e-4
    assert abs(coarse.omega_h2 - fine.omega_h2) <= coarse.omega_h2_error
    assert abs(fine.omega_h2 - fine.omega_h2_MB) > 10 * fine.omega_h2_error


def test_a_coulomb_factor_converges_after_kinetic_decoupling():
    """sigma v is infinite at threshold, which the pairs of nearly equal momenta reach."""
    rate = "1e-9 * (1 + 0.1 / sqrt(1 - 4e4 / s)) GeV^-2"
    coarse, fine = (
        run(
            {"chi": {"mass": 100}},
            [{"reaction": "chi chi <-> bath", "sigma_v": rate}],
            100,
            20,
            solver=solver,
        )
        for solver in ({"x_end": 3000}, {"x_end": 3000, "accuracy": 1e-4})
    )
    assert coarse.yields["Y_chi"][-1] == pytest.approx(fine.yields["Y_chi"][-1], rel=2e-4)


def test_a_warning_for_several_species_is_given_once():
    species = {name: {"mass": 10, "initial": {"Y": 1e-12, "T": 1}} for name in "ab"}
    processes = [{"reaction": f"{name} <-> bath", "width": 1e-26} for name in "ab"]
    result = run(species, processes, 10, 0.1, solver={"method": "thermal"})
    (warning,) = [one for one in result.warnings if "nucleosynthesis" in one]
    assert "a <-> bath gives" in warning and "b <-> bath gives" in warning


def test_a_bose_gas_that_the_plasma_heats_does_not_condense():
    """Made at soft momenta, it is overfull for its own mean energy, but not for the plasma's."""
    species = {
        "chi": {"mass": 0, "statistics": "bose", "initial": "absent"},
        "X": {"mass": 4, "bath": True, "statistics": "fermi"},
    }
    processes = [{"reaction": reaction, "M2": 1e-12} for reaction in ("chi chi <-> X X", "chi X <-> chi X")]
    result = run(species, processes, 4, 400, solver={"x_end": 0.2})
    assert 0 < result.yields["Y_chi"][-1] < 1.01 * 45 * 1.20206 / (2 * np.pi**4 * 60)


def test_a_bose_gas_that_is_full_only_at_soft_momenta_moves_between_grids_unharmed():
    """Its reaction is linear in f. The value is from a solution that interpolates f, and not f / (1 + f)."""
    result = codecay.run(Path(__file__).parents[2] / "configs/dark-radiation.yaml")
    assert result.delta_N_eff == pytest.approx(0.061665, rel=1e-3)


def test_a_full_gas_that_only_decays_needs_no_statistics():
    species = {"phi": {"mass": 1e5, "initial": {"Y": 1, "T": 1e3}}}
    decay, scattering = (
        {"reaction": "phi <-> bath", "width": 2e-20},
        {"reaction": "phi phi <-> phi phi", "M2": 1},
    )
    for processes in [decay], [decay, scattering]:
        warnings = run(species, processes, 100, 1e4, solver={"method": "thermal"}).warnings
        assert any("statistics" in warning for warning in warnings) == (scattering in processes)


@pytest.mark.parametrize("statistics", ["bose", "fermi"])
@pytest.mark.parametrize("depth", [1e-4, 3e-3, 0.1, 2.0])
def test_a_dense_gas_gets_the_temperature_and_the_potential_of_its_moments(statistics, depth):
    job = Job({"model": {"species": {"B": {"mass": 1, "statistics": statistics}}, "processes": []}})
    network = Network(api.problem(job, job.nominal, TableStore(memory_only=True)))
    K, numbers = initial.thermal_gas(network.tracked[0], 4.0, 1 / 4 - depth)
    moments = np.array([[numbers.sum(), K @ numbers]]) / network.s_initial
    state = History(network, np.zeros(1), np.c_[moments, network.background.initial])
    T, potential = initial.equilibrium_of(state, 0)
    assert pytest.approx(4, rel=1e-4) == T and 1 / T - potential == pytest.approx(depth, rel=1e-3, abs=5e-5)
