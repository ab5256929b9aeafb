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
    cdef double[:, ::1] losses   # by i and j, the events that take a particle from each of the `losers`
    cdef double[::1] events      # of one i
    cdef int losers[2]           # the first slot of either leg, or -1
    cdef int strides[2]          # 1 if it loses at its own node, and 0 if it has one slot for its number
    cdef void add(self, int leg, int j, const double* weights, int rows, int start, const double* values,
                  int count) noexcept
    cdef void finish(self, int i) noexcept
    cdef trim(self)
