"""Linear equations whose matrix is blocks on the diagonal, and a dense border that links them.

Species that share no reaction are such blocks. They are eliminated one by one, so that the cost grows as
their number and not as its cube. The LU is ours: LAPACK's is little quicker at these sizes, and to load it
from SciPy takes a tenth of a second.
"""

import numpy as np

cimport cython
from libc.math cimport fabs, isfinite

from codecay.numerics.simd cimport vectorised

cdef enum:
    PANEL = 4  # columns that are eliminated from the later ones together


cdef inline void subtract(double* out, const double* column, double a, int low, int high) noexcept:
    cdef Py_ssize_t i
    for i in range(low, high if a else 0):
        out[i] -= a * column[i]


cdef inline void subtract_panel(double* out, const double* panel, Py_ssize_t n, const double* u, int low,
                                int high) noexcept:
    cdef double a = u[0], b = u[1], c = u[2], d = u[3]
    cdef Py_ssize_t i
    for i in range(low, high):
        out[i] -= a * panel[i] + b * panel[n + i] + c * panel[2 * n + i] + d * panel[3 * n + i]


cdef inline void eliminate(Bordered factors, double* column, int first, int last, int end,
                           int border) noexcept:
    """Does to one column what those from `first` to `last` did, in the rows up to `end` and from `border`."""
    cdef Py_ssize_t n = factors.n, k
    cdef const double* lower = &factors.matrix[0, 0]
    cdef bint whole = last - first == PANEL
    for k in range(first, last):
        column[k], column[factors.pivots[k]] = column[factors.pivots[k]], column[k]
    for k in range(first, last):
        subtract(column, lower + k * n, column[k], k + 1, last if whole else end)
        subtract(column, lower + k * n, column[k], border, 0 if whole else n)
    if whole and (column[first] or column[first + 1] or column[first + 2] or column[first + 3]):
        subtract_panel(column, lower + first * n, n, column + first, last, end)
        subtract_panel(column, lower + first * n, n, column + first, border, n)


cdef vectorised decompose(Bordered factors) noexcept:
    """LU with pivots from the block's own rows, panel by panel. The diagonal is kept as its inverse."""
    cdef int n = factors.n, block, first, last, end, border, i, j, k, pivot
    cdef double* column
    cdef double* other
    cdef double inverse
    for block in range(factors.blocks + 1):
        first, end = factors.bounds[block], factors.bounds[block + 1]
        border = max(factors.inner, end)
        while first < end:
            last = min(first + PANEL, end)
            for k in range(first, last):
                column, pivot = &factors.matrix[k, 0], k
                eliminate(factors, column, first, k, end, border)
                for i in range(k + 1, end):
                    pivot = i if fabs(column[i]) > fabs(column[pivot]) else pivot
                factors.pivots[k], inverse = pivot, 1 / column[pivot]
                for j in range(first, k + 1):
                    other = &factors.matrix[j, 0]
                    other[k], other[pivot] = other[pivot], other[k]
                column[k] = inverse
                for i in range(k + 1, end):
                    column[i] *= inverse
                for i in range(border, n):
                    column[i] *= inverse
            for j in range(last, n):
                if j < end or j >= border:
                    eliminate(factors, &factors.matrix[j, 0], first, last, end, border)
            first = last


cdef vectorised substitute(Bordered factors, double* x) noexcept:
    cdef int block, first, last, k
    for block in range(factors.blocks + 1):
        first, last = factors.bounds[block], factors.bounds[block + 1]
        while first < last:
            eliminate(factors, x, first, min(first + PANEL, last), last, max(factors.inner, last))
            first += PANEL
    for block in range(factors.blocks, -1, -1):
        first = factors.bounds[block] if block < factors.blocks else 0
        for k in range(factors.bounds[block + 1] - 1, factors.bounds[block] - 1, -1):
            x[k] *= factors.matrix[k, k]
            subtract(x, &factors.matrix[k, 0], x[k], first, k)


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
        cdef int k
        for k in range(self.n):
            self.columns[k] = scales[self.order[k]]
        balance(self, first, c, second)
        decompose(self)
        for k in range(self.n):
            if not isfinite(self.matrix[k, k]):
                return False
        return True

    cdef void solve(self, double* vector) noexcept:
        cdef int k
        for k in range(self.n):
            self.work[k] = vector[self.order[k]] * self.rows[k]
        substitute(self, &self.work[0])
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
