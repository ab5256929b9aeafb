"""Nodes on a half line whose spacing nowhere exceeds what any of several constraints allows."""

import numpy as np

from libc.math cimport INFINITY, ceil, exp, sqrt

cdef enum:
    STEPS = 4   # in one cell
    REACH = 20  # of the filter, in steps
cdef double SMOOTHING = 4  # its width, in steps


cdef inline double allowed(const double[:, ::1] constraints, double q) noexcept:
    cdef double least = INFINITY, low, high, own, outside
    cdef int k
    for k in range(constraints.shape[0]):
        low, high, own = constraints[k, 0], constraints[k, 1], constraints[k, 2]
        if constraints[k, 4]:
            own *= sqrt(1 + (constraints[k, 4] / (min(q, high) + 1e-3 * high))**2)
        outside = max(low - q, q - high, 0) + 2 * max(q - constraints[k, 5], 0)
        least = min(least, own + constraints[k, 3] * outside)
    return least


def lay_out(const double[:, ::1] constraints, double top, int least, int most):
    """Nodes, the edges of their cells, and dq / d(index) at the nodes; None if it takes more than `most`.

    A constraint is (low, high, spacing, growth, knee, bend): that spacing from low to high, and more by
    `growth` times the distance outside, or three times that past the bend. With a knee, the spacing is that
    of sqrt(q^2 + knee^2). The map from the index is smooth and odd, so the midpoint rule is of high order.
    """
    cdef double[::1] path = np.empty(STEPS * max(most, least) + 2 * REACH + 2)
    cdef double* q = &path[REACH]
    cdef double weights[REACH + 1]
    cdef double total = 0, variance = 0, value, slope
    cdef int k = 0, j, size = 0
    q[0] = 0
    while not size or k < STEPS * size + REACH:
        if not size and k >= STEPS * most:
            return None
        q[k + 1] = q[k] + allowed(constraints, q[k] + allowed(constraints, q[k]) / (2 * STEPS)) / STEPS
        k += 1
        if not size and q[k] >= top:
            size = max(<int>ceil(k / <double>STEPS), least)
    for j in range(REACH + 1):
        q[-j] = -q[j]
        weights[j] = exp(-0.5 * (j / SMOOTHING)**2)
        total += weights[j] * (2 if j else 1)
        variance += 2 * weights[j] * j * j
    cdef double[:, ::1] out = np.empty((2, 2 * size + 1))
    for k in range(2 * size + 1):
        value, slope = weights[0] * q[k * STEPS // 2], 0
        for j in range(1, REACH + 1):
            value += weights[j] * (q[k * STEPS // 2 + j] + q[k * STEPS // 2 - j])
            slope += weights[j] * j * (q[k * STEPS // 2 + j] - q[k * STEPS // 2 - j])
        out[0, k], out[1, k] = value / total, slope * STEPS / variance
    both = np.asarray(out)
    return both[0, 1::2].copy(), both[0, ::2].copy(), both[1, 1::2].copy()
