"""Nodes near p = 0, where a relativistic gas's softest particles count for more than their number."""

from collections.abc import Iterator

from codecay.collisions.grid import Demand, bulk
from codecay.numerics import settings
from codecay.solvers.conservative.window import Window


def demands(window: Window) -> Iterator[tuple[int, Demand]]:
    """Each with its species."""
    network = window.network
    for i, species in enumerate(network.tracked):
        if species.statistics == "bose":  # f rises as 1 / p
            yield i, _down_to(0.0, window, i)
    for direction in window.wanted:
        if len(direction.incoming) != 1 or direction.channel.elastic:
            continue
        (parent,) = direction.incoming
        if direction.from_plasma:
            # While the plasma is far hotter than its mass M, it puts light products down to p = M^2 / 4 E.
            for leg in filter(network.is_tracked, direction.outgoing):
                yield leg, _down_to(direction.release**2 / (40 * window.T[0, -1]), window, leg)
            continue
        # The slowest parents decay first. If scattering refills them, they set the whole gas's temperature.
        speeds = window.speeds[:, :, 0, parent]
        if (speeds @ network.elastic > speeds[:, window.index[direction]]).any():
            yield parent, _down_to(0.0, window, parent)


def _down_to(softest: float, window: Window, species: int) -> Demand:
    """That momentum, or the one at which the mass takes over."""
    mass, nodes = window.network.masses[species], window.resolution.nodes
    usual = bulk(mass, window.T[:, species].min(), nodes)
    spacing = max(max(softest, mass / 4) / nodes, settings.SOFTEST * usual.spacing)
    return Demand(0.0, 4 * spacing, spacing, usual.growth)
