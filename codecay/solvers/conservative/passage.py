"""One pass through phase space: window after window, each with grids that suit it."""

from dataclasses import dataclass
from itertools import chain

import numpy as np

from codecay.cosmology.dof import Array
from codecay.kernels import gas
from codecay.kernels.collisions import Term
from codecay.kernels.populations import PopulationSystem
from codecay.kernels.stepper import Stepper
from codecay.log import Log
from codecay.model.sector import Distribution
from codecay.solvers.conservative.forecast import Forecast
from codecay.solvers.conservative.grid import Grid
from codecay.solvers.conservative.placement import Extent, lay_out
from codecay.solvers.conservative.precision import Precision
from codecay.solvers.conservative.terms import Layout
from codecay.solvers.conservative.window import Window
from codecay.solvers.evolution import named_failure
from codecay.solvers.history import History, interpolate
from codecay.solvers.initial import kinetic, spectrum
from codecay.solvers.network import Direction

log = Log(__name__)

_MOST_STEPS = 20_000
# No run goes on for ever. Work is counted, so that the outcome is the same on every machine: in table entries
# summed, of which the default accuracy may use about half a minute's worth in a pass.
_BUDGET = 6e10
_OVERHEAD, _SAMPLE_COST, _SUMS_IN_A_STEP = 2e5, 200, 4


def equations(layout: Layout, terms: list[Term], state: Array, tails: Array) -> PopulationSystem:
    network, grids, bounds = layout.network, layout.grids, layout.bounds
    drifts = [grid.drift() for grid in grids]
    anchors = [
        start + int(np.argmax(populations) if populations.any() else grid.size // 3)
        for start, grid, populations in zip(bounds, grids, np.split(state, bounds[1:]), strict=False)
    ]
    return PopulationSystem(
        network.universe,
        terms,
        bounds,
        anchors,
        [species.kinetic_equilibrium for species in network.tracked],
        np.repeat(network.masses, np.diff(bounds)),
        np.concatenate([grid.kinetic for grid in grids]),
        np.concatenate([one.g * grid.volumes for one, grid in zip(network.tracked, grids, strict=True)]),
        np.concatenate([start + first for start, (first, _) in zip(bounds, drifts, strict=False)]),
        np.concatenate([rates for _, rates in drifts]),
        tails,
    )


@dataclass(frozen=True)
class Stretch:
    """The steps of one window, led by the last few of the window before."""

    layout: Layout
    ln_a: Array
    states: Array

    def split(self, states: Array) -> list[Array]:
        return np.split(states[..., :-1], self.layout.bounds[1:-1], axis=-1)

    def moments(self) -> History:
        parts = list(zip(self.layout.grids, self.split(self.states), strict=True))
        columns = [part.sum(axis=1) for _, part in parts] + [part @ grid.kinetic for grid, part in parts]
        return History(self.layout.network, self.ln_a, np.column_stack([*columns, self.states[:, -1]]))


class Passage:
    def __init__(self, forecast: Forecast, precision: Precision, start: History) -> None:
        self.forecast, self.precision, self.network = forecast, precision, forecast.network
        self.start = self.now = start
        self.stretches: list[Stretch] = []
        self._moments: list[History] = []
        self._stepper: Stepper | None = None
        self._budget = _BUDGET * max(1.0, 1e-3 / self.network.problem.accuracy) ** 0.7
        own = any(isinstance(species.initial, Distribution) for species in self.network.tracked)
        self.leaks = np.zeros(2)  # of number and energy in a reaction, relative to what it moves
        self._stirred = dict.fromkeys(self.network.directions if own else (), 0.0)

    def advance(self, ln_s_end: float) -> None:
        """Through one window, or until the plasma has cooled to `ln_s_end`."""
        precision, now = self.precision, self.now
        length = min(precision.window, (now.ln_s[0] - ln_s_end) / 3 + 0.3)
        window = Window(self.forecast, precision, now, length, self._stirred)
        if self._stepper is None:
            layout, states = self._first(window)
            ln_a = now.ln_a
        else:
            layout, states = self._next(window, self._stepper.history)
            ln_a = self._stepper.times
        terms = window.terms(layout)
        system = equations(layout, list(chain(*terms.values())), states[0], window.tails())
        if self._stepper is None:
            self._stepper = Stepper(
                system, ln_a[0], states[0], precision.tolerance, 1e-3 * precision.tolerance
            )
        else:
            self._stepper.switch(system, states)
        times, reached = self._step(layout, list(chain(*terms.values())), now.ln_a[0] + length, ln_s_end)
        stretch = Stretch(layout, np.r_[ln_a[::-1], times], np.r_[states[::-1], reached])
        self.stretches.append(stretch)
        self._moments.append(stretch.moments()[len(ln_a) if self._moments else 0 :])
        self.now = self._moments[-1][-1:]
        self._audit(window, terms, stretch)

    def _step(self, layout: Layout, terms: list[Term], ln_a: float, ln_s_end: float) -> tuple[Array, Array]:
        """Within the budget of work."""
        stepper, one_sum = self._stepper, _OVERHEAD + sum(term.entries for term in terms)
        assert stepper is not None
        self._budget -= _SAMPLE_COST * sum(projector.samples for projector in layout.projectors)
        layout.projectors.clear()
        before = stepper.steps + stepper.rejections
        affordable = before + int(self._budget / (_SUMS_IN_A_STEP * one_sum))
        with named_failure(self.network, stepper, "phase-space"):
            reached = stepper.advance(ln_a, ln_s_end, min(affordable, _MOST_STEPS))
        self._budget -= (stepper.steps + stepper.rejections - before) * _SUMS_IN_A_STEP * one_sum
        return reached

    def _audit(self, window: Window, terms: dict[Direction, list[Term]], stretch: Stretch) -> None:
        """Measure each term at the window's end: what it fails to conserve, and whether it still matters."""
        now, layout, network = self.now, stretch.layout, self.network
        densities = stretch.states[-1, :-1] * now.density[0]
        kinetic = np.concatenate([grid.kinetic for grid in layout.grids])
        self._stirred = {}
        for direction, (term, *_) in terms.items():
            change = term.evaluate(densities, np.zeros_like(densities), now.T[0]) / (
                now.density[0] * now.H[0]
            )
            moved = np.add.reduceat(np.abs(change), layout.bounds[:-1])
            share = moved.max() / window.rarest[-1, direction.index]
            if direction in window.fed and share > self.precision.negligible:
                # No more than was forecast for this window, so that ringing cannot keep itself going.
                self._stirred[direction] = min(share, window.shares[direction].max())
            closed = all(map(network.is_tracked, direction.legs))
            if closed and not direction.channel.elastic and moved.any():
                events = change.sum() / moved.sum()
                energies = kinetic + np.repeat(
                    network.masses - network.masses[direction.legs[0]], np.diff(layout.bounds)
                )
                leak = np.abs([events, change @ energies / (np.abs(change) @ np.abs(energies))])
                self.leaks = np.maximum(self.leaks, leak)

    def populations(self, ln_s: float, last: float) -> list[tuple[Grid, Array]]:
        """Each species' grid and populations, after going on as far as `ln_s`, on the way to `last`."""
        while self.now.ln_s[0] > ln_s:
            self.advance(last)
        stretch = self.stretches[-1]
        state = interpolate(stretch.ln_a, stretch.states, stretch.moments().at(ln_s).ln_a)[0]
        return list(zip(stretch.layout.grids, stretch.split(state), strict=True))

    def history(self) -> History:
        ln_a = np.concatenate([part.ln_a for part in self._moments])
        return History(self.network, ln_a, np.concatenate([part.states for part in self._moments]))

    def describe(self) -> str:
        assert self._stepper is not None
        stepper, sizes = self._stepper, [grid.size for one in self.stretches for grid in one.layout.grids]
        return (
            f"x = {self.start.x[0]:.4g} to {self.now.x[0]:.4g} in {len(self.stretches)} windows of "
            f"{min(sizes)} to {max(sizes)} nodes a species; {stepper.steps} steps, {stepper.rejections} "
            f"rejected, {stepper.evaluations} collision sums, {stepper.jacobians} Jacobians; "
            f"conservation errors of conversions: number {self.leaks[0]:.1e}, energy {self.leaks[1]:.1e}"
        )

    def _first(self, window: Window) -> tuple[Layout, Array]:
        start, network = self.start, self.network
        given: dict[int, tuple[Array, Array]] = {}
        extents: list[Extent | None] = [None] * network.count
        for i, species in enumerate(network.tracked):
            if start.ln_a[0] == 0 and isinstance(species.initial, Distribution):
                p, density = spectrum(species, species.initial, network.problem.cosmology.T_initial)
                given[i] = kinetic(p, species.mass), density / network.s_initial
                extents[i] = Extent.of(
                    species.mass, np.r_[0, given[i][0]] ** 0.5, given[i][1], self.precision
                )
        layout = lay_out(window, extents)
        parts = [
            grid.populate(*given[i])
            if i in given
            else _thermal(grid, start.N[0, i], start.temperatures[0, i])
            for i, grid in enumerate(layout.grids)
        ]
        return layout, np.r_[*parts, start.S][None]

    def _next(self, window: Window, history: Array) -> tuple[Layout, Array]:
        last = self.stretches[-1]
        old = list(zip(last.layout.grids, last.split(history), strict=True))
        layout = lay_out(
            window, [Extent.of(grid.mass, grid.edges, rows[0], self.precision) for grid, rows in old]
        )
        parts = [grid.transfer(*before) for grid, before in zip(layout.grids, old, strict=True)]
        return layout, np.column_stack([*parts, history[:, -1]])


def _thermal(grid: Grid, number: float, T: float) -> Array:
    energies, volumes = grid.quadrature(5)
    return grid.populate(energies, number * volumes * np.exp(-energies / T) / gas.volume(grid.mass, T))
