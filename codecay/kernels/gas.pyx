"""The Maxwell-Boltzmann gas at any mass and temperature, for arrays."""

import numpy as np

from libc.math cimport M_PI, fabs, sqrt
from scipy.special.cython_special cimport k0e, k1e


cdef void fit_series():
    v = np.polynomial.chebyshev.chebpts1(DEGREE + 1)
    values = [(k1e(z) * sqrt(2 * z / M_PI), 2 + z * (k0e(z) / k1e(z) - 1)) for z in 4 / (1 + v)]
    for term, pair in enumerate(np.linalg.solve(np.vander(v), values)):
        SERIES[term][0], SERIES[term][1] = pair


fit_series()


cdef double bessel(double z, double* excess) noexcept nogil:
    """exp(z) K1(z); and K2 / K1 - 1 in `excess`, which a cold gas needs without cancellation."""
    cdef double first
    if z > 2:
        bessels(1, &z, &first, excess)
    else:
        first = k1e(z)
        excess[0] = k0e(z) / first - 1 + 2 / z
    return first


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
