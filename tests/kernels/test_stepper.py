"""The stepper, on a decay whose solution is known: N = exp(-Gamma t) for a cold species."""

import numpy as np
import pytest

from codecay.cosmology.constants import M_PLANCK
from codecay.cosmology.dof import constant
from codecay.cosmology.plasma import Plasma, hubble
from codecay.kernels.averages import Splitting
from codecay.kernels.moments import MomentSystem
from codecay.kernels.physics import Universe
from codecay.kernels.stepper import StepFailure, Stepper

PLASMA = Plasma(constant(80, 80))


def decay(tolerance):
    universe = Universe(PLASMA.ln_s, PLASMA.ln_T, PLASMA.ln_rho, float(PLASMA.entropy(1.0)), M_PLANCK, False)
    width = float(hubble(PLASMA.energy(1.0)))
    system = MomentSystem(
        universe, [1e12], [1], [False], [Splitting([0, -1, -1, -1], [1e12, 0, 0, 0], width)]
    )
    return Stepper(system, 0.0, np.array([1e-20, 1.5e-20, 1.0]), tolerance, 1e-3 * tolerance)


def test_the_order_is_five():
    errors, steps = [], []
    for tolerance in 1e-6, 1e-9:
        stepper = decay(tolerance)
        ln_a, states = stepper.advance(1.5, -np.inf, 10_000)
        errors.append(np.abs(states[:, 0] / 1e-20 / np.exp(-np.expm1(2 * ln_a) / 2) - 1).max())
        steps.append((ln_a > 0.1).sum())
    assert errors[1] < 1e-6
    assert np.log(errors[0] / errors[1]) / np.log(steps[1] / steps[0]) == pytest.approx(5, abs=0.7)


def test_running_out_of_steps_is_a_failure():
    with pytest.raises(StepFailure, match="used up"):
        decay(1e-8).advance(1.5, -np.inf, 20)
