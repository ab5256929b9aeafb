from codecay.kernels.physics cimport Background


cdef class Term:
    cdef readonly bint elastic
    cdef readonly long entries
    cdef const double[::1] times, ln_slowing
    cdef int knots
    cdef double slowing(self, double t) noexcept
    cdef void add(self, const Background* now, const double* y, const double* equilibrium,
                  double* out) noexcept
    cdef void add_jacobian(self, const Background* now, const double* y, double* matrix, int size) noexcept
