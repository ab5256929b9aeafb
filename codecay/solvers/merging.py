"""Few channels in place of many that differ only in their legs in the bath.

The chosen ones get weights with which they give their group's thermal rates, along part of a solution
and in hotter and colder gases. Each is a true reaction, so detailed balance and conservation hold as before.
"""

import numpy as np

from codecay.collisions import gas
from codecay.numerics.quadrature import Array
from codecay.solvers.evolution import Flows
from codecay.solvers.history import Mask

_IDLE = 0.1  # of the tolerance: a group with fewer events is left as it is
_PROBES = 0.5, 2.0  # times the temperatures of the tracked species
_PROBE_WEIGHT = 0.1  # about the most by which a distribution departs from its thermal twin


def weights(flows: Flows, shares: Array, tolerance: float, groups: list[list[int]]) -> Array:
    """By channel. `shares` is by row, channel and direction: the events for each particle."""
    history, network = flows.history, flows.history.network
    found = np.ones(len(network.channels))
    groups = [group for group in groups if shares[:, group].sum(axis=1).max(initial=0.0) > _IDLE * tolerance]
    if not groups:
        return found
    others = (gas.kinetic_energy(network.masses, factor * history.temperatures) for factor in _PROBES)
    probes = [flows, *(Flows.along(history.with_moments(history.Y, kinetic)) for kinetic in others)]
    rates = np.array([np.concatenate([one.rates[..., None], one.energy], axis=3) for one in probes])
    for group in groups:
        legs = network.channels[group[0]].legs
        columns = [0] + [1 + k for k, leg in enumerate(legs) if network.is_tracked(leg)]
        own = np.moveaxis(rates[:, :, group][..., columns], 2, -1)  # by probe, row, direction, column, member
        counts = (
            np.minimum(shares[:, group].sum(axis=1), 1)
            * np.array([1, _PROBE_WEIGHT, _PROBE_WEIGHT])[:, None, None]
        )
        own = own / (own.sum(axis=-1, keepdims=True) + 1e-300) * counts[..., None, None]
        found[group] = _fewest(own.reshape(-1, len(group)), tolerance)
    return found


def redundant(flows: Flows, held: Mask, cap: float) -> Mask:
    """By channel: conversions among held species that others, at `cap` times H, keep in balance anyway.

    There are none where species share an asymmetry: one that went without its conjugate would change that.
    """
    network, N = flows.history.network, flows.history.N[:, None]
    change, found = network.consumed, np.zeros(len(network.channels), dtype=bool)
    if network.sharing or not held.any():
        return found
    among = np.flatnonzero(change.any(axis=1) & ~(network.member & ~held).any(axis=1) & ~network.crosses)
    events = np.minimum(flows.events.min(axis=2), cap * (N * network.member).max(axis=2))
    needed, kept = cap * np.where(change != 0, N, np.inf).min(axis=2), list[int]()
    for c in among[np.argsort(-events[-1, among], kind="stable")].tolist():
        fast = [k for k in kept if (events[:, k] >= needed[:, c]).all()]
        if fast and np.linalg.matrix_rank(change[fast]) == np.linalg.matrix_rank(change[[*fast, c]]):
            found[c] = True
        elif (events[:, c] >= needed[:, c]).all():
            kept.append(c)
    return found


def _fewest(matrix: Array, tolerance: float) -> Array:
    """Positive weights on few columns, which sum to what all do. It is Lawson and Hanson's, stopped early."""
    wanted, sizes = matrix.sum(axis=1), np.linalg.norm(matrix, axis=0) + 1e-300
    units, missing, chosen = matrix / sizes, wanted, list[int]()
    for _ in range(2 * len(sizes)):
        # Members that hardly contribute must not be blown up: what they do between the probes is unknown.
        gains = missing @ units * np.sqrt(sizes)
        gains[chosen] = -np.inf
        chosen.append(int(gains.argmax()))
        while ((fit := np.linalg.lstsq(units[:, chosen], wanted, rcond=None)[0]) < 0).any():
            del chosen[fit.argmin()]
        if np.abs(missing := wanted - units[:, chosen] @ fit).max() <= tolerance:
            return np.asarray(np.bincount(chosen, fit / sizes[chosen], len(sizes)), dtype=float)
    return np.ones(len(sizes))
