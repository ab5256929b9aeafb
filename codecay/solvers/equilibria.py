"""Why the number is what it is: each process's rate over H, and where each species leaves equilibrium."""

import numpy as np

from codecay.numerics.quadrature import Array
from codecay.numerics.settings import LEAST_YIELD, UNMADE
from codecay.solvers.evolution import Flows
from codecay.solvers.history import History, Mask

_SWAMPING = 1e9  # of the rate asked for: the rounding of a faster reaction would hide a slow mode


def rates(flows: Flows) -> dict[str, Array]:
    """By label: the faster direction's events in an e-fold, for each particle of the first tracked leg."""
    history, found = flows.history, dict[str, Array]()
    network, N = history.network, history.N * history.present
    for particle, antiparticle in network.antiparticles.items():
        N[:, [particle, antiparticle]] = (N[:, particle] + N[:, antiparticle])[:, None]
    for c, channel in enumerate(network.channels):
        own = N[:, next(filter(network.is_tracked, channel.legs))]
        rate = np.divide(flows.events[:, c].max(axis=1), own, out=np.zeros_like(own), where=own > 0)
        found[channel.label] = found.get(channel.label, 0.0) + rate
    return {"x": history.x, "T": history.T, "H": history.H} | found


def departures(flows: Flows) -> list[tuple[float | None, float | None]]:
    """By species, the x at which it last leaves chemical and kinetic equilibrium; None if it does not.

    That is where the events that the other direction undoes fall below one for each particle and e-fold:
    those that change its number, and those that relax its temperature to that of another gas.
    """
    history, network = flows.history, flows.history.network
    balanced, N = flows.rates.min(axis=2), np.maximum(history.N, LEAST_YIELD)
    outside = np.array(
        [len(set(channel.legs)) > 1 or len(channel.legs) < 3 for channel in network.channels], dtype=bool
    )
    chemical, kinetic = balanced @ np.abs(network.consumed) / N, (balanced * outside) @ network.member / N

    def last_fall(speed: Array) -> float | None:
        row = np.flatnonzero(speed >= 1).max(initial=len(speed) - 1 if speed.max() < 1 else 0)
        if row == len(speed) - 1 or not speed[row + 1] > 0:
            return None
        return float(np.exp(np.interp(0, -np.log(speed[row : row + 2]), np.log(history.x[row : row + 2]))))

    return [
        (last_fall(chemical[:, i]), None if network.held[i] else last_fall(kinetic[:, i]))
        for i in range(network.count)
    ]


def tied_to_plasma(flows: Flows) -> Mask:
    """By row and species: whether a chain of balanced processes, each faster than H, leads to the plasma."""
    history, network = flows.history, flows.history.network
    tied, Y = np.zeros(history.N.shape, dtype=bool), history.Y.copy()
    for pair in map(list, network.antiparticles.items()):  # an asymmetry leaves their product as it was
        Y[:, pair] = np.sqrt(Y[:, pair].prod(axis=1, keepdims=True))
    near = history.present & (np.abs(Y - history.Y_eq) <= 0.1 * history.Y_eq)
    fast = near[:, None] & (flows.events.min(axis=2)[..., None] >= history.N[:, None])
    before = -1
    while tied.sum() > before:
        before = tied.sum()
        for c, change in enumerate(network.consumed):
            for leg in (changed := np.flatnonzero(change)):
                others = changed[changed != leg]
                tied[:, leg] |= fast[:, c, leg] & (
                    tied[:, others].all(axis=1) | (change[others] * change[leg] > 0).all()
                )
    return tied


def erasing(flows: Flows, speed: float, there: Mask) -> Mask:
    """By row: whether every chemical potential relaxes this fast, but for asymmetries.

    The rates are the eigenvalues of the sum of events times nu nu^T, over the numbers of the species that are
    `there`. A rare species may be renewed at once, and yet hardly drain the common ones behind it.
    """
    network, N = flows.history.network, np.maximum(flows.history.N, LEAST_YIELD)
    nu = network.consumed / np.maximum(np.abs(network.consumed).max(axis=1, keepdims=True), 1)
    most = _SWAMPING * speed * (N[:, None] * (nu != 0)).max(axis=2, initial=0.0)
    matrix = (nu.T * np.clip(flows.events.min(axis=2), 0, most)[:, None]) @ nu
    scale = (np.einsum("rii->ri", matrix) + speed * N) ** -0.5
    matrix -= speed * (N * there)[:, None] * np.eye(network.count)
    slow = np.linalg.eigvalsh(matrix * scale[:, None] * scale[..., None]) < -1e-14
    charged = (
        np.linalg.matrix_rank(network.charges * there[:, None])
        if network.antiparticles and len(network.charges)
        else 0
    )
    return np.asarray(slow.sum(axis=1) <= charged)


def made(history: History) -> Mask:
    """By row and species: whether any of it has been there yet."""
    return np.maximum.accumulate(history.N) > UNMADE * history.N.max(axis=0)
