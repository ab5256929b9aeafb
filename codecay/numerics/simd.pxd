cdef extern from "simd.h":
    ctypedef void vectorised "VECTORISED void"  # as a return type: compile for each instruction set
    ctypedef double quad  # four of them, in fact
    quad quad_of(double a, double b, double c, double d) noexcept nogil
    double lane(quad four, int k) noexcept nogil
    double decay(double x) noexcept nogil
    double logarithm(double x) noexcept nogil
    void prefetch "__builtin_prefetch"(const void* address) noexcept nogil  # any address is safe

cdef enum:
    LANES = 8  # rows are padded to whole vectors


cdef inline void add_row(double* out, const double* row, int length, double a) noexcept:
    """out += a row, for a length that is a multiple of 4."""
    cdef Py_ssize_t k
    for k in range(length // 4):
        (<quad*>out)[k] += a * (<const quad*>row)[k]
