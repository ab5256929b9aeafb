"""Many soft collisions with the plasma, as a Fokker-Planck term: equations (4) and (9)."""

import numpy as np
from numpy.polynomial import chebyshev

from codecay.collisions import bath, condensate
from codecay.collisions.averages import DragTerm, MomentTerm
from codecay.collisions.channel import Channel, Direction
from codecay.collisions.event_sum import EventSum
from codecay.collisions.layout import Layout
from codecay.collisions.table_sum import Leg, Table, TableSum
from codecay.collisions.term import Term
from codecay.numerics.quadrature import Array

_TERMS = 7  # of a series in ln T over one window
_WIDEST = 2.5  # in T: across wider cells no thermal gas is resolved


class Drag(Channel):
    @property
    def states(self) -> int:
        return self.species[self.legs[0]].g

    def moments(self, order: int) -> MomentTerm:
        return DragTerm(self.reactants, self.products, self.factor)

    def terms(self, layout: Layout, wanted: list[Direction]) -> list[Term]:
        """The adjoint of (4): a function of K changes at -(p^2/E) d/dK + T ((p^2/E) d^2/dK^2 + 3 d/dK)."""
        leg = self.legs[0]
        if not (grid := layout.grids[leg]):
            return self._heat(layout)
        q, K, (first, second) = grid.q[:, None], grid.kinetic[:, None], grid.basis.derivatives()
        slope, bend = first / (2 * q), (second - first / q) / (4 * K)
        speed = K * (K + 2 * grid.mass) / (K + grid.mass)
        matrices = -speed * slope, speed * bend + 3 * slope
        terms = [self._balance(layout, *matrices)] if layout.needs(self).balancing else []
        for power, matrix in enumerate(matrices):
            if layout.quantum((leg,)):  # as jumps between nodes, each with its factor 1 +- f
                jumps = np.nonzero(matrix - np.diag(np.diag(matrix)))
                points, weights = (
                    [layout.points(leg), layout.points(leg)],
                    matrix[jumps] * grid.node_volumes[jumps[0]],
                )
                terms.append(EventSum(points, jumps, weights, 1, self.factor, False, True, power))
            else:
                table = Table.of_matrices([matrix], [layout.offset(leg)])
                terms.append(TableSum(table, Leg(), Leg(leg, grid.size), self.factor, False, True, power))
        return terms + condensate.drag(layout, self)

    def _balance(self, layout: Layout, drift: Array, diffusion: Array) -> Term:
        """Jumps to the next node, which cancel the flux that the stencil's errors leave in equilibrium.

        That flux would tilt a tail by 0.2% for each T, where the nodes are T apart.
        """
        leg, span, points = self.legs[0], bath.span(layout), chebyshev.chebpts1(_TERMS)
        grid, T = layout.grids[leg], np.exp(np.interp(points, [-1, 1], span))[:, None]
        assert grid
        # Beside a ground state the chemical potential is known. Any other gas is classical in its tail.
        ground = layout.grounds.get(leg)
        f = np.exp(((ground.kinetic if ground else 0) - grid.kinetic) / T - layout.gaps.get(leg, 0.0))
        f /= 1 - f * bool(ground)
        numbers, final = grid.node_volumes * f, 1 + f * bool(ground)
        flows = numbers[..., None] * (drift + T[..., None] * diffusion) * final[:, None]
        gains = flows.sum(axis=1) - flows.sum(axis=2)
        upward = np.cumsum(gains[:, :0:-1], axis=1)[:, ::-1] / (f[:, :-1] * final[:, 1:] + 1e-250)
        resolved = np.exp(-((np.diff(grid.kinetic) / (_WIDEST * T)) ** 8))
        series = chebyshev.chebfit(points, -upward * resolved, _TERMS - 1)
        jumps = np.arange(grid.size - 1), np.arange(1, grid.size)
        nodes = [layout.points(leg), layout.points(leg)]
        return EventSum(nodes, jumps, series, 1, self.factor, False, True, span=span)

    def _heat(self, layout: Layout) -> list[Term]:
        """Into a held gas, from a bath that is not its own: the same for the function K."""
        leg, (K, volumes) = self.legs[0], layout.rule(self.legs[0], 4 * layout.order)
        mass, terms = self.species[leg].mass, list[Term]()
        for power, gain in enumerate([-K * (K + 2 * mass) / (K + mass), np.full_like(K, 3)]):
            table = Table.of_matrices([np.c_[0 * K, gain * volumes]], [layout.offset(leg)])
            terms.append(TableSum(table, Leg(), Leg(leg, kinetic=K), self.factor, False, True, power))
        return terms
