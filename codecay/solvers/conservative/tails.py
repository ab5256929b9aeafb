"""What the tails that reactions draw on demand, of the nodes and of the steps."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from codecay.collisions.channel import Direction
from codecay.collisions.grid import Demand
from codecay.collisions.kinematics import momentum_of
from codecay.collisions.layout import Layout
from codecay.numerics import settings
from codecay.numerics.quadrature import Array
from codecay.solvers.conservative.window import Tail, Window


def demands(window: Window) -> Iterator[tuple[int, Demand]]:
    """Each with its species."""
    for sharing, tails in _shared_tails(window).items():
        for energy, spacing in _strictest([_tail(window, tail) for tail in tails]):
            for i in sharing:
                mass = window.network.species[i].mass
                yield i, Demand(0.0, momentum_of(energy, mass), spacing, window.resolution.growth, mass)
    for direction in window.wanted:
        yield from _buffers(window, direction)


def error_floors(window: Window, layout: Layout) -> Array:
    """By slot, the share of its species' mean population below which the stepper's error may be absolute.

    The stepper lets noise grow up to that, and it must not reach what a reaction draws from a tail.
    """
    share = settings.TAIL_SHARE * settings.DETAIL_TAIL_SHARE**window.resolution.detail
    floors = [grid and np.full(grid.size, share) for grid in layout.grids]
    for tail in window.tails:
        grid, own = layout.grids[tail.species], floors[tail.species]
        assert grid and own is not None
        depth = np.minimum(grid.kinetic, min(tail.energy, settings.DEEPEST_TAIL * tail.T)) / tail.T
        np.minimum(own, settings.TAIL_SHARE * np.exp(1.5 - depth) / min(tail.share, 1), out=own)
    return layout.by_slot(floors)


def _shared_tails(window: Window) -> dict[frozenset[int], list[Tail]]:
    """By a tail's species with its partners, and theirs: ringing in one of them passes to all."""
    partners, shared = (
        _partners(window) if window.tails else {},
        defaultdict[frozenset[int], list[Tail]](list),
    )
    for species in {tail.species for tail in window.tails}:
        found, new = set[int](), {species}
        while new:
            found |= new
            new = set().union(*(partners[one] for one in new)) - found
        shared[frozenset(found)] += [tail for tail in window.tails if tail.species == species]
    return shared


def _partners(window: Window) -> dict[int, set[int]]:
    """By species, those to which a fast particle may hand all its energy, and which hand it back."""
    partners, speeds = defaultdict[int, set[int]](set), window.speeds.max(axis=0).tolist()
    for direction in window.wanted:
        fused = direction.outgoing * (len(direction.outgoing) == 1)
        others = direction.incoming if direction.channel.elastic else fused
        if all(map(window.network.is_tracked, others)):
            for leg in filter(window.network.is_tracked, direction.incoming):
                if speeds[window.index[direction]][direction.backward][leg] > settings.FROZEN:
                    partners[leg].update(others)
    return partners


def _tail(window: Window, tail: Tail) -> tuple[float, float]:
    """Up to which energy, and the spacing. The less is at stake, the more of f's fall may be one cell's."""
    density = window.resolution.nodes * min(tail.share, 1) ** (1 / settings.TAIL_ORDER)
    step = min(settings.TAIL_SPACING / density, settings.RINGING_DECAY / min(window.resolution.nodes, 1))
    T = max(tail.T, tail.energy / settings.DEEPEST_TAIL)
    return tail.energy + 2 * (tail.energy * T) ** 0.5, step * T


def _strictest(tails: list[tuple[float, float]]) -> Iterator[tuple[float, float]]:
    """Those that are finer than all that reach further."""
    finest = np.inf
    for energy, spacing in sorted(tails, reverse=True):
        if spacing < finest:
            yield energy, (finest := spacing)


def _buffers(window: Window, direction: Direction) -> Iterator[tuple[int, Demand]]:
    """Ringing from the bulk dies by a factor at each node, and must not reach a rarer product."""
    network, resolution, barrier = window.network, window.resolution, -direction.release
    if not (direction.selective and barrier > 0):
        return
    depths = window.depths[:, window.index[direction]].max(axis=0)
    for place, leg in enumerate(direction.incoming):
        partner = direction.incoming[place - 1]
        if network.is_tracked(leg) and depths[leg] > 1:
            mass, T = network.masses[leg], max(barrier / (depths[leg] + 1), window.T[:, leg].min())
            spacing = settings.RINGING_DECAY * T / resolution.nodes
            yield leg, Demand(0.0, momentum_of(barrier, mass), spacing, resolution.growth, mass)
            if direction.uphill and network.masses[partner]:
                yield leg, _edge(window, barrier, leg, partner, depths[partner])


def _edge(window: Window, barrier: float, leg: int, partner: int, depth: float) -> Demand:
    """Where a particle gets fast enough to react with a cold gas at rest.

    Its rate rises there by decades, over the partners' few speeds, and ringing would grow across wider cells.
    """
    mass, other = window.network.masses[[leg, partner]]
    p = momentum_of(barrier * (barrier / 2 + mass + other) / other, mass)
    speed = (window.T[:, partner].min() / other) ** 0.5
    low = p / (1 + speed * max(2 * depth, 0) ** 0.5)
    spacing = low * max(speed, settings.FINEST_SPACING) / window.resolution.nodes
    return Demand(low, p, spacing, window.resolution.growth)
