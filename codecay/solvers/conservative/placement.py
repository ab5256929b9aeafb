"""Where a window's nodes go, from the forecast and from the populations at its start."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from codecay.cosmology.dof import Array
from codecay.errors import SolverError
from codecay.kernels.moments import NEGLIGIBLE
from codecay.solvers.conservative.grid import Cluster, Grid
from codecay.solvers.conservative.precision import Precision
from codecay.solvers.conservative.terms import Layout
from codecay.solvers.conservative.window import Window
from codecay.solvers.network import Direction

MOST_NODES = 400  # for one species: a table then takes up to 1 GB while it is built
_BULK = 10  # temperatures
_DEEP = 10  # e-folds by which a product is rarer than what makes it
_NARROW = 0.15  # a thermal gas has at least 0.28 of spread for its median
_NARROWEST, _SHARPEST_EDGE = 1e-4, 2e-3  # of a peak and of an edge, relative to their q


@dataclass(frozen=True)
class Extent:
    """Where a species' particles are."""

    cold: float  # the temperature of the coldest
    top: float  # the energy of the fastest
    middle: float  # the median of q
    spread: float  # about that, for a Gaussian with the same quartiles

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
        low, middle, high = np.interp([0.25, 0.5, 0.75], below, edges)
        return cls(K / (slow + (fast - slow) * K / (K + mass)), top, middle, (high - low) / 1.35)


def lay_out(window: Window, extents: list[Extent | None]) -> Layout:
    """`extents` has None for a species that is absent, or known to be Maxwell-Boltzmann."""
    network, precision = window.network, window.precision
    needs = _Needs(window, extents)
    made = {leg for one in window.active if not one.channel.elastic for leg in one.outgoing}
    grids = []
    for i, (species, extent) in enumerate(zip(network.tracked, extents, strict=True)):
        cold, mass, clusters = window.T[:, i].min(), species.mass, needs.clusters[i]
        if extent:
            cold = min(cold, extent.cold * np.exp(-window.length * (2 - cold / (cold + mass))))
            if i not in made and extent.spread < _NARROW * extent.middle:
                clusters.append(_shell(window, extent, mass))
        if precision.shapes and cold > mass:  # so broad a gas needs a tail that bears window after window
            clusters.append(_ramp(_BULK * cold, 2 * _BULK * precision.nodes_per_T))
        width = precision.cold_width * (cold * (mass + cold / 2) / (mass + cold)) ** 0.5
        bulk = Cluster(0.0, width, width / precision.nodes_per_e_fold)
        grids.append(Grid(mass, needs.tops[i] ** 0.5, _distinct(bulk, clusters)))
        if grids[-1].size > MOST_NODES:
            raise SolverError(
                "grid-too-large",
                f"{species.name} needs {grids[-1].size} momenta at x = {window.start.x[0]:.4g}, and the "
                f"limit is {MOST_NODES}.",
                "Ask for a larger solver.accuracy, or use solver.method: thermal.",
            )
    return Layout(network, grids, window.T[:, -1].max(), precision.order, precision.slices, precision.points)


class _Needs:
    """What the reactions ask of each species' grid: a top energy, and clusters of nodes."""

    def __init__(self, window: Window, extents: list[Extent | None]) -> None:
        self.window, self.precision, self.network = window, window.precision, window.network
        self.reached = np.zeros(window.T.shape[1])
        self.reached[: len(extents)] = [extent.top if extent else 0.0 for extent in extents]
        self.tops = np.maximum(self.precision.reach * window.T.max(axis=0), self.reached)
        self.clusters: list[list[Cluster]] = [[] for _ in extents]
        for direction in window.active:
            self._admit(direction)
        for direction in window.lurking:
            for leg in filter(self.network.is_tracked, direction.incoming):
                self._buffer(direction, leg, direction.barrier / 2)
        self._share_tails()

    def _admit(self, direction: Direction) -> None:
        window, c, backward = self.window, direction.index, int(direction.backward)
        rows = np.flatnonzero(window.shares[direction] > self.precision.negligible)
        means = window.energy[rows, c, backward] / window.events[rows, c, backward, None]
        T = window.T[rows][:, direction.incoming]
        for k, leg in enumerate(direction.channel.legs):
            if not self.network.is_tracked(leg):
                continue
            top = (2 * means[:, k] + self.precision.reach * T.max(axis=1)).max()
            self.tops[leg] = max(self.tops[leg], top, *self.reached[list(direction.incoming)])
            if k // 2 == backward and direction.selective:
                self._tail(direction, leg, rows, means[:, k])
            elif k // 2 != backward and self.precision.shapes and not direction.channel.elastic:
                self._peak(direction, leg, means[-1, k], T[-1].min())

    def _tail(self, direction: Direction, leg: int, rows: NDArray[np.intp], means: Array) -> None:
        """Where a threshold or a resonance takes particles from a tail, which falls by e in each T."""
        strong = self.window.shares[direction][rows] > self.precision.strong
        last = np.flatnonzero(strong)[-1] if strong.any() else -1
        mean, T, mass = means[last], self.window.T[rows[last], leg], self.network.masses[leg]
        if mean > 1.5 * (1.5 + 1.5 * T / (T + mass)) * T:
            # Terms that spread their incoming particles are stable only on a smooth tail, and products in the
            # plasma have no number of their own to tell how deep it is.
            spread = direction.resonant or direction.channel.table is None
            deep = spread or not any(map(self.network.is_tracked, direction.outgoing))
            self._buffer(direction, leg, mean, deep * min(mean / T, 20))
            if strong.any():
                # A resonance burns a sharper edge into the tail than a threshold does.
                nodes = min(mean / T * (2 if direction.resonant else 1), 60) * self.precision.nodes_per_T
                self.clusters[leg].append(_ramp(mean, nodes))

    def _buffer(self, direction: Direction, leg: int, energy: float, least: float = 0.0) -> None:
        """Ringing from the bulk dies by a factor at each node, and must not reach a far rarer product."""
        depth = np.log(self.window.N[:, leg] / self.window.rarest[:, direction.index]).max(initial=least)
        if depth > 1 and energy:
            self.clusters[leg].append(_ramp(energy, min(depth, 50) * self.precision.nodes_per_depth))
        # A frozen tail, however thin, feeds so rare a product once it can react with the partners' bulk.
        # Where the reaction is weak, nodes that far out would only feed it their ringing.
        partner = direction.masses[direction.legs[0] == leg]
        paired = partner and all(map(self.network.is_tracked, direction.incoming))
        if depth > _DEEP and paired and direction in self.window.strong:
            barrier = direction.barrier
            on_rest = barrier * (barrier + 2 * sum(direction.masses[:2])) / (2 * partner)
            self.tops[leg] = max(self.tops[leg], 2 * on_rest)

    def _peak(self, direction: Direction, leg: int, mean: float, T: float) -> None:
        """Where slow parents put their products: a line, broadened by their motion."""
        parents = sum(direction.masses[:2])
        made = self.window.events[:, direction.index, int(direction.backward)] / self.window.N[:, leg]
        if min(mean, parents) > 4 * T and made.max() > 1e-5:
            sigma = ((mean + 2 * self.network.masses[leg]) * T / parents) ** 0.5 / 2
            # Unless its particles go quickly, redshift draws a line out into an edge, and would crawl through
            # cells as fine as the line.
            sigma = max(sigma, mean**0.5 * np.clip(0.1 / made.max(), _NARROWEST, _SHARPEST_EDGE))
            self.clusters[leg].append(Cluster(mean**0.5, 2 * sigma, sigma / self.precision.nodes_per_sigma))

    def _share_tails(self) -> None:
        """A fast particle may hand all its energy to a slow partner, which hands it back."""
        window = self.window
        tails = [[cluster for cluster in own if not cluster.graded] for own in self.clusters]
        for direction in window.active:
            if direction.channel.elastic and all(map(self.network.is_tracked, direction.incoming)):
                one, two = direction.incoming
                self.tops[one] = self.tops[two] = max(self.tops[one], self.tops[two])
                for source, partner in (one, two), (two, one):
                    if (
                        window.rates[:, direction.index, 0] / window.N[:, source]
                    ).max() > self.precision.strong:
                        self.clusters[partner] += tails[source]


def _shell(window: Window, extent: Extent, mass: float) -> Cluster:
    """Along the way that a narrow distribution redshifts."""
    K = extent.middle**2
    fall = np.exp(-window.length * (K / 2 + mass) / (K + mass))
    width = extent.middle * (1 - fall) / 2 + 2 * extent.spread
    spacing = max(extent.spread * fall / (1.5 * window.precision.resolution), width / 50)
    return Cluster(extent.middle * (1 + fall) / 2, width, spacing, graded=False)


def _ramp(energy: float, nodes: float) -> Cluster:
    """About this many nodes, even in energy, from 0 to `energy`, and as many again beyond it."""
    return Cluster(energy**0.5, 0.6 * energy**0.5, energy**0.5 / (2 * nodes), graded=False)


def _distinct(bulk: Cluster, clusters: list[Cluster]) -> list[Cluster]:
    """Each cluster adds only the nodes that the denser ones have not put at its centre already."""
    kept = [bulk]
    for one in sorted(
        clusters, key=lambda cluster: (not cluster.width > 0.3 * cluster.centre, cluster.spacing)
    ):
        lacking = 1 / one.spacing - sum(other.density(np.array(one.centre)) for other in kept)
        if lacking > 0.02 / one.spacing:
            kept.append(Cluster(one.centre, one.width, float(1 / lacking), one.graded))
    return kept
