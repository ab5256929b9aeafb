cimport cython

cdef enum:
    TILE = 4  # columns that are summed at once, so that the result goes through memory less often


@cython.final
cdef class Table:
    cdef int[:, ::1] tiles  # i, first j, first k, length
    cdef double[::1] data
    cdef long entries
    cdef int count
    cdef int[::1] offsets
    cdef double[:, :, ::1] rows  # by leg, j and k, for the i at hand
    cdef int[:, :, ::1] used     # by leg and tile, the range of k in them
    cdef void add(self, int leg, int j, const double* weights, int rows, int start, const double* values,
                  int count) noexcept
    cdef int finish(self, int i) except 1
