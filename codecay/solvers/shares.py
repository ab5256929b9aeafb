"""Which processes set the abundance: how much it responds to the rate of each."""

from itertools import accumulate

import numpy as np

from codecay.numerics.quadrature import Array
from codecay.solvers.evolution import Flows

_LEAST = 1e-3
_FASTEST = 1e10  # events for each particle and e-fold


def worth(flows: Flows, final: Array) -> Array:
    """By row and species: what one more particle adds to `final` @ N at the end. Further axes are kept.

    This is the adjoint of the equations for the numbers, with temperatures held as they are.
    """
    history, network, events = flows.history, flows.history.network, flows.events
    N, change = history.N * history.present, network.consumed
    per_particle = np.divide(1, N, out=np.zeros_like(N), where=N > 0)
    # A reaction too fast for two species at once would round away all else that happens to them.
    rarities = np.sort(np.pad(per_particle[:, None] * (change != 0), [(0, 0), (0, 0), (1, 0)]))
    events = events / (1 + events.min(axis=2) * rarities[..., -2] / _FASTEST)[..., None]
    slopes = events[..., :1] * network.taken - events[..., 1:] * (network.taken - change)
    depletion = per_particle[..., None] * (slopes.swapaxes(1, 2) @ change)
    backward = np.linalg.inv(np.eye(network.count) + np.gradient(history.ln_a)[:, None, None] * depletion)
    return np.array(list(accumulate(backward[::-1], lambda later, step: step @ later, initial=final))[:0:-1])


def shares(flows: Flows) -> dict[str, float]:
    """By label, |d ln Omega / d ln rate| over the sum of these, largest first."""
    network, net = flows.history.network, flows.events[..., 0] - flows.events[..., 1]
    response = np.gradient(flows.history.ln_a) @ (net * (worth(flows, network.masses) @ network.consumed.T))
    found: dict[str, float] = {}
    for channel, size in zip(network.channels, response.tolist(), strict=True):
        found[channel.label] = found.get(channel.label, 0.0) + size
    total = sum(map(abs, found.values()))
    ranked = sorted(found.items(), key=lambda item: -abs(item[1]))
    return {label: round(abs(size) / total, 4) for label, size in ranked if abs(size) > _LEAST * total}
