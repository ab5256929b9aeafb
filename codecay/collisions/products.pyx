"""Where two products land, for events of one total energy and one s.

An isotropic amplitude spreads them evenly over an interval of energies; any other goes by its table's rule in
angle.
"""

from functools import cache

import numpy as np

cimport cython
from libc.math cimport INFINITY, sqrt

from codecay.numerics.basis cimport Basis, collect_box, collect_point


@cache
def _azimuths(int most):
    """Row n holds the cosines of n even azimuths."""
    return np.cos(np.pi * (np.arange(most) + 0.5) / np.maximum(np.arange(most + 1), 1)[:, None])


cdef inline double tilt(double K3, double total) noexcept:
    """The root of leg 3's share of the energy, less that of leg 4's."""
    K3 = min(max(K3 / total, 0), 1)
    return sqrt(K3) - sqrt(1 - K3)


cdef inline double share(double kinetic, double m1, double m2) noexcept nogil:
    """The first particle's part of a pair's kinetic energy, in the centre-of-mass frame."""
    return kinetic * (kinetic + 2 * m2) / (2 * (kinetic + m1 + m2))


cdef class Products:
    """Collects legs 3 and 4, up to the energies `ceilings`. A ring of directions gets up to `turns` points.

    `total` is set to the kinetic energy that they share, before each event.
    """

    def __init__(self, masses, ceilings, bint elastic, int turns):
        self.m, self.elastic = masses, elastic
        self.release = (self.m[0] + self.m[1]) - (self.m[2] + self.m[3])
        self.top_three, self.top_four = ceilings
        self.azimuths = _azimuths(turns)

    cdef void add_box(self, double low, double high, double weight) noexcept:
        """Events spread evenly over these energies of leg 3."""

    cdef void add_point(self, double K3, double weight) noexcept:
        pass

    cdef double grain(self, double K3) noexcept:
        """The range of energies, near this one, within which it tells nothing apart."""
        return INFINITY

    cdef double emit(self, double K1, double kinetic, double before, double after, double p, double weight,
                     const double* angles, int count) noexcept:
        """`before` and `after` are kinetic energies in the centre-of-mass frame, and p the products' there.

        Returns the weight of the events that both grids can hold. The others do not happen, which conserves
        everything.
        """
        cdef double inverse = 1 / (self.m[0] + self.m[1] + before), total = self.total
        cdef double gamma = max(kinetic - before, 0) * inverse  # gamma - 1
        cdef double boost = sqrt(gamma * (gamma + 2)), third = after * (after / 2 + self.m[3]) * inverse
        cdef double centre = third + gamma * (self.m[2] + third), reach = boost * p, low, high
        self.samples += 1
        if count:
            third = share(before, self.m[0], self.m[1])
            low = boost * momentum(before, self.m[0], self.m[1])
            low = (K1 - third - gamma * (self.m[0] + third)) / low if low > 0 else 0
            return self.by_angle(centre, reach, min(max(low, -1), 1), weight, angles, count)
        low, high = centre - reach, centre + reach
        if low < total - self.top_four or high > self.top_three:
            low, high = max(low, total - self.top_four), min(high, self.top_three)
            if not low < high:
                return 0
            weight *= (high - low) / (2 * reach)
        self.add_box(low, high, weight)
        return weight

    cdef double by_angle(self, double centre, double reach, double aim, double weight, const double* angles,
                         int count) noexcept:
        """`aim` is the cosine between the first particle and the boost, in the centre-of-mass frame."""
        cdef int k, a, turns
        cdef double rate = 0, along, across, part, K3, cell = self.grain(centre)
        for k in range(self.elastic, count):  # straight ahead, an elastic collision changes nothing
            along = centre + reach * aim * (1 - angles[k])
            across = reach * sqrt(max((1 - aim * aim) * angles[k] * (2 - angles[k]), 0))
            turns = <int>min(3 + 3 * across / cell, self.azimuths.shape[1]) if 0 < k < count - 1 else 1
            part = weight * angles[count + k] / turns
            self.samples += turns // 3
            for a in range(turns):
                K3 = along + across * self.azimuths[turns, a]
                if K3 > self.top_three or self.total - K3 > self.top_four:
                    continue
                rate += part
                self.add_point(K3, part)
        return rate


@cython.final
cdef class Spectra(Products):
    """Shares each leg among the nodes of its basis, which is None where it has no grid."""

    def __init__(self, masses, Basis three, Basis four, bint elastic, int turns):
        ceilings = [INFINITY if one is None else one.top for one in (three, four)]
        super().__init__(masses, ceilings, elastic, turns)
        self.three, self.four = three, four

    cdef void add_box(self, double low, double high, double weight) noexcept:
        if self.three is not None:  # the box of two alike is its own mirror image
            collect_box(self.three, low, high, 2 * weight if self.three is self.four else weight)
        if self.four is not None and self.four is not self.three:
            collect_box(self.four, self.total - high, self.total - low, weight)

    cdef void add_point(self, double K3, double weight) noexcept:
        if self.three is not None:
            collect_point(self.three, K3, weight)
        if self.four is not None:
            collect_point(self.four, self.total - K3, weight)

    cdef double grain(self, double K3) noexcept:
        return min(INFINITY if self.three is None else self.three.cell_width(K3),
                   INFINITY if self.four is None else self.four.cell_width(self.total - K3))


@cython.final
cdef class Samples(Products):
    """Gathers events in equal bins of `tilt`, in which a Bose factor is smooth. Each then gives two points.

    Of two products `alike`, leg 3 is the slower. An elastic event stands for its reverse too, so only those
    in which leg 3 gains energy are kept; or, past a total of `floor`, those that leave both faster than the
    slower was. But with a `gainer`, leg 3 or 4, only those are kept in which its kinetic energy is above
    `slope` K2 + `floor`.

    `warmth` has, for legs 3 and 4, the temperature of a Bose gas in the bath, or 0. The points are then
    Gauss's for a weight that rises as its 1 + f does.
    """

    def __init__(self, masses, ceilings, bint elastic, int turns, int bins, bint alike, warmth,
                 int gainer=0, double slope=0, double floor=0):
        super().__init__(masses, ceilings, elastic, turns)
        self.bins, self.alike, self.warmth = min(bins, MOST_BINS), alike, warmth
        self.gainer, self.slope, self.floor = gainer, slope, floor

    cdef void begin(self, double K1, double K2) noexcept:
        self.total, self.least, self.most = K1 + K2 + self.release, 0, INFINITY
        if self.gainer == 3:
            self.least = max(self.slope * K2 + self.floor, 0)
        elif self.gainer == 4:
            self.most = K1 + (1 - self.slope) * K2 + (self.release - self.floor)
        elif self.elastic and (self.alike or self.total > self.floor > 0):
            self.least, self.most = min(K1, K2), INFINITY if self.alike else max(K1, K2)
        elif self.elastic:
            self.least = K1

    cdef void add_box(self, double low, double high, double weight) noexcept:
        cdef double start = max(low, self.least)
        cdef double end = (low + high) / 2 if self.alike else min(high, self.most)
        if start < end:
            self.spread(start, end, weight * (1 + self.alike) * (end - start) / (high - low))
        elif low == high:
            self.add_point(low, weight)

    cdef void spread(self, double low, double high, double weight) noexcept:
        cdef double start = tilt(low, self.total), stop = tilt(high, self.total), end, part, own
        cdef double[2] u, slopes
        cdef int k, side, first = self.bin(start), last = self.bin(stop)
        for k in range(first, last + 1):
            end = stop if k == last else 2.0 * (k + 1) / self.bins - 1
            part = weight
            if last > first:
                part *= self.total * (tilted_share(end) - tilted_share(start)) / (high - low)
            for side in range(2):
                u[side] = (start + end) / 2 + (2 * side - 1) * (end - start) / sqrt(12)
                slopes[side] = (1 - u[side]**2) / sqrt(2 - u[side]**2) + 1e-300
            for side in range(2):
                own = part * slopes[side] / (slopes[0] + slopes[1])
                if self.warmth[0] or self.warmth[1]:
                    own *= self.stimulation(self.total * tilted_share(u[side]))
                gather(&self.clumps[k], u[side], own)
            start = end

    cdef void add_point(self, double K3, double weight) noexcept:
        cdef double u
        if self.alike:
            K3 = min(K3, self.total - K3)
        # Where an amplitude vanishes, its table may dip below 0, and such weights have no Gauss rule.
        if self.least < K3 < self.most and weight > 0:
            u = tilt(K3, self.total)
            gather(&self.clumps[self.bin(u)], u, weight * self.stimulation(K3))

    cdef double stimulation(self, double K3) noexcept:
        return ((1 + self.warmth[0] / (self.m[2] + K3 + 1e-12 * self.total))
                * (1 + self.warmth[1] / (self.m[3] + max(self.total - K3, 1e-12 * self.total))))

    cdef inline int bin(self, double u) noexcept:
        return min(<int>((u + 1) / 2 * self.bins), self.bins - 1)

    cdef double grain(self, double K3) noexcept:
        return 2 * self.total / self.bins
