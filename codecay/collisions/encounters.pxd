from codecay.collisions.products cimport Products


cdef class Encounter:
    cdef Products products
    cdef int turn
    cdef double m[4]
    cdef double barrier, surplus
    cdef double rate(self, double K1, double K2, double weight) noexcept
