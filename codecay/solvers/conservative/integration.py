"""Time integration in phase space: window after window, each with grids that suit it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from codecay.collisions.channel import Direction
from codecay.collisions.factor import Factor
from codecay.collisions.grid import Gas
from codecay.collisions.layout import Layout
from codecay.collisions.ringing import above_ringing
from codecay.collisions.table_sum import Leg, Table, TableSum
from codecay.collisions.term import Term
from codecay.errors import SolverError
from codecay.numerics import settings
from codecay.numerics.interpolation import interpolate
from codecay.numerics.quadrature import Array
from codecay.numerics.stepper import OutOfSteps, StepFailure, Stepper
from codecay.solvers.conservative import condensate, start, tails
from codecay.solvers.conservative.placement import lay_out
from codecay.solvers.conservative.populations import PopulationSystem
from codecay.solvers.conservative.reference import Reference
from codecay.solvers.conservative.resolution import Budget, Resolution
from codecay.solvers.conservative.window import Window
from codecay.solvers.evolution import x_of
from codecay.solvers.history import History
from codecay.solvers.initial import conserved
from codecay.solvers.network import Network
from codecay.storage.room import free_memory, size_text

_LONGEST_WINDOW = 1.0  # in ln a. Shorter ones need more plans, and longer ones larger tables
_LARGE = 1e7  # entries of its tables, above which a window is halved
_MODEST = 1e8  # bytes, below which it is not worth asking the system
_TRIPLE_SIZE = 30  # numbers for each triple of nodes, while its events are listed
_OVERLOOKED = 10  # of `negligible`: with more events of a reaction that was left out, a window is taken again
MOST_STEPS = 100  # in a window, times the tolerance to the -1/4: ten times what a deep tail takes
_SUM_COST, _SAMPLE_COST, _WINDOW_COST = 2e4, 250, 1e7  # in the units of `Budget`
_JACOBIAN_COST = 10  # sums
# Of a species' mean population, below which a node's error in a step is absolute unless a reaction draws on
# it: for the moments, and for values of f.
_ABSOLUTE = 0.3, 1e-3
_GROUND = 1e-5  # likewise for a ground state: its f sets the chemical potential, however few it holds
_LEAST_IMPORTANCE = 0.1  # in the steps, whose errors must stay too small to ring
_RINGING = 1e-3  # of the most that there was of a decaying species: more is not left below zero by ringing
_FAINT_SCALE = 10  # of a faint number: the least that a decaying species' error is relative to


@dataclass(frozen=True)
class Segment:
    """The steps of one window, led by the last few of the window before."""

    network: Network
    layout: Layout
    ln_a: Array
    states: Array

    def gases(self, state: Array) -> list[Gas]:
        grids = self.layout.grids[: self.network.count]
        return [grid and (grid, state[self.layout.slots(i)]) for i, grid in enumerate(grids)]

    @cached_property
    def moments(self) -> History:
        layout, slots = self.layout, self.layout.bounds[-1]
        columns = [
            np.add.reduceat(self.states[:, :slots] * weights, layout.bounds[: self.network.count], axis=1)
            for weights in (layout.counted, layout.kinetic)
        ]
        return History(self.network, self.ln_a, np.hstack([*columns, self.states[:, slots:]]))


@dataclass(frozen=True)
class Plan:
    """A window, its grids, and the stepper's history on them."""

    window: Window
    layout: Layout
    ln_a: Array
    states: Array

    @cached_property
    def entries(self) -> int:
        """Of its collision tables, were they dense."""
        sizes = [grid.size if grid else 1 for grid in self.layout.grids]
        return sum(
            math.prod(sizes[leg] for leg in one.channel.pruned or one.incoming[:2])
            * (_TRIPLE_SIZE if one.channel.pruned else sum(sizes[leg] for leg in one.channel.legs[-2:]))
            for one in self.window.wanted
        )


def equations(window: Window, layout: Layout, terms: dict[Term, int], state: Array) -> PopulationSystem:
    """`terms` has the index of each one's channel."""
    network, grids = window.network, layout.grids[: window.network.count]
    sizes = np.diff(layout.bounds[: network.count + 1])
    owners, anchors, redshift = np.repeat(np.arange(network.count), sizes), [], []
    pressures: list[Array | None] = [None] * len(layout.grids)
    for i, grid in enumerate(grids):
        own, g = state[layout.slots(i)], network.tracked[i].g
        anchors.append(
            layout.bounds[i] + (0 if not grid else int(np.argmax(own)) if own.any() else grid.size // 3)
        )
        if grid:
            matrix = grid.redshift
            if layout.stimulated(i) and window.thermalising[:, i].min() < settings.THERMALISING:
                matrix = grid.redshift_of_bosons(own * window.start.density[0] / (g * grid.node_volumes))
            table, pressures[i] = Table.of_matrices([matrix], [layout.bounds[i]]), -matrix @ grid.kinetic
            redshift.append(TableSum(table, Leg(), Leg(i, grid.size), Factor(g)))
    floors: list[Array | None] = [None] * len(layout.grids)
    for i, grid in enumerate(grids):
        if grid:
            depth = tails.depth(window.tails, i, grid.kinetic)
            floors[i] = np.minimum(_ABSOLUTE[0] * depth, _ABSOLUTE[int(window.pointwise[i])])
    ordered = sorted(terms, key=lambda term: term.elastic)
    channels = [terms[term] for term in ordered]
    # Their rates may soar within a step, or far above the classical ones with no node to show it.
    bosons = [i for i, grid in enumerate(grids) if i in layout.grounds or (layout.stimulated(i) and not grid)]
    stimulated = network.member[:, bosons].any(axis=1)
    apart = network.problem.cosmology.neutrinos_apart
    system = PopulationSystem(
        network,
        owners,
        counted=layout.counted,
        kinetic=layout.kinetic,
        conserved=conserved(network, statistics=True),
        now=layout.conditions,
        terms=ordered,
        times=window.ln_a + 1e-12 * np.arange(len(window.ln_a)),  # rows past the run's end coincide
        over_cap=np.log(window.over_cap.T[channels] / window.weights[channels, None]),
        least=np.maximum(_FAINT_SCALE * window.faint, 1e-3 * settings.LEAST_YIELD),
        importance=np.maximum(window.reference.importance, _LEAST_IMPORTANCE),
        consumed=network.consumed[channels],
        redshift=redshift,
        anchors=anchors,
        pressure=layout.by_slot(pressures),
        tails=layout.by_slot(floors, ground=lambda _: _GROUND),
        grounds=[layout.slots(i).stop for i in layout.grounds if layout.grids[i]],
        speeds=np.where(stimulated, np.inf, window.speeds.max(axis=(0, 2, 3)))[channels],
        crossing=network.baths.crossing[channels].take(owners, axis=1) if apart else None,
    )
    system.blocks = [range(*layout.bounds[i : i + 2]) for i in network.apart if grids[i]]
    return system


def _events(window: Window, segment: Segment) -> dict[Direction, float]:
    """For each particle at a window's end: of the reactions that may go on in particles far from thermal."""
    now, layout = segment.moments[-1:], segment.layout
    densities = segment.states[-1, : layout.bounds[-1]] * now.density[0]
    for i, grid in enumerate(layout.grids):
        if grid:
            densities[layout.slots(i)] = above_ringing(densities[layout.slots(i)])
    scales = window.reference.channel_scales(now)[0]
    scales *= now.density[0] * now.H[0]
    return {
        one: one.channel.events(layout, one, densities, now.T[0]) / scales[c]
        for one, c in window.index.items()
        if window.weights[c] and not one.channel.elastic
    }


def _moved(past: Segment, moments: History, layout: Layout, i: int) -> Array:
    """A species' rows of slots, in the form that it has in another layout."""
    old, grid, before = past.layout, layout.grids[i], past.layout.grids[i]
    if not grid:
        return np.c_[moments.N[:, i], moments.energy[:, i]]
    if not before:
        return np.array([start.slots(moments[k : k + 1], i, layout) for k in range(len(past.ln_a))])
    if old.stimulated(i):
        return condensate.moved(old, layout, i, past.states, moments)
    return layout.with_ground(i, grid.transfer(before, past.states[:, old.slots(i)]))


class Integration:
    """`omitted` sums the events for each particle of the reactions that it has left out.

    It has `tabulated` if two tables stood for a fast reaction, which they balance only to their own errors.
    """

    def __init__(self, reference: Reference, resolution: Resolution, first: History, budget: Budget) -> None:
        self.reference, self.network = reference, reference.network
        self.resolution, self.budget = resolution, budget
        self.first = self.now = first
        self.segments: list[Segment] = []
        self.omitted, self.tabulated = 0.0, False
        self._work: list[float] = []  # used by the end of each segment
        self._moments: list[History] = []
        self._stepper: Stepper | None = None
        self._seen: dict[Direction, float] = {}
        self._failure: SolverError | None = None

    def advance(self) -> None:
        """Through one window, or to the run's end; and again if a reaction left out came to matter."""
        if 0 < self.resolution.pointwise < self.now.x[0]:  # only final spectra are still wanted
            self.reference = self.reference.for_relics(self.resolution.negligible)
        while True:
            plan = self._plan()
            window, (stepper, segment) = plan.window, self._cross(plan)
            seen = _events(window, segment)
            plan.layout.forget()
            stepper.release()
            left_out = {
                one: window.length * max(share, seen.get(one, 0.0) * window.weights[window.index[one]]) / 2
                for one, share in window.largest.items()
                if one not in window.wanted
            }
            missed = [
                one for one, events in left_out.items() if events > _OVERLOOKED * self.resolution.negligible
            ]
            if not missed:
                break
            self._seen |= {one: seen[one] for one in missed}
        rows = self.reference.with_own_numbers(self.reference.without_noise(segment.moments), window.idle)
        new = rows[len(plan.ln_a) - (not self.segments) :]
        self._moments.append(self.reference.with_own_temperatures(new, window.gone & ~window.idle))
        self.segments.append(segment)
        self._work.append(self.budget.used)
        self.now, self._stepper, self._seen = rows[-1:], stepper, seen
        self.omitted += sum(left_out.values())

    def _cross(self, plan: Plan) -> tuple[Stepper, Segment]:
        window, layout, ln_a, states = plan.window, plan.layout, plan.ln_a, plan.states
        terms, tolerance = self._terms(plan), window.resolution.steps
        system = equations(window, layout, terms, states[0])
        # From equilibrium, or on new grids, the first steps may be as long as their first order allows.
        landing = 0.03 * tolerance**0.5 if ln_a[0] else 0.0
        if self._stepper is None:
            stepper = Stepper(system, ln_a[0], states[0], tolerance, landing or 1e-3 * tolerance)
            if len(ln_a) > 1:
                stepper.recall(ln_a, states)
        else:
            stepper = self._stepper.branch(system, states)
        stepper.tolerance, stepper.jacobian_life, stepper.slaved_residue = tolerance, window.steadiness, 1.0
        stepper.landing = landing
        times, reached = self._step(stepper, plan, list(terms))
        times, reached = np.concatenate([ln_a[::-1], times]), np.vstack([states[::-1], reached])
        segment = Segment(self.network, layout, times, reached)
        self._check_signs(segment.moments[-1:], window)
        return stepper, segment

    def _check_signs(self, end: History, window: Window) -> None:
        """Ringing may take what is left of a decaying species below zero, but never a relic."""
        stable, N = self.reference.stable, end.N[0]
        ringing = np.maximum(_RINGING * self.reference.N.max(axis=0), window.faint) * ~stable
        relics = stable & (np.abs(N) > settings.FAINT * self.reference.N[-1]) & ~window.held
        if (below := (end.present[0] | relics) & (-ringing > N) | relics & (end.energy[0] < 0)).any():
            name = self.network.tracked[below.argmax()].name
            cause = f"The yield or the energy of {name} is negative at x = {end.x[0]:.3g}."
            raise SolverError("not-converged", cause, "")

    def _plan(self) -> Plan:
        """Tables shrink faster than their window does. But its grids are then coarser for most of it."""
        longest = min(_LONGEST_WINDOW, (self.now.ln_s[0] - self.network.ln_s_end) / 3 + 0.3)
        plan = self._planned(longest)
        return self._planned(plan.window.length / 2) if plan.entries > _LARGE else plan

    def _planned(self, longest: float) -> Plan:
        resolution = self.resolution
        if self._stepper is None:
            return Plan(*start.begin(self.reference, resolution, self.now, longest, self._seen))
        history, old = self._stepper.history, self.segments[-1].layout
        gases, times = self.segments[-1].gases(history[0]), self._stepper.times
        past = Segment(self.network, old, times, history)
        N = np.maximum(past.moments.N[0], settings.LEAST_YIELD)
        condensed: dict[int, float] = {}
        for i, gas in enumerate(gases):
            if gas and (old.stimulated(i) or i in old.grounds):
                populations, ground = condensate.gathered(old, i, history, self.now.density[0])
                gases[i], condensed[i] = (gas[0], populations[0]), ground[0] / N[i]
        window = Window(self.reference, resolution, self.now, longest, gases, self._seen)
        layout = lay_out(window, gases, condensed)
        moments = self.reference.with_own_numbers(past.moments, window.idle)
        parts = [_moved(past, moments, layout, i) for i in range(self.network.count)]
        return Plan(window, layout, times, np.hstack([*parts, history[:, old.bounds[-1] :]]))

    def _terms(self, plan: Plan) -> dict[Term, int]:
        window, layout, needed = plan.window, plan.layout, 8 * plan.entries
        if needed > _MODEST and needed > free_memory():
            raise SolverError(
                "grid-too-large",
                f"The collision tables at x = {self.now.x[0]:.4g} need up to {size_text(needed)}, and "
                f"{size_text(free_memory())} of memory is free.",
                "",
            )
        terms: dict[Term, int] = {}
        for c, channel in enumerate(self.network.channels):
            if wanted := window.directions(c):
                terms |= dict.fromkeys(channel.terms(layout, wanted), c)
        self.tabulated |= bool(
            window.fast[[c for term, c in terms.items() if isinstance(term, TableSum)]].any()
        )
        return terms

    def _step(self, stepper: Stepper, plan: Plan, terms: list[Term]) -> tuple[Array, Array]:
        """Within the budget of work."""
        budget, layout, end = self.budget, plan.layout, plan.ln_a[0] + plan.window.length
        one_sum, one_lu = _SUM_COST + sum(term.cost for term in terms), layout.bounds[-1] ** 3 / 30

        def work() -> float:
            sums = stepper.evaluations + _JACOBIAN_COST * stepper.jacobians
            return float(sums * one_sum + (stepper.steps + stepper.rejections) * one_lu)

        samples = sum(emitter.samples for emitter in layout.emitters)
        budget.left -= _WINDOW_COST + _SAMPLE_COST * samples
        before, done = stepper.steps + stepper.rejections, work()
        affordable = budget.left / (_JACOBIAN_COST * one_sum + one_lu)  # a step in trouble takes a Jacobian
        usual = MOST_STEPS * stepper.tolerance**-0.25
        try:
            most = before + int(min(affordable, usual))
            return stepper.advance(end, self.network.ln_s_end, most)
        except (OutOfSteps, StepFailure) as failure:
            x = x_of(self.network, stepper)
            if isinstance(failure, OutOfSteps) and affordable < usual:
                raise budget.spent(x) from None
            cause = failure.args[1] if isinstance(failure, StepFailure) else "its steps stayed too short"
            text = f"The time stepper of the phase-space equations stopped near x = {x:.3g}: {cause}."
            raise SolverError("stepper-failed", text, "") from None
        finally:
            budget.left -= work() - done

    def gas(self, species: int, ln_s: float) -> tuple[Gas, float]:
        """A species' grid, populations and number at this value of the clock, after going on that far."""
        while self.now.ln_s[0] > ln_s + 1e-12:
            if self._failure:
                raise self._failure
            try:
                self.advance()
            except SolverError as failure:
                self._failure = failure  # it would only fail again
                raise
        segment = self.segments[self._reaching(ln_s)]
        moments = segment.moments.at(ln_s)
        found = segment.gases(interpolate(segment.ln_a, segment.states, moments.ln_a)[0])[species]
        return found, float(moments.N[0, species])

    def _reaching(self, ln_s: float) -> int:
        return next(k for k, one in enumerate(self.segments) if one.moments.ln_s[-1] <= ln_s + 1e-12)

    def work_until(self, ln_s: float) -> float:
        return self._work[self._reaching(ln_s)]

    def history(self) -> History:
        ln_a = np.concatenate([part.ln_a for part in self._moments])
        return History(self.network, ln_a, np.concatenate([part.states for part in self._moments]))

    def describe(self) -> str:
        assert self._stepper is not None
        stepper = self._stepper
        sizes = [grid.size for one in self.segments for grid in one.layout.grids if grid] or [0]
        return (
            f"x = {self.first.x[0]:.4g} to {self.now.x[0]:.4g} in {len(self.segments)} windows of "
            f"{min(sizes)} to {max(sizes)} nodes a species; {stepper.steps} steps, {stepper.rejections} "
            f"rejected, {stepper.evaluations} collision sums, {stepper.jacobians} Jacobians"
        )
