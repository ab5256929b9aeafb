"""Telling populations from their ringing, the error that changes its sign from node to node."""

import numpy as np

from codecay.numerics.basis cimport POINTS

cdef double[POINTS] SIXTH = [-1, 6, -15, 20, -15, 6, -1]


def alternating(const double[:] values):
    """That part of values at the nodes: a sixth difference, with mirror images below and zeros above."""
    result = np.zeros(values.shape[0])
    cdef double[::1] out = result
    cdef Py_ssize_t node, k
    for node in range(values.shape[0]):
        for k in range(node - POINTS // 2, min(node + POINTS // 2 + 1, values.shape[0])):
            out[node] += SIXTH[k - node + POINTS // 2] / 64 * values[max(k, ~k)]
    return result


def above_ringing(const double[:] populations):
    """With zeros where they are no larger than the ringing that a negative neighbour gives away."""
    result = np.zeros(populations.shape[0])
    cdef double[::1] out = result
    cdef Py_ssize_t node, k
    cdef double noise
    for node in range(populations.shape[0]):
        noise = 0
        for k in range(max(node - POINTS // 2, 0), min(node + POINTS // 2 + 1, populations.shape[0])):
            noise += max(-populations[k], 0)
        out[node] = populations[node] if populations[node] > 2 * noise else 0
    return result
