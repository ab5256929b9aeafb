from libc.math cimport M_PI, sqrt
from libc.string cimport memcpy

from codecay.numerics.simd cimport decay, logarithm

cdef enum:
    # Terms of the polynomials in 1 / z that stand for the Bessel functions above z = 2, and above z = FAR.
    NEAR_TERMS = 20
    FAR_TERMS = 8
    FAR = 24
    TERMS = 12  # of the series below z = 2

cdef double[2 * NEAR_TERMS] NEAR_SERIES  # from the highest power down, for the two functions in turn
cdef double[2 * FAR_TERMS] FAR_SERIES
cdef double[4 * TERMS] ASCENDING  # I0, I1, and the sums in K0 and K1, in powers of z^2 / 4

cdef double bessel(double z, double* excess) noexcept nogil


cdef inline void expand(const double* series, int terms, double v, double* out) noexcept nogil:
    """Odd and even powers apart, so that fewer steps wait on each other."""
    cdef double square = v * v, odd_one = series[0], odd_two = series[1]
    cdef double one = series[2], two = series[3]
    cdef int term
    for term in range(4, 2 * terms, 4):
        odd_one, odd_two = odd_one * square + series[term], odd_two * square + series[term + 1]
        one, two = one * square + series[term + 2], two * square + series[term + 3]
    out[0], out[1] = one + v * odd_one, two + v * odd_two


cdef inline void above_two(int count, const double* inverse, double least, double* first,
                           double* excess) noexcept nogil:
    """`bessel`, given 1 / z for z of at least `least`, in loops that compilers vectorise."""
    cdef double[2] sums
    cdef double[2 * NEAR_TERMS] series
    cdef int k
    if least > FAR:
        memcpy(series, FAR_SERIES, sizeof(FAR_SERIES))  # a copy cannot overlap the results
        for k in range(count):
            expand(series, FAR_TERMS, 2 * FAR * inverse[k] - 1, sums)
            first[k], excess[k] = sums[0] * sqrt(M_PI / 2 * inverse[k]), sums[1] * inverse[k]
    else:
        memcpy(series, NEAR_SERIES, sizeof(NEAR_SERIES))
        for k in range(count):
            expand(series, NEAR_TERMS, 4 * inverse[k] - 1, sums)
            first[k], excess[k] = sums[0] * sqrt(M_PI / 2 * inverse[k]), sums[1] * inverse[k]


cdef inline void up_to_two(int count, const double* z, const double* inverse, double* first,
                           double* excess) noexcept nogil:
    """Likewise, in the places of the other z."""
    cdef double[2] integrals, sums
    cdef double[4 * TERMS] series
    cdef double half, own, ratio
    cdef int k
    memcpy(series, ASCENDING, sizeof(ASCENDING))
    for k in range(count):
        expand(series, TERMS, z[k] * z[k] / 4, integrals)
        expand(series + 2 * TERMS, TERMS, z[k] * z[k] / 4, sums)
        half = logarithm(z[k] / 2)
        own = inverse[k] + z[k] / 2 * (half * integrals[1] - sums[1])
        ratio, own = (sums[0] - half * integrals[0]) / own - 1 + 2 * inverse[k], own / decay(z[k])
        first[k], excess[k] = first[k] if z[k] > 2 else own, excess[k] if z[k] > 2 else ratio
