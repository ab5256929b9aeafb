"""What the equations of any sector share: their link to the background, and conserved charges."""

import numpy as np

from libc.math cimport fabs

from codecay.cosmology.background cimport MOST_SLOTS
from codecay.numerics.stepper cimport System


cdef class SectorSystem(System):
    """The state is comoving, in units of the initial entropy, and ends with the background's slots.

    A unit of slot k is counted[k] particles of the species owners[k], with kinetic[k] of kinetic energy and
    pressure[k] of 3 P, which a subclass keeps up to date. The network's charges keep the values `conserved`.

    What a slot loses heats its species' bath, the photons' (0) or the neutrinos' (1). That is taken from its
    own rate, so that no fast term enters the first law. Terms that link the baths add `crossing`: the heat
    that they move to the neutrinos.
    """

    def __init__(self, network, owners, counted, kinetic, conserved):
        self.background, self.slots = network.background, len(owners)
        super().__init__(self.slots + self.background.size)
        mass = network.masses[owners] * counted
        self.counted, self.mass, self.energy = counted, mass, mass + kinetic
        self.charges, self.conserved = np.ascontiguousarray(network.charges[:, owners]), conserved
        self.bath, self.pressure = network.baths.of_species[owners], np.zeros(self.slots)
        pairs = list(network.antiparticles.items()) * network.sharing
        signs = [1.0 * np.equal(owners, one) - np.equal(owners, anti) for one, anti in pairs]
        self.asymmetries = np.reshape(signs, (-1, self.slots)) * counted

    cdef double clock(self, double t, const double* y) noexcept:
        return self.background.clock(t, y + self.slots)

    cdef int expand(self, double t, const double* y) noexcept:
        cdef double energy = 0, mass = 0
        cdef int k
        for k in range(self.slots):
            energy, mass = energy + self.energy[k] * y[k], mass + self.mass[k] * y[k]
        if self.background.expand(t, y + self.slots, energy, mass):
            return 1
        self.T, self.T_nu, self.H = self.background.T, self.background.T_nu, self.background.H
        self.density, self.rho = self.background.density, self.background.rho
        self.longest_step, self.crossing = self.background.longest_step, 0
        return 0

    cdef void first_law(self, const double* y, const double* rate, double* out) noexcept:
        """Fills in the background's rows of the residual."""
        cdef double[2] heat = [-self.crossing, self.crossing]
        cdef int k, n = self.slots
        for k in range(n):
            heat[self.bath[k]] -= self.energy[k] * rate[k] + self.pressure[k] * y[k]
        self.background.first_law(y + n, rate + n, heat[0], heat[1], out + n)

    cdef int background_jacobian(self, double t, const double* y, const double* rate, const double* base,
                                 double* by_y, double* by_rate) noexcept:
        """Its rows and columns. `base` is the residual at y, which was found last.

        The first of those rows of `by_y` comes with the derivatives of -`crossing`.
        """
        # Where a rate switches on, the heat that it frees may hold T within that very switch.
        cdef double crossing, step = 1e-7 * min(self.longest_step, 1)
        cdef double[MOST_SLOTS] nothing = [0, 0, 0], scales
        cdef double by_heat[2][MOST_SLOTS]
        cdef int j, k, n = self.slots, size = self.size
        for k in range(2):
            self.background.gain(nothing, 1 - k, k, by_heat[k])
        for k in range(n):
            crossing = by_y[k * size + n]
            for j in range(size - n):
                by_y[k * size + n + j] = (
                    crossing * (by_heat[0][j] - by_heat[1][j]) - by_heat[self.bath[k]][j] * self.pressure[k])
                by_rate[k * size + n + j] = -by_heat[self.bath[k]][j] * self.energy[k]
        self.background.by_own_rates(by_rate + n * size + n, size)
        self.background.scales(y + n, scales)
        for k in range(n, size):
            if self.difference(t, y, rate, base, k, step * scales[k - n], by_y + k * size):
                return 1
        return 0

    cdef void background_scales(self, const double* y, double* out) noexcept:
        self.background.scales(y + self.slots, out + self.slots)

    cdef double background_norm(self, const double* error, const double* scales) noexcept:
        return self.background.norm(error + self.slots, scales + self.slots)

    cdef double contrast(self, const double* error, const double* y, double least) noexcept:
        """How species share an asymmetry is no charge, so Newton's method must resolve it by itself."""
        cdef double wrong = 0, scale = 1e-300, change, excess
        cdef int c, k
        for c in range(self.asymmetries.shape[0]):
            change = excess = 0
            for k in range(self.slots):
                change += self.asymmetries[c, k] * error[k]
                excess += self.asymmetries[c, k] * y[k]
                scale += least * fabs(self.asymmetries[c, k] * y[k])
            wrong, scale = wrong + fabs(change), scale + fabs(excess)
        return wrong / scale

    cdef void project(self, double* y) noexcept:
        """A charge may be a tiny difference of large yields, which the errors of steps would swamp."""
        cdef double missing, weight
        cdef int c, k
        for c in range(self.charges.shape[0]):
            missing, weight = self.conserved[c], 0
            for k in range(self.slots):
                missing -= self.charges[c, k] * self.counted[k] * y[k]
                weight += self.charges[c, k]**2 * self.counted[k] * fabs(y[k])
            for k in range(self.slots if weight > fabs(missing) else 0):
                y[k] += self.charges[c, k] * fabs(y[k]) * (missing / weight)
