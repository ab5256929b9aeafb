"""The Maxwell-Boltzmann gas at any mass and temperature, for arrays."""

import numpy as np

from libc.math cimport M_PI, exp, fabs, log

# The Bessel functions are our own because they take most of the time of a thermal average: these are several
# times faster than SciPy's, and give K2 / K1 - 1 without cancellation. The tests hold them to SciPy's.
cdef enum:
    TERMS = 12
cdef double[TERMS][4] ASCENDING  # I0, I1, and the sums in K0 and K1, in powers of z^2 / 4


cdef void prepare():
    # exp(z) K_n(z) is the integral of exp(-z (cosh t - 1)) cosh(n t), where the midpoint rule is spectral.
    v = np.polynomial.chebyshev.chebpts1(DEGREE + 1)
    z = 4 / (1 + v)
    step = 0.15 / np.sqrt(z)
    rise = 2 * np.sinh((np.arange(80)[:, None] + 0.5) * step / 2) ** 2
    zeroth, gap = (np.sum(np.exp(-z * rise) * power, axis=0) * step for power in (1, rise))
    values = np.c_[(zeroth + gap) * np.sqrt(2 * z / M_PI), 2 - z * gap / (zeroth + gap)]
    for k, pair in enumerate(np.linalg.solve(np.vander(v), values)):
        SERIES[k][0], SERIES[k][1] = pair
    digamma, weight = -np.euler_gamma, 1.0  # Abramowitz and Stegun, 9.6.10 to 9.6.13
    for k in range(1, TERMS + 1):
        ASCENDING[TERMS - k] = [weight, weight / k, weight * digamma, weight / k * (digamma + 0.5 / k)]
        digamma, weight = digamma + 1.0 / k, weight / k**2


prepare()


cdef double bessel(double z, double* excess) noexcept nogil:
    """exp(z) K1(z); and K2 / K1 - 1 in `excess`."""
    cdef double first, half
    cdef double[4] sums = [0, 0, 0, 0]
    cdef int k, j
    if z > 2:
        bessels(1, &z, &first, excess)
        return first
    for k in range(TERMS):
        for j in range(4):
            sums[j] = sums[j] * (z * z / 4) + ASCENDING[k][j]
    half = log(z / 2)
    first = 1 / z + z / 2 * (half * sums[1] - sums[3])
    excess[0] = (sums[2] - half * sums[0]) / first - 1 + 2 / z
    return first * exp(z)


cdef double thermal_kinetic(double mass, double T) noexcept nogil:
    """The mean kinetic energy of a Maxwell-Boltzmann gas."""
    cdef double excess
    if mass < 1e-20 * T:
        return 3 * T
    bessel(mass / T, &excess)
    return 3 * T - mass * excess / (1 + excess)


cdef double thermal_volume(double mass, double T) noexcept nogil:
    """The integral of exp(-kinetic energy / T) d^3p / (2 pi)^3."""
    cdef double excess, first
    if mass < 1e-20 * T:
        return T * T * T / M_PI**2
    first = bessel(mass / T, &excess)
    return mass * mass * T * first * (1 + excess) / (2 * M_PI**2)


cdef double thermal_temperature(double mass, double kinetic) noexcept nogil:
    """The inverse of thermal_kinetic, by Newton's method."""
    cdef double T = kinetic / (1.5 + 1.5 * kinetic / (kinetic + 1.8 * mass)), z, q, change
    if mass < 1e-20 * T:
        return T
    for _ in range(10):
        z = mass / T
        bessel(z, &q)
        q /= 1 + q
        # The heat capacity cancels for a cold gas, where its expansion serves.
        change = (kinetic - 3 * T + mass * q) / (
            1.5 + 3.75 / z if z > 1e3 else 3 + z * z * q * (2 - q) - 3 * z * (1 - q))
        T += change
        if fabs(change) < 1e-8 * T:
            break
    return T


cdef object elementwise(double (*function)(double, double) noexcept nogil, mass, values):
    masses, result = (np.array(array, dtype=float, order="C") for array in np.broadcast_arrays(mass, values))
    cdef double[::1] m = masses.reshape(-1), flat = result.reshape(-1)
    cdef Py_ssize_t i
    for i in range(flat.shape[0]):
        flat[i] = function(m[i], flat[i])
    return result


def kinetic_energy(mass, T):
    """The mean kinetic energy."""
    return elementwise(thermal_kinetic, mass, T)


def temperature(mass, kinetic):
    """The temperature at which the mean kinetic energy is this."""
    return elementwise(thermal_temperature, mass, kinetic)


def volume(mass, T):
    """The density of one state whose occupation is exp(-kinetic energy / T)."""
    return elementwise(thermal_volume, mass, T)
