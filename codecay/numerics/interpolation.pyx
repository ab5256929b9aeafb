"""Values between the steps of a solution."""

import numpy as np

cdef enum:
    POINTS = 6
cdef double CLUSTER = 0.3  # of the step at hand: nearer points would amplify noise


def interpolate(const double[:] times, const double[:, :] values, const double[:] wanted):
    """Polynomials through up to six steps, passing over clusters of short ones.

    Where one would swing about zero between values that are not negative, it is a straight line.
    """
    cdef double[:, ::1] out = np.zeros((wanted.shape[0], values.shape[1]))
    cdef const Py_ssize_t[:] places = np.searchsorted(times, wanted, side="right")
    cdef Py_ssize_t stencil[POINTS]
    cdef Py_ssize_t row, j, k, low, high, count, last = times.shape[0] - 1
    cdef double gap, weight, before, after
    for row in range(wanted.shape[0]):
        high = stencil[1] = min(max(places[row], 1), last)
        low = stencil[0] = max(high - 1, 0)
        gap, count = CLUSTER * (times[high] - times[low]), 1 + (high > low)
        for _ in range(POINTS - 2):  # both ways in turn, or one where the other has run out
            j, k = low, high
            while j >= 0 and times[j] >= times[low] - gap:
                j -= 1
            while k <= last and times[k] <= times[high] + gap:
                k += 1
            if j >= 0 and count < POINTS:
                stencil[count], low, count = j, j, count + 1
            if k <= last and count < POINTS:
                stencil[count], high, count = k, k, count + 1
        for j in range(count):
            weight = 1
            for k in range(count):
                if k != j:
                    weight *= (wanted[row] - times[stencil[k]]) / (times[stencil[j]] - times[stencil[k]])
            for k in range(values.shape[1]):
                out[row, k] += weight * values[stencil[j], k]
        high, low = stencil[1], stencil[0]
        for k in range(values.shape[1] if times[low] <= wanted[row] <= times[high] and low < high else 0):
            before, after = values[low, k], values[high, k]
            if min(before, after) >= 0 and (out[row, k] < 0 or before == after == 0):
                weight = (wanted[row] - times[low]) / (times[high] - times[low])
                out[row, k] = before + weight * (after - before)
    return np.asarray(out)
