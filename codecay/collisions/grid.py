"""One species' grid of physical energies, and the operations that need nothing but grids.

Nodes are laid out in momentum, so that their populations rise as gently from p = 0 at any mass. The
population of a node is the integral of f times that node's polynomial.
"""

from functools import cached_property
from typing import NamedTuple, final

import numpy as np

from codecay.collisions.density import Density
from codecay.collisions.kinematics import kinetic_of, measure, momentum_of
from codecay.collisions.ringing import alternating
from codecay.numerics import spacing
from codecay.numerics.basis import Basis
from codecay.numerics.quadrature import Array, composite

STENCIL = 7
_LEAST_NODES = 2 * STENCIL
MOST_NODES = 400  # a table then takes up to 1 GB
_NODES_PER_E_FOLD = 7.0  # of momentum
_HOT_GROWTH = 0.4  # a relativistic gas falls off only half as fast with momentum, and needs fewer
_EVEN_WIDTH = 1.5  # in thermal momenta: up to where nodes are evenly spaced
_STEEPEST_FALL = 3.0  # of ln f from node to node, past which interpolation stops assuming a thermal one
_STIMULATED = 0.1  # f / (1 + f), from which on that is what moves to another grid
_OVERSHOOT = 1.2  # of 1 + f in that move, over what its nearest node allows
_PEAKED = 1.05  # of f + 1/2, from the second node to the first
_DAMPING = 0.5  # of ringing, in the time that redshift takes to cross a cell


class Spacing(NamedTuple):
    """A spacing between two momenta, which may grow by `growth` times the distance outside them.

    Given a `mass`, the spacing is one of energy. Above the momentum `bend` it grows three times as fast.
    """

    low: float
    high: float
    spacing: float
    growth: float
    mass: float = 0.0
    bend: float = np.inf


class TooManyNodes(ValueError):
    """The constraints take more than MOST_NODES."""


def bulk(mass: float, T: float, density: float) -> Spacing:
    """Even over a thermal gas, and logarithmic above it."""
    width, spacing = (
        _EVEN_WIDTH * (2 * T * (mass + T)) ** 0.5,
        1 / (_NODES_PER_E_FOLD * density),
    )
    return Spacing(0.0, 0.6 * width, width * spacing, spacing * (1 + _HOT_GROWTH * T / (T + mass)))


@final
class Grid:
    def __init__(self, mass: float, top: float, constraints: list[Spacing], T: float = np.inf) -> None:
        """Up to the kinetic energy `top`, or a little more, for a gas of about this temperature."""
        found = spacing.lay_out(np.array(constraints), momentum_of(top, mass), _LEAST_NODES, MOST_NODES)
        if found is None:
            raise TooManyNodes
        self.p, edges, self.spacing = found
        self.mass, self.T, self.size, self.kinetic = mass, T, len(self.p), kinetic_of(self.p, mass)
        self.q, self.edges = np.sqrt(self.kinetic), np.sqrt(kinetic_of(edges + 1e-300, mass))
        self.top, self.basis = float(self.edges[-1] ** 2), Basis(self.q, self.edges)
        self.volumes = self.p**2 * self.spacing / (2 * np.pi**2)  # d^3p / (2 pi)^3
        # f is interpolated over a Boltzmann factor, as far as the cells resolve one.
        self._falls = self.spacing * self.p / ((self.kinetic + mass) * T)
        falls = self._falls / (1 + (self._falls / _STEEPEST_FALL) ** 2)
        self.depths = falls.cumsum() - falls / 2
        self._density = Density(self.basis, mass, self.depths)
        self.capacities, self.reference = self._density.capacities, self._density.reference
        self.references = self.reference(self.kinetic)

    def quadrature(self, order: int = 5) -> tuple[Array, Array]:
        """Kinetic energies within the cells, and their d^3p / (2 pi)^3."""
        q, dq = composite(self.edges, order)
        return q * q, 2 * q * measure(q * q, self.mass) * dq

    def populate(self, energies: Array, numbers: Array) -> Array:
        """The populations that hold these numbers of particles, listed along the last axis."""
        return self.basis.shares(np.minimum(energies, self.top), numbers)

    @cached_property
    def node_volumes(self) -> Array:
        """The population of a node, over the f that is read there."""
        return self.capacities / self.references

    @cached_property
    def redshift(self) -> Array:
        """The left of equation (1): row j is the change that a particle of node j makes in a unit of ln a."""
        resolved = self._density.redshift(_DAMPING * self.p / self.spacing)
        # Where cells are too wide for the gas, each node's particles move alone, which lets ringing die out.
        speed = self.q * (self.kinetic / 2 + self.mass) / (self.kinetic + self.mass)
        alone = -speed[:, None] * self.basis.derivatives()[0]
        return alone + (resolved - alone) / (1 + (self._falls[:, None] / _STEEPEST_FALL) ** 4)

    def redshift_of_bosons(self, f: Array) -> Array:
        """For a gas with this f at the nodes, which streams. It may start as 1 / p, which no polynomial does.

        That is Bose's f + 1/2 = T / E, if even the first node is relativistic. Jumps to the node below mend
        its flux.
        """
        square, ratio = self.p**2, (0.5 + max(f[0], 0)) / (0.5 + max(f[1], 0))
        if not (ratio > _PEAKED and self.p[0] > self.mass):
            return self.redshift
        core = max((square[1] - ratio**2 * square[0]) / (ratio**2 - 1), 0) / np.e  # halfway through a window
        N = self.capacities / np.sqrt(square + core)
        exact = N * (self.capacities @ self.redshift / self.capacities - square / (square + core))
        fading = np.exp(-((np.arange(self.size - 1) / STENCIL) ** 4))
        jumps = np.cumsum(exact - N @ self.redshift)[:-1] * fading / N[1:]
        return self.redshift + np.diag(jumps, -1) - np.diag(np.append(0, jumps))

    def transfer(self, old: "Grid", populations: Array) -> Array:
        """Rows of populations on the old grid, moved to this one with their number and energy."""
        moved = old._density.moved(populations, self.basis)
        weights = np.abs(moved[0])
        if not weights.any():
            return moved
        weights /= weights.sum()
        # Bounded, or a slight correction to the bulk would be a huge one to a few hot particles.
        lever = self.kinetic / (self.kinetic + self.kinetic @ weights)
        tilt = weights * (lever - lever @ weights)
        moved += np.outer(populations.sum(axis=1) - moved.sum(axis=1), weights)
        return moved + np.outer(
            populations @ old.kinetic - moved @ self.kinetic, tilt / (tilt @ self.kinetic)
        )

    def transfer_bosons(self, old: "Grid", populations: Array, densities: Array) -> Array:
        """Rows of g = f / (1 + f) on this grid, since where f is large only that is smooth.

        A unit of population stands for these `densities` of one state.
        """
        f, K = populations * densities[:, None] / old.node_volumes, np.minimum(self.kinetic, old.top)
        smooth = old.basis.interpolate(K, f / (1 + np.maximum(f, 0)) / old.references) * old.reference(K)
        # Near g = 1 a slight overshoot would be a false condensate. In equilibrium, f rises at most as 1 / K.
        cell = np.clip(np.searchsorted(old.edges**2, K) - 1, 0, old.size - 1)
        most = _OVERSHOOT * (1 + np.maximum(f[:, cell], 0)) * np.maximum(old.kinetic[cell] / K, 1)
        smooth = np.minimum(smooth, 1 - 1 / most)
        f = self.transfer(old, populations) * densities[:, None] / self.node_volumes
        weight = np.clip(smooth / _STIMULATED, 0, 1) ** 2
        return weight * smooth + (1 - weight) * f / (1 + np.maximum(f, 0))

    def roughness(self, populations: Array) -> Array:
        """By node: the part of the populations that alternates from node to node, relative to their sum."""
        even = populations * np.where(np.arange(self.size) < STENCIL, self.volumes / self.node_volumes, 1)
        return np.abs(alternating(even)) / np.abs(populations).sum()


Gas = tuple[Grid, Array] | None
"""A species' grid and populations, if it has any."""
