cimport cython


@cython.final
cdef class Bordered:
    cdef int n, inner, blocks
    cdef const int[::1] order, bounds
    cdef int[::1] pivots
    cdef double[:, ::1] matrix
    cdef double[::1] rows, columns, work
    cdef bint factorise(self, const double* first, double c, const double* second,
                        const double* scales) noexcept
    cdef void solve(self, double* vector) noexcept
