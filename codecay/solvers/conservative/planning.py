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
from codecay.solvers.conservative.terms import Layout, term
from codecay.solvers.history import History
from codecay.solvers.network import NO_LEG

MOST_NODES = 400  # for one species: a table then takes up to 1 GB while it is built
# A process in balance is slowed to this many times H. That shifts the balance by the inverse of it, and keeps
# rounding from swamping what the process conserves.
_FASTEST = 1e8
_BOLTZMANN_SUPPRESSED = 15  # m / T of a bath species whose collisions the forecast is trusted to rule out
_NARROWEST = 1e-4  # of a peak, relative to its momentum
_MARGIN = 1.1  # on the plasma's temperatures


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
        below = np.maximum.accumulate(np.r_[0, np.cumsum(numbers) / total])
        K = np.interp(np.cbrt(share), np.cbrt(below), edges) ** 2
        # A thermal gas has that share below these K / T, if it is cold and if it is massless.
        slow, fast = (4 / 3 * share) ** (2 / 3), (6 * share) ** (1 / 3)
        energies = ((edges[1:] + edges[:-1]) / 2) ** 2
        above = np.cumsum((np.abs(numbers) * energies)[::-1]) / (numbers @ energies)
        top = energies[::-1][np.argmax(above > X.get("cut", 1e-3) * precision.target)]
        return cls(K / (slow + (fast - slow) * K / (K + mass)), top)


class Window:
    def __init__(self, forecast: Forecast, precision: Precision, start: History, end: float) -> None:
        self.forecast, self.precision, self.network = forecast, precision, forecast.network
        self.start, self.length = start, end - start.ln_a[0]
        first, last = np.searchsorted(forecast.history.ln_a, [start.ln_a[0], end], side="right")
        self.rows = slice(max(first - 1, 0), last + 1)
        self.T = forecast.T[self.rows]
        self.shares = forecast.rates[self.rows] / forecast.rarest[self.rows, :, None]
        self.active = self.shares > precision.negligible

    def layout(self, extents: list[Extent | None]) -> Layout:
        network, precision = self.network, self.precision
        T_low, T_high = self.T.min(axis=0), self.T.max(axis=0)
        own = precision.reach * T_high
        reached = np.zeros_like(own)
        reached[: network.count] = [extent.top if extent else 0.0 for extent in extents]
        tops = np.maximum(own, reached)
        coldest = T_low.copy()
        clusters: list[list[Cluster]] = [[] for _ in network.tracked]
        for c, backward in zip(*np.nonzero(self.active.any(axis=0)), strict=True):
            legs = network.channels[c].legs
            incoming = [leg for leg in (legs[2:] if backward else legs[:2])]
            if incoming[0] != NO_LEG:
                incoming = [leg for leg in incoming if leg != NO_LEG]
            rows = np.flatnonzero(self.active[:, c, backward])
            flows = self.forecast.flows
            means = (
                flows.energy[self.rows][rows, c, backward] / flows.events[self.rows][rows, c, backward, None]
            )
            hottest = self.T[rows][:, incoming].max(axis=1)
            for k, leg in enumerate(legs):
                if not network.is_tracked(leg):
                    continue
                need = (2 * means[:, k] + precision.reach * hottest).max()
                tops[leg] = max(tops[leg], need, *reached[incoming])
                if network.channels[c].elastic:
                    continue
                if k // 2 == backward:
                    strong = self.shares[rows, c, backward] > X.get("strong", 30) * precision.target
                    if strong.any():
                        row = np.flatnonzero(strong)[-1]
                        clusters[leg] += self._tail(leg, means[row, k], self.T[rows[row], leg])
                elif precision.shapes:
                    made = flows.events[self.rows][rows, c, backward] / self.forecast.N[self.rows][rows, leg]
                    if made.max() > 1e-5:
                        mass = sum(network.channels[c].masses[2 * backward :][:2])
                        clusters[leg] += self._peak(leg, means[-1, k], self.T[rows[-1], incoming].min(), mass)

        grids = []
        for i, (species, extent) in enumerate(zip(network.tracked, extents, strict=True)):
            cold = coldest[i]
            if extent:
                cold = min(cold, extent.cold * np.exp(-self.length * (2 - cold / (cold + species.mass))))
            bulk = Cluster(0.0, precision.cold_width * cold**0.5, precision.nodes_per_e_fold)
            grids.append(Grid(species.mass, tops[i] ** 0.5, [bulk, *_distinct(clusters[i])]))
            if grids[-1].size > MOST_NODES:
                raise SolverError(
                    "grid-too-large",
                    f"{species.name} needs {grids[-1].size} momenta at x = {self.start.x[0]:.4g}, and the limit "
                    f"is {MOST_NODES}.",
                    "Ask for a larger solver.accuracy, or use solver.method: thermal.",
                )
        T = self.start.T[0]
        adiabatic = network.plasma.temperature(
            network.s_initial * np.exp(self.start.ln_s[0] - 3 * self.length)
        )
        return Layout(
            network, grids, float(adiabatic) / _MARGIN, max(T, T_high[-1]) * _MARGIN, precision.order
        )

    def _tail(self, leg: int, mean: float, T: float) -> list[Cluster]:
        """Where a threshold or a resonance takes particles from a tail, which falls by e in each T."""
        mass = self.network.masses[leg]
        bulk = (1.5 + 1.5 * T / (T + mass)) * T
        if mean < 1.5 * bulk:
            return []
        spread = 3 * (min(mean - bulk, 60 * T) / T) ** 0.5  # in T
        return [Cluster(mean**0.5, spread * T / (2 * mean**0.5), spread * self.precision.nodes_per_T)]

    def _peak(self, leg: int, mean: float, T: float, parents: float) -> list[Cluster]:
        """Where slow parents put their products: a line, broadened by their motion."""
        if mean < 4 * T or parents < 4 * T:
            return []
        sigma = max(((mean + 2 * self.network.masses[leg]) * T / parents) ** 0.5 / 2, _NARROWEST * mean**0.5)
        return [Cluster(mean**0.5, 2 * sigma, 2 * self.precision.nodes_per_sigma)]

    def terms(self, layout: Layout) -> list[Term]:
        forecast, network = self.forecast, self.network
        rates = forecast.rates[self.rows]
        balanced = np.where(forecast.elastic, rates[..., 0], rates.min(axis=2))
        commonest = (forecast.member * forecast.N[self.rows, None]).max(axis=2)
        speeds = (balanced / commonest).min(axis=0)
        terms = []
        for c, channel in enumerate(network.channels):
            tracked = [leg for leg in channel.legs if network.is_tracked(leg)]
            if channel.elastic and all(network.species[leg].kinetic_equilibrium for leg in tracked):
                continue
            for backward in (False,) if channel.elastic else (False, True):
                incoming, outgoing = channel.legs[2 * backward :][:2], channel.legs[2 - 2 * backward :][:2]
                rare = any(
                    leg >= network.count and network.species[leg].mass > _BOLTZMANN_SUPPRESSED * layout.T_high
                    for leg in incoming
                )
                if rare and not self.active[:, c].any():
                    continue
                terms.append(term(layout, channel, backward, min(1.0, _FASTEST / max(speeds[c], 1.0))))
        return [one for one in terms if one is not None]


def _distinct(clusters: list[Cluster]) -> list[Cluster]:
    """Without those that a denser one nearby makes needless."""
    kept: list[Cluster] = []
    for one in sorted(clusters, key=lambda cluster: cluster.width / cluster.strength):
        density = sum(other.strength / np.hypot(one.centre - other.centre, other.width) for other in kept)
        wide = any(other.strength > 0.7 * one.strength for other in kept)
        if not (wide and density > 0.7 * one.strength / one.width):
            kept.append(one)
    return kept
