"""The phase-space equations: a comoving number of particles at each node, and the entropy.

Each species has one anchor node, whose equation is replaced by that of the species' whole number. Elastic
terms are left out of it, so that their rounding cannot change the number however fast they are.
"""

import numpy as np

cimport cython
from libc.math cimport exp, isfinite
from libc.string cimport memset

from codecay.kernels.collisions cimport Term
from codecay.kernels.physics cimport Background, Universe
from codecay.kernels.stepper cimport System

from codecay.kernels.collisions import PADDING
from codecay.kernels.moments import NEGLIGIBLE

cdef double FLOOR = 1e-3 * NEGLIGIBLE
cdef double HOT = 1e3  # mean energies


@cython.final
cdef class PopulationSystem(System):
    """Species i has the nodes from bounds[i] to bounds[i + 1]. `volumes` are the nodes' g d^3p / (2 pi)^3.

    Node k redshifts into the nodes from drift_start[k] on, at the rates drift[k]. A node's error is judged
    against its own population plus tails[i] times its species' mean one.
    """

    cdef Universe universe
    cdef list inelastic, elastic
    cdef const int[::1] bounds, anchors, pinned, drift_start
    cdef const double[::1] kinetic, energy, pressure, volumes, tails
    cdef const double[:, ::1] drift
    cdef double[::1] equilibrium, shape, collisions, base, work
    cdef double[:, ::1] totals
    cdef int species
    cdef Background now, slowed

    def __init__(self, Universe universe, terms, bounds, anchors, pinned, masses, kinetic, volumes,
                 drift_start, drift, tails):
        super().__init__(len(kinetic) + 1)
        self.universe, self.species, self.tails = universe, len(anchors), tails
        self.inelastic = [term for term in terms if not term.elastic]
        self.elastic = [term for term in terms if term.elastic]
        self.bounds, self.anchors, self.pinned, self.drift_start = (
            np.array(values, dtype=np.intc) for values in (bounds, anchors, pinned, drift_start))
        self.kinetic, self.energy, self.volumes, self.drift = kinetic, kinetic + masses, volumes, drift
        self.pressure = kinetic * (kinetic + 2 * masses) / (kinetic + masses)
        self.equilibrium, self.shape, self.collisions, self.base = np.zeros((4, self.size + PADDING))
        self.totals = np.zeros((self.size, self.species))
        self.work = np.zeros(self.size**2 + PADDING)

    cdef int describe(self, double t, const double* y) noexcept:
        cdef int i, k
        cdef double energy = 0, total, factor
        for k in range(self.size - 1):
            energy += self.energy[k] * y[k]
        if self.universe.state(t, y[self.size - 1], energy, &self.now):
            return 1
        for i in range(self.species):
            total, k = 0, self.bounds[i]
            factor = exp(-self.energy[k] / self.now.T) / self.now.density
            for k in range(self.bounds[i], self.bounds[i + 1]):
                self.shape[k] = self.volumes[k] * exp(
                    (self.kinetic[self.bounds[i]] - self.kinetic[k]) / self.now.T)
                self.equilibrium[k] = factor * self.shape[k]
                total += self.shape[k]
            for k in range(self.bounds[i], self.bounds[i + 1]):
                self.shape[k] /= total
        return 0

    cdef const Background* seen_by(self, Term term, double t) noexcept:
        """Every term goes as 1 / H, so a larger H slows it."""
        self.slowed = self.now
        self.slowed.H *= term.slowing(t)
        return &self.slowed

    cdef double total(self, int species, const double* vector) noexcept:
        cdef double result = 0
        cdef int k
        for k in range(self.bounds[species], self.bounds[species + 1]):
            result += vector[k]
        return result

    cdef void keep_totals(self, const double* vector, int slot) noexcept:
        cdef int i
        for i in range(self.species):
            self.totals[slot, i] = self.total(i, vector)

    cdef void anchor(self, double* vector, int slot) noexcept:
        """Put in the rows of the numbers, and clear those of species held at the plasma's temperature."""
        cdef int i, k
        for i in range(self.species):
            if self.pinned[i]:
                for k in range(self.bounds[i], self.bounds[i + 1]):
                    vector[k] = 0
            vector[self.anchors[i]] = self.totals[slot, i]

    cdef int residual(self, double t, const double* y, const double* rate, double* out) noexcept:
        cdef int i, j, k, n = self.size - 1
        cdef double* collisions = &self.collisions[0]
        cdef double heat = 0, check = 0, number
        cdef Term term
        if self.describe(t, y):
            return 1
        memset(collisions, 0, self.size * sizeof(double))
        for term in self.inelastic:
            term.add(self.seen_by(term, t), y, &self.equilibrium[0], collisions)
        self.keep_totals(collisions, 0)
        for term in self.elastic:
            term.add(self.seen_by(term, t), y, &self.equilibrium[0], collisions)
        self.anchor(collisions, 0)

        for k in range(n):
            out[k] = rate[k] - collisions[k]
            heat += self.energy[k] * rate[k] + self.pressure[k] * y[k]
            check += collisions[k]
        for k in range(n):
            for j in range(self.drift.shape[1]):
                out[self.drift_start[k] + j] -= self.drift[k, j] * y[k]
        for i in range(self.species):
            if self.pinned[i]:
                number = self.total(i, y)
                for k in range(self.bounds[i], self.bounds[i + 1]):
                    out[k] = y[k] - number * self.shape[k]
            out[self.anchors[i]] = self.total(i, rate) - collisions[self.anchors[i]]
        # T dS is what the dark sector loses, taken from its own rates so that no fast term enters this row.
        out[n] = rate[n] + (heat / self.now.T if self.universe.backreaction else 0)
        return not isfinite(check)

    cdef int jacobian(self, double t, const double* y, const double* rate, double* by_y,
                      double* by_rate) noexcept:
        cdef int i, j, k, size = self.size, n = self.size - 1
        cdef double* work = &self.work[0]
        cdef double* column
        cdef double by_hubble = 0
        cdef Term term
        if self.residual(t, y, rate, &self.base[0]):
            return 1
        memset(work, 0, size * size * sizeof(double))
        memset(by_rate, 0, size * size * sizeof(double))
        for term in self.inelastic:
            term.add_jacobian(self.seen_by(term, t), y, work, size)
        for k in range(n):
            self.keep_totals(work + k * size, k)
        for term in self.elastic:
            term.add_jacobian(self.seen_by(term, t), y, work, size)
        for i in range(self.species):
            for k in range(self.bounds[i], self.bounds[i + 1]):
                column = work + k * size
                for j in range(self.drift.shape[1]):
                    column[self.drift_start[k] + j] += self.drift[k, j]
                self.anchor(column, k)
                if self.universe.backreaction:
                    by_hubble = self.energy[k] * self.now.density / (2 * self.now.rho)
                    column[n] = -self.pressure[k] / self.now.T
                    by_rate[k * size + n] = self.energy[k] / self.now.T
                for j in range(size):
                    by_y[k * size + j] = by_hubble * self.collisions[j] - column[j]
                if self.pinned[i]:
                    for j in range(self.bounds[i], self.bounds[i + 1]):
                        if j != self.anchors[i]:
                            by_y[k * size + j] = (j == k) - self.shape[j]
                else:
                    by_rate[k * size + k] = 1
                by_rate[k * size + self.anchors[i]] = 1
        by_rate[n * size + n] = 1
        # The plasma is a table, so the entropy's column alone is a difference.
        return self.difference(t, y, rate, &self.base[0], n, 1e-7 * y[n], by_y + n * size)

    cdef void scales(self, const double* y, double* out) noexcept:
        cdef int i, k
        cdef double floor, number, energy
        for i in range(self.species):
            number, energy = self.total(i, y), 0
            for k in range(self.bounds[i], self.bounds[i + 1]):
                energy += y[k] * self.kinetic[k]
            for k in range(self.bounds[i], self.bounds[i + 1]):
                # Far above the bulk, a small error in number is a large one in energy.
                floor = min(number, HOT * energy / self.kinetic[k]) / (self.bounds[i + 1] - self.bounds[i])
                out[k] = y[k] + FLOOR + self.tails[i] * floor
        out[self.size - 1] = y[self.size - 1]
