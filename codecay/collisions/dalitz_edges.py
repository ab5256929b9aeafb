"""X <-> 1 2 3 with legs in a Bose gas's ground state, which are events at the edges of the Dalitz plot.

Weights are those of equation (12), over the width's factor: M / E of the parent's d^3p / (2 pi)^3, times the
density on the Dalitz plot.
"""

from collections.abc import Callable
from itertools import combinations

import numpy as np

from codecay.collisions.channel import Channel
from codecay.collisions.event_sum import EventSum
from codecay.collisions.kinematics import Side, excess_of, momentum_of, share
from codecay.collisions.layout import Layout
from codecay.collisions.points import Points
from codecay.collisions.term import Term
from codecay.model.kinematics import momentum
from codecay.numerics.quadrature import Array, Indices, gauss

Density = Callable[[dict[tuple[int, int], Array]], Array]
"""Over the products' phase space, from the invariants of their pairs as in `Side`."""


def collisions(layout: Layout, channel: Channel, dalitz: Side, density: Density) -> list[Term]:
    edges, parent = _Edges(layout, channel, density), channel.legs[0]
    places = [k for k, leg in enumerate(channel.products) if leg in layout.grounds]
    terms = [
        edges.one(k, resting) for k in places for resting in (False, True)[: 1 + (parent in layout.grounds)]
    ]
    terms += [edges.two(*pair) for pair in combinations(places, 2)]
    if parent in layout.grounds:
        terms.append(edges.at_rest(dalitz))
    return [term for term in terms if term]


class _Edges:
    """Places count the products. Energies by place are kinetic, and None for a leg in its ground state."""

    def __init__(self, layout: Layout, channel: Channel, density: Density) -> None:
        self.layout, self.channel, self.density = layout, channel, density
        self.parent, self.release = channel.legs[0], channel.directions[0].release
        self.M, *self.masses = channel.masses(channel.legs)

    def at_rest(self, dalitz: Side) -> Term | None:
        """The parent is in the ground state."""
        K, volume = self.layout.grounds[self.parent]
        energies = [own + K / self.M * (own + m) for own, m in zip(dalitz.kinetic, self.masses, strict=True)]
        return self._sum(None, energies, volume * dalitz.volume)

    def one(self, k: int, resting: bool) -> Term | None:
        """One product is, and the other two share the rest by their angle to the boost."""
        layout, (a, b), M = self.layout, (place for place in range(3) if place != k), self.M
        (K_k, volume), m = layout.grounds[self.channel.products[k]], self.masses
        rule = (
            np.c_[[*layout.grounds[self.parent]]] if resting else layout.rule(self.parent, 3 * layout.order)
        )
        (K, volumes), (turn, by_turn) = (one[:, None] for one in rule), gauss(3 * layout.order)
        # The pair has the parent's momentum, so this much energy in its own frame.
        left = self.release - K_k
        lift = left * (left / 2 + m[a] + m[b]) - K * (m[k] + K_k)
        inner = excess_of(np.maximum(lift, 0), m[a] + m[b])
        joint, p, own = (
            inner + m[a] + m[b] + 1e-150,
            momentum(inner + 1e-150, m[a], m[b]),
            share(inner + 1e-150, m[a], m[b]),
        )
        first = (
            own + ((K + left - inner) * (own + m[a]) - momentum_of(K, M) * p * np.cos(np.pi * turn)) / joint
        )
        energies = {a: first, b: K + left - first}
        invariants = {(a, b): lift + 0 * first} | {(min(j, k), max(j, k)): m[k] * energies[j] for j in (a, b)}
        weights = volumes * M / (K + M) * volume / (2 * (m[k] + K_k)) * p / (4 * np.pi * joint)
        weights = weights * by_turn * np.sin(np.pi * turn) * np.pi / 2
        open_ = np.broadcast_to(lift > 0, first.shape)
        weights = weights[open_] * self.density({legs: one[open_] for legs, one in invariants.items()})
        parents = layout.points(self.parent, None if layout.grids[self.parent] else K[:, 0])
        by_place = [energies[j][open_] if j != k else None for j in range(3)]
        return self._sum(None if resting else (parents, np.nonzero(open_)[0]), by_place, weights)

    def two(self, a: int, b: int) -> Term | None:
        """Two products are, which leaves the parent one energy."""
        layout, k, M, m = self.layout, 3 - a - b, self.M, self.masses
        grounds = [layout.grounds[self.channel.products[j]] for j in (a, b)]
        E_a, E_b = m[a] + grounds[0].kinetic, m[b] + grounds[1].kinetic
        left = self.release - grounds[0].kinetic - grounds[1].kinetic
        K = np.array([left * (left / 2 + m[k]) / (E_a + E_b)])
        if left <= 0 or K[0] > (grid.top if (grid := layout.grids[self.parent]) else np.inf):
            return None
        invariants = {(a, b): 0 * K} | {(min(j, k), max(j, k)): m[j] * (K + left) for j in (a, b)}
        weights = M * momentum_of(K, M) / (2 * np.pi * (E_a + E_b)) * self.density(invariants)
        weights *= grounds[0].volume * grounds[1].volume / (4 * E_a * E_b)
        parents = layout.points(self.parent, K), np.zeros(1, dtype=np.intp)
        return self._sum(parents, [K + left if j == k else None for j in range(3)], weights)

    def _sum(
        self, parents: tuple[Points, Indices] | None, energies: list[Array | None], weights: Array
    ) -> Term | None:
        layout, kept = self.layout, weights > 0
        for leg, own in zip(self.channel.products, energies, strict=True):
            if own is not None and (grid := layout.grids[leg]):
                kept &= own < grid.top
        if not kept.any():
            return None

        def ground(leg: int) -> tuple[Points, Indices]:
            levels = layout.grids[leg]
            return layout.levels(leg), np.full(kept.sum(), levels.size if levels else 0)

        legs: list[tuple[Points, Indices | None]] = [
            (parents[0], parents[1][kept]) if parents else ground(self.parent)
        ]
        for leg, own in zip(self.channel.products, energies, strict=True):
            legs.append(ground(leg) if own is None else (layout.points(leg, own[kept]), None))
        points, indices = zip(*legs, strict=True)
        return EventSum(points, indices, weights[kept], 1, self.channel.factor, True)
