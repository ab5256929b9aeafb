"""The collision terms of a channel, on given grids."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from codecay.cosmology.dof import Array
from codecay.kernels.collisions import Gain, PairTerm, PlasmaTerm, Term
from codecay.kernels.projection import Projector, gauss
from codecay.model.amplitudes import momentum
from codecay.solvers.conservative import threshold
from codecay.solvers.conservative.grid import Grid
from codecay.solvers.history import Mask
from codecay.solvers.network import NO_LEG, Direction, Network

_BATH_PANELS = np.array([0, 0.6, 1.4, 2.3, 3.4, 4.6, 6])  # in sqrt(energy above threshold / T)
_LEAST_NET = 0.3  # of a sum, relative to that of its terms' sizes


@dataclass(frozen=True)
class Layout:
    """The grids of a window, and the plasma's highest temperature in it."""

    network: Network
    grids: list[Grid]
    T: float
    order: int  # of the quadratures
    slices: int  # of s, where each gives an interval of energies
    points: int  # in a cell, where the incoming particles are spread over it
    projectors: list[Projector] = field(default_factory=list)  # those that built terms on it

    @property
    def bounds(self) -> list[int]:
        return np.cumsum([0, *(grid.size for grid in self.grids)]).tolist()


def term(layout: Layout, direction: Direction) -> Term:
    """For a direction in which a tracked particle goes in. If none comes out, it includes the way back."""
    swap = not layout.network.is_tracked(direction.legs[0])
    return _Builder(layout, direction, swap).term(direction.channel.strength)


def sources(layout: Layout, direction: Direction) -> list[Term]:
    """Production by the plasma alone, where the way back is too rare to count. It needs no table of pairs."""
    back = direction.reverse
    return [
        _Builder(layout, back, swap).source(back.channel.strength)
        for swap in (False, True)
        if layout.network.is_tracked(back.legs[swap])
    ]


class _Builder:
    """Leg 0 is tracked. Rows hold, side by side, the nodes of each species that they change."""

    def __init__(self, layout: Layout, direction: Direction, swap: bool) -> None:
        """Swapping the legs of both pairs leaves t as it is."""
        network, channel = layout.network, direction.channel
        legs, masses = (
            [direction.legs[k ^ swap] for k in range(4)],
            [direction.masses[k ^ swap] for k in range(4)],
        )
        self.layout, self.channel, self.legs, self.masses = layout, channel, legs, masses
        self.grids = [layout.grids[leg] if network.is_tracked(leg) else None for leg in legs]
        self.states = [1 if leg == NO_LEG else network.species[leg].g for leg in legs]
        self.barrier, self.resonant = direction.barrier, direction.resonant
        self.fusion = channel.table is None and legs[1] != NO_LEG
        self.emits = any(self.grids[2:])
        # A resonance switches on and off between one pair of nodes and the next, so the incoming particles
        # are spread over their cells.
        self.spread = bool(self.grids[1]) and (self.fusion or direction.resonant)
        self.net = self.emits and (channel.elastic or self.spread)
        changed = {leg for leg in (legs if self.net else legs[2:]) if network.is_tracked(leg)}
        self.blocks: dict[int, slice] = {}
        self.width = 0
        for leg in sorted(changed):
            self.blocks[leg] = slice(self.width, self.width + layout.grids[leg].size)
            self.width = self.blocks[leg].stop

    def term(self, strength: float) -> Term:
        layout, (one, two), bounds = self.layout, self.legs[:2], self.layout.bounds
        grid, partner = layout.grids[one], self.grids[1]
        if two == NO_LEG:
            energies, (rates, rows) = np.zeros((grid.size, 1)), self._decays(grid)
        else:
            strength /= self.states[0] * self.states[1]
            if partner is None:
                energies, rates, rows = self._on_bath(grid)
            else:
                rates, rows = (self._between_cells if self.spread else self._between_nodes)(grid, partner)
        if one == two and self.emits and (self.spread or not self._symmetric):
            rows = (rows + rows.transpose(1, 0, 2)) * (np.tri(grid.size) - np.eye(grid.size) / 2)[..., None]
        gains = [Gain(rows[..., block], bounds[leg]) for leg, block in self.blocks.items()]
        rest = strength, gains, rates, not self.net, not self.emits, self.channel.elastic
        return (
            PairTerm(bounds[one], bounds[two], *rest) if partner else PlasmaTerm(bounds[one], energies, *rest)
        )

    def source(self, strength: float) -> Term:
        """By detailed balance, leg 0 gains what it would lose in equilibrium."""
        energies, rates, _ = self._on_bath(self.layout.grids[self.legs[0]])
        strength /= self.states[0] * self.states[1]
        return PlasmaTerm(self.layout.bounds[self.legs[0]], energies, strength, [], rates, False, True, False)

    @property
    def _symmetric(self) -> bool:
        table = self.channel.table
        return self.legs[0] == self.legs[1] and table is not None and not (table.angles and self.emits)

    @cached_property
    def _projector(self) -> Projector:
        table = self.channel.table
        projector = Projector(
            table,
            self.masses,
            [grid.basis if grid else None for grid in self.grids],
            [self.blocks[leg].start if leg in self.blocks else 0 for leg in self.legs],
            self.net,
            self.legs[2] == NO_LEG,
            self.channel.elastic,
            self.layout.order if table and table.angles else self.layout.slices,
        )
        self.layout.projectors.append(projector)
        return projector

    def _decays(self, grid: Grid) -> tuple[Array, Array]:
        if self.emits:
            return self._projector.decays(grid.kinetic, self.width)
        return (grid.mass / (grid.mass + grid.kinetic))[:, None], np.zeros(0)

    def _between_nodes(self, grid: Grid, partner: Grid) -> tuple[Array, Array]:
        second = np.broadcast_to(partner.kinetic, (grid.size, partner.size))
        weights = np.ones(second.shape)
        if self.barrier > 0:
            onsets, ends = _partner_range(partner.kinetic, partner.mass, grid.mass, self.barrier)
            too_slow = self._too_slow(partner.kinetic, grid.mass)
            weights = threshold.weights(grid.q, too_slow * onsets**0.5, ends**0.5)
        if self._symmetric:
            weights = np.tril(weights + weights.T, -1) + np.diag(np.diag(weights))
        return self._projector.collisions(grid.kinetic, second, weights, self.width)

    def _between_cells(self, grid: Grid, partner: Grid) -> tuple[Array, Array]:
        points = self.layout.points
        first, volumes = grid.quadrature(points)
        left = grid.occupations(first) * volumes[:, None]
        if self.fusion:
            low, high = np.minimum(_partner_range(first, grid.mass, partner.mass, self.barrier), partner.top)
            second, weights = self._above(low, high - low, np.linspace(0, 1, 7) ** 2, self.layout.order)
        else:
            low, span = np.zeros(len(first)), np.full(len(first), partner.top)
            panels = self._split(first, low, span, partner.edges / partner.edges[-1])
            second, weights = self._above(low, span, panels, points)
        if not self.emits:
            rates = left.T @ partner.averages(second, self._events(first, second, weights)[0])
            _keep_losses(rates, partner, self.layout.T)
            _keep_losses(rates.T, grid, self.layout.T)
            return rates, np.zeros(0)
        rows = np.zeros((grid.size, partner.size, self.width))
        for start in range(0, len(first), points):  # a cell at a time bounds the memory
            cell = slice(start, start + points)
            near = left[cell].any(axis=0)
            right = partner.occupations(second[cell]).transpose(0, 2, 1)
            rows[near] += np.tensordot(
                left[cell, near].T, right @ self._events(first[cell], second[cell], weights[cell])[1], 1
            )
        return np.zeros(rows.shape[:2]), rows

    def _on_bath(self, grid: Grid) -> tuple[Array, Array, Array]:
        """The energies of the plasma's particles too, which run from each node's own threshold up."""
        low, high = _partner_range(grid.kinetic, grid.mass, self.masses[1], self.barrier)
        span, panels = (
            np.full(grid.size, self.layout.T * _BATH_PANELS[-1] ** 2),
            _BATH_PANELS / _BATH_PANELS[-1],
        )
        if self.fusion:
            span = np.minimum(span, high - low)
        else:
            low = low * self._too_slow(grid.kinetic, self.masses[1])
        if self.resonant:
            panels = self._split(grid.kinetic, low, span, panels)
        second, volumes = self._above(low, span, panels, self.layout.order - 2)
        rates, rows = self._events(grid.kinetic, second, self.states[1] * volumes)
        return second + self.masses[1], rates, rows

    def _too_slow(self, kinetic: Array, partner_mass: float) -> Mask:
        """Whether a particle is below threshold with a partner at rest."""
        return 2 * kinetic * partner_mass < self.barrier * (self.barrier + 2 * sum(self.masses[:2]))

    def _split(self, first: Array, low: Array, span: Array, panels: Array) -> Array:
        """The panels of `_above` for each first particle, split where a resonance switches on or off."""
        assert self.channel.table
        energies = [self.barrier, *(self.barrier + self.channel.table.landmarks)]
        ends = np.concatenate([_partner_range(first, self.masses[0], self.masses[1], K) for K in energies])
        places = np.clip((ends - low) / span, 0, 1).T ** 0.5
        return np.sort(np.c_[np.tile(panels, (len(first), 1)), places], axis=1)

    def _above(self, low: Array, span: Array, panels: Array, order: int) -> tuple[Array, Array]:
        """The partner's kinetic energies, low + span r^2 over panels in r, and their d^3p / (2 pi)^3."""
        nodes, weights = gauss(order)
        widths, shape = np.diff(panels)[..., None], (*panels.shape[:-1], -1)
        r, dr = (panels[..., :-1, None] + widths * nodes).reshape(shape), (widths * weights).reshape(shape)
        r = np.where(dr > 0, r, 1.0)  # an empty panel has no weight, but must not sit at zero momentum
        K, mass = low[:, None] + span[:, None] * r**2, self.masses[1]
        return K, span[:, None] * r * dr * np.sqrt(K * (K + 2 * mass)) * (K + mass) / np.pi**2

    def _events(self, first: Array, second: Array, weights: Array) -> tuple[Array, Array]:
        if not self.fusion:
            return self._projector.collisions(first, second, weights, self.width)
        # An inverse decay is a collision whose cross section is a delta function in s.
        (m1, m2), at = self.masses[:2], 2 if self.legs[2] != NO_LEG else 3
        K1, K2 = np.broadcast_arrays(first[:, None], second)
        products = np.sqrt(K1 * (K1 + 2 * m1) * K2 * (K2 + 2 * m2)) * (K1 + m1) * (K2 + m2)
        rates = np.pi**2 * self.states[at] * self.masses[at] ** 2 / momentum(self.barrier, m1, m2)
        rates = rates * weights / products
        parent = self.grids[at]
        if parent is None:
            return rates, np.zeros((*rates.shape, 1))
        made, rows = K1 + K2 - self.barrier, np.zeros((*rates.shape, self.width))
        rates = np.where(made < parent.top, rates, 0.0)
        changes = [(self.legs[at], made, rates), (self.legs[0], K1, -rates), (self.legs[1], K2, -rates)]
        for leg, K, change in changes if self.net else changes[:1]:
            rows[..., self.blocks[leg]] += self.layout.grids[leg].populate(K[..., None], change[..., None])
        return rates, rows


def _keep_losses(rates: Array, partner: Grid, T: float) -> None:
    """Drop the negative entries of a slowest node, if they could make its loss into growth.

    They come from the lobes of the basis, and a rate that the grid resolves needs them for its order. Where
    they nearly cancel the rest, the node's partners are far out in their tail. Equilibrium stays exact.
    """
    slowest = rates[:3]
    for cooled in T, T / 2:
        partners = partner.volumes * np.exp((partner.kinetic[0] - partner.kinetic) / cooled)
        unresolved = slowest @ partners < _LEAST_NET * np.abs(slowest) @ partners
        slowest[unresolved] = np.maximum(slowest[unresolved], 0)


def _partner_range(first: Array, m1: float, m2: float, kinetic: float) -> tuple[Array, Array]:
    """The kinetic energies of a partner between which the pair can have this one in its own frame."""
    if kinetic == 0:
        return np.zeros_like(first), np.zeros_like(first)
    lift = kinetic * (kinetic + 2 * (m1 + m2)) / 2  # p1.p2 - m1 m2
    p1, root = np.sqrt(first * (first + 2 * m1)), np.sqrt(lift * (lift + 2 * m1 * m2))
    far = lift * (first + m1) + m1 * m2 * first + p1 * root
    return (lift - m2 * first) ** 2 / far, far / m1**2 if m1 else np.full_like(first, np.inf)
