"""A few functions of one variable as Chebyshev series, on panels that are fitted when they are first read."""

from libc.math cimport M_PI, cos, fabs, floor, isfinite
from libc.stdlib cimport free, realloc
from libc.string cimport memcpy, memset

from codecay.numerics.simd cimport LANES, add_row, vectorised

cdef enum:
    TERMS = 12  # 700 exp(u) then errs by 1e-9 on the widest panel
    HALVED = -1
    UNFIT = -2  # beside these, a node of the tree is 0 until it is read, or the number of its leaf

cdef double ERROR = 2e-7  # absolute, in the last two terms
cdef double[TERMS][TERMS] COSINES  # by term and point
for _term in range(TERMS):
    for _point in range(TERMS):
        COSINES[_term][_point] = cos(M_PI * _term * (_point + 0.5) / TERMS)


cdef vectorised evaluate(const double* series, double x, double* out) noexcept:
    cdef double now = x, last = 1
    cdef Py_ssize_t term
    memcpy(out, series, LANES * sizeof(double))
    for term in range(1, TERMS):
        add_row(out, series + term * LANES, LANES, now)
        now, last = 2 * x * now - last, now


cdef class LazySeries:
    """A subclass gives `sample`, which fills in up to LANES values."""

    def __dealloc__(self):
        free(self.series)

    cdef void sample(self, double u, double* out) noexcept:
        pass

    cdef short fit(self, double centre, double half, bint divisible) noexcept:
        cdef double[TERMS * LANES] series
        cdef double[LANES] values
        cdef int point, term, k, finite = 0
        cdef double* grown
        memset(series, 0, sizeof(series))
        memset(values, 0, sizeof(values))
        for point in range(TERMS):
            self.sample(centre + half * COSINES[1][point], values)
            finite += isfinite(values[0])
            for term in range(TERMS):
                add_row(series + term * LANES, values, LANES, COSINES[term][point] * (1 + (term > 0)) / TERMS)
        for k in range(LANES):
            if not fabs(series[(TERMS - 2) * LANES + k]) + fabs(series[(TERMS - 1) * LANES + k]) < ERROR:
                return HALVED if divisible and finite else UNFIT
        grown = <double*>realloc(self.series, (self.leaves + 1) * sizeof(series))
        if not grown:
            return UNFIT
        memcpy(grown + self.leaves * TERMS * LANES, series, sizeof(series))
        self.series, self.leaves = grown, self.leaves + 1
        return self.leaves

    cdef bint read(self, double u, double* out) noexcept:
        """False where no series fits."""
        if not fabs(u) < ROOTS - 1:
            return False
        cdef int root = <int>floor(u / 2), node = 1
        cdef double centre = 2 * root + 1, half = 1
        cdef short* tree = self.tree[root + ROOTS // 2]
        while True:
            if not tree[node]:
                tree[node] = self.fit(centre, half, 2 * node < NODES)
            if tree[node] != HALVED:
                break
            half /= 2
            node, centre = 2 * node + (u > centre), centre + (half if u > centre else -half)
        if tree[node] > 0:
            evaluate(self.series + (tree[node] - 1) * TERMS * LANES, (u - centre) / half, out)
        return tree[node] > 0
