"""The collision terms of a channel, on given grids."""

from dataclasses import dataclass

import numpy as np

from codecay.cosmology.dof import Array
from codecay.kernels.collisions import Gain, PairTerm
from codecay.kernels.projection import Projector, gauss
from codecay.model.amplitudes import momentum
from codecay.solvers.conservative.grid import Grid
from codecay.solvers.network import NO_LEG, Channel, Network

_BATH_TEMPERATURES = 10  # Chebyshev points in 1 / T: good to 1e-5 over a window
_BATH_PANELS = np.array([0, 0.6, 1.7, 3.4, 6.0])  # in sqrt(energy above threshold / T)


@dataclass(frozen=True)
class Layout:
    """The grids of a window, and the range of the plasma's temperature in it."""

    network: Network
    grids: list[Grid]
    T_low: float
    T_high: float
    order: int  # of the quadratures

    @property
    def bounds(self) -> list[int]:
        return np.cumsum([0, *(grid.size for grid in self.grids)]).tolist()


def term(layout: Layout, channel: Channel, backward: bool, factor: float = 1.0) -> PairTerm | None:
    """One direction of a channel. None if only the plasma goes in: the other direction then includes it."""
    network = layout.network
    order = [2, 3, 0, 1] if backward else [0, 1, 2, 3]
    if not network.is_tracked(channel.legs[order[0]]):
        order = [k ^ 1 for k in order]  # swapping both pairs leaves t as it is
    if not network.is_tracked(channel.legs[order[0]]):
        return None
    legs, masses = [channel.legs[k] for k in order], [channel.masses[k] for k in order]
    return _Direction(layout, channel, legs, masses).term(factor * channel.strength)


class _Direction:
    """Leg 0 is tracked. Rows hold, side by side, the nodes of each species that they change."""

    def __init__(self, layout: Layout, channel: Channel, legs: list[int], masses: list[float]) -> None:
        network = layout.network
        self.layout, self.channel, self.legs, self.masses = layout, channel, legs, masses
        self.grids = [layout.grids[leg] if network.is_tracked(leg) else None for leg in legs]
        self.states = [1 if leg == NO_LEG else network.species[leg].g for leg in legs]
        self.fusion = channel.table is None and legs[1] != NO_LEG
        self.emits = any(self.grids[2:])
        # A resonance switches on and off between one pair of nodes and the next, so the incoming particles
        # are spread over their cells.
        self.spread = bool(self.grids[1]) and (self.fusion or bool(channel.table and channel.table.sharp))
        self.net = self.emits and (channel.elastic or self.spread)
        changed = {leg for leg in (legs if self.net else legs[2:]) if network.is_tracked(leg)}
        self.blocks: dict[int, slice] = {}
        self.width = 0
        for leg in sorted(changed):
            self.blocks[leg] = slice(self.width, self.width + layout.grids[leg].size)
            self.width = self.blocks[leg].stop

    def term(self, strength: float) -> PairTerm:
        layout, (one, two) = self.layout, self.legs[:2]
        grid, partner = layout.grids[one], self.grids[1]
        betas = barriers = None
        if two == NO_LEG:
            rates, rows = self._decays(grid)
        elif partner is None:
            rates, rows, betas, barriers = self._on_bath(grid)
        elif self.spread:
            rates, rows = self._between_cells(grid, partner)
        else:
            rates, rows = self._between_nodes(grid, partner)
        if one == two and self.emits and (self.spread or not self._symmetric):
            folded = (rows + rows.transpose(1, 0, 2)) * (np.tri(grid.size) - np.eye(grid.size) / 2)[..., None]
            rows = folded
        bounds = layout.bounds
        return PairTerm(
            bounds[one],
            -1 if partner is None else bounds[two],
            rates.shape,
            strength if two == NO_LEG else strength / (self.states[0] * self.states[1]),
            [Gain(rows[..., block], bounds[leg]) for leg, block in self.blocks.items()],
            None if self.net else rates,
            balanced=not self.emits,
            elastic=self.channel.elastic,
            betas=betas,
            barriers=barriers,
        )

    @property
    def _symmetric(self) -> bool:
        table = self.channel.table
        return self.legs[0] == self.legs[1] and table is not None and not (table.angles and self.emits)

    @property
    def _projector(self) -> Projector:
        return Projector(
            self.channel.table,
            self.masses,
            [grid and grid.basis for grid in self.grids],
            [self.blocks[leg].start if leg in self.blocks else 0 for leg in self.legs],
            self.net,
            self.legs[2] == NO_LEG,
            self.channel.elastic,
            self.layout.order,
        )

    def _decays(self, grid: Grid) -> tuple[Array, Array]:
        if self.emits:
            return self._projector.decays(grid.kinetic, self.width)
        return (grid.mass / (grid.mass + grid.kinetic))[:, None], np.zeros(0)

    def _between_nodes(self, grid: Grid, partner: Grid) -> tuple[Array, Array]:
        second = np.broadcast_to(partner.kinetic, (grid.size, partner.size))
        return self._projector.collisions(grid.kinetic, second, self.width, self._symmetric)

    def _between_cells(self, grid: Grid, partner: Grid) -> tuple[Array, Array]:
        points = self.layout.order // 2 if self.emits or self.fusion else self.layout.order
        first, volumes = grid.quadrature(points)
        left = grid.occupations(first) * volumes[:, None]
        if self.fusion:
            low, high = self._partner_range(first, self._fusion_barrier)
            low, high = np.minimum([low, high], partner.top)
            second, weights = self._above(low, high - low, np.linspace(0, 1, 7))
            right = partner.occupations(second) * weights[..., None]
        else:
            energies, weights = partner.quadrature(points)
            second = np.broadcast_to(energies, (len(first), len(energies)))
            right = np.broadcast_to(
                partner.occupations(energies) * weights[:, None], (*second.shape, partner.size)
            )
        rates, rows = (
            np.zeros((grid.size, partner.size)),
            np.zeros((grid.size, partner.size, self.width or 1)),
        )
        for start in range(0, len(first), points):  # a cell at a time bounds the memory
            cell = slice(start, start + points)
            near = left[cell].any(axis=0)
            rate, row = self._events(first[cell], second[cell])
            rates[near] += left[cell, near].T @ np.einsum("aq,aqj->aj", rate, right[cell])
            rows[near] += np.tensordot(left[cell, near].T, right[cell].transpose(0, 2, 1) @ row, 1)
        return rates, rows

    def _on_bath(self, grid: Grid) -> tuple[Array, Array, Array, Array]:
        """The plasma's particles are summed at a few temperatures, from each node's own threshold up."""
        layout, masses = self.layout, self.masses
        barrier = self._fusion_barrier if self.fusion else max(sum(masses[2:]) - sum(masses[:2]), 0.0)
        low, high = self._partner_range(grid.kinetic, barrier)
        span = np.full(grid.size, layout.T_high * _BATH_PANELS[-1] ** 2)
        if self.fusion:
            span = np.minimum(span, high - low)
        else:  # a node so fast that a partner at rest is enough has no threshold
            at_rest = 2 * grid.kinetic * masses[1] >= barrier * (barrier + 2 * sum(masses[:2]))
            low = np.where(at_rest, 0.0, low)
        panels = _BATH_PANELS / _BATH_PANELS[-1]
        if self.channel.table and self.channel.table.sharp:
            panels = np.interp(np.arange(33) / 8, np.arange(5), panels)
        second, weights = self._above(low, span, panels)
        rates, rows = self._events(grid.kinetic, second)
        middle, half = (1 / layout.T_low + 1 / layout.T_high) / 2, (1 / layout.T_low - 1 / layout.T_high) / 2
        betas = middle + half * np.polynomial.chebyshev.chebpts1(_BATH_TEMPERATURES)
        bath = self.states[1] * weights[:, None] * np.exp(-betas[:, None] * (second - low[:, None])[:, None])
        return np.einsum("imq,iq->im", bath, rates), bath @ rows, betas, low + masses[1]

    def _above(self, low: Array, span: Array, panels: Array) -> tuple[Array, Array]:
        """The partner's kinetic energies, from `low` over `span`, and their d^3p / (2 pi)^3."""
        nodes, weights = gauss(self.layout.order)
        widths = np.diff(panels)[:, None]
        r, dr = (panels[:-1, None] + widths * nodes).ravel(), (widths * weights).ravel()
        K, mass = low[:, None] + span[:, None] * r**2, self.masses[1]
        return K, span[:, None] * r * dr * np.sqrt(K * (K + 2 * mass)) * (K + mass) / np.pi**2

    @property
    def _fusion_barrier(self) -> float:
        return sum(self.masses[2:]) - sum(self.masses[:2])

    def _partner_range(self, first: Array, kinetic: float) -> tuple[Array, Array]:
        """The partner's kinetic energies between which the pair can have this one in its own frame."""
        m1, m2 = self.masses[:2]
        if kinetic == 0:
            return np.zeros_like(first), np.zeros_like(first)
        lift = kinetic * (kinetic + 2 * (m1 + m2)) / 2  # p1.p2 - m1 m2
        p1, root = np.sqrt(first * (first + 2 * m1)), np.sqrt(lift * (lift + 2 * m1 * m2))
        far = lift * (first + m1) + m1 * m2 * first + p1 * root
        return (lift - m2 * first) ** 2 / far, far / m1**2 if m1 else np.full_like(first, np.inf)

    def _events(self, first: Array, second: Array) -> tuple[Array, Array]:
        if not self.fusion:
            return self._projector.collisions(first, second, self.width, False)
        # An inverse decay is a collision whose cross section is a delta function in s.
        (m1, m2), at = self.masses[:2], 2 if self.legs[2] != NO_LEG else 3
        K1, K2 = np.broadcast_arrays(first[:, None], second)
        products = np.sqrt(K1 * (K1 + 2 * m1) * K2 * (K2 + 2 * m2)) * (K1 + m1) * (K2 + m2)
        rates = np.pi**2 * self.states[at] * self.masses[at] ** 2 / momentum(self._fusion_barrier, m1, m2)
        rates = rates / products
        rows = np.zeros((*rates.shape, self.width or 1))
        if parent := self.grids[at]:
            made = K1 + K2 - self._fusion_barrier
            rates = np.where(made < parent.top, rates, 0.0)
            rows[..., self.blocks[self.legs[at]]] += parent.basis.shares(np.minimum(made, parent.top))
            for leg, K in zip(self.legs[:2], (K1, K2), strict=True) if self.net else ():
                rows[..., self.blocks[leg]] -= self.layout.grids[leg].basis.shares(K)
        return rates, rows * rates[..., None]
