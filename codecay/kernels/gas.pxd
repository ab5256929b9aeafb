from libc.math cimport M_PI, sqrt
from scipy.special.cython_special cimport k0e, k1e


cdef inline double bessel(double z, double* excess) noexcept nogil:
    """exp(z) K1(z); and K2 / K1 - 1 in `excess`, which a cold gas needs without cancellation."""
    cdef double x, first, gap
    if z < 60:
        first = k1e(z)
        excess[0] = k0e(z) / first - 1 + 2 / z
        return first
    # Hankel's expansions of K1 and of K1 - K0, good to 1e-13 here.
    x = 1 / z
    first = 1 + x * (3 / 8. + x * (-15 / 128. + x * (105 / 1024. + x * (-4725 / 32768. + x * (
        72765 / 262144. + x * (-2837835 / 4194304. + x * 66891825 / 33554432.))))))
    gap = 1 / 2. + x * (-3 / 16. + x * (45 / 256. + x * (-525 / 2048. + x * (33075 / 65536. + x * (
        -654885 / 524288. + x * (31216185 / 8388608. - x * 869593725 / 67108864.))))))
    excess[0] = x * (2 - gap / first)
    return first * sqrt(M_PI / 2 * x)


cdef inline double thermal_kinetic(double mass, double T) noexcept nogil:
    """The mean kinetic energy of a Maxwell-Boltzmann gas."""
    cdef double excess
    if mass < 1e-20 * T:
        return 3 * T
    bessel(mass / T, &excess)
    return 3 * T - mass * excess / (1 + excess)


cdef inline double thermal_volume(double mass, double T) noexcept nogil:
    """The integral of exp(-kinetic energy / T) d^3p / (2 pi)^3."""
    cdef double excess, first
    if mass < 1e-20 * T:
        return T * T * T / M_PI**2
    first = bessel(mass / T, &excess)
    return mass * mass * T * first * (1 + excess) / (2 * M_PI**2)


cdef double thermal_temperature(double mass, double kinetic) noexcept nogil
