cdef enum:
    ROOTS = 80  # panels of width 2, centred on 0
    NODES = 32  # of the tree in which each may be halved four times


cdef class LazySeries:
    cdef short[ROOTS][NODES] tree
    cdef double* series
    cdef int leaves
    cdef void sample(self, double u, double* out) noexcept
    cdef short fit(self, double centre, double half, bint divisible) noexcept
    cdef bint read(self, double u, double* out) noexcept
