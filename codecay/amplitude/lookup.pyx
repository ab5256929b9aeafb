"""Reading a table of amplitudes.py."""

import numpy as np

cimport cython
from libc.math cimport NAN, log

from codecay.numerics.simd cimport vectorised


cdef vectorised chebyshev(const double* series, int terms, int stride, double u, int count,
                          double* out) noexcept:
    cdef double now = u, last = 1
    cdef int term, k
    for term in range(1, terms):
        for k in range(count):
            out[k] += now * series[term * stride + k]
        now, last = 2 * u * now - last, now


@cython.final
cdef class Amplitude:
    """`edges` are of its panels, in the logarithm of the energy above threshold; `breaks` are energies."""

    def __init__(self, table):
        self.edges, self.breaks = table["edges"], table["breaks"]
        self.ends, self.series = table["edges"], table["series"]
        self.constant = self.series.shape[1] == 1
        self.sharp = len(self.breaks) > 0
        self.angles = self.series.shape[2] // 2 - 1
        if self.series.shape[2] > MOST_COLUMNS:
            raise ValueError("the table has too many columns")

    cdef void columns(self, double excess, int count, double* out) noexcept:
        """The first `count` columns at this energy above threshold; NaN above the table."""
        cdef int panel = self.hint, k
        cdef double u = 0
        if not self.constant:
            u = max(log(excess), self.ends[0])  # the table starts below any energy that counts
            while u < self.ends[panel]:
                panel -= 1
            while u > self.ends[panel + 1] and panel < self.ends.shape[0] - 2:
                panel += 1
            self.hint = panel
            u = (2 * u - self.ends[panel] - self.ends[panel + 1]) / (self.ends[panel + 1] - self.ends[panel])
        for k in range(count):
            out[k] = self.series[panel, 0, k]
        if not self.constant:
            chebyshev(&self.series[panel, 0, 0], self.series.shape[1], self.series.shape[2],
                      u if u < 1 + 1e-9 or panel < self.ends.shape[0] - 2 else NAN, count, out)

    def sines(self, excess):
        """The mean of sin^2 over the scatterings, from the rule in angle."""
        cdef const double[::1] flat = np.ravel(excess)
        cdef double[:, ::1] out = np.empty((flat.shape[0], 2 + 2 * self.angles))
        cdef int i
        for i in range(flat.shape[0]):
            self.columns(flat[i], out.shape[1], &out[i, 0])
        versines, weights = np.split(np.asarray(out)[:, 2:], 2, axis=1)
        whole, sines = weights.sum(axis=1), (weights * versines * (2 - versines)).sum(axis=1)
        return np.divide(sines, whole, out=np.zeros_like(whole), where=whole > 0).reshape(np.shape(excess))

    def means(self, excess):
        """The angular means of the amplitude and of the amplitude times 1 - cos, along a new first axis."""
        cdef const double[::1] flat = np.ravel(excess)
        cdef double[:, ::1] out = np.empty((flat.shape[0], 2))
        cdef int i
        for i in range(flat.shape[0]):
            self.columns(flat[i], 2, &out[i, 0])
        return np.asarray(out).T.reshape(2, *np.shape(excess))
