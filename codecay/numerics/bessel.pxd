from libc.math cimport M_PI, sqrt

cdef enum:
    DEGREE = 19  # of the polynomials in 1 / z that stand for the Bessel functions above z = 2

cdef double[DEGREE + 1][2] SERIES

cdef double bessel(double z, double* excess) noexcept nogil


cdef inline void bessels(int count, const double* z, double* first, double* excess) noexcept nogil:
    """`bessel` of up to 8 arguments, all above 2, in a form that compilers turn into vector instructions."""
    cdef double[8] inverse, v, square, odd_first, odd_excess
    cdef int k, term
    for k in range(count):
        inverse[k] = 1 / z[k]
        v[k] = 4 * inverse[k] - 1
        square[k] = v[k] * v[k]
        first[k] = excess[k] = odd_first[k] = odd_excess[k] = 0
    for term in range(0, DEGREE + 1, 2):  # odd and even powers apart, so that fewer steps wait on each other
        for k in range(count):
            odd_first[k] = odd_first[k] * square[k] + SERIES[term][0]
            odd_excess[k] = odd_excess[k] * square[k] + SERIES[term][1]
            first[k] = first[k] * square[k] + SERIES[term + 1][0]
            excess[k] = excess[k] * square[k] + SERIES[term + 1][1]
    for k in range(count):
        first[k] = (first[k] + v[k] * odd_first[k]) * sqrt(M_PI / 2 * inverse[k])
        excess[k] = (excess[k] + v[k] * odd_excess[k]) * inverse[k]
