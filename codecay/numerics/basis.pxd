cimport cython

from codecay.numerics.simd cimport LANES

cdef enum:
    POINTS = 7  # of a polynomial. A cell blends two of them, and so has LANES nodes


@cython.final
cdef class Basis:
    cdef readonly int size
    cdef readonly double top
    cdef const double[::1] nodes, edges
    cdef double[::1] inverse_width, level
    cdef int[::1] first
    cdef double[:, :, ::1] to_nodes  # by cell: from each power of its own coordinate to its stencil
    cdef double[:, ::1] whole, moments
    cdef int lowest, highest, hint_low, hint_high
    cdef double cell_width(self, double kinetic) noexcept
    cdef int place(self, double kinetic, double* offset) noexcept
    cdef int stencil(self, double kinetic, double* weights) noexcept
    cdef void add_point(self, double kinetic, double weight) noexcept
    cdef void add_box(self, double low, double high, double weight) noexcept
    cdef int flush(self, double* out, int* start) noexcept


cdef inline void shares_at(const double* to_nodes, double offset, double* weights) noexcept:
    """Of one particle, from a cell's polynomials."""
    cdef int d, j
    for j in range(LANES):
        weights[j] = to_nodes[(POINTS - 1) * LANES + j]
    for d in range(POINTS - 2, -1, -1):
        for j in range(LANES):
            weights[j] = weights[j] * offset + to_nodes[d * LANES + j]


cdef inline void add_powers(double* moments, double offset, double weight) noexcept:
    cdef double square = offset * offset, fourth = square * square, odd = weight * offset
    moments[0] += weight
    moments[1] += odd
    moments[2] += weight * square
    moments[3] += odd * square
    moments[4] += weight * fourth
    moments[5] += odd * fourth
    moments[6] += weight * square * fourth
