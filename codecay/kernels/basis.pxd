cimport cython

cdef enum:
    POINTS = 5  # nodes that share a particle


@cython.final
cdef class Basis:
    cdef readonly int size
    cdef const double[::1] nodes, edges  # in q, the root of the kinetic energy
    cdef double top  # the highest kinetic energy
    cdef double[::1] inverse_width, level
    cdef int[::1] first
    cdef double[:, :, ::1] to_nodes
    cdef double[:, ::1] whole, moments
    cdef int lowest, highest, hint_low, hint_high
    cdef double cell_width(self, double kinetic) noexcept
    cdef void add_point(self, double kinetic, double weight) noexcept
    cdef void add_box(self, double low, double high, double weight) noexcept
    cdef void flush(self, double* out) noexcept
