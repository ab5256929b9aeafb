"""The phase-space equations, (1) on grids: a comoving number of particles at each node, and the background.

Each species has one anchor node, whose equation is replaced by that of the species' whole number. A term
enters that by its net events, so that its rounding cannot change what it conserves, however fast it is.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, exp, fabs, isfinite, sqrt
from libc.string cimport memset

from codecay.collisions.term cimport Conditions, Term
from codecay.numerics.simd cimport LANES
from codecay.solvers.expansion cimport SectorSystem

from codecay.numerics import settings

cdef double LEAST_YIELD = settings.LEAST_YIELD
cdef double FAINT_WEIGHT = 0.01  # of Newton's error in a faint species, beside that in a relic
cdef double HOT = 1e3  # mean energies, above which a node's error is judged by its energy
cdef double EXPLICIT = 0.1  # of a node's particles in a step; at three times that, extrapolating is unstable
cdef int REVIEW = 100  # steps, after which those rates are measured anew: they may be what keeps them short
cdef double SLACKENED = 3  # a fall of 1 + f. Near a condensate it can fall by decades within a step
cdef double LEAST_STEP = 0.005  # that is taken for that test: a stiff term must not hold the steps below it


@cython.final
cdef class PopulationSystem(SectorSystem):
    """`terms` has the inelastic ones first. Term r is divided by exp(over_cap[r]), given at `times`, and one
    of its events takes consumed[r] of each species.

    `redshift` is a term of unit rate for each grid. A node's error is judged against its own population plus
    tails[k] times its species' mean one, and a species' number plus `least`. Each species' error counts by
    its `importance`. `crossing` is that of `Baths` by term and slot, if the neutrinos are apart; in a sum of
    terms, the entry after the sector's has the heat that they move.

    A term is explicit if, in one step, it takes few of the particles of any node, and few by `speeds`, its
    events for each particle and e-fold. It is then summed once in that step, and has no part in the Jacobian.
    """

    cdef Conditions now
    cdef list terms, redshift
    cdef int species, inelastic, attempts
    cdef const int[::1] anchors, grounds
    cdef const double[::1] times, tails, speeds, least, importance
    cdef const double[:, ::1] over_cap, consumed, crosses
    cdef const Py_ssize_t[::1] witnesses  # by term: the species whose change counts its events
    cdef double[::1] collisions, work, fastest, diagonal, kept, aside
    cdef double[::1] stimulation  # by slot, a boson's 1 + f when the Jacobian was found
    cdef int[::1] explicit, left_out
    cdef bint summed  # whether `kept` has the explicit terms' sum for this step
    cdef double[:, ::1] totals

    def __init__(self, network, owners, counted, kinetic, conserved, Conditions now, terms, times, over_cap,
                 consumed, redshift, anchors, pressure, tails, least, importance, speeds,
                 crossing=None, grounds=()):
        super().__init__(network, owners, counted, kinetic, conserved)
        now.size, self.crosses, self.least, self.importance = self.size, crossing, least, importance
        self.now, self.terms, self.redshift = now, list(terms), list(redshift)
        self.inelastic = sum([not term.elastic for term in terms])
        self.species, self.anchors = len(anchors), np.array(anchors, dtype=np.intc)
        self.grounds = np.array(grounds, dtype=np.intc)
        self.times, self.over_cap, self.pressure, self.tails = times, over_cap, pressure, tails
        self.speeds, self.consumed = speeds, np.array(consumed, dtype=float)
        self.witnesses = np.abs(consumed).argmax(axis=1)
        self.fastest = np.full(len(terms), INFINITY)
        self.explicit, self.left_out = np.zeros((2, len(terms)), dtype=np.intc)
        self.collisions, self.diagonal, self.kept = np.zeros((3, self.size + 2 * LANES))
        self.aside, self.stimulation = np.zeros((2, self.size))
        self.totals = np.zeros((self.size, self.species))
        self.work = np.zeros(self.size**2 + 2 * LANES)

    cdef inline bint held(self, int species) noexcept:
        return self.now.held[species]

    cdef double e_fold(self, int r, double t) noexcept:
        """The time for which term r acts in a unit of ln a."""
        cdef int k = 1, last = self.times.shape[0] - 1
        while k < last and self.times[k] < t:
            k += 1
        cdef double part = min(max((self.times[k] - t) / (self.times[k] - self.times[k - 1]), 0), 1)
        return exp(-part * self.over_cap[r, k - 1] - (1 - part) * self.over_cap[r, k]) / self.H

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

    cdef bint begin(self, double step) noexcept:
        cdef bint missing = False
        cdef int r
        self.summed, self.attempts = False, self.attempts + 1
        if self.attempts % REVIEW == 0:
            self.fastest[:] = INFINITY
        for r in range(self.explicit.shape[0]):
            self.explicit[r] = max(step, LEAST_STEP) * max(self.fastest[r], self.speeds[r]) < EXPLICIT
            missing |= self.left_out[r] and not self.explicit[r]
        return missing

    cdef bint slackened(self) noexcept:
        cdef int k
        for k in range(self.slots):
            if self.stimulation[k] > SLACKENED * self.now.final[k]:
                return True
        return False

    cdef void collide(self, double t, bint explicit, double* out) noexcept:
        """The sum of the explicit terms, or of the others."""
        cdef int r
        memset(out, 0, self.size * sizeof(double))
        memset(&self.totals[0, 0], 0, self.species * sizeof(double))
        for r in range(self.explicit.shape[0]):
            if self.explicit[r] != explicit:
                continue
            self.cross(r, 1, out, 1)
            if self.consumed[r, self.witnesses[r]]:
                self.add_counted(r, t, out)
            else:
                (<Term>self.terms[r]).add(self.now, self.e_fold(r, t), out)
            self.cross(r, -1, out, 1)
        self.anchor(out, 0)

    cdef void cross(self, int r, double sign, double* sums, int count) noexcept:
        """Called with 1 before term r is added to these vectors, and with -1 after."""
        cdef int j, k, n = self.slots
        for j in range(0, 0 if self.crosses is None else count * self.size, self.size):
            for k in range(n):
                sums[j + n] += sign * self.crosses[r, k] * self.energy[k] * sums[j + k]

    cdef void add_counted(self, int r, double t, double* out) noexcept:
        """Adds a term, and to the totals what its net events take of each species."""
        cdef int i, k, witness = self.witnesses[r]
        for k in range(self.now.starts[witness], self.now.ends[witness]):
            self.aside[k], out[k] = out[k], 0
        (<Term>self.terms[r]).add(self.now, self.e_fold(r, t), out)
        cdef double events = -self.total(witness, out) / self.consumed[r, witness]
        for k in range(self.now.starts[witness], self.now.ends[witness]):
            out[k] += self.aside[k]
        for i in range(self.species):
            self.totals[0, i] -= self.consumed[r, i] * events

    cdef void differentiate(self, int r, double t, double* matrix) noexcept:
        """Adds a term's Jacobian, and notes the highest rate at which it empties a node."""
        cdef int k
        for k in range(self.size):
            self.diagonal[k] = matrix[k * self.size + k]
        self.cross(r, 1, matrix, self.slots)
        (<Term>self.terms[r]).add_jacobian(self.now, self.e_fold(r, t), matrix)
        self.cross(r, -1, matrix, self.slots)
        self.fastest[r] = 0
        for k in range(self.size):
            self.fastest[r] = max(self.fastest[r], fabs(matrix[k * self.size + k] - self.diagonal[k]))

    cdef int residual(self, double t, const double* y, const double* rate, double* out) noexcept:
        cdef int i, k, n = self.slots
        cdef double* collisions = &self.collisions[0]
        cdef double* drift = &self.work[0]
        cdef double check = 0
        cdef Term term
        if self.expand(t, y) or self.now.update(self.T, self.T_nu, self.density, y):
            return 1
        if not self.summed:
            self.collide(t, True, &self.kept[0])
            self.summed = True
        self.collide(t, False, collisions)
        memset(drift, 0, self.size * sizeof(double))
        for term in self.redshift:
            term.add(self.now, 1, drift)
        for k in range(n):
            collisions[k] += self.kept[k]
            out[k] = rate[k] - collisions[k] - drift[k]
            check += collisions[k]
        for i in range(self.species):
            k = self.anchors[i]
            out[k] = self.total(i, rate) - collisions[k]
            if self.held(i):
                out[k + 1] = y[k + 1] - y[k] * self.now.mean_energy[i]
                self.pressure[k] = self.now.mean_pressure[i]
        self.crossing = collisions[n] = collisions[n] + self.kept[n]
        self.first_law(y, rate, out)
        return not isfinite(check)

    cdef int jacobian(self, double t, const double* y, const double* rate, const double* base, double* by_y,
                      double* by_rate) noexcept:
        """A node's part in H is left out: that is not stiff, and far from a solution it only misleads."""
        cdef int i, j, k, r, size = self.size, n = self.slots
        cdef double* work = &self.work[0]
        cdef double* column
        cdef double step
        cdef Term term
        memset(work, 0, size * size * sizeof(double))
        memset(by_rate, 0, size * size * sizeof(double))
        self.left_out[:], self.stimulation[:] = self.explicit, self.now.final[:self.size]
        for r in range(len(self.terms) + 1):
            for k in range(n if r == self.inelastic else 0):
                self.keep_totals(work + k * size, k)
            if r < len(self.terms) and not self.explicit[r]:
                self.differentiate(r, t, work)
        for term in self.redshift:
            term.add_jacobian(self.now, 1, work)
        for i in range(self.species):
            for k in range(self.now.starts[i], self.now.ends[i]):
                column = work + k * size
                self.anchor(column, k)
                for j in range(size):
                    by_y[k * size + j] = -column[j] * (j >= n or self.counted[j] > 0)  # T sets a held energy
                if self.counted[k]:
                    by_rate[k * size + k] = by_rate[k * size + self.anchors[i]] = 1
                else:
                    by_y[k * size + k] = 1
        if self.background_jacobian(t, y, rate, base, by_y, by_rate):
            return 1
        # A held species' fugacity is a root, so its column is a difference.
        for i in range(self.species):
            k = self.anchors[i]
            step = -1e-5 * (fabs(y[k]) + self.least[i])
            if self.held(i) and self.difference(t, y, rate, base, k, step, by_y + k * size):
                return 1
        return 0

    cdef double contrast(self, const double* error, const double* y, double least) noexcept:
        """A faint held species has no scale in a step's error. Left unconverged, it would swing wildly."""
        cdef double worst = SectorSystem.contrast(self, error, y, least)
        cdef int i, k
        for i in range(self.species):
            k = self.anchors[i]
            if self.held(i):
                worst = max(worst, FAINT_WEIGHT * fabs(error[k]) / (fabs(y[k]) + LEAST_YIELD))
        return worst

    cdef bint admits(self, const double* y) noexcept:
        """With f < -1 in a ground state, the chemical potential could stay above the mass."""
        cdef int k
        for k in range(self.grounds.shape[0]):
            if y[self.grounds[k]] < 0 and self.now.smooth[self.grounds[k]] < -1:
                return False
        return True

    cdef void scales(self, const double* y, double* out) noexcept:
        cdef int i, k, first, last
        cdef double floor, number, energy
        for i in range(self.species):
            first, last = self.now.starts[i], self.now.ends[i]
            if self.held(i):
                out[first], out[first + 1] = y[first] + self.least[i], y[first + 1] + self.least[i] * self.T
                continue
            number, energy = self.total(i, y), 0
            for k in range(first, last):
                energy += y[k] * self.now.kinetic[k]
            for k in range(first, last):
                # Far above the bulk, a small error in number is a large one in energy.
                floor = min(number, HOT * energy / self.now.kinetic[k]) / (last - first)
                out[k] = y[k] + self.least[i] / (last - first) + self.tails[k] * floor
        self.background_scales(y, out)

    cdef double norm(self, const double* error, const double* scales) noexcept:
        """Of the worst species: one with few slots must not hide among the others'."""
        cdef double worst = 0, total
        cdef int i, k
        for i in range(self.species):
            total = 0
            for k in range(self.now.starts[i], self.now.ends[i]):
                total += (error[k] / scales[k])**2
            total *= self.importance[i]**2 / (self.now.ends[i] - self.now.starts[i])
            worst = worst if total <= worst or worst != worst else total
        return sqrt(worst + self.background_norm(error, scales)**2)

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
