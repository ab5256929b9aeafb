"""Which partners a particle of given energy meets, where a threshold or a resonance picks them out.

Energies are kinetic. Arrays of pairs are by the first particle and its partner, and `second` may have one row
for all.
"""

import numpy as np

from libc.math cimport INFINITY, M_PI, sqrt


def slowest_partner(first, m1, m2, barrier):
    """The least energy with which it passes a threshold. The arguments broadcast."""
    given = np.empty((4, *np.broadcast(first, m1, m2, barrier).shape))
    given[0], given[1], given[2], given[3] = first, m1, m2, barrier
    cdef double[:, ::1] flat = given.reshape(4, -1)
    cdef Py_ssize_t k
    for k in range(flat.shape[1]):
        flat[0, k] = slowest(flat[0, k], flat[1, k], flat[2, k], flat[3, k])
    return given[0]


def rule(const double[::1] first, double m1, double m2, double barrier, const double[::1] landmarks,
         const double[::1] edges, const double[:, ::1] gauss, double ceiling, bint gridded, bint fusing):
    """For each first energy: its partners, from the threshold up to `ceiling`, and their d^3p / (2 pi)^3.

    The panels are between `edges`, which for a partner that is not `gridded` count from the threshold. They
    also break where the pair first and last has each of the `landmarks` above the barrier in its own frame.
    A `fusing` pair must have the barrier itself. Each panel has the rule `gauss`, in the root of the energy.
    """
    cdef Py_ssize_t marks = landmarks.shape[0] + (barrier > 0), panels = edges.shape[0] + 2 * marks - 1
    cdef Py_ssize_t order = gauss.shape[1], i, j, k
    result = np.zeros((2, first.shape[0], panels * order))
    cdef double[:, :, ::1] out = result
    cdef double[::1] cuts = np.empty(panels + 1)
    cdef double low, high, span, lacking, far, width, root, K
    for i in range(first.shape[0]):
        for k in range(marks):
            K = barrier + (landmarks[k] if k < landmarks.shape[0] else 0)
            far = furthest(first[i], m1, m2, K, &lacking)
            cuts[edges.shape[0] + 2 * k] = lacking**2 / far
            cuts[edges.shape[0] + 2 * k + 1] = far / m1**2 if m1 else INFINITY
        low, high = slowest(first[i], m1, m2, barrier), ceiling
        if fusing:
            low, high = cuts[panels - 1], min(cuts[panels], ceiling)
        span = max(min(high - low, edges[edges.shape[0] - 1] - low * gridded), 0)
        for k in range(panels + 1):
            root = edges[k] - low * gridded if k < edges.shape[0] else cuts[k] - low
            root, j = sqrt(min(max(root, 0), span)), k
            while j and cuts[j - 1] > root:
                cuts[j], j = cuts[j - 1], j - 1
            cuts[j] = root
        for k in range(panels):
            width = cuts[k + 1] - cuts[k]
            for j in range(order):
                root = cuts[k] + width * gauss[0, j]
                K = out[0, i, k * order + j] = low + (root * root if width else edges[1])  # never at rest
                out[1, i, k * order + j] = (
                    root * width * gauss[1, j] * sqrt(K * (K + 2 * m2)) * (K + m2) * (1 / M_PI**2))
    return result[0], result[1]


cdef inline double step(double ratio) noexcept:
    """Smoothly from -1 at a third to 1 at three, and odd in the logarithm: tanh(4 ln ratio), scaled."""
    cdef double eighth = ((min(max(ratio, 1. / 3), 3)**2)**2)**2
    return (eighth - 1) / (eighth + 1) * (6562. / 6560)


def favour_faster(double[:, ::1] weights, const double[::1] first, const double[:, ::1] second, double far):
    """Of two alike that have more than `far` together, it makes the faster the first."""
    cdef Py_ssize_t i, j
    cdef double part
    for i in range(weights.shape[0]):
        for j in range(weights.shape[1]):
            part = (1 + step((first[i] + second[i, j]) / far)) / 2
            weights[i, j] *= 1 + part * step(first[i] / second[i, j])


def drop_rare(double[:, ::1] weights, const double[::1] first, const double[:, ::1] second, double m1,
              double m2, double barrier, double depth, double bulk_one, double bulk_two):
    """Of two rare particles with more than `depth` above the barrier. That is half of a deep tail's pairs.

    One is rare above its `bulk`; behind a threshold, by how much faster it is than it has to be.
    """
    cdef Py_ssize_t i, j
    cdef double K, rare
    for i in range(weights.shape[0]):
        rare = bulk_two + slowest(first[i], m1, m2, barrier)
        for j in range(weights.shape[1]):
            K = second[i * (second.shape[0] > 1), j]
            if weights[i, j] and K >= rare and first[i] + K >= depth + barrier:
                weights[i, j] *= first[i] < bulk_one + slowest(K, m2, m1, barrier)
