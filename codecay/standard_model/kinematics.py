"""Thresholds, and the rule for integrals over phase space."""

from functools import cache

import numpy as np
from numpy.polynomial.legendre import leggauss

from codecay.standard_model.qcd import Array


def velocity(Q: Array, mass: float | Array) -> Array:
    """Of each particle of a pair with the total energy Q, and 0 below their threshold."""
    return np.sqrt(np.maximum(Q - 2 * mass, 0) * (Q + 2 * mass)) / Q


@cache
def gauss_rule(order: int) -> tuple[Array, Array]:
    """Nodes and weights between 0 and 1."""
    nodes, weights = leggauss(order)
    return (1 + nodes) / 2, weights / 2
