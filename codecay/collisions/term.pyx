"""What a collision term in phase space is, and the conditions that it sees."""

import numpy as np

cimport cython
from libc.math cimport M_PI, exp, fabs, sqrt

from codecay.collisions.gas cimport thermal_kinetic, thermal_volume
from codecay.numerics.simd cimport LANES, decay

from codecay.numerics import settings
from codecay.numerics.quadrature import composite

cdef double MOST_FUGACITY = settings.MOST_FUGACITY


@cython.final
cdef class Conditions:
    """The plasma's two temperatures, and each species' distribution as the terms read it.

    Species i has the slots from starts[i] to ends[i] of the state: the comoving populations of its nodes; or
    its number and kinetic energy, if it is `held` at the plasma's temperature; or none, if it is in the bath.
    `signs` is 1 for bosons, -1 for fermions and else 0. The rest is by slot; `reading` is 1 / capacity, and
    a node's f is its population times that and its reference. `grounds` has the volume of each species'
    ground state, or 0.
    """

    def __init__(self, masses, states, signs, starts, ends, kinetic, volumes, reading, references, held,
                 neutrinos, grounds):
        self.grounds = np.array(grounds, dtype=float)
        self.neutrinos = np.array(neutrinos, dtype=np.intc)
        self.masses, self.states, self.signs = [np.array(one, dtype=float) for one in (masses, states, signs)]
        self.starts, self.ends, self.held = [np.array(one, dtype=np.intc) for one in (starts, ends, held)]
        self.kinetic, self.volumes, self.references = kinetic, volumes, references
        self.inverse, self.reading = reading, np.array(reading)
        self.size, self.quantum = len(kinetic) + 1, any(signs)
        self.fugacity, self.mean_energy, self.mean_pressure = np.zeros((3, len(masses)))
        self.temperatures = np.zeros(len(masses))  # by species, that of its bath
        self.smooth, self.final = np.zeros((2, self.size + LANES))
        if self.quantum:
            self.rule = np.array(composite(np.array(settings.THERMAL_PANELS), 2 * settings.THERMAL_ORDER))

    cdef int update(self, double T, double T_nu, double density, const double* y) noexcept:
        """`density` turns a comoving number into a physical density. Nonzero if the state is impossible."""
        cdef int i, k
        cdef double z, unit
        self.T, self.T_nu, self.density, self.y = T, T_nu, density, y
        for i in range(self.masses.shape[0]):
            self.temperatures[i] = T_nu if self.neutrinos[i] else T
            self.fugacity[i] = exp(-self.masses[i] / self.temperatures[i])
            unit = density / self.states[i]
            if self.held[i]:
                if self.hold(i, y[self.starts[i]] * unit):
                    return 1
                continue
            for k in range(self.starts[i], self.ends[i]):
                self.smooth[k] = y[k] * self.inverse[k] * unit
                if self.signs[i] > 0:  # f / (1 + f), as `Points` takes it
                    self.final[k] = 1 + max(self.smooth[k] * self.references[k], 0)
                    z = 1 / self.final[k]
                    self.smooth[k], self.reading[k] = self.smooth[k] * z, self.inverse[k] * z * z
        return 0

    cdef int hold(self, int species, double n) noexcept:
        """The fugacity and the means of a gas at the plasma's temperature, at this density of each state.

        The first of its slots in `smooth` gets the density of any condensate, and that in `final` its 1 + f.
        """
        cdef double mass = self.masses[species], sign = self.signs[species], T = self.temperatures[species]
        cdef double z = n / thermal_volume(mass, T), number, slope, energy, pressure, K, p2, weight, f, step
        cdef double ground = self.grounds[species], gap = 1
        cdef int k
        self.fugacity[species], self.mean_pressure[species] = z, 3 * T
        self.mean_energy[species] = thermal_kinetic(mass, T)
        self.smooth[self.starts[species]] = 0
        if not sign or fabs(z) < 1e-12:
            return 0
        z = min(z, 1)
        for _ in range(100):
            number = slope = energy = pressure = 0
            for k in range(self.rule.shape[1]):
                K = T * self.rule[0, k]**2
                p2 = K * (K + 2 * mass)
                f = occupied(z, decay(K / T), sign)
                weight = f * T * self.rule[0, k] * self.rule[1, k] * sqrt(p2) * (K + mass) / M_PI**2
                number, slope = number + weight, slope + weight * (1 + sign * f) / z
                energy, pressure = energy + weight * K, pressure + weight * p2 / (K + mass)
            if sign > 0 and not ground and z == 1 and n > number:
                self.fugacity[species] = n / number
                self.mean_energy[species], self.mean_pressure[species] = energy / number, pressure / number
                return 0
            step = min((n - number) / slope, 1 - z if sign > 0 else 1e300)
            if ground:  # it holds z / (1 - z) times its volume, so 1 - z solves a quadratic
                step = n - number - slope * (1 - z) + ground
                gap = sqrt(step * step + 4 * slope * ground)
                gap = 2 * ground / (gap + step) if step > 0 else (gap - step) / (2 * slope)
                step = 1 - gap - z
            z += step
            if fabs(step) < 1e-13 * fabs(z):
                self.fugacity[species] = z
                self.mean_energy[species], self.mean_pressure[species] = energy / n, pressure / n
                self.smooth[self.starts[species]] = ground * z / gap
                self.final[self.starts[species]] = 1 / gap
                return z > MOST_FUGACITY
        return 1


cdef class Term:
    """A part of the collision integral, equation (2), on given grids.

    `add` adds its change of the comoving populations over `time`. `add_jacobian` adds the derivative of that
    by the nodes' populations, at a fixed temperature, to a matrix stored by columns. Both may add zeros to
    LANES entries past the end. An elastic term changes no species' number. `cost` counts the operations of
    one sum.
    """

    cdef double temperature(self, Conditions now) noexcept:
        """Of the bath that its factor and its unnamed particles belong to."""
        return now.T_nu if self.factor.neutrinos else now.T

    cdef void add(self, Conditions now, double time, double* out) noexcept:
        pass

    cdef void add_jacobian(self, Conditions now, double time, double* matrix) noexcept:
        pass

    def change(self, Conditions now, const double[::1] y, double T):
        """Of the densities y, per unit of time."""
        cdef double[::1] out = np.zeros(now.size + LANES)
        if now.update(T, T, 1, &y[0]):
            raise ValueError("no gas has this state")
        self.add(now, 1, &out[0])
        return np.asarray(out)[:now.size - 1]

    def jacobian(self, Conditions now, const double[::1] y, double T):
        """Of `change`."""
        cdef double[:, ::1] out = np.zeros((now.size + LANES, now.size))
        if now.update(T, T, 1, &y[0]):
            raise ValueError("no gas has this state")
        self.add_jacobian(now, 1, &out[0, 0])
        return np.asarray(out)[:now.size - 1, :now.size - 1].T
