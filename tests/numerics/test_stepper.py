"""The stepper, on decays of a cold species whose solutions are known."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import kve

from codecay import api
from codecay.job import Job
from codecay.numerics.stepper import OutOfSteps, StepFailure, Stepper
from codecay.solvers.evolution import system
from codecay.solvers.initial import initial_state
from codecay.solvers.network import Network
from codecay.storage.store import TableStore

HUBBLE = np.sqrt(4 * np.pi**3 * 80 / 45) / 1.220890e19  # at T = 1, where ln a = 0
MATTER = 0.14237 * 1.053672e-5 / 2891.2 / 0.75  # over the plasma's energy, there


def decaying(rate, mass=1e12, **species):
    """At this width, over the initial H."""
    species = {"X": {"mass": mass, "initial": {"Y": 1e-20, "T": 1}} | species}
    model = {
        "m_ref": 1,
        "species": species,
        "processes": [{"reaction": "X <-> bath", "width": rate * HUBBLE}],
    }
    job = Job(
        {"model": model, "cosmology": {"T_initial": 1, "dof": {"g": 80, "h": 80}, "backreaction": False}}
    )
    return Network(api.problem(job, job.nominal, TableStore(memory_only=True)))


def started(network, tolerance):
    return Stepper(system(network), 0.0, initial_state(network).states[0], tolerance, 1e-3 * tolerance)


def survivors(ln_a, rate=1.0):
    return 1e-20 * np.exp(-rate * (np.expm1(2 * ln_a) / 2 - MATTER * np.expm1(3 * ln_a) / 6))


def test_the_order_is_five():
    errors, steps = [], []
    for tolerance in 1e-6, 1e-9:
        ln_a, states = started(decaying(1), tolerance).advance(1.5, -np.inf, 10_000)
        errors.append(np.abs(states[:, 0] / survivors(ln_a) - 1).max())
        steps.append((ln_a > 0.1).sum())
    assert errors[1] < 1e-6
    assert np.log(errors[0] / errors[1]) / np.log(steps[1] / steps[0]) == pytest.approx(5, abs=0.7)


@pytest.mark.parametrize("rate", [1e2, 1e6, 1e12])
def test_stiffness_costs_no_steps(rate):
    """Inverse decays keep the species near its equilibrium, up to the lag that SciPy's Radau finds."""
    stepper = started(decaying(rate, 1.0, initial="equilibrium", kinetic_equilibrium=True), 1e-6)
    ln_a, states = stepper.advance(2.5, -np.inf, 10_000)

    def relaxation(t):
        return rate * np.exp(2 * t) * kve(1, np.exp(t)) / kve(2, np.exp(t))

    def slope(t, lag):
        return relaxation(t) * ((1 + lag) * np.exp(-t) / rate - lag)

    lag = solve_ivp(slope, (0, ln_a[-1]), [0.0], "Radau", ln_a, rtol=1e-7, atol=1e-10).y[0]
    x = np.exp(ln_a)
    equilibrium = 45 / (4 * np.pi**4 * 80) * x * x * kve(2, x) * np.exp(-x)
    assert states[:, 0] == pytest.approx(
        equilibrium * (1 + lag), rel=30e-6, abs=0
    )  # the slack of a slaved mode
    assert stepper.evaluations < 600


def test_a_branch_keeps_the_history():
    """To the same equations for twice the yield: a fresh start would take dozens of short steps."""
    plain = started(decaying(1), 1e-8)
    plain.advance(0.7, -np.inf, 10_000)
    assert plain.history[:, 0] == pytest.approx(survivors(plain.times), rel=1e-6, abs=0)
    branch = plain.branch(system(decaying(1)), plain.history * [2, 2, 1])
    for stepper, factor in (branch, 2), (plain, 1):
        ln_a, states = stepper.advance(1.5, -np.inf, 10_000)
        assert states[:, 0] == pytest.approx(factor * survivors(ln_a), rel=1e-8 * stepper.steps, abs=0)
    assert branch.steps <= plain.steps + 7


def test_it_stops_at_a_time_or_by_the_clock():
    stepper = started(decaying(1), 1e-6)
    while stepper.t < 0.3 - 1e-15:
        stepper.advance(0.3, -np.inf, 10_000)
    assert stepper.t == pytest.approx(0.3, abs=1e-15)
    ln_a, _ = stepper.advance(np.inf, -3.0, 10_000)
    assert ln_a[-2] < 1 <= ln_a[-1]


def test_running_out_of_steps_is_told_from_a_failure():
    stepper = started(decaying(1), 1e-8)
    with pytest.raises(OutOfSteps) as caught:
        stepper.advance(1.5, -np.inf, 20)
    assert (stepper.steps + stepper.rejections, caught.value.args) == (20, (stepper.t,))


def test_a_state_that_cannot_be_evaluated_is_a_failure():
    stepper = Stepper(system(decaying(1)), 0.0, np.array([np.nan, 1e-20, 1.0]), 1e-6, 1e-9)
    with pytest.raises(StepFailure, match="shrank"):
        stepper.advance(1.0, -np.inf, 10_000)


def test_a_recalled_past_spares_the_short_first_steps():
    network, times = decaying(1), 0.5 - 0.02 * np.arange(6)
    states = initial_state(network).states.repeat(6, axis=0)
    states[:, :2] *= (survivors(times) / 1e-20)[:, None]
    states[:, 1] *= np.exp(-2 * times)
    cold, warm = (Stepper(system(network), 0.5, states[0], 1e-6, 1e-6) for _ in range(2))
    warm.recall(times, states)
    for stepper in cold, warm:
        ln_a, reached = stepper.advance(1.0, -np.inf, 1000)
        assert reached[:, 0] == pytest.approx(survivors(ln_a), rel=5e-5, abs=0)
    assert warm.steps + warm.rejections < cold.steps - 10
