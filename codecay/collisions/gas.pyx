"""The Maxwell-Boltzmann gas at any mass and temperature."""

import numpy as np

from libc.math cimport M_PI, fabs

from codecay.numerics.bessel cimport bessel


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
    shape = np.broadcast(mass, values).shape
    masses, result = np.empty(shape), np.empty(shape)
    masses[...], result[...] = mass, values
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
