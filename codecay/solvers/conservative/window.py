"""One window of time: where the moments of the solution at hand are heading, and which reactions matter."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from codecay.collisions.channel import Direction
from codecay.numerics import settings
from codecay.numerics.quadrature import Array
from codecay.numerics.settings import Resolution
from codecay.solvers.conservative.outlook import Outlook
from codecay.solvers.evolution import Flows
from codecay.solvers.history import History


@dataclass(frozen=True)
class Tail:
    """A reaction draws a species' particles from this energy, in a gas of this temperature."""

    species: int
    row: int
    energy: float
    T: float
    share: float  # events for each particle at stake


class Window:
    """`seen` has, by direction, the events for each particle that the populations at the start give.

    Arrays are by row of the forecast, then by channel, direction or species.
    """

    def __init__(
        self,
        outlook: Outlook,
        resolution: Resolution,
        start: History,
        longest: float,
        seen: dict[Direction, float],
    ) -> None:
        self.outlook, self.resolution, self.network, self.start, self.seen = (
            outlook,
            resolution,
            start.network,
            start,
            seen,
        )
        self.index = {one: c for c, channel in enumerate(self.network.channels) for one in channel.directions}
        # The first row is a little way in, so that absent species have appeared.
        spans = longest * np.maximum(np.arange(settings.FORECAST_ROWS) / (settings.FORECAST_ROWS - 1), 0.01)
        self._survey(Flows.along(outlook.forecast(start, spans)))
        # Nodes that resolve a tail are spaced for the end, so a window is cut short where such a gas cools.
        cooled = (self.T[0] / self.T)[:, [tail.species for tail in self.tails]].max(axis=1, initial=0.0)
        rows = max(int((cooled < settings.MOST_COOLING).sum()), 3)
        if rows < len(spans):
            self._survey(self.flows[:rows])
        self.length = float(spans[rows - 1])

    def _survey(self, flows: Flows) -> None:
        self.flows = flows
        self.ln_a, self.T = self.flows.history.ln_a, self.flows.temperatures
        self.N = np.maximum(self.flows.history.N, settings.LEAST_YIELD)
        self.stakes = stakes_of_channels(self.outlook, self.N)
        self.shares = self.flows.rates / self.stakes[..., None]
        thermal = self.shares.max(axis=0).tolist()
        self.largest = {
            one: max(thermal[c][one.backward], self.seen.get(one, 0.0)) for one, c in self.index.items()
        }
        self.wanted = [one for one, share in self.largest.items() if share > self.resolution.negligible]
        self.means = self.flows.energy / (self.flows.events[..., None] + 1e-300)
        self.tails = [tail for one in self.wanted if not one.channel.elastic for tail in self._tails(one)]
        self.tails += self._frozen_tails()

    def _tails(self, direction: Direction) -> list[Tail]:
        network, c, way = self.network, self.index[direction], int(direction.backward)
        read = direction.reverse if direction.from_plasma else direction
        found = []
        for place, leg in zip(read.places, read.incoming, strict=True):
            if not network.is_tracked(leg) or network.held[leg] or len(read.incoming) < 2:
                continue
            mass, temperatures = network.masses[leg], self.T[:, -1 if direction.from_plasma else leg]
            columns = (
                self.means[:, c, way, place].tolist(),
                temperatures.tolist(),
                self.shares[:, c, way].tolist(),
            )
            for row, (energy, T, share) in enumerate(zip(*columns, strict=True)):
                share = max(share, self.seen.get(direction, 0.0) * (row == 0))
                energy = max(
                    energy, -read.release / len(read.incoming) * (not energy)
                )  # where the rate underflows
                if share > self.resolution.negligible and energy > 2.25 * (1 + T / (T + mass)) * T:
                    found.append(Tail(leg, row, energy, T, share))
        return found

    def _frozen_tails(self) -> list[Tail]:
        """Where only resonant reactions act, a tail that escapes them may end as much of the relic."""
        network, outlook = self.network, self.outlook
        depths = np.log(self.N / outlook.N[-1])
        frozen = (
            outlook.lasting & ~network.held & (self.flows.healing < settings.HEALING * self.N) & (depths > 1)
        )
        return [
            Tail(i, row, (depths[row, i] + 3) * self.T[row, i], self.T[row, i], 1.0)
            for row, i in np.argwhere(frozen).tolist()
        ]

    @property
    def steadiness(self) -> float:
        """In ln a: for how long no fast process changes its speed by more than STALE."""
        speeds = np.log(
            1 + self.flows.rates[..., None] * self.network.member[:, None] / self.N[:, None, None]
        )
        change = np.abs(np.diff(speeds, axis=0)).max(initial=1e-9) / (self.length / (len(speeds) - 1))
        return float(np.clip(np.log(settings.STALE) / change, 0.1, 0.5))

    @cached_property
    def turnover(self) -> Array:
        """By species, the least rate at which its particles are taken away or relaxed."""
        network, rates = self.network, self.flows.rates
        taken = rates[..., 0] @ (network.consumed > 0) + rates[..., 1] @ (network.consumed < 0)
        return ((taken + (rates[..., 0] * network.elastic) @ network.member) / self.N).min(axis=0)


def stakes_of_channels(outlook: Outlook, N: Array) -> Array:
    """By row and channel: the least of its species' stakes."""
    stakes = np.where(outlook.network.member, outlook.stakes(N)[:, None], np.inf).min(axis=2)
    return np.where(np.isfinite(stakes), stakes, outlook.rarest_relic)
