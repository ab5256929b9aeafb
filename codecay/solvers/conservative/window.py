"""One window of time: the forecast for it, and the reactions that matter in it."""

import math

import numpy as np

from codecay.cosmology.dof import Array
from codecay.errors import SolverError
from codecay.kernels.collisions import Term
from codecay.solvers.conservative.forecast import Forecast
from codecay.solvers.conservative.precision import Precision
from codecay.solvers.conservative.terms import Layout, sources, term
from codecay.solvers.history import History
from codecay.solvers.network import NO_LEG, Direction
from codecay.tables.room import free_memory, size_text

# A process in balance is slowed to this many times H. That shifts the balance by the inverse of it, and keeps
# rounding from swamping what the process conserves.
_FASTEST = 1e8
_HEADROOM = 1e3
_MODEST = 1e8  # bytes, below which it is not worth asking the system


class Window:
    """`stirred` has the directions that non-thermal particles were seen to feed, at the last window's end,
    each with its events for one particle.
    """

    def __init__(
        self,
        forecast: Forecast,
        precision: Precision,
        start: History,
        length: float,
        stirred: dict[Direction, float],
    ) -> None:
        self.precision, self.network, self.start, self.length = precision, forecast.network, start, length
        ends = np.searchsorted(forecast.history.ln_a, [start.ln_a[0], start.ln_a[0] + length], side="right")
        rows = slice(max(ends[0] - 1, 0), ends[1] + 1)
        self.T, self.N, self.rarest = forecast.T[rows], forecast.N[rows], forecast.rarest_of_note[rows]
        self.events, self.energy = forecast.flows.events[rows], forecast.flows.energy[rows]
        self.ln_a, self.rates = forecast.history.ln_a[rows], forecast.rates[rows]
        self.slowing = np.maximum(forecast.speeds[rows] / _FASTEST, 1)
        # Events for each particle. A tail is too dear to resolve for a product that hardly exists.
        self.shares = {
            direction: self.rates[:, direction.index, int(direction.backward)]
            / (self.rarest if direction.selective else forecast.rarest[rows])[:, direction.index]
            for direction in self.network.directions
        }
        self.active = [one for one, shares in self.shares.items() if shares.max() > precision.negligible]
        self.strong = {
            one
            for one, shares in self.shares.items()
            if max(shares.max(), stirred.get(one, 0)) > precision.strong
        }
        # The forecast knows no tails but thermal ones, so it cannot rule out what feeds on others.
        fussy = [
            one for one in self.shares if one.selective and any(map(self.network.is_tracked, one.incoming))
        ]
        self.fed = {one for one in fussy if one in stirred or self._fed(one)}
        self.lurking = [
            one for one in fussy if one not in self.active and (one in self.fed or self._echoes(one))
        ]

    def _fed(self, direction: Direction) -> bool:
        """Whether another reaction makes the particles that this one takes, perhaps fast ones."""
        taken = set(filter(self.network.is_tracked, direction.incoming))
        others = [one for one in self.active if one.index != direction.index and not one.channel.elastic]
        return any(taken & set(one.outgoing) for one in others)

    def _echoes(self, direction: Direction) -> bool:
        """Whether the products of the way back, which are born at threshold, may still meet and undo it."""
        back = direction.reverse
        if (
            back not in self.active
            or not direction.barrier
            or not any(map(self.network.is_tracked, back.incoming))
        ):
            return False
        spread = np.minimum(self.T[:, back.incoming].max(axis=1) / direction.barrier, 1)
        return bool((self.shares[back] ** 3 * spread**1.5).max() > self.precision.negligible)

    def tails(self) -> Array:
        """For each species, the share of its mean node below which the stepper's error may be absolute.

        The stepper lets noise grow up to that, and it must not reach what a tail feeds a rarer species.
        """
        tails = np.full(self.network.count, self.precision.tail)
        for direction in self.active + self.lurking:
            for leg in filter(self.network.is_tracked, direction.incoming if direction.selective else ()):
                tails[leg] = min(
                    tails[leg], _HEADROOM * (self.rarest[:, direction.index] / self.N[:, leg]).min()
                )
        return tails

    def terms(self, layout: Layout) -> dict[Direction, list[Term]]:
        network, wanted = self.network, self.active + self.lurking
        self._check_memory(layout)
        terms = {}
        for direction in wanted:
            tracked = [network.species[leg] for leg in direction.incoming if network.is_tracked(leg)]
            if tracked and not (
                direction.channel.elastic and all(one.kinetic_equilibrium for one in tracked)
            ):
                terms[direction] = [term(layout, direction)]
                terms[direction][0].slow_down(self.ln_a, self.slowing[:, direction.index])
            elif not tracked and direction.reverse not in wanted:
                if direction.reverse.legs[1] == NO_LEG:
                    terms[direction.reverse] = [term(layout, direction.reverse)]
                else:
                    terms[direction] = sources(layout, direction)
        return terms

    def _check_memory(self, layout: Layout) -> None:
        sizes = [grid.size for grid in layout.grids]
        tables = [
            8 * math.prod(sizes[leg] for leg in one.incoming) * sum(sizes[leg] for leg in legs)
            for one in self.active + self.lurking
            if all(map(self.network.is_tracked, one.incoming))
            for legs in [set(filter(self.network.is_tracked, one.outgoing))]
        ]
        needed = sum(tables) + max(tables, default=0)
        if needed > _MODEST and needed > free_memory():
            raise SolverError(
                "grid-too-large",
                f"The collision tables at x = {self.start.x[0]:.4g} need up to {size_text(needed)}, and "
                f"{size_text(free_memory())} of memory is free.",
                "Ask for a larger solver.accuracy, or list fewer species or processes.",
            )
