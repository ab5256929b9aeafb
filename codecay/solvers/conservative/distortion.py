"""Bounds on how far each distribution is from thermal: what drives it away, over what brings it back."""

import numpy as np

from codecay.numerics import settings
from codecay.numerics.quadrature import Array
from codecay.solvers.evolution import Flows, tolerance_of
from codecay.solvers.history import Mask, relative

_SLIGHT = 10  # of a rate, in its steps' tolerance: the MB solution resolves no smaller imbalance
_FASTEST = 1e12  # of the drive: faster links would lose the bound in rounding


def bounds(flows: Flows) -> tuple[Array, Array]:
    """By row and species: from a thermal shape, and from that at the plasma's temperature.

    Redshift drives a distortion, and so do net events, in the tail that they draw on. Collisions in balance
    relax it towards that of the other tracked legs, or to none if there are no others. That is one linear
    equation for each species.
    """
    history, network = flows.history, flows.history.network
    N, T, count = np.maximum(history.N, settings.LEAST_YIELD), history.with_plasma, network.count
    drive, net = N.copy(), np.abs(flows.events[..., 0] - flows.events[..., 1])
    # Above the rate cap, a slight imbalance is the cap's own, and flows only as fast as the cap lets it.
    slight = _SLIGHT * tolerance_of(network) * flows.events.min(axis=2)
    net = np.maximum(net / flows.over_cap, net - slight)
    for c in np.flatnonzero(~network.elastic):
        for place, leg in enumerate(network.channels[c].legs):
            if leg < count:
                way = int(place >= len(network.channels[c].reactants))
                depth = flows.energy[:, c, way, place] / (flows.events[:, c, way] + 1e-300) / T[:, leg]
                drive[:, leg] += net[:, c] * np.exp(np.minimum(depth, settings.DEEPEST_TAIL))

    balanced = flows.rates.min(axis=2)
    seen = np.where(network.elastic[:, None], balanced[..., None] * network.member, flows.balanced)
    takes = np.where(network.elastic[:, None], network.member, network.reaching)  # by channel and species
    others = takes[..., None] * network.member[:, None] * ~np.eye(count, dtype=bool)
    others = others / np.maximum(others.sum(axis=2, keepdims=True), 1)
    outward = takes * np.array([bool(one.contacts) for one in network.channels], dtype=bool)[
        :, None
    ] | others.any(axis=2)

    def solved(drive: Array, relaxing: Mask, links: Array) -> Array:
        total = (seen * relaxing).sum(axis=1)
        links = (seen.transpose(2, 0, 1) @ links.swapaxes(0, 1)).swapaxes(0, 1) * ~network.held
        drive = np.maximum(drive, total / _FASTEST)
        matrix = np.eye(count) - links / (drive + total)[..., None]
        return np.linalg.solve(matrix, (drive / (drive + total))[..., None])[..., 0] * ~network.held

    # Elastic collisions give a thermal shape, and so do any among four tracked legs, but for what a
    # difference of temperatures drives.
    mixing = network.elastic | np.array(
        [len(one.legs) > 3 and not (one.contacts or one.decays) for one in network.channels], dtype=bool
    )
    ln_T = np.log(T)
    unequal = np.abs(ln_T[:, network.partners[:, 0]] - ln_T[:, network.partners[:, 1]])
    for c in np.flatnonzero(mixing & ~network.elastic):
        unequal[:, c] = np.ptp(ln_T[:, network.channels[c].legs], axis=1)
    shape = solved(
        drive + (balanced * unequal * mixing) @ network.member,
        outward | takes & mixing[:, None],
        others * ~mixing[:, None, None],
    )
    return shape, np.maximum(solved(drive, outward, others), relative(history.temperatures, history.T_baths))
