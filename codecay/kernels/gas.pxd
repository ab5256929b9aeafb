from libc.math cimport M_PI, sqrt

cdef enum:
    DEGREE = 19  # of the polynomials in 1 / z that stand for the Bessel functions above z = 2

cdef double[DEGREE + 1][2] SERIES

cdef double bessel(double z, double* excess) noexcept nogil
cdef double thermal_kinetic(double mass, double T) noexcept nogil
cdef double thermal_volume(double mass, double T) noexcept nogil
cdef double thermal_temperature(double mass, double kinetic) noexcept nogil


cdef inline void bessels(int count, const double* z, double* first, double* excess) noexcept nogil:
    """`bessel` of up to 8 arguments, all above 2, in a form that compilers turn into vector instructions."""
    cdef double v[8]
    cdef int k, term
    for k in range(count):
        v[k] = 4 / z[k] - 1
        first[k] = excess[k] = 0
    for term in range(DEGREE + 1):
        for k in range(count):
            first[k] = first[k] * v[k] + SERIES[term][0]
            excess[k] = excess[k] * v[k] + SERIES[term][1]
    for k in range(count):
        first[k] *= sqrt(M_PI / (2 * z[k]))
        excess[k] /= z[k]
