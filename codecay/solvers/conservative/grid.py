"""One species' grid of physical energies, and the operations that need nothing but grids.

Grids are laid out in q, the root of the kinetic energy. A thermal gas of any mass is a Gaussian in q.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from codecay.cosmology.dof import Array
from codecay.kernels.basis import Basis
from codecay.kernels.projection import gauss

LEAST_NODES = 14
_TRIAL = np.linspace(-1, 1, 201)[:, None]
DRIFT_POINTS = 9
_BELOW = (DRIFT_POINTS + 1) // 2


@dataclass(frozen=True)
class Cluster:
    """Nodes `spacing` apart within `width` of `centre`, all in q.

    Further off, the spacing grows as the distance if the cluster is `graded`, and else as its square.
    """

    centre: float
    width: float
    spacing: float
    graded: bool = True

    def count(self, q: Array) -> Array:
        """With its mirror image: a map that is odd in q makes the midpoint rule spectrally accurate."""
        profile = np.arcsinh if self.graded else np.arctan
        both = profile((q - self.centre) / self.width) + profile((q + self.centre) / self.width)
        return both * self.width / self.spacing / (1 if self.centre else 2)

    def density(self, q: Array) -> Array:
        power = -0.5 if self.graded else -1.0
        both = sum((1 + ((q - centre) / self.width) ** 2) ** power for centre in (self.centre, -self.centre))
        return np.asarray(both) / self.spacing / (1 if self.centre else 2)


class Grid:
    def __init__(self, mass: float, top: float, clusters: list[Cluster]) -> None:
        """Nodes halfway along equal steps of the clusters' summed density, from q = 0 to `top`."""

        def count(q: Array) -> Array:
            return np.sum([cluster.count(q) for cluster in clusters], axis=0)

        def density(q: Array) -> Array:
            return np.sum([cluster.density(q) for cluster in clusters], axis=0)

        centres, widths = np.array([(cluster.centre, cluster.width) for cluster in clusters]).T
        reach = np.arcsinh((top + centres) / widths) * _TRIAL
        trial = np.unique(np.clip(centres + widths * np.sinh(reach), 0, top))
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
    def _capacities(self) -> Array:
        nodes, weights = gauss(4)
        widths = np.diff(self.edges)[:, None]
        energies = (self.edges[:-1, None] + widths * nodes) ** 2
        return self.populate(energies.ravel(), (energies * widths * weights).ravel())

    def _lift(self, energies: Array) -> Array:
        return self._measure(energies**0.5) / energies

    # Read smoothly, a particle at a node is spread as its basis function times q^2 dq. The true measure
    # would do for a cold gas, but falls too steeply towards q = 0 for a massless one.

    def occupations(self, energies: Array) -> Array:
        """f at these energies, for one particle at each node."""
        shares = self.basis.shares(energies[..., None], 1 / self._lift(energies[..., None]))
        return shares / self._capacities

    def averages(self, energies: Array, weights: Array) -> Array:
        """The sum of weights times `occupations` over the last axis."""
        return self.basis.shares(energies, weights / self._lift(energies)) / self._capacities

    def populate(self, energies: Array, numbers: Array) -> Array:
        """The populations that hold these numbers of particles, listed along the last axis."""
        return self.basis.shares(np.minimum(energies, self.top), numbers)

    def drift(self) -> tuple[Array, Array]:
        """Redshift, as the first node that each node feeds and its rates into those from there on.

        They are dq / d ln a times the slopes of Lagrange polynomials, so energy falls by exactly the work of
        the pressure. The stencil leans the way that particles go, which damps what the grid cannot resolve.
        """
        own, offsets = np.arange(self.size), np.arange(DRIFT_POINTS) - _BELOW
        index = own[:, None] + offsets
        others = (offsets != 0) & (index < self.size) & (offsets >= -np.maximum(self.size - own, 2)[:, None])
        mirrored = np.minimum(np.maximum(index, ~index), self.size - 1)
        x = np.where(index < 0, -1, 1) * self.q[mirrored] / self.q[:, None] - 1
        pairs = others[:, :, None] & others[:, None, :] & ~np.eye(DRIFT_POINTS, dtype=bool)
        spans = x[:, None, :] - x[:, :, None]
        factors = np.divide(x[:, None, :], spans, out=np.ones_like(spans), where=pairs)
        slopes = np.divide(factors.prod(axis=2), x, out=np.zeros_like(x), where=others)
        slopes[:, _BELOW] = -slopes.sum(axis=1)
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
        # Bounded, or a slight correction to the bulk would be a huge one to a hot trickle.
        lever = self.kinetic / (self.kinetic + np.average(self.kinetic, weights=weights))
        tilt = weights * (lever - np.average(lever, weights=weights))
        moved += np.outer(populations.sum(axis=1) - moved.sum(axis=1), weights / weights.sum())
        return moved + np.outer(
            populations @ old.kinetic - moved @ self.kinetic, tilt / (tilt @ self.kinetic)
        )
