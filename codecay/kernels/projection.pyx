"""W projected on the grids: for each pair of incoming energies, the rate, and where the products land.

A pair's directions are integrated as its centre-of-mass energy. At each such energy an isotropic amplitude
spreads the products evenly over an interval of energies; any other goes by its table's rule in angle.
"""

from functools import cache

import numpy as np

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, sqrt

from codecay.kernels.basis cimport Basis
from codecay.kernels.physics cimport MOST_COLUMNS, CrossSection, flux, momentum, share


@cache
def gauss(int order):
    """Gauss-Legendre nodes and weights on [0, 1], as two rows."""
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return np.array([(1 + nodes) / 2, weights / 2])


@cache
def cosines(int most):
    """Row n holds the cosines of n even azimuths."""
    counts = np.arange(most + 1)[:, None]
    return np.cos(np.pi * (np.arange(most) + 0.5) / np.maximum(counts, 1))


@cython.final
cdef class Projector:
    """For one direction of one process. `bases` and `offsets` are by leg, with None where it is not tracked.

    An offset is where that leg's nodes start in a row. With `net`, rows also take away what goes in.
    """

    cdef CrossSection table
    cdef double m[4]
    cdef int offsets[4]
    cdef Basis one, two, three, four
    cdef bint net, to_plasma, elastic, emits
    cdef const double[:, ::1] rule, short_rule
    cdef const double[:, ::1] azimuths
    cdef double[:, ::1] panels  # up to each break: the integral, and its first moment
    cdef readonly long samples  # of s so far, which measures the work done
    cdef double line  # the relative width, in energy, below which the products see one s
    cdef double release, barrier, surplus, top_three, top_four

    def __init__(self, CrossSection table, masses, bases, offsets, bint net, bint to_plasma, bint elastic,
                 int order):
        cdef int k
        self.table, self.m, self.offsets = table, masses, offsets
        self.one, self.two, self.three, self.four = bases
        self.net, self.to_plasma, self.elastic = net, to_plasma, elastic
        self.emits = self.three is not None or self.four is not None
        self.rule, self.short_rule = gauss(order), gauss(4)
        self.azimuths, self.line = cosines(order), 0.3 / order
        self.release = (self.m[0] + self.m[1]) - (self.m[2] + self.m[3])
        self.barrier, self.surplus = max(-self.release, 0), max(self.release, 0)
        self.top_three = INFINITY if self.three is None else self.three.top
        self.top_four = INFINITY if self.four is None else self.four.top
        if table is not None and table.sharp:
            self.panels = np.zeros((table.breaks.shape[0], 2))
            for k in range(1, table.breaks.shape[0]):
                self.panels[k, 0] = self.integrate(
                    0, 0, table.breaks[k - 1], table.breaks[k] - table.breaks[k - 1], 1, &self.panels[k, 1])

    def collisions(self, const double[::1] first, const double[:, :] second, const double[:, :] weights,
                   int width):
        """g1 g2 sigma v of first[i] on second[i, j] times a weight; and rows of that times each gain."""
        rates = np.zeros((first.shape[0], second.shape[1]))
        rows = np.zeros((first.shape[0], second.shape[1], max(width, 1)))
        cdef double[:, ::1] rate = rates
        cdef double[:, :, ::1] row = rows
        cdef int i, j
        for i in range(first.shape[0]):
            PyErr_CheckSignals()
            for j in range(second.shape[1]):
                if weights[i, j] != 0:
                    rate[i, j] = self.collide(first[i], second[i, j], weights[i, j])
                    self.finish(first[i], second[i, j], rate[i, j], &row[i, j, 0])
        return rates, rows

    def decays(self, const double[::1] parents, int width):
        """The same for a decay of unit width."""
        rates, rows = np.zeros((parents.shape[0], 1)), np.zeros((parents.shape[0], 1, max(width, 1)))
        cdef double[:, ::1] rate = rates
        cdef double[:, :, ::1] row = rows
        cdef int i
        for i in range(parents.shape[0]):
            rate[i, 0] = self.emit(parents[i], parents[i], 0, self.release,
                                   self.m[0] / (self.m[0] + parents[i]), NULL)
            self.finish(parents[i], 0, rate[i, 0], &row[i, 0, 0])
        return rates, rows

    cdef void finish(self, double K1, double K2, double rate, double* row) noexcept:
        if self.net:
            self.one.add_point(K1, -rate)
            if self.two is not None:
                self.two.add_point(K2, -rate)
                self.two.flush(row + self.offsets[1])
            self.one.flush(row + self.offsets[0])
        if self.three is not None:
            self.three.flush(row + self.offsets[2])
        if self.four is not None:
            self.four.flush(row + self.offsets[3])

    cdef double collide(self, double K1, double K2, double count) noexcept:
        cdef double m1 = self.m[0], m2 = self.m[1], total = m1 + m2
        cdef double momenta = sqrt(K1 * (K1 + 2 * m1) * K2 * (K2 + 2 * m2))
        # s - (m1 + m2)^2 for a head-on pair and for a parallel one; then sqrt(s) - m1 - m2.
        cdef double most = 2 * (K1 * K2 + m1 * K2 + m2 * K1 + momenta)
        cdef double least = 4 * (m1 * K2 - m2 * K1)**2 / most
        cdef double upper = sqrt(total * total + most), lower = sqrt(total * total + least)
        cdef double start = (least / (lower + total) if least > 0 else 0) - self.barrier
        cdef double left = 4 * momenta / (upper + lower)
        if start < 0:
            start, left = 0, left + start
        cdef double scale = count / (momenta * (K1 + m1) * (K2 + m2)), rate = 0, span, weight, moment
        cdef const double* breaks = &self.table.breaks[0]
        cdef int panel = self.table.first_break(start), panels = self.table.breaks.shape[0]
        cdef bint on_break = False
        while left > 0:
            # Whole panels of a resonance are integrated beforehand. A run of narrow ones emits as one line.
            span = weight = moment = 0
            while on_break and panel < panels and breaks[panel] - start <= left and (
                    not self.emits or breaks[panel] < (1 + self.line) * start):
                span = breaks[panel] - start
                weight += self.panels[panel, 0]
                moment += self.panels[panel, 1]
                panel += 1
            if weight > 0:
                rate += self.sample(K1, K2, moment / weight, scale * weight, True)
            elif span == 0:
                span = min(left, breaks[panel] - start) if panel < panels else left
                rate += self.integrate(K1, K2, start, span, scale, NULL)
                panel += 1
            start, left, on_break = start + span, left - span, True
        return rate

    cdef double integrate(self, double K1, double K2, double start, double span, double scale,
                          double* moment) noexcept:
        """Over `span` in energy above threshold. Given `moment`, it fills that and emits nothing."""
        cdef bint narrow = self.table.sharp and span < 0.3 * start and moment == NULL
        cdef const double* rule = &self.short_rule[0, 0] if narrow else &self.rule[0, 0]
        cdef int k, points = self.short_rule.shape[1] if narrow else self.rule.shape[1]
        # In y, the root of the products' kinetic energy, the threshold is smooth.
        cdef double y = sqrt(start + self.surplus), length = span / (sqrt(y * y + span) + y)
        cdef double rate = 0, step, above, root_s, weight, mean
        for k in range(points):
            step = length * rule[k]
            above = start + step * (2 * y + step)
            root_s = self.m[0] + self.m[1] + self.barrier + above
            weight = scale * length * rule[points + k] * (y + step) * root_s * flux(
                self.to_plasma, self.m, root_s, above + self.barrier, above + self.surplus)
            if moment == NULL:
                rate += self.sample(K1, K2, above, weight, False)
            else:
                self.table.columns(above, 1, &mean)
                rate += weight * mean
                moment[0] += weight * mean * above
        return rate

    cdef inline double sample(self, double K1, double K2, double above, double weight, bint whole) noexcept:
        """Events at one s. Unless `whole`, the weight still lacks the amplitude."""
        cdef double column[MOST_COLUMNS]
        self.samples += 1 + self.emits * self.table.angles
        self.table.columns(above, 2 + 2 * self.table.angles if self.emits else 1, column)
        if whole and self.emits and column[0] > 0:
            weight /= column[0]
        elif whole:
            return weight * (not self.emits)
        if not self.emits:
            return weight * column[0]
        if self.table.angles:
            return self.emit(K1, K1 + K2, above + self.barrier, above + self.surplus, weight, column + 2)
        return self.emit(K1, K1 + K2, above + self.barrier, above + self.surplus, weight * column[0], NULL)

    cdef double emit(self, double K1, double kinetic, double before, double after, double weight,
                     const double* angles) noexcept:
        """Collect the products of events at one s. Returns the weight of those that both grids can hold.

        The others do not happen, which conserves everything; the grids reach far enough for it not to matter.
        """
        cdef double root_s = self.m[0] + self.m[1] + before, total = kinetic + self.release
        cdef double gamma = max(kinetic - before, 0) / root_s  # gamma - 1
        cdef double boost = sqrt(gamma * (gamma + 2)), third = share(after, self.m[2], self.m[3])
        cdef double centre = third + gamma * (self.m[2] + third)
        cdef double reach = boost * momentum(after, self.m[2], self.m[3])
        cdef double least = total - self.top_four, low, high
        if angles != NULL:
            third = share(before, self.m[0], self.m[1])
            low = boost * momentum(before, self.m[0], self.m[1])
            low = (K1 - third - gamma * (self.m[0] + third)) / low if low > 0 else 0
            return self.emit_by_angle(total, centre, reach, min(max(low, -1), 1), weight, angles)
        low, high = centre - reach, centre + reach
        if low < least or high > self.top_three:
            low, high = max(low, least), min(high, self.top_three)
            if not low < high:
                return 0
            weight *= (high - low) / (2 * reach)
        if self.three is not None:
            self.three.add_box(low, high, weight)
        if self.four is not None:
            self.four.add_box(total - high, total - low, weight)
        return weight

    cdef double emit_by_angle(self, double total, double centre, double reach, double tilt, double weight,
                              const double* angles) noexcept:
        """`tilt` is the cosine between the first particle and the boost, in the centre-of-mass frame."""
        cdef int count = self.table.angles, k, a, turns
        cdef double rate = 0, along, across, part, K3, cell = INFINITY
        if self.three is not None:  # a ring needs few points if it spans few cells
            cell = self.three.cell_width(centre)
        if self.four is not None:
            cell = min(cell, self.four.cell_width(total - centre))
        for k in range(self.elastic, count):  # straight ahead, an elastic collision changes nothing
            along = centre + reach * tilt * (1 - angles[k])
            across = reach * sqrt(max((1 - tilt * tilt) * angles[k] * (2 - angles[k]), 0))
            turns = <int>min(3 + 3 * across / cell, self.azimuths.shape[1]) if 0 < k < count - 1 else 1
            part = weight * angles[count + k] / turns
            for a in range(turns):
                K3 = along + across * self.azimuths[turns, a]
                if K3 > self.top_three or total - K3 > self.top_four:
                    continue
                rate += part
                if self.three is not None:
                    self.three.add_point(K3, part)
                if self.four is not None:
                    self.four.add_point(total - K3, part)
        return rate
