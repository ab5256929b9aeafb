"""One window of time: where the moments of the solution at hand are heading, and which reactions matter."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from codecay.collisions.channel import Direction
from codecay.collisions.grid import Grid, above_ringing
from codecay.numerics import settings
from codecay.numerics.quadrature import Array
from codecay.numerics.settings import Resolution
from codecay.solvers.conservative.outlook import Outlook
from codecay.solvers.evolution import Flows
from codecay.solvers.history import History, Mask

Gas = tuple[Grid, Array] | None
"""A species' grid and populations, if it has any."""


@dataclass(frozen=True)
class Tail:
    """A reaction draws a species' particles from this energy, in a gas of this temperature."""

    species: int
    row: int
    energy: float
    T: float
    share: float  # events for each particle at stake


class Window:
    """`seen` has, by direction, the events for each particle that the `gases` at the start give.

    `depths` is ln of a species' number over what a channel has at stake.
    Arrays are by row of the forecast, then by channel, direction or species.
    """

    def __init__(
        self,
        outlook: Outlook,
        resolution: Resolution,
        start: History,
        longest: float,
        gases: list[Gas],
        seen: dict[Direction, float],
    ) -> None:
        self.outlook, self.resolution, self.network = outlook, resolution, start.network
        self.start, self.gases, self.seen = start, gases, seen
        self.index = {one: c for c, channel in enumerate(self.network.channels) for one in channel.directions}
        # The first row is a little way in, so that absent species have appeared.
        spans = longest * np.maximum(np.arange(settings.FORECAST_ROWS) / (settings.FORECAST_ROWS - 1), 0.01)
        flows = Flows.along(outlook.forecast(start, spans))
        N = np.maximum(flows.history.N, settings.LEAST_YIELD)
        stakes = stakes_of_channels(outlook, N)
        shares, depths = flows.rates / stakes[..., None], np.log(N[:, None] / stakes[..., None])
        unhealed = ~self.network.held & (flows.healing < settings.HEALING * N)
        tails = self._drawn_tails(flows, shares) + self._frozen_tails(flows, N, unhealed)
        tails += self._abundant_tails(flows, shares, depths) + self._fusing_tails(flows, N, unhealed)
        # Nodes that resolve a tail are spaced for the end, so a window is cut short where such a gas cools.
        T = flows.history.with_plasma
        cooled = (T[0] / T)[:, list({tail.species for tail in tails})].max(axis=1, initial=0.0)
        rows = max(int((cooled < settings.MOST_COOLING).sum()), 3)
        self.length, self.tails = float(spans[rows - 1]), [tail for tail in tails if tail.row < rows]
        self.flows, self.ln_a = flows[:rows] if rows < len(T) else flows, flows.history.ln_a[:rows]
        self.T, self.N, self.stakes, self.shares, self.depths = (
            one[:rows] for one in (T, N, stakes, shares, depths)
        )
        thermal = self.shares.max(axis=0)
        if self.network.varying.any():
            bursts = outlook.most_events(*self.ln_a[[0, -1]]) * self.network.varying[:, None]
            thermal = np.maximum(thermal, bursts / self.stakes.max(axis=0)[:, None])
        self.largest = {
            one: max(thermal.item(c, int(one.backward)), seen.get(one, 0.0)) for one, c in self.index.items()
        }
        self.wanted = [one for one, share in self.largest.items() if share > resolution.negligible]

    def _drawn_tails(self, flows: Flows, shares: Array) -> list[Tail]:
        """Where the particles that react have well over their gas's mean energy."""
        network, found = self.network, []
        columns = (one.tolist() for one in (flows.history.with_plasma, shares, flows.means))
        rows = list(enumerate(zip(*columns, strict=True)))
        for direction, c in self.index.items():
            read, way = direction.reverse if direction.from_plasma else direction, direction.backward
            if direction.channel.elastic or len(read.incoming) < 2:
                continue
            for place, leg in zip(read.places, read.incoming, strict=True):
                if not network.is_tracked(leg) or network.held[leg]:
                    continue
                mass, seen = network.species[leg].mass, self.seen.get(direction, 0.0)
                for row, (temperatures, share_of, mean_of) in rows:
                    T = temperatures[-1 if direction.from_plasma else leg]
                    share, energy = share_of[c][way], mean_of[c][way][place]
                    if not energy > settings.DRAWN * 1.5 * (1 + T / (T + mass)) * T:
                        continue
                    if share > self.resolution.negligible:
                        found.append(Tail(leg, row, energy, T, share))
                    if row == 0 and self.gases and seen > max(share, self.resolution.negligible):
                        found.append(Tail(leg, row, energy, max(T, self._slope(leg, energy)), seen))
        return found

    def _slope(self, species: int, energy: float) -> float:
        """The temperature at which the populations, on the whole, fall off up to this energy."""
        gas = self.gases[species]
        assert gas
        own = above_ringing(gas[1])
        above = own[gas[0].kinetic > energy].sum() / (own.sum() + 1e-300)
        return float(energy / (settings.TAIL_MARGIN - np.log(above + 1e-300)))

    def _abundant_tails(self, flows: Flows, shares: Array, depths: Array) -> list[Tail]:
        """A gas that makes a far rarer, heavier pair is resolved as deep as that is rare, however it cools.

        Its ringing would otherwise react with its fast particles, at a rate that makes it grow.
        """
        found, least = [], self.resolution.negligible
        for direction, c in self.index.items():
            way = int(direction.backward)
            if not (direction.uphill and max(shares[:, c, way].max(), self.seen.get(direction, 0.0)) > least):
                continue
            for place, leg in zip(direction.places, direction.incoming, strict=True):
                for row in np.flatnonzero(
                    (depths[:, c, leg] > settings.TAIL_MARGIN) & ~self.network.held[leg]
                ).tolist():
                    T = flows.history.temperatures[row, leg]
                    energy = min(depths[row, c, leg] * T, flows.means[row, c, way, place])
                    found.append(Tail(leg, row, energy, T, settings.RINGING_SHARE))
        return found

    def _frozen_tails(self, flows: Flows, N: Array, unhealed: Mask) -> list[Tail]:
        """Where only resonant reactions act, a tail that escapes them may end as much of the relic."""
        depths = np.log(N / self.outlook.N[-1])
        frozen = self.outlook.lasting & unhealed & (depths > 1)
        T = flows.history.temperatures
        return [
            Tail(i, row, (depths[row, i] + settings.TAIL_MARGIN) * T[row, i], T[row, i], 1.0)
            for row, i in np.argwhere(frozen).tolist()
        ]

    def _fusing_tails(self, flows: Flows, N: Array, unhealed: Mask) -> list[Tail]:
        """A gas that only fuses with its like is resolved as deep as its particles still meet.

        Ringing there would fuse with itself, whatever its sign, and the negative part would grow.
        """
        network, T, found = self.network, flows.history.temperatures, []
        for direction, c in self.index.items():
            if direction.resonant and all(map(network.is_tracked, direction.incoming)):
                for leg in set(direction.incoming):
                    speeds = np.minimum(flows.rates[:, c].min(axis=1) / N[:, leg], self.resolution.slowing)
                    found += [
                        Tail(leg, row, np.log(speeds[row]) * T[row, leg], T[row, leg], settings.RINGING_SHARE)
                        for row in np.flatnonzero(unhealed[:, leg] & (speeds > settings.HEALING)).tolist()
                    ]
        return found

    @cached_property
    def speeds(self) -> Array:
        """Events for each particle and e-fold."""
        return self.flows.rates[..., None] * self.network.member[:, None] / self.N[:, None, None]

    @property
    def slowing(self) -> Array:
        """By row and channel: the factor that keeps a process in balance to the pass's own limit.

        While the past is still being erased, a higher limit would only add rounding.
        """
        limit = np.where(self.ln_a < self.outlook.equilibrium, settings.FASTEST, self.resolution.slowing)
        return np.maximum((self.flows.slowing - 1) * settings.FASTEST / limit[:, None], 1)

    @property
    def steadiness(self) -> float:
        """In ln a: for how long no fast process changes its speed by more than STALE."""
        speeds = np.log(1 + self.speeds)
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
