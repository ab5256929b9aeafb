"""A whole solution at one resolution: Maxwell-Boltzmann, phase space, and the moments for what is left."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from codecay.log import Log
from codecay.numerics.quadrature import Array
from codecay.numerics.settings import ERROR_BUDGET
from codecay.solvers import report
from codecay.solvers.conservative import start
from codecay.solvers.conservative.integration import Integration
from codecay.solvers.conservative.reference import Reference
from codecay.solvers.conservative.resolution import Budget, Resolution
from codecay.solvers.conservative.streaming import x_free
from codecay.solvers.evolution import evolve, follow
from codecay.solvers.history import History, relative

log = Log(__name__)

_TIMELY = 0.5  # share of the relics still to change, below which the moments may be tried
_TELLING = 0.2  # of a reaction's events to come: what a window must hold to tell how the moments will do
_RESHAPING = 0.1  # of a change of ln T that depends on the shape of f: what the moments may get wrong of it
_TEMPERATURE_ERROR = 0.01  # allowed in the rows that the moments give
# Of a pass's tolerance, in the moments after it: energy errs a little in each of many steps, and that of
# radiation is part of the result.
_LATE_STEPS = 0.15, 0.01
_SETTLING = 1.3  # in x: the rows up to this far past the start still show the MB solution that gave it
_MINOR = 0.1  # of a relic's final yield, or of the rarest relic's: smaller yields err in absolute terms


@dataclass(frozen=True)
class Pass:
    integration: Integration
    pieces: list[History]
    omitted: float  # relative: the events of the reactions that it left out
    end_error: float  # relative: what the moments miss after they take over

    @property
    def thermal_for(self) -> float:
        """In ln a past the end of equilibrium: how late another pass may start, by what this one found."""
        return start.confirmed(self.integration.reference, self.pieces[1])


class Difference(NamedTuple):
    """Between two passes, relative. All but the first are the largest among the species, by their weights."""

    yields: Array  # the final one of each species
    final: float
    path: float  # along the way, and of the temperatures of relics
    late: float  # of a stable species, from when fast processes no longer renew it


def distance(reference: Reference, one: History, other: History) -> float:
    """Between two last rows: the largest in a stable species' yield, or in an energy that counts."""
    change = np.where(other.Y[-1] > 0, relative(one.Y[-1], other.Y[-1]), 1.0)
    counts = reference.history.radiation | (reference.network.problem.x_end is not None)
    energies = relative(*(end.energy[-1] / end.S[-1] for end in (one, other))) * counts
    return float((np.maximum(change, energies) * reference.importance)[reference.stable].max(initial=0.0))


def compare(reference: Reference, x: Array, coarse: Pass, fine: Pass) -> Difference:
    before, after = (report.at(one.pieces, x) for one in (coarse, fine))
    # A species that decays away counts while both passes follow it.
    followed = (x <= min(one.pieces[-1].x[0] for one in (coarse, fine)))[:, None]
    least = _MINOR * np.maximum(reference.N[-1], reference.rarest_relic)
    scales = reference.scales(np.maximum(after.N, least)) / after.S[:, None]
    rows = np.abs(before.Y - after.Y) / scales * (reference.stable | followed)
    settled = (x > _SETTLING * coarse.pieces[1].x[0])[:, None] | (reference.equilibrium == 0)
    there = followed & reference.stable & (least < after.N)
    warmth = relative(before.temperatures, after.temperatures) * reference.importance * there
    ends = coarse.pieces[-1], fine.pieces[-1]
    return Difference(
        relative(*(end.Y[-1] for end in ends)),
        distance(reference, *ends),
        float((np.maximum(rows, warmth) * settled).max()),
        float(rows[(x[:, None] >= reference.x_renewed) & reference.stable & settled].max(initial=0.0)),
    )


def run(
    reference: Reference,
    budget: Budget,
    x_asked: float,
    x_shown: float,
    x_start: float | None,
    resolution: Resolution,
) -> Pass:
    """In phase space as far as `x_asked`, and until the moments can give the yields and the rows shown."""
    network, history = reference.network, reference.history
    problem, end, shown = network.problem, network.ln_s_end, network.ln_s(x_shown)
    integration = Integration(
        reference, resolution, start.first_row(reference, resolution.start, x_start), budget
    )
    first = integration.first
    asked = end if problem.x_end else network.ln_s(max(x_asked, first.x[0]))
    # Grids from a frozen relic up to a few hot particles only gather noise, whatever rows are asked for.
    free = [x or np.inf for x, stable in zip(x_free(reference), reference.stable, strict=True) if stable]
    if free and max(free) < np.inf and not problem.x_end:
        asked = max(asked, network.ln_s(max(free)))
    span = max(reference.when(0.03).ln_a[0] - first.ln_a[0], 1.0)  # for the progress bar
    stage, allowed = f"Phase space, resolution {resolution.nodes:.2g}", ERROR_BUDGET.end * problem.accuracy
    while True:
        before = integration.now
        integration.advance()
        now = integration.now
        problem.progress(stage, min((now.ln_a[0] - first.ln_a[0]) / span, 0.99))
        if now.ln_s[0] <= end:
            tail, error = integration.history().at(end), 0.0
            break
        error = _moments_error(reference, before, now, shown, allowed) if now.ln_s[0] <= asked else np.inf
        if error <= allowed:
            tail = evolve(network, now, resolution.steps * _LATE_STEPS[int(history.radiation.any())])
            break
    problem.progress(stage, 1.0)
    log.info("pass at %s: %s", resolution, integration.describe())
    return Pass(
        integration, [start.past(reference), integration.history(), tail], integration.omitted, float(error)
    )


def _moments_error(
    reference: Reference, before: History, now: History, shown: float, allowed: float
) -> float:
    """Of going on from `now` with the moment equations, by how they would have done since `before`.

    A reaction that did too little in that window to judge by counts whole. Of the others, what the moments
    missed is scaled up by what is to come, and never down: the last events are the least thermal.
    """
    earlier, pending = (reference.pending_at(state.ln_a[0]) for state in (before, now))
    judged = earlier > (1 + _TELLING) * pending
    # With many events still to come, the last window was in balance and hid any error.
    if pending.sum() > _TIMELY or earlier.sum() > 3 * _TIMELY or pending[~judged].sum() > allowed:
        return np.inf
    drift = _RESHAPING * reference.reshaping(now.ln_s[0], shown)
    if (drift[reference.stable] > _TEMPERATURE_ERROR).any():
        return np.inf
    moments = follow(before, now.ln_a[0] - before.ln_a[0], 0.01 * allowed)[-1:]
    drift = relative(moments.temperatures[0], now.temperatures[0]) * (now.ln_s[0] > shown)
    if (drift[reference.stable] > _TEMPERATURE_ERROR).any():
        return np.inf
    missed, ahead = distance(reference, moments, now), judged & (pending > allowed)
    scaled = missed * (pending[ahead] / (earlier - pending)[ahead]).max(initial=1.0)
    return float(min(scaled, missed + pending[judged].sum()) + pending[~judged].sum())
