cdef extern from "simd.h":
    ctypedef void vectorised "VECTORISED void"  # as a return type: compile for each instruction set
    double decay(double x) noexcept nogil

cdef enum:
    LANES = 8  # rows are padded to whole vectors


cdef inline int padded(int length) noexcept:
    return (length + LANES - 1) // LANES * LANES


cdef inline void add_row(double* out, const double* row, int length, double a) noexcept:
    """out += a row, for a length that is a multiple of LANES."""
    cdef double block[LANES]  # read whole before it is written, so that the compiler need not fear an overlap
    cdef int _vector, k
    for _vector in range(length // LANES):
        for k in range(LANES):
            block[k] = out[k] + a * row[k]
        for k in range(LANES):
            out[k] = block[k]
        out, row = out + LANES, row + LANES
