"""Gauss rules."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]


@cache
def gauss(order: int) -> Array:
    """Gauss-Legendre nodes and weights on [0, 1], as two rows."""
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return np.array([(1 + nodes) / 2, weights / 2])


@cache
def gauss_rules(most: int) -> Array:
    """Entry n has `gauss(n)`, padded with zeros."""
    rules = np.zeros((most + 1, 2, most))
    for order in range(1, most + 1):
        rules[order, :, :order] = gauss(order)
    return rules


def composite(edges: Array, order: int) -> tuple[Array, Array]:
    """Nodes and weights over the panels between edges, along the last axis."""
    nodes, weights = gauss(order)
    widths, shape = (edges[..., 1:] - edges[..., :-1])[..., None], (*edges.shape[:-1], -1)
    return (edges[..., :-1, None] + widths * nodes).reshape(shape), (widths * weights).reshape(shape)


def gauss_of(points: Array, weights: Array, order: int) -> tuple[Array, Array]:
    """For each row's measure, its own Gauss rule: by Stieltjes's recurrence, and Golub and Welsch."""
    low, span = points.min(axis=1, keepdims=True), np.ptp(points, axis=1, keepdims=True)
    x, total = (points - low) / (span + 1e-300), weights.sum(axis=1, keepdims=True)
    # A trace of a flat measure keeps the recurrence defined where the weights vanish.
    current = np.sqrt(weights / (total + 1e-300) + 1e-16)
    previous, jacobi = np.zeros_like(current), np.zeros((len(x), order + 1, order + 1))
    for k in range(order):
        jacobi[:, k, k] = np.einsum("ij,ij,ij->i", current, current, x)
        following = (x - jacobi[:, k, k, None]) * current - jacobi[:, k, k - 1, None] * previous
        jacobi[:, k + 1, k] = np.sqrt(np.einsum("ij,ij->i", following, following))
        previous, current = current, following / (jacobi[:, k + 1, k, None] + 1e-300)
    nodes, vectors = np.linalg.eigh(jacobi[:, :-1, :-1])
    return low + span * nodes, total * vectors[:, 0] ** 2
