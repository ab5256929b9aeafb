"""Rates that change quickly with the plasma's temperature, against a quadrature of freeze-in."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import kn

import codecay
from tests.solvers.test_exact import H_OVER_T2, G, run

SIGMA = 1e-30


def frozen_in(factor, low, high):
    def made(ln_T):
        T = np.exp(ln_T)
        n, s = T * kn(2, 1 / T) / (2 * np.pi**2), 2 * np.pi**2 / 45 * G * T**3
        return SIGMA * factor(T) * n**2 / (s * H_OVER_T2 * T**2)

    return quad(made, np.log(low), np.log(high), epsabs=0)[0]


@pytest.mark.parametrize("held", [True, False])
@pytest.mark.parametrize(
    ("text", "factor", "low", "high"),
    [
        ("step(T - 20) * step(21 - T)", lambda T: 1, 20, 21),
        ("step(33 - T)", lambda T: 1, 0.02, 33),
        ("exp(-(log(T / 33) / 0.01)^2)", lambda T: np.exp(-((np.log(T / 33) / 0.01) ** 2)), 30, 36),
    ],
    ids=["window", "onset", "peak"],
)
def test_no_step_passes_over_a_burst(held, text, factor, low, high):
    result = run(
        {"chi": {"mass": 1, "initial": "absent", "kinetic_equilibrium": held}},
        [{"reaction": "chi chi <-> bath", "sigma_v": f"{SIGMA} * {text} GeV^-2"}],
        m_ref=1,
        T_initial=100,
    )
    assert pytest.approx(frozen_in(factor, low, high), rel=1e-3, abs=0) == result.species["chi"].Y


def reheated(sigma_v):
    species = {"chi": {"mass": 1, "initial": "absent"}, "X": {"mass": 1e4, "initial": {"Y": 1e3, "T": 1}}}
    processes = [
        {"reaction": "X <-> bath", "width": 1e-13},
        {"reaction": "chi chi <-> bath", "sigma_v": sigma_v},
    ]
    return run(species, processes, 100, 10, backreaction=True, solver={"method": "thermal"})


def test_a_factor_is_not_read_above_its_table():
    with pytest.raises(codecay.InputError, match=r"heats the plasma to .* above T_initial"):
        reheated("1e-30 * (T / 10)^4 GeV^-2")


def test_rows_after_reheating_do_not_reach_back_across_it():
    yields = reheated("1e-30 GeV^-2").yields
    assert yields["Y_X_MB"][0] == pytest.approx(1e3)
    assert (yields["Y_X_MB"][1:] < 1e-9).all()
