"""One species' grid of physical energies, and the operations that need nothing but grids.

Grids are laid out in q, the root of the kinetic energy. A thermal gas of any mass is a Gaussian in q.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from codecay.cosmology.dof import Array
from codecay.kernels.basis import Basis
from codecay.kernels.projection import gauss

LEAST_NODES = 12
DRIFT_POINTS = 6


@dataclass(frozen=True)
class Cluster:
    """Nodes with the density `strength` / sqrt((q - centre)^2 + width^2): even near it, logarithmic far."""

    centre: float
    width: float
    strength: float


class Grid:
    def __init__(self, mass: float, top: float, clusters: list[Cluster]) -> None:
        """Nodes halfway along equal steps of the clusters' summed density, from q = 0 to `top`."""
        # With mirror images the map is odd in q, which makes the midpoint rule spectrally accurate.
        centres = np.array([sign * cluster.centre for cluster in clusters for sign in (1, -1)])
        widths = np.repeat([cluster.width for cluster in clusters], 2)
        strengths = np.repeat([cluster.strength / 2 for cluster in clusters], 2)

        def count(q: Array) -> Array:
            return np.arcsinh((q[:, None] - centres) / widths) @ strengths

        def density(q: Array) -> Array:
            return 1 / np.hypot(q[:, None] - centres, widths) @ strengths

        reach = np.arcsinh((top + centres[::2]) / widths[::2]) * np.linspace(-1, 1, 101)[:, None]
        trial = np.unique(np.clip(centres[::2] + widths[::2] * np.sinh(reach), 0, top))
        counted = count(trial)
        self.mass, self.size = mass, max(LEAST_NODES, int(np.ceil(counted[-1])))
        steps = np.linspace(0, counted[-1], 2 * self.size + 1)
        q = np.interp(steps, counted, trial)
        for _ in range(2):
            q -= (count(q) - steps) / density(q)
        q[0] = 0.0
        self.q, self.edges = q[1::2].copy(), q[::2].copy()
        self.kinetic, self.top = self.q**2, float(q[-1] ** 2)
        self.volumes = self._measure(self.q) * steps[2] / density(self.q)
        self.basis = Basis(self.q, self.edges)

    def _measure(self, q: Array) -> Array:
        """d^3p / (2 pi)^3, over dq."""
        return q**2 * np.sqrt(q**2 + 2 * self.mass) * (q**2 + self.mass) / np.pi**2

    def quadrature(self, order: int, edges: Array | None = None) -> tuple[Array, Array]:
        """Kinetic energies within the cells, and their d^3p / (2 pi)^3."""
        edges = self.edges if edges is None else edges
        nodes, weights = gauss(order)
        widths = np.diff(edges)[:, None]
        q = edges[:-1, None] + widths * nodes
        return q.ravel() ** 2, (self._measure(q) * widths * weights).ravel()

    @cached_property
    def capacities(self) -> Array:
        """Each node's population where f = 1."""
        energies, volumes = self.quadrature(4)
        return volumes @ self.basis.shares(energies)

    def occupations(self, energies: Array) -> Array:
        """f at these energies, for one particle at each node: the smooth reading of the populations."""
        return self.basis.shares(energies) / self.capacities

    def populate(self, energies: Array, numbers: Array) -> Array:
        return numbers @ self.basis.shares(np.minimum(energies, self.top))

    def drift(self) -> tuple[Array, Array]:
        """Redshift, as the first node that each node feeds and its rates into those from there on.

        They are dq / d ln a times the slopes of Lagrange polynomials, so energy falls by exactly the work of
        the pressure. The stencil leans the way that particles go, which damps what the grid cannot resolve.
        """
        own, offsets = np.arange(self.size), np.arange(DRIFT_POINTS) - DRIFT_POINTS // 2
        index = own[:, None] + offsets
        others = (offsets != 0) & (index < self.size) & (offsets >= -np.maximum(self.size - own, 2)[:, None])
        mirrored = np.minimum(np.maximum(index, ~index), self.size - 1)
        x = np.where(index < 0, -1, 1) * self.q[mirrored] / self.q[:, None] - 1
        pairs = others[:, :, None] & others[:, None, :] & ~np.eye(DRIFT_POINTS, dtype=bool)
        spans = x[:, None, :] - x[:, :, None]
        factors = np.divide(x[:, None, :], spans, out=np.ones_like(spans), where=pairs)
        slopes = np.divide(factors.prod(axis=2), x, out=np.zeros_like(x), where=others)
        slopes[:, DRIFT_POINTS // 2] = -slopes.sum(axis=1)
        start, rates = np.clip(index[:, 0], 0, self.size - DRIFT_POINTS), np.zeros_like(slopes)
        np.add.at(rates, (own[:, None], mirrored - start[:, None]), slopes)
        return start, -rates * ((self.kinetic / 2 + self.mass) / (self.kinetic + self.mass))[:, None]

    def transfer(self, old: "Grid", populations: Array) -> Array:
        """Rows of populations on the old grid, moved to this one with their number and energy."""
        edges = np.union1d(old.edges, self.edges[self.edges < old.edges[-1]])
        energies, volumes = old.quadrature(4, edges)
        moved = self.populate(energies, populations @ old.occupations(energies).T * volumes)
        weights = np.abs(moved[0])
        if not weights.any():
            return moved
        tilt = weights * (self.kinetic - np.average(self.kinetic, weights=weights))
        moved += np.outer(populations.sum(axis=1) - moved.sum(axis=1), weights / weights.sum())
        return moved + np.outer(
            populations @ old.kinetic - moved @ self.kinetic, tilt / (tilt @ self.kinetic)
        )
