"""The phase-space equations, (1) on grids: a comoving number of particles at each node, and the entropy.

Each species has one anchor node, whose equation is replaced by that of the species' whole number. Elastic
terms are left out of it, so that their rounding cannot change the number however fast they are.
"""

import numpy as np

cimport cython
from libc.math cimport exp, isfinite
from libc.string cimport memset

from codecay.collisions.term cimport Conditions, Term
from codecay.numerics.simd cimport LANES
from codecay.solvers.expansion cimport SectorSystem

from codecay.numerics import settings

cdef double FLOOR = 1e-3 * settings.LEAST_YIELD
cdef double HOT = settings.HOT


@cython.final
cdef class PopulationSystem(SectorSystem):
    """`terms` has the inelastic ones first. Term r is slowed by exp(slowing[r]), given at `times`.

    `redshift` is a term of unit rate for each grid. A node's error is judged against its own population plus
    tails[k] times its species' mean one.
    """

    cdef Conditions now
    cdef list terms, redshift
    cdef int species, inelastic
    cdef const int[::1] anchors
    cdef const double[::1] times, pressure, tails
    cdef const double[:, ::1] slowing
    cdef double[::1] collisions, base, work
    cdef double[:, ::1] totals

    def __init__(self, universe, counted, energy, charges, conserved, Conditions now, terms, times, slowing,
                 redshift, anchors, pressure, tails):
        super().__init__(universe, counted, energy, charges, conserved)
        self.now, self.terms, self.redshift = now, list(terms), list(redshift)
        self.inelastic = sum([not term.elastic for term in terms])
        self.species, self.anchors = len(anchors), np.array(anchors, dtype=np.intc)
        self.times, self.slowing, self.pressure, self.tails = times, slowing, pressure, tails
        self.collisions, self.base = np.zeros((2, self.size + 2 * LANES))
        self.totals = np.zeros((self.size, self.species))
        self.work = np.zeros(self.size**2 + 2 * LANES)

    cdef inline bint held(self, int species) noexcept:
        return self.now.ends[species] - self.now.starts[species] == 2

    cdef double e_fold(self, int r, double t) noexcept:
        """The time for which term r acts in a unit of ln a."""
        cdef int k = 1, last = self.times.shape[0] - 1
        while k < last and self.times[k] < t:
            k += 1
        cdef double part = min(max((self.times[k] - t) / (self.times[k] - self.times[k - 1]), 0), 1)
        return exp(-part * self.slowing[r, k - 1] - (1 - part) * self.slowing[r, k]) / self.H

    cdef double total(self, int species, const double* vector) noexcept:
        cdef double result = 0
        cdef int k
        for k in range(self.now.starts[species], self.now.ends[species]):
            result += self.counted[k] * vector[k]
        return result

    cdef void keep_totals(self, const double* vector, int slot) noexcept:
        cdef int i
        for i in range(self.species):
            self.totals[slot, i] = self.total(i, vector)

    cdef void anchor(self, double* vector, int slot) noexcept:
        cdef int i
        for i in range(self.species):
            vector[self.anchors[i]] = self.totals[slot, i]

    cdef int residual(self, double t, const double* y, const double* rate, double* out) noexcept:
        cdef int i, k, r, n = self.size - 1
        cdef double* collisions = &self.collisions[0]
        cdef double* drift = &self.work[0]
        cdef double work = 0, check = 0
        cdef Term term
        if self.expand(t, y) or self.now.update(self.T, self.density, y):
            return 1
        memset(collisions, 0, self.size * sizeof(double))
        memset(drift, 0, self.size * sizeof(double))
        for r in range(len(self.terms) + 1):
            if r == self.inelastic:
                self.keep_totals(collisions, 0)
            if r < len(self.terms):
                (<Term>self.terms[r]).add(self.now, self.e_fold(r, t), collisions)
        self.anchor(collisions, 0)
        for term in self.redshift:
            term.add(self.now, 1, drift)
        for k in range(n):
            out[k] = rate[k] - collisions[k] - drift[k]
            work += self.pressure[k] * y[k]
            check += collisions[k]
        for i in range(self.species):
            k = self.anchors[i]
            out[k] = self.total(i, rate) - collisions[k]
            if self.held(i):
                out[k + 1] = y[k + 1] - y[k] * self.now.mean_energy[i]
                work += y[k] * self.now.mean_pressure[i]
        out[n] = self.entropy(rate, work)
        return not isfinite(check)

    cdef int jacobian(self, double t, const double* y, const double* rate, double* by_y,
                      double* by_rate) noexcept:
        cdef int i, j, k, r, size = self.size, n = self.size - 1
        cdef double* work = &self.work[0]
        cdef double* column
        cdef double by_hubble = 0
        cdef Term term
        if self.residual(t, y, rate, &self.base[0]):
            return 1
        memset(work, 0, size * size * sizeof(double))
        memset(by_rate, 0, size * size * sizeof(double))
        for r in range(len(self.terms) + 1):
            for k in range(n if r == self.inelastic else 0):
                self.keep_totals(work + k * size, k)
            if r < len(self.terms):
                (<Term>self.terms[r]).add_jacobian(self.now, self.e_fold(r, t), work)
        for term in self.redshift:
            term.add_jacobian(self.now, 1, work)
        for i in range(self.species):
            for k in range(self.now.starts[i], self.now.ends[i]):
                column = work + k * size
                self.anchor(column, k)
                if self.universe.backreaction:
                    by_hubble = self.energy[k] * self.density / (2 * self.rho)
                    column[n] = -self.heating * self.pressure[k]
                for j in range(size):
                    by_y[k * size + j] = by_hubble * self.collisions[j] - column[j]
                if self.counted[k]:
                    by_rate[k * size + k] = by_rate[k * size + self.anchors[i]] = 1
                else:
                    by_y[k * size + k] = 1
        self.entropy_by_rate(by_rate)
        # The plasma is a table and a held species' fugacity a root, so their columns are differences.
        for i in range(self.species):
            k = self.anchors[i]
            if self.held(i) and self.difference(t, y, rate, &self.base[0], k, -1e-5 * y[k] - FLOOR,
                                                by_y + k * size):
                return 1
        return self.difference(t, y, rate, &self.base[0], n, 1e-7 * y[n], by_y + n * size)

    cdef void scales(self, const double* y, double* out) noexcept:
        cdef int i, k, first, last
        cdef double floor, number, energy
        for i in range(self.species):
            first, last = self.now.starts[i], self.now.ends[i]
            if self.held(i):
                out[first], out[first + 1] = y[first] + FLOOR, y[first + 1] + FLOOR
                continue
            number, energy = self.total(i, y), 0
            for k in range(first, last):
                energy += y[k] * self.now.kinetic[k]
            for k in range(first, last):
                # Far above the bulk, a small error in number is a large one in energy.
                floor = min(number, HOT * energy / self.now.kinetic[k]) / (last - first)
                out[k] = y[k] + FLOOR + self.tails[k] * floor
        out[self.size - 1] = y[self.size - 1]

    cdef void smooth(self, double* error, const double* scales) noexcept:
        """What alternates from node to node has no moments, and is below the grid's own resolution."""
        cdef int i, k, first, last
        cdef double before, own, after
        for i in range(self.species):
            first, last = self.now.starts[i], self.now.ends[i] - 1
            for _ in range(0 if self.held(i) else 3):
                before = error[first] / scales[first]
                for k in range(first, last + 1):
                    own = error[k] / scales[k]
                    after = error[k + 1] / scales[k + 1] if k < last else own
                    error[k] = scales[k] * (before + 2 * own + after) / 4
                    before = own
