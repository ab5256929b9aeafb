"""The overall factor of a rate, which may depend on the plasma's temperature."""

import numpy as np

cimport cython
from libc.math cimport exp, log


@cython.final
cdef class Factor:
    """`scale`, times the function whose logarithm is `logs` at the evenly spaced `ln_T`, if they are given.

    The table spans the run. Only trial steps go beyond it, and they see its ends.
    """

    def __init__(self, double scale, ln_T=(0.0, 1.0), logs=()):
        self.scale, self.logs = scale, np.asarray(logs, dtype=float)
        self.first, self.step = ln_T[0], (ln_T[len(ln_T) - 1] - ln_T[0]) / (len(ln_T) - 1)

    cdef double at(self, double T) noexcept:
        cdef int last = self.logs.shape[0] - 1
        if last < 0:
            return self.scale
        cdef double place = min(max((log(T) - self.first) / self.step, 0), last)
        cdef int i = min(<int>place, last - 1)
        return self.scale * exp(self.logs[i] + (place - i) * (self.logs[i + 1] - self.logs[i]))

    def __call__(self, double T):
        return self.at(T)
