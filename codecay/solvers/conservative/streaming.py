"""By the Maxwell-Boltzmann solution, the x from which each species that lasts only streams; or None."""

import numpy as np

from codecay.collisions import gas
from codecay.numerics.quadrature import Array
from codecay.solvers.conservative.reference import Reference

FREE = 1e-3  # collisions still to come, for each particle
_MARGIN = 2.0  # in x: the last few of them may still fill a tail
_BULK_SPAN = 5.0  # in T: a rate that shifts the mean energy by a part tilts f by that part for each T


def x_free(reference: Reference) -> list[float | None]:
    return _x_after(reference, reference.flows.rates.max(axis=2, initial=0.0) @ reference.network.member)


def x_shaped(reference: Reference) -> list[float | None]:
    """Or sooner, for its shape: from which collisions neither heat it, nor prefer its slow or fast ones."""
    network, flows = reference.network, reference.flows
    means = gas.kinetic_energy(network.masses, reference.history.temperatures)
    collisions = flows.rates[..., None] * network.member[:, None]
    c, way, place, _, i, _ = network.pairs.legs[:, ~network.pairs.selective]
    bias = np.abs(flows.means[:, c, way, place] / means[:, i] - 1)
    collisions[:, c, way, i] *= np.minimum(_BULK_SPAN * bias, 1)
    c, way, place, i = network.products[:4, ~network.elastic[network.products[0]]]
    brought = flows.energy[:, c, way, place] / means[:, i]
    collisions[:, c, way, i] = np.maximum(flows.events[:, c, way], brought)
    shaping = collisions.max(axis=2, initial=0.0).sum(axis=1) + reference.heat * reference.N
    both = zip(x_free(reference), _x_after(reference, shaping), strict=True)
    return [free and min(free, shaped or free) for free, shaped in both]


def _x_after(reference: Reference, collisions: Array) -> list[float | None]:
    x = np.append(reference.history.x, np.inf)
    rows = (reference.ahead(collisions) > FREE * reference.N[-1]).sum(axis=0)
    free = x[rows] * np.where(rows, _MARGIN, 1)
    streams = (free < x[-2]) & reference.history.present[-1] & ~reference.network.held
    return [float(one) if does else None for one, does in zip(free, streams, strict=True)]
