"""What the Maxwell-Boltzmann solution foretells: when phase space is needed, and where particles will be."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from codecay.cosmology.dof import Array
from codecay.errors import InputError
from codecay.kernels.moments import NEGLIGIBLE
from codecay.model.sector import Distribution
from codecay.solvers.conservative.precision import Precision
from codecay.solvers.evolution import Flows
from codecay.solvers.history import FAINT, History, Mask
from codecay.solvers.network import NO_LEG, Direction

_DEEPEST = 100
_LASTING_MARK = 5
_FREE = 1e-3  # collisions still to come, for each particle, below which a species only streams
_AFTER = 2.0  # in x: the last few of them may still fill a tail


class Forecast:
    """Arrays are by row of the history, then by channel, direction or species."""

    def __init__(self, history: History, flows: Flows) -> None:
        self.history, self.flows, self.network = history, flows, history.network
        network, channels = self.network, self.network.channels
        self.N = np.maximum(history.N, NEGLIGIBLE)
        # The columns past the tracked species, which include that of NO_LEG, are at the plasma's temperature.
        others = len(network.species) - network.count + 1
        self.T = np.c_[history.temperatures, np.repeat(history.T[:, None], others, axis=1)]
        self.legs = network.legs
        self.member = (self.legs[:, :, None] == np.arange(network.count)).any(axis=1)
        self.elastic = np.array([channel.elastic for channel in channels], dtype=bool)
        self.spans = np.gradient(history.ln_a) if len(history.ln_a) > 1 else np.zeros(1)

    @cached_property
    def rates(self) -> Array:
        """Events by direction; for an elastic channel, only as many as it takes to relax the temperature."""
        T = self.T[:, self.legs[:, 0]] * self.T[:, self.legs[:, 1]]
        relaxing = (self.flows.coupling / T)[:, :, None] * [1, 0]
        return np.where(self.elastic[:, None], relaxing, self.flows.events)

    @cached_property
    def balanced(self) -> Array:
        """By channel, the events that the other direction undoes."""
        return np.where(self.elastic, self.rates[..., 0], self.rates.min(axis=2))

    @cached_property
    def speeds(self) -> Array:
        """By channel, those events for each particle of its commonest tracked species.

        0 where one species meets only the plasma: that conserves nothing, and so may be of any speed.
        """
        tracked = (self.legs >= 0) & (self.legs < self.network.count)
        both_sides = tracked[:, :2].any(axis=1) & tracked[:, 2:].any(axis=1)
        conserving = np.where(self.elastic, tracked.all(axis=1), both_sides | (self.member.sum(axis=1) > 1))
        return conserving * self.balanced / (self.member * self.N[:, None]).max(axis=2)

    @cached_property
    def rarest(self) -> Array:
        """By channel, the number of the rarest tracked species in it."""
        return np.where(self.member, self.N[:, None], np.inf).min(axis=2)

    @cached_property
    def significant(self) -> Mask:
        """By species: whether it lasts, or is not yet vanishingly rare beside the rarest that does."""
        least = self.N[-1, self.lasting].min() if self.lasting.any() else FAINT * self.N.max()
        return self.lasting | (FAINT * least < self.N)

    @cached_property
    def rarest_of_note(self) -> Array:
        """As `rarest`, but the rarest species that lasts stands in for any that is not significant."""
        numbers = np.where(self.significant, self.N, self.N[-1, self.lasting].min(initial=np.inf))
        return np.where(self.member, numbers[:, None], np.inf).min(axis=2)

    @cached_property
    def distortion(self) -> Array:
        """An estimate of the largest departure from Maxwell-Boltzmann: what drives it over what heals it."""
        events, network, balanced = self.flows.events, self.network, self.balanced
        one, two = self.T[:, self.legs[:, 0]], self.T[:, self.legs[:, 1]]
        heat = balanced * np.abs(np.log(one / two)) * self.elastic
        net = np.abs(events[..., 0] - events[..., 1]) * ~self.elastic
        drive = (
            heat @ self.member / self.N
            + (net / self.rarest) @ self.member
            + self.bending
            + self._tail_drive()
        )
        free = [not species.kinetic_equilibrium for species in network.tracked]
        return (drive / (1 + self._healing()) * free * self.history.present).max(axis=1)

    def _depths(self, direction: Direction) -> Iterator[tuple[int, Array]]:
        """For each tracked particle that goes in, from how many T above the bulk it is taken."""
        c, side = direction.index, int(direction.backward)
        picky = direction.selective and not direction.channel.elastic
        for k, leg in enumerate(direction.incoming):
            if self.network.is_tracked(leg):
                mean = self.flows.energy[:, c, side, 2 * side + k] / np.maximum(
                    self.rates[:, c, side], 1e-300
                )
                above = mean - self.history.energy[:, leg] / self.N[:, leg]
                yield leg, np.clip(picky * above / self.T[:, leg], 0, _DEEPEST)

    def _healing(self) -> Array:
        """Balanced events for each particle of the bulk, which a reaction on a tail hardly meets."""
        healing = np.zeros_like(self.N)
        for direction in self.network.directions:
            for leg, depth in self._depths(direction):
                healing[:, leg] += self.balanced[:, direction.index] * np.exp(-2 * depth)
        return healing / self.N

    def _tail_drive(self) -> Array:
        """What is nothing to the bulk may drain a tail that a reaction needs, or swamp it."""
        network = self.network
        tail, drain, trickle = self.N.copy(), np.zeros_like(self.N), np.zeros_like(self.N)
        for direction in network.directions:
            rates, rarest = self.rates[:, direction.index], self.rarest_of_note[:, direction.index]
            rate = rates[:, int(direction.backward)]
            weight, net = np.minimum(rate / rarest, 1), np.abs(rates[:, 0] - rates[:, 1])
            for leg, depth in self._depths(direction):
                # Cross sections fall with a relativistic particle's energy, so its tail heals more slowly.
                slower = 1 + depth * self.T[:, leg] / (self.T[:, leg] + network.masses[leg])
                drain[:, leg] += weight * net * np.expm1(depth) * slower / self.N[:, leg]
                tail[:, leg] = np.minimum(tail[:, leg], self.N[:, leg] / (1 + weight * np.expm1(depth)))
            hottest = self.T[:, direction.incoming].max(axis=1)
            for leg in filter(network.is_tracked, direction.outgoing):
                trickle[:, leg] += rate * np.maximum(1 - self.T[:, leg] / hottest, 0)
        return drain + trickle * (1 / tail - 1 / self.N)

    @cached_property
    def bending(self) -> Array:
        """Redshift keeps the shape of a gas that is massless or cold, but not of one in between."""
        T, masses = self.history.temperatures, self.network.masses
        return T * masses / (T + masses) ** 2

    @cached_property
    def heating(self) -> Array:
        """The heat that each species takes from other tracked ones, whose shapes may be odd, over its own."""
        one, two = self.T[:, self.legs[:, 0]], self.T[:, self.legs[:, 1]]
        heat = self.flows.coupling * np.abs(1 / one - 1 / two) * (self.legs.max(axis=1) < self.network.count)
        return heat @ self.member / (1.5 * self.N * self.history.temperatures)

    def start(self, precision: Precision, x: float | None) -> History | None:
        """The state at which phase space takes over; None if Maxwell-Boltzmann is always good enough."""
        free = [species for species in self.network.tracked if not species.kinetic_equilibrium]
        given = [species.name for species in free if isinstance(species.initial, Distribution)]
        if not free:
            return None
        if x is not None and x > self.history.x[0] * (1 + 1e-9):
            if given:
                raise InputError(
                    f"solver.x_start: {given[0]} starts from a distribution of its own, which a later start "
                    "would discard. Remove x_start."
                )
            return self.history.at(self.network.ln_s(x))
        if given or x is not None:
            return self.history[:1]
        # Phase space forgets a slightly late start. But a distortion that came and went, with some reaction's
        # freeze-out, has left its mark for good, unless equilibrium with the plasma followed.
        limit = precision.distortion
        early = self.distortion[: np.append(self.distortion > limit, True).argmax() + 1]
        passing = early > 10 * np.minimum.accumulate(early[::-1])[::-1]
        Y, Y_eq = self.history.Y[: len(early)], self.history.Y_eq[: len(early)]
        passing[: np.flatnonzero((np.abs(Y - Y_eq) < 1e-4 * Y_eq).all(axis=1)).max(initial=0)] = False
        over = np.flatnonzero(early * np.where(passing, _LASTING_MARK, 1) > limit)
        return self.history[max(int(over[0]) - 1, 0) :][:1] if over.size else None

    @cached_property
    def lasting(self) -> Mask:
        """By species: whether it is there at the end, and not just as a trickle on its way to decaying."""
        decays = self.flows.events[-1, :, 0] * (self.legs[:, 1] == NO_LEG)
        parents = self.legs[:, :1] == np.arange(self.network.count)
        return self.history.present[-1] & (decays @ parents < 10 * self.N[-1])

    def _ahead(self, rates: Array) -> Array:
        return np.cumsum((rates.T * self.spans).T[::-1], axis=0)[::-1]

    @cached_property
    def remaining(self) -> Array:
        """The share of the relics that events still to come, other than elastic ones, will make or unmake."""
        history, network = self.history, self.network
        weights = self.lasting / self.N[-1]
        dilation = np.zeros(len(history.ln_a))
        for _ in range(network.count):  # a parent counts as much as the relics that it decays to
            for parent, second, *products in self.legs:
                if second == NO_LEG and network.is_tracked(parent):
                    inherited = sum(weights[leg] for leg in products if network.is_tracked(leg))
                    weights[parent] = max(weights[parent], inherited)
        # A fast parent heats the plasma later. The moments have that right to first order in T / m.
        for c in np.flatnonzero(self.legs[:, 1] == NO_LEG):
            T, mass = self.T[:, self.legs[c, 0]], network.channels[c].masses[0]
            released = np.abs(self.flows.energy[:, c, 0, 0] - self.flows.energy[:, c, 1, 0])
            dilation += released / (history.T * history.S) * T / (T + mass)
        events = self.flows.events.max(axis=2, initial=0.0)
        changes = np.abs(network.consumed)
        return self._ahead(events @ changes @ weights + dilation * network.universe.backreaction)

    def when(self, remaining: float) -> History:
        """The first row from which no more than this share remains."""
        return self.history[min((self.remaining > remaining).sum(), len(self.N) - 1) :][:1]

    @cached_property
    def x_free(self) -> list[float | None]:
        """For each species that lasts, the x from which it only streams."""
        collisions = self._ahead(self.rates.max(axis=2, initial=0.0) @ self.member) / self.N[-1]
        x = np.append(self.history.x, np.inf)
        rows = (collisions > _FREE).sum(axis=0)
        free = x[rows] * np.where(rows, _AFTER, 1)
        return [
            float(free[i])
            if free[i] < x[-2] and self.history.present[-1, i] and not species.kinetic_equilibrium
            else None
            for i, species in enumerate(self.network.tracked)
        ]
