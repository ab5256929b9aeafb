"""Integrating the Maxwell-Boltzmann equations (the paper's Appendix B), and the flows along the way."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from codecay.cosmology.dof import Array
from codecay.errors import SolverError
from codecay.kernels.averages import Collision, Splitting
from codecay.kernels.moments import NEGLIGIBLE, MomentSystem
from codecay.kernels.stepper import StepFailure, Stepper
from codecay.log import Log
from codecay.solvers.history import History, ln_s_end
from codecay.solvers.initial import initial_state
from codecay.solvers.network import Network

log = Log(__name__)

TOLERANCE = 5e-4  # of one step, in units of the accuracy asked
LEAST_LAST_X = 1e4  # of the rows that are shown
_LOOSEST = 1e-3
_ROUGH = 3e-4
_MOST_STEPS = 50_000


def system(network: Network) -> MomentSystem:
    return MomentSystem(
        network.universe,
        [species.mass for species in network.species],
        [species.g for species in network.species],
        [species.kinetic_equilibrium for species in network.tracked],
        [
            Splitting(channel.legs, channel.masses, channel.strength)
            if channel.table is None
            else Collision(channel.legs, channel.masses, channel.strength, channel.table)
            for channel in network.channels
        ],
    )


@contextmanager
def named_failure(network: Network, stepper: Stepper, equations: str) -> Iterator[None]:
    S = stepper.history[0, -1]  # a failing state's own entropy may be anything
    try:
        yield
    except StepFailure as failure:
        s = network.s_initial * S * np.exp(-3 * stepper.t)
        x = network.problem.sector.m_ref / network.plasma.temperature(s)
        raise SolverError(
            "stepper-failed",
            f"The time stepper of the {equations} equations stopped near x = {x:.3g}: {failure.args[1]}.",
            "Look for a rate or an initial state that is far from physical there, or ask for a larger "
            "solver.accuracy.",
        ) from None


def evolve(
    network: Network, start: History | None = None, looser: float = 1.0, end: float | None = None
) -> History:
    """From the initial state or the last row of `start`, to the run's end or `Network.ln_s` = `end`."""
    start = initial_state(network) if start is None else start[-1:]
    end = ln_s_end(network) if end is None else end
    if start.ln_s[0] <= end:
        return start
    problem = network.problem
    tolerance = looser * min(TOLERANCE * problem.accuracy, 1e-6)
    equations = system(network)
    stepper = Stepper(equations, start.ln_a[0], start.resolved[0], tolerance, 1e-3 * tolerance)
    shown = max(end, network.ln_s(max(LEAST_LAST_X, *problem.x_rows, *(problem.x_snapshots or [0]))))
    parts = [(start.ln_a, start.states)]
    with named_failure(network, stepper, "Maxwell-Boltzmann"):
        parts.append(stepper.advance(np.inf, shown, _MOST_STEPS))
        while (latest := _latest(network, stepper)).ln_s[0] > end:
            # Past the rows that are shown, a frozen sector's temperatures need far less care.
            slack = max(1.0, _LOOSEST / tolerance) if _frozen(equations, latest) else 1.0
            equations.energy_slack, stepper.slaved_slack = slack, 30 * slack
            parts.append(stepper.advance(stepper.t + 4, end, _MOST_STEPS))
    log.debug("MB: %d steps, %d rejected, %d Jacobians", stepper.steps, stepper.rejections, stepper.jacobians)
    whole = History(network, *(np.concatenate(column) for column in zip(*parts, strict=True)))
    last = whole[-12:].at(end)
    return History(network, np.r_[whole.ln_a[:-1], last.ln_a], np.r_[whole.states[:-1], last.states])


def rough_abundance(network: Network) -> float:
    """Omega h^2 to a few percent: with long steps, and no further than anything happens."""
    state, equations = initial_state(network), system(network)
    stepper = Stepper(equations, 0.0, state.states[0], _ROUGH, 1e-3 * _ROUGH)
    parents = [channel.legs[0] for channel in network.channels if channel.table is None]
    unstable = np.isin(np.arange(network.count), parents)
    end = ln_s_end(network)
    with named_failure(network, stepper, "Maxwell-Boltzmann"):
        stepper.advance(np.inf, max(end, network.ln_s(LEAST_LAST_X / 3)), _MOST_STEPS)
        while (state := _latest(network, stepper)).ln_s[0] > end:
            if state.omega_h2[unstable].sum() < 1e-3 * state.omega_h2.sum() and _frozen(equations, state):
                break
            stepper.advance(stepper.t + 2, end, _MOST_STEPS)
    return float(state.omega_h2.sum())


def _latest(network: Network, stepper: Stepper) -> History:
    return History(network, stepper.times[:1], stepper.history[:1])


def _frozen(equations: MomentSystem, state: History) -> bool:
    """Whether collisions have all but stopped changing the number of each species that lasts."""
    network = state.network
    events = equations.survey(state.ln_a, state.states)[0, :, :, 0].max(axis=1, initial=0.0).tolist()
    collisions, decays = np.zeros((2, len(network.species) + 1))
    for channel, rate in zip(network.channels, events, strict=True):
        if channel.table is None:
            decays[channel.legs[0]] += rate
        elif not channel.elastic:
            collisions[list(channel.legs)] += rate
    N = np.maximum(state.N[0], NEGLIGIBLE)
    return bool(((collisions[: network.count] < 0.03 * N) | (decays[: network.count] > N)).all())


@dataclass(frozen=True)
class Flows:
    """By row of a history, channel and direction (forward, backward): comoving, and per unit of ln a."""

    events: Array
    energy: Array  # kinetic, of each of the four legs, summed over events
    coupling: Array  # by row and channel; elastic heat into leg 0, over the difference of the legs' 1 / T

    @classmethod
    def along(cls, history: History) -> "Flows":
        table = system(history.network).survey(history.ln_a, history.resolved)
        return cls(table[..., 0], table[..., 1:5], table[..., 0, 5])
