cimport cython

from codecay.numerics.simd cimport LANES, quad

cdef enum:
    POINTS = 7  # of a polynomial. A cell blends two of them, and so has LANES nodes
    BATCH = 64  # points, or boxes, that wait to be shared out together


@cython.final
cdef class Basis:
    cdef readonly int size
    cdef readonly double top
    cdef const double[::1] nodes, edges
    cdef double[::1] inverse_width, level
    cdef int[::1] first
    cdef double[:, :, ::1] to_nodes  # by cell: from each power of its own coordinate to its stencil
    cdef double[:, :, ::1] halves  # by cell: the shares of a unit density in energy, below its node and above
    cdef double[:, ::1] moments
    cdef short[::1] guide  # by `bucket`, the lowest cell in it
    cdef double[2][BATCH] points  # energies and weights
    cdef double[3][BATCH] spans  # of boxes: both energies, and weights
    cdef int lowest, highest, point_count, box_count
    cdef long first_bucket
    cdef double cell_width(self, double kinetic) noexcept
    cdef int place(self, double kinetic, double* offset) noexcept
    cdef int stencil(self, double kinetic, double* weights) noexcept
    cdef void settle(self) noexcept
    cdef int flush(self, double* out, int* start) noexcept


cdef inline void collect_point(Basis basis, double kinetic, double weight) noexcept:
    basis.points[0][basis.point_count], basis.points[1][basis.point_count] = kinetic, weight
    basis.point_count += 1
    if basis.point_count == BATCH:
        basis.settle()


cdef inline void collect_box(Basis basis, double low, double high, double weight) noexcept:
    """Particles spread evenly in energy."""
    cdef int k = basis.box_count
    basis.spans[0][k], basis.spans[1][k], basis.spans[2][k] = low, high, weight
    basis.box_count += 1
    if basis.box_count == BATCH:
        basis.settle()


cdef inline void shares_at(const double* to_nodes, double offset, double* weights) noexcept:
    """Of one particle, from a cell's polynomials."""
    cdef const quad* rows = <const quad*>to_nodes
    cdef quad low = rows[2 * POINTS - 2], high = rows[2 * POINTS - 1]
    cdef int d
    for d in range(POINTS - 2, -1, -1):
        low, high = low * offset + rows[2 * d], high * offset + rows[2 * d + 1]
    (<quad*>weights)[0], (<quad*>weights)[1] = low, high
