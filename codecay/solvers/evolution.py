"""Integrating the Maxwell-Boltzmann equations (the paper's Appendix B), and the flows along the way."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from codecay.collisions.partners import slowest_partner
from codecay.cosmology.constants import T_MUONS
from codecay.errors import SolverError
from codecay.log import Log
from codecay.numerics import settings
from codecay.numerics.quadrature import Array
from codecay.numerics.settings import AVERAGE_ORDER, LEAST_LAST_X, MOST_MOMENT_STEPS, ROUGH_TOLERANCE
from codecay.numerics.stepper import OutOfSteps, StepFailure, Stepper
from codecay.solvers.history import History, Mask
from codecay.solvers.initial import conserved, initial_state
from codecay.solvers.moments import MomentSystem
from codecay.solvers.network import Network

log = Log(__name__)

_UNFELT = 0.01  # of the accuracy: heat below T = 20 MeV, over the plasma's energy, that both baths may share
_SLOW = 0.1, 0.004  # in T: the kinetic energy below which a hot gas has 2e-4 of its particles, and a cold one
_COLD = 1e-6  # the sector's kinetic energy over the plasma's, below which it does not show in N_eff


def system(network: Network, order: int = AVERAGE_ORDER, statistics: bool = False) -> MomentSystem:
    """With `statistics`, to go on from phase space: it keeps the charges that the species have there."""
    return MomentSystem(network, network.moments(order), conserved(network, statistics))


_surveyor = lru_cache(maxsize=4)(system)  # a survey leaves no state behind, and a run asks for many


def x_of(network: Network, stepper: Stepper) -> float:
    s = network.s_initial * stepper.history[0, -1] * np.exp(-3 * stepper.t)
    return float(network.problem.sector.m_ref / network.plasma.temperature(s))


@contextmanager
def _named_failure(network: Network, stepper: Stepper) -> Iterator[None]:
    try:
        yield
    except (StepFailure, OutOfSteps) as failure:
        cause = (
            failure.args[1] if isinstance(failure, StepFailure) else f"{MOST_MOMENT_STEPS} steps did not do"
        )
        raise SolverError(
            "stepper-failed",
            "The time stepper of the Maxwell-Boltzmann equations stopped near x = "
            f"{x_of(network, stepper):.3g}: {cause}.",
            "Look for a rate or an initial state that is far from physical there, or stop before with "
            "solver.x_end.",
        ) from None


def tolerance_of(network: Network) -> float:
    return min(settings.MOMENT_TOLERANCE * network.problem.accuracy, settings.LOOSEST_MOMENT_TOLERANCE)


def evolve(
    network: Network,
    start: History | None = None,
    tolerance: float | None = None,
    order: int = AVERAGE_ORDER,
    careful: bool = False,
) -> History:
    """From the initial state or the last row of phase space's `start`, to the run's end.

    Unless it is `careful`, a frozen sector's temperatures are rough past the rows that are shown.
    """
    equations = system(network, order, statistics=start is not None)
    start, end = initial_state(network) if start is None else start[-1:], network.ln_s_end
    if start.ln_s[0] <= end:
        return start
    problem, tolerance = network.problem, tolerance or tolerance_of(network)
    stepper = Stepper(equations, start.ln_a[0], start.resolved[0], tolerance, 1e-3 * tolerance)
    equations.faint_slack = max(1.0, settings.FROZEN_TOLERANCE / tolerance)
    shown = max(end, network.ln_s(max(LEAST_LAST_X, *problem.x_rows, *(problem.x_snapshots or [0]))))
    parts = [(start.ln_a, start.states)]
    with _named_failure(network, stepper):
        parts.append(stepper.advance(np.inf, shown, MOST_MOMENT_STEPS))
        while (latest := _latest(network, stepper)).ln_s[0] > end:
            warm = latest.energy.sum() * latest.density[0] > _COLD * latest.universe("plasma")[0]
            relaxed = not (careful or warm or latest.radiation.any()) and _frozen(equations, latest)
            slack = equations.faint_slack if relaxed else 1.0
            equations.energy_slack, stepper.slaved_slack = slack, 30 * slack
            parts.append(stepper.advance(stepper.t + 4, end, MOST_MOMENT_STEPS))
    log.debug("MB: %d steps, %d rejected, %d Jacobians", stepper.steps, stepper.rejections, stepper.jacobians)
    whole = _joined(network, parts)
    last = whole[-12:].at(end)
    return _joined(network, [(whole.ln_a[:-1], whole.states[:-1]), (last.ln_a, last.states)])


def solved(network: Network, tolerance: float | None = None) -> History:
    """From the initial state; and again with the neutrinos apart, if they could feel what happens."""
    history, cosmology = evolve(network, None, tolerance), network.problem.cosmology
    if cosmology.neutrinos_apart or network.plasma.neutrino_share is None:
        return history
    late = history[max(int((history.T > T_MUONS).sum()) - 1, 0) :]
    heat = np.ptp(np.log(late.S))
    if network.baths.neutrinos and cosmology.backreaction:  # they keep their heat even below 1 keV
        heat += np.abs(np.diff(late.N @ network.masses)) @ (late.density / late.universe("plasma"))[1:]
    if heat < _UNFELT * network.problem.accuracy:
        return history
    apart = replace(network.problem, cosmology=replace(cosmology, neutrinos_apart=True))
    return evolve(network.posed(apart), None, tolerance)


def follow(start: History, length: float, tolerance: float) -> History:
    """From one row, for exactly this long in ln a."""
    network, end = start.network, start.ln_a[0] + length
    stepper = Stepper(
        system(network, statistics=True),
        start.ln_a[0],
        start.resolved[0],
        tolerance,
        0.1 * tolerance * length,
    )
    parts = [(start.ln_a, start.resolved)]
    with _named_failure(network, stepper):
        while stepper.t < end - 1e-12:
            parts.append(stepper.advance(end, -np.inf, MOST_MOMENT_STEPS))
    return _joined(network, parts)


def rough(network: Network) -> History:
    """To a few percent: with long steps, and no further than anything happens."""
    state, equations, end = initial_state(network), system(network), network.ln_s_end
    stepper = Stepper(equations, 0.0, state.states[0], ROUGH_TOLERANCE, 1e-3 * ROUGH_TOLERANCE)
    unstable, parts = network.parents.any(axis=0), [(state.ln_a, state.states)]
    with _named_failure(network, stepper):
        parts.append(stepper.advance(np.inf, max(end, network.ln_s(LEAST_LAST_X / 3)), MOST_MOMENT_STEPS))
        while (state := _latest(network, stepper)).ln_s[0] > end:
            if state.omega_h2[unstable].sum() < 1e-3 * state.omega_h2.sum() and _frozen(equations, state):
                break
            parts.append(stepper.advance(stepper.t + 2, end, MOST_MOMENT_STEPS))
    return _joined(network, parts)


def _joined(network: Network, parts: list[tuple[Array, Array]]) -> History:
    return History(network, *(np.concatenate(column) for column in zip(*parts, strict=True)))


def _latest(network: Network, stepper: Stepper) -> History:
    return History(network, stepper.times[:1], stepper.history[:1])


def _frozen(equations: MomentSystem, state: History) -> bool:
    """Whether collisions have all but stopped changing the number of each species that lasts."""
    network, N = state.network, np.maximum(state.N[0], settings.LEAST_YIELD)
    events = equations.survey(state.ln_a, state.states)[0][0, :, :, 0].max(axis=1, initial=0.0)
    collisions = (events * ~network.elastic * ~network.parents.any(axis=1)) @ network.member
    return bool(((collisions < settings.FROZEN * N) | (events @ network.parents > N)).all())


@dataclass(frozen=True)
class Flows:
    """By row of a history, channel and direction (forward, backward): comoving, and per unit of ln a."""

    history: History
    events: Array
    energy: Array  # kinetic, of each leg, summed over events
    coupling: Array  # by row and channel: elastic heat into the first leg, over its 1 / T less its partner's
    over_cap: Array  # by row and channel: the factor that keeps a process below RATE_CAP

    @classmethod
    def along(cls, history: History) -> "Flows":
        table, over_cap = _surveyor(history.network).survey(history.ln_a, history.resolved)
        return cls(history, table[..., 0], table[..., 2:], table[..., 0, 1], over_cap)

    def __getitem__(self, rows: slice | Mask) -> "Flows":
        return Flows(
            self.history[rows], self.events[rows], self.energy[rows], self.coupling[rows], self.over_cap[rows]
        )

    def weighted(self, weights: Array) -> "Flows":
        """With a factor on each channel."""
        events, energy = self.events * weights[:, None], self.energy * weights[:, None, None]
        return Flows(self.history, events, energy, self.coupling * weights, self.over_cap)

    @cached_property
    def means(self) -> Array:
        """By row, channel, direction and leg: its mean kinetic energy in these events."""
        return self.energy / (self.events[..., None] + 1e-300)

    @cached_property
    def rates(self) -> Array:
        """`events`; but of an elastic channel only as many as it takes to relax the temperature."""
        network = self.history.network
        relaxing = self.coupling / self.history.with_plasma[:, network.partners].prod(axis=2)
        return np.where(network.elastic[:, None], relaxing[..., None], self.events)

    @cached_property
    def thermalising(self) -> Array:
        """By row and species."""
        return np.asarray(self.balanced.sum(axis=1))

    @cached_property
    def balanced(self) -> Array:
        """By row, channel and species: the balanced events, as its fast and its slow particles see them.

        To pass a threshold, a slow particle needs a faster partner than the average one does.
        """
        network, T = self.history.network, self.history.with_plasma
        found = self.rates.min(axis=2)[..., None] * network.reaching
        (c, *_, leg, partner), threshold = (one[:, network.pairs.behind] for one in network.pairs[:2])
        own, mass = T[:, leg], threshold[0]
        needed = (
            slowest_partner(own * (_SLOW[0] * own + _SLOW[1] * mass) / (own + mass), *threshold)
            - threshold[2]
        )
        found[:, c, leg] *= np.exp(-np.maximum(needed, 0) / T[:, partner])
        return found
