"""A whole solution at one resolution: Maxwell-Boltzmann, phase space, and the moments for what is left."""

from dataclasses import dataclass

import numpy as np

from codecay.log import Log
from codecay.numerics import settings
from codecay.numerics.quadrature import Array
from codecay.numerics.settings import Resolution
from codecay.solvers.conservative.budget import Budget
from codecay.solvers.conservative.march import March
from codecay.solvers.conservative.outlook import Outlook
from codecay.solvers.evolution import evolve, follow
from codecay.solvers.history import History

log = Log(__name__)


@dataclass(frozen=True)
class Pass:
    march: March
    pieces: list[History]
    end_error: float  # relative: what the moments miss after they take over


def relative(one: Array, other: Array) -> Array:
    return np.abs(one - other) / np.maximum(np.maximum(np.abs(one), np.abs(other)), 1e-300)


def distance(outlook: Outlook, one: History, other: History) -> float:
    """Between two last rows: the largest in a lasting species' yield, or in an energy that counts."""
    change = np.where(other.Y[-1] > 0, relative(one.Y[-1], other.Y[-1]), 1.0)
    counts = outlook.history.radiation | (outlook.network.problem.x_end is not None)
    energies = relative(*(end.energy[-1] / end.S[-1] for end in (one, other))) * counts
    return float(np.maximum(change, energies)[outlook.lasting].max(initial=0.0))


def _pending(outlook: Outlook, state: History) -> Array:
    return np.array([np.interp(state.ln_a[0], outlook.history.ln_a, column) for column in outlook.pending.T])


def run(
    outlook: Outlook,
    budget: Budget,
    x_asked: float,
    x_shown: float,
    x_start: float | None,
    resolution: Resolution,
) -> Pass:
    """In phase space as far as `x_asked`, and until the moments can give the yields and the rows shown."""
    network, history = outlook.network, outlook.history
    problem, end, shown = network.problem, network.ln_s_end, network.ln_s(x_shown)
    march = March(outlook, resolution, outlook.start(resolution.start, x_start), budget)
    asked = end if problem.x_end else network.ln_s(max(x_asked, march.first.x[0]))
    # Grids from a frozen relic up to a few hot particles only gather noise, whatever rows are asked for.
    free = [x or np.inf for x, lasting in zip(outlook.x_free, outlook.lasting, strict=True) if lasting]
    if free and max(free) < np.inf and not problem.x_end:
        asked = max(asked, network.ln_s(max(free)))
    span = max(march.first.ln_s[0] - min(asked, outlook.when(0.03).ln_s[0]), 1.0)  # for the progress bar
    stage, allowed = f"Phase space, resolution {resolution.nodes:.2g}", settings.END_SHARE * problem.accuracy
    while True:
        before = march.now
        march.advance()
        now = march.now
        problem.progress(stage, min((march.first.ln_s[0] - now.ln_s[0]) / span, 0.99))
        if now.ln_s[0] <= end:
            tail, error = march.history().at(end), 0.0
            break
        earlier, pending = (_pending(outlook, state) for state in (before, now))
        if now.ln_s[0] > asked or pending.sum() > settings.TIMELY or earlier.sum() > 3 * settings.TIMELY:
            continue  # with so many events, the last window was in balance and hid any error
        # A reaction that did too little in the last window to judge by counts whole. Of the others, what the
        # moments missed is scaled up by what is to come, and never down: the last events are the least
        # thermal.
        judged = earlier > (1 + settings.TELLING) * pending
        if pending[~judged].sum() > allowed:
            continue
        moments = follow(before, now.ln_a[0] - before.ln_a[0], settings.FOLLOW_TOLERANCE * allowed)[-1:]
        missed, ahead = distance(outlook, moments, now), judged & (pending > allowed)
        scaled = missed * (pending[ahead] / (earlier - pending)[ahead]).max(initial=1.0)
        error = min(scaled, missed + pending[judged].sum()) + pending[~judged].sum()
        drift = np.maximum(
            relative(moments.temperatures[0], now.temperatures[0]),
            settings.RESHAPING * outlook.reshaping(now.ln_s[0], shown),
        )
        if error <= allowed and (
            now.ln_s[0] <= shown or (drift[outlook.lasting] < settings.TEMPERATURE_ERROR).all()
        ):
            tail = evolve(
                network, now, resolution.steps * settings.RADIATION_STEPS ** history.radiation.any()
            )
            break
    problem.progress(stage, 1.0)
    log.info("pass at %s: %s", resolution, march.describe())
    return Pass(march, [history, march.history(), tail], float(error))
