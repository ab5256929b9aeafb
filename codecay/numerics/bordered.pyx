"""Linear equations whose matrix is blocks on the diagonal, and a dense border that links them.

Species that share no reaction are such blocks. They are eliminated one by one, so that the cost grows as
their number and not as its cube. With no blocks, this is LAPACK's LU.
"""

import numpy as np

cimport cython
from libc.math cimport fabs
from scipy.linalg.cython_blas cimport dgemm, dgemv
from scipy.linalg.cython_lapack cimport dgetrf, dgetrs

from codecay.numerics.simd cimport vectorised

cdef double ONE = 1, MINUS = -1
cdef int UNIT = 1


cdef vectorised balance(Bordered factors, const double* first, double c, const double* second) noexcept:
    """Unknowns and rates differ by many decades, so the rows are scaled too, to a largest entry of 1."""
    cdef Py_ssize_t n = factors.n, i, j, source
    cdef const int* order = &factors.order[0]
    cdef double* rows = &factors.rows[0]
    cdef double* column
    cdef int[4] spans  # the rows of a column that count: its block's, and the border's
    cdef int stage, block, part
    for i in range(n):
        rows[i] = 1e-300
    for stage in range(2):
        for block in range(factors.blocks + 1):
            spans = [factors.bounds[block], factors.bounds[block + 1], factors.inner, n]
            if block == factors.blocks:
                spans = [0, n, 0, 0]
            for j in range(factors.bounds[block], factors.bounds[block + 1]):
                column, source = &factors.matrix[j, 0], order[j] * n
                for part in range(2):
                    for i in range(spans[2 * part], spans[2 * part + 1] if stage else 0):
                        column[i] *= rows[i]
                    for i in range(spans[2 * part], 0 if stage else spans[2 * part + 1]):
                        column[i] = first[source + order[i]] + c * second[source + order[i]]
                        column[i] *= factors.columns[j]
                        rows[i] = max(rows[i], fabs(column[i]))
        for i in range(0 if stage else n):
            rows[i] = 1 / rows[i]


@cython.final
cdef class Bordered:
    """`blocks` are ranges of the unknowns. Entries that link two of them are taken to be zero."""

    def __init__(self, int size, blocks):
        inner = [k for block in blocks for k in block]
        self.n, self.inner, self.blocks = size, len(inner), len(blocks)
        self.order = np.array(inner + sorted(set(range(size)).difference(inner)), dtype=np.intc)
        self.bounds = np.cumsum([0, *map(len, blocks), size - self.inner], dtype=np.intc)
        self.matrix, self.pivots = np.empty((size, size)), np.empty(size, dtype=np.intc)
        self.rows, self.columns, self.work = np.empty((3, size))

    cdef bint factorise(self, const double* first, double c, const double* second,
                        const double* scales) noexcept:
        """first + c second, both by columns, for unknowns of about these sizes. False if it is singular."""
        cdef int k, at, size, info, last = self.inner, border = self.n - self.inner
        for k in range(self.n):
            self.columns[k] = scales[self.order[k]]
        balance(self, first, c, second)
        for k in range(self.blocks + 1):
            at, size = self.bounds[k], self.bounds[k + 1] - self.bounds[k]
            dgetrf(&size, &size, &self.matrix[at, at], &self.n, &self.pivots[at], &info)
            if info or k == self.blocks:
                break
            dgetrs(b"N", &size, &border, &self.matrix[at, at], &self.n, &self.pivots[at],
                   &self.matrix[last, at], &self.n, &info)
            dgemm(b"N", b"N", &border, &border, &size, &MINUS, &self.matrix[at, last], &self.n,
                  &self.matrix[last, at], &self.n, &ONE, &self.matrix[last, last], &self.n)
        return info == 0

    cdef void solve(self, double* vector) noexcept:
        cdef int k, at, size, info, last = self.inner, border = self.n - self.inner
        for k in range(self.n):
            self.work[k] = vector[self.order[k]] * self.rows[k]
        for k in range(self.blocks + 1):
            at, size = self.bounds[k], self.bounds[k + 1] - self.bounds[k]
            if k == self.blocks and last:
                dgemv(b"N", &border, &last, &MINUS, &self.matrix[0, last], &self.n, &self.work[0], &UNIT,
                      &ONE, &self.work[last], &UNIT)
            dgetrs(b"N", &size, &UNIT, &self.matrix[at, at], &self.n, &self.pivots[at], &self.work[at],
                   &self.n, &info)
        if last:
            dgemv(b"N", &last, &border, &MINUS, &self.matrix[last, 0], &self.n, &self.work[last], &UNIT, &ONE,
                  &self.work[0], &UNIT)
        for k in range(self.n):
            vector[self.order[k]] = self.work[k] * self.columns[k]

    def solution(self, matrix, const double[::1] scales, vector):
        """Of one system, as an array."""
        cdef const double[:, ::1] columns = np.ascontiguousarray(matrix.T)
        cdef double[::1] out = np.array(vector, dtype=float)
        if not self.factorise(&columns[0, 0], 0, &columns[0, 0], &scales[0]):
            raise ValueError("the matrix is singular")
        self.solve(&out[0])
        return np.asarray(out)
