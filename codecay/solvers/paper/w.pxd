from libc.math cimport M_PI, sqrt


cdef extern from "simd.h":
    ctypedef void vectorised "VECTORISED void"


cdef inline double overlap(double p1, double p2, double p3, double p4) noexcept nogil:
    """D, the length of the range that |p1 + p2|, |p1 - p3| and |p1 - p4| each may take."""
    cdef double least = min(min(p1, p2), min(p3, p4))
    cdef double most = max(max(p1, p2), max(p3, p4))
    return max(0.0, min(2 * least, p1 + p2 + p3 + p4 - 2 * most))


cdef inline double kinetic(double p, double mass) noexcept nogil:
    return p * p / (sqrt(p * p + mass * mass) + mass) if p > 0 else 0.0


cdef inline double momentum(double K, double mass) noexcept nogil:
    """Zero below the threshold."""
    K = max(K, 0.0)
    return sqrt(K * (K + 2 * mass))


cdef inline double phase_space(double p4, double m4) noexcept nogil:
    """W / (M2 D), for S_in = 1."""
    return 1 / (128 * M_PI * M_PI * M_PI * sqrt(p4 * p4 + m4 * m4) * p4)
