"""Grids and terms for one window of time, from the forecast and from the populations at its start."""

from dataclasses import dataclass

import numpy as np

from codecay.cosmology.dof import Array
from codecay.errors import SolverError
from codecay.kernels.collisions import Term
from codecay.kernels.moments import NEGLIGIBLE
from codecay.solvers.conservative.forecast import Forecast
from codecay.solvers.conservative.grid import Cluster, Grid
from codecay.solvers.conservative.precision import Precision, X
from codecay.solvers.conservative.terms import Layout, sources, term
from codecay.solvers.history import History
from codecay.solvers.network import NO_LEG, Direction

MOST_NODES = 400  # for one species: a table then takes up to 1 GB while it is built
# A process in balance is slowed to this many times H. That shifts the balance by the inverse of it, and keeps
# rounding from swamping what the process conserves.
_FASTEST = 1e8
_NARROWEST = 1e-4  # of a peak, relative to its q


@dataclass(frozen=True)
class Extent:
    """Where a species' particles are: the temperature of the coldest, and the energy of the fastest."""

    cold: float
    top: float

    @classmethod
    def of(cls, mass: float, edges: Array, numbers: Array, precision: Precision) -> "Extent | None":
        """From the numbers of particles between these values of q."""
        total = numbers.sum()
        if not total > NEGLIGIBLE:
            return None
        share = 0.002 if precision.shapes else 0.02
        below = np.maximum.accumulate(np.append(0, np.cumsum(numbers) / total))
        K = np.interp(np.cbrt(share), np.cbrt(below), edges) ** 2
        # A thermal gas has that share below these K / T, if it is cold and if it is massless.
        slow, fast = (4 / 3 * share) ** (2 / 3), (6 * share) ** (1 / 3)
        energies = ((edges[1:] + edges[:-1]) / 2) ** 2
        above = np.cumsum((np.abs(numbers) * energies)[::-1]) / (numbers @ energies)
        top = energies[::-1][np.argmax(above > precision.negligible)]
        return cls(K / (slow + (fast - slow) * K / (K + mass)), top)


class Window:
    """`stirred` are the directions that non-thermal particles were seen to feed, at the last window's end."""

    def __init__(
        self, forecast: Forecast, precision: Precision, start: History, length: float, stirred: set[Direction]
    ) -> None:
        self.precision, self.network, self.start, self.length = precision, forecast.network, start, length
        ends = np.searchsorted(forecast.history.ln_a, [start.ln_a[0], start.ln_a[0] + length], side="right")
        rows = slice(max(ends[0] - 1, 0), ends[1] + 1)
        self.T, self.N, self.rarest = forecast.T[rows], forecast.N[rows], forecast.rarest_of_note[rows]
        self.events, self.energy = forecast.flows.events[rows], forecast.flows.energy[rows]
        self.rates, self.speeds = forecast.rates[rows], forecast.speeds[rows].min(axis=0)
        # Events for each particle. A tail is too dear to resolve for a product that hardly exists.
        self.shares = {
            direction: self.rates[:, direction.index, int(direction.backward)]
            / (self.rarest if direction.selective else forecast.rarest[rows])[:, direction.index]
            for direction in self.network.directions
        }
        self.active = [one for one, shares in self.shares.items() if shares.max() > precision.negligible]
        # The forecast knows no tails but thermal ones, so it cannot rule out what feeds on others.
        fussy = [one for one in self.shares if one.selective and any(map(self.network.is_tracked, one.incoming))]
        self.fed = {one for one in fussy if one in stirred or self._fed(one)}
        self.lurking = [one for one in fussy if one not in self.active and (one in self.fed or self._echoes(one))]

    def _fed(self, direction: Direction) -> bool:
        """Whether another reaction makes the particles that this one takes, perhaps fast ones."""
        taken = set(filter(self.network.is_tracked, direction.incoming))
        others = [one for one in self.active if one.index != direction.index and not one.channel.elastic]
        return any(taken & set(one.outgoing) for one in others)

    def _echoes(self, direction: Direction) -> bool:
        """Whether the products of the way back, which are born at threshold, may still meet and undo it."""
        back = direction.reverse
        if back not in self.active or not direction.barrier or not any(map(self.network.is_tracked, back.incoming)):
            return False
        spread = np.minimum(self.T[:, back.incoming].max(axis=1) / direction.barrier, 1)
        return bool((self.shares[back] ** 3 * spread**1.5).max() > self.precision.negligible)

    def layout(self, extents: list[Extent | None]) -> Layout:
        network, precision = self.network, self.precision
        T_high = self.T.max(axis=0)
        reached = np.zeros_like(T_high)
        reached[: network.count] = [extent.top if extent else 0.0 for extent in extents]
        tops = np.maximum(precision.reach * T_high, reached)
        clusters: list[list[Cluster]] = [[] for _ in network.tracked]
        for direction in self.active:
            c, backward = direction.index, int(direction.backward)
            rows = np.flatnonzero(self.shares[direction] > precision.negligible)
            means = self.energy[rows, c, backward] / self.events[rows, c, backward, None]
            T = self.T[rows][:, direction.incoming]
            for k, leg in enumerate(direction.channel.legs):
                if not network.is_tracked(leg):
                    continue
                need = (2 * means[:, k] + precision.reach * T.max(axis=1)).max()
                tops[leg] = max(tops[leg], need, *reached[list(direction.incoming)])
                if k // 2 == backward and direction.selective:
                    clusters[leg] += self._tail(direction, leg, rows, means[:, k])
                elif k // 2 != backward and precision.shapes and not direction.channel.elastic:
                    clusters[leg] += self._peak(direction, leg, means[-1, k], T[-1].min())
        for direction in self.lurking:
            for leg in filter(network.is_tracked, direction.incoming):
                clusters[leg] += self._buffer(direction, leg, direction.barrier / 2)
        # A fast particle may hand all its energy to a slow one, which hands it back: tails are shared.
        tails = [[cluster for cluster in own if not cluster.graded] for own in clusters]
        for direction in self.active:
            if direction.channel.elastic and all(map(network.is_tracked, direction.incoming)):
                one, two = direction.incoming
                tops[one] = tops[two] = max(tops[one], tops[two])
                for source, partner in (one, two), (two, one):
                    if (self.rates[:, direction.index, 0] / self.N[:, source]).max() > precision.strong:
                        clusters[partner] += tails[source]

        grids = []
        for i, (species, extent) in enumerate(zip(network.tracked, extents, strict=True)):
            cold = self.T[:, i].min()
            if extent:
                cold = min(cold, extent.cold * np.exp(-self.length * (2 - cold / (cold + species.mass))))
            width = precision.cold_width * (cold * (species.mass + cold / 2) / (species.mass + cold)) ** 0.5
            bulk = Cluster(0.0, width, width / precision.nodes_per_e_fold)
            grids.append(Grid(species.mass, tops[i] ** 0.5, _distinct(bulk, clusters[i])))
            if grids[-1].size > MOST_NODES:
                raise SolverError(
                    "grid-too-large",
                    f"{species.name} needs {grids[-1].size} momenta at x = {self.start.x[0]:.4g}, and the "
                    f"limit is {MOST_NODES}.",
                    "Ask for a larger solver.accuracy, or use solver.method: thermal.",
                )
        return Layout(network, grids, T_high[-1], precision.order, precision.slices, precision.points)

    def _tail(self, direction: Direction, leg: int, rows: Array, means: Array) -> list[Cluster]:
        """Where a threshold or a resonance takes particles from a tail, which falls by e in each T."""
        strong = self.shares[direction][rows] > self.precision.strong
        last = np.flatnonzero(strong)[-1] if strong.any() else -1
        mean, T, mass = means[last], self.T[rows[last], leg], self.network.masses[leg]
        if mean < 1.5 * (1.5 + 1.5 * T / (T + mass)) * T:
            return []
        found = self._buffer(direction, leg, mean)
        if strong.any():
            found.append(_ramp(mean, min(mean / T, 60) * self.precision.nodes_per_T))
        return found

    def _buffer(self, direction: Direction, leg: int, energy: float) -> list[Cluster]:
        """Ringing from the bulk dies by a fixed factor at each node, and must not reach a far rarer species."""
        depth = np.log(self.N[:, leg] / self.rarest[:, direction.index]).max()
        return [_ramp(energy, min(depth, 50) * self.precision.nodes_per_depth)] if depth > 1 and energy else []

    def _peak(self, direction: Direction, leg: int, mean: float, T: float) -> list[Cluster]:
        """Where slow parents put their products: a line, broadened by their motion."""
        parents = sum(direction.masses[:2])
        made = self.events[:, direction.index, int(direction.backward)] / self.N[:, leg]
        if mean < 4 * T or parents < 4 * T or made.max() < 1e-5:
            return []
        sigma = max(((mean + 2 * self.network.masses[leg]) * T / parents) ** 0.5 / 2, _NARROWEST * mean**0.5)
        return [Cluster(mean**0.5, 2 * sigma, sigma / self.precision.nodes_per_sigma)]

    def terms(self, layout: Layout) -> dict[Direction, list[Term]]:
        network, wanted = self.network, self.active + self.lurking
        terms = {}
        for direction in wanted:
            tracked = [network.species[leg] for leg in direction.incoming if network.is_tracked(leg)]
            if tracked and not (direction.channel.elastic and all(one.kinetic_equilibrium for one in tracked)):
                terms[direction] = [term(layout, direction, _FASTEST / max(self.speeds[direction.index], _FASTEST))]
            elif not tracked and direction.reverse not in wanted:
                if direction.reverse.legs[1] == NO_LEG:
                    terms[direction.reverse] = [term(layout, direction.reverse)]
                else:
                    terms[direction] = sources(layout, direction)
        return terms


def _ramp(energy: float, nodes: float) -> Cluster:
    """About this many nodes, even in energy, from 0 to `energy`, and as many again beyond it."""
    return Cluster(energy**0.5, 0.6 * energy**0.5, energy**0.5 / (2 * nodes), graded=False)


def _distinct(bulk: Cluster, clusters: list[Cluster]) -> list[Cluster]:
    """Each cluster adds only the nodes that the denser ones have not put at its centre already."""
    kept = [bulk]
    for one in sorted(clusters, key=lambda cluster: (not cluster.width > 0.3 * cluster.centre, cluster.spacing)):
        lacking = 1 / one.spacing - sum(other.density(np.array(one.centre)) for other in kept)
        if lacking > 0.02 / one.spacing:
            kept.append(Cluster(one.centre, one.width, 1 / lacking, one.graded))
    return kept
