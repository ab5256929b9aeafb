cimport cython


@cython.final
cdef class Factor:
    cdef const double[::1] logs
    cdef double scale, first, step
    cdef double at(self, double T) noexcept
