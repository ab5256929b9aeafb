"""Rates among Maxwell-Boltzmann gases of different temperatures: the paper's Appendix B in one dimension.

With V = b1 p1 + b2 p2 and M^2 = V.V, pairs of a given s carry the weight K1(M) / M, and the mean energy of
any leg is K2(M) / K1(M) times its energy in the rest frame of V.
"""

import numpy as np

cimport cython
from libc.math cimport M_PI, exp, sqrt
from libc.string cimport memset

from codecay.kernels.gas cimport bessel, bessels
from codecay.kernels.physics cimport CrossSection, flux, momentum, share, vectorised

cdef enum:
    ORDER = 8

cdef double NODES[ORDER]
cdef double WEIGHTS[ORDER]
NODES[:] = (1 + np.polynomial.legendre.leggauss(ORDER)[0]) / 2
WEIGHTS[:] = np.polynomial.legendre.leggauss(ORDER)[1]
# Panels in r, where the pairs' weight falls as exp(-r^2). The last serves amplitudes with a far resonance.
cdef double PANELS[5]
PANELS = [0, 0.7, 2.6, 5.6, 9]
cdef double UNDERFLOW = 600


cdef inline double kinetic_of(double p, double mass) noexcept:
    return p * p / (mass + sqrt(mass * mass + p * p))


cdef inline double mean_kinetic(double in_frame, double mass, double excess) noexcept:
    return in_frame + excess * (mass + in_frame)


cdef struct Pair:
    double m[4]
    double b[2]
    double barrier  # what the pair must bring, and what it sets free: one is zero
    double release
    double least    # M at threshold
    bint elastic
    bint to_plasma


cdef void gaussian_weights(double low, double high, double* out) noexcept:
    cdef double r
    cdef int k
    for k in range(ORDER):
        r = low + (high - low) * NODES[k]
        out[k] = (high - low) * WEIGHTS[k] * r * exp(-r * r)


cdef double PLAIN[4][ORDER]  # the weights of panels that no resonance splits
for _panel in range(4):
    gaussian_weights(PANELS[_panel], PANELS[_panel + 1], PLAIN[_panel])


cdef vectorised add_panel(const Pair* shared, CrossSection table, double low, double high,
                          const double* weights, double[ORDER]* sums) noexcept:
    """Adds the four legs' energies, the events and the elastic coupling, lane by lane."""
    cdef Pair pair = shared[0]
    cdef double[ORDER] M, root_s, above, p, weight, excess, mean, transport
    cdef double column[2]
    cdef double lowest = pair.m[0] + pair.m[1] + pair.barrier, inverse = 1 / (pair.b[0] * pair.b[1])
    cdef double r, grown, q, after, boost, gamma, swing, third, events
    cdef int k
    for k in range(ORDER):
        r = low + (high - low) * NODES[k]
        M[k] = pair.least + r * r
        grown = r * r * (M[k] + pair.least) * inverse  # s above its threshold
        root_s[k] = sqrt(lowest * lowest + grown)
        above[k] = grown / (root_s[k] + lowest)
        p[k] = momentum(above[k] + pair.barrier, pair.m[0], pair.m[1])
    if M[0] > 2:
        bessels(ORDER, M, weight, excess)
    else:
        for k in range(ORDER):
            weight[k] = bessel(M[k], &excess[k])
    for k in range(ORDER):
        if k == 0 or not table.constant:
            table.columns(above[k], 2, column)
        mean[k], transport[k] = column[0], column[1]
    for k in range(ORDER):
        weight[k] *= weights[k] * root_s[k] * p[k] * flux(
            pair.to_plasma, pair.m, root_s[k], above[k] + pair.barrier, above[k] + pair.release)
        sums[4][k] += weight[k] * mean[k]
    if pair.elastic:
        for k in range(ORDER):
            sums[5][k] += weight[k] * transport[k] * (1 + excess[k]) * p[k] * p[k] / M[k]
        return
    for k in range(ORDER):
        events, after, q = weight[k] * mean[k], above[k] + pair.release, p[k] / M[k]
        sums[0][k] += events * mean_kinetic(kinetic_of(pair.b[1] * q * root_s[k], pair.m[0]), pair.m[0],
                                            excess[k])
        sums[1][k] += events * mean_kinetic(kinetic_of(pair.b[0] * q * root_s[k], pair.m[1]), pair.m[1],
                                            excess[k])
        boost = (pair.b[0] - pair.b[1]) * q
        gamma = kinetic_of(boost, 1)  # gamma - 1
        swing = weight[k] * (mean[k] - transport[k]) * (1 + excess[k]) * boost * momentum(
            after, pair.m[2], pair.m[3])
        third = share(after, pair.m[2], pair.m[3])
        sums[2][k] += events * mean_kinetic(third + gamma * (pair.m[2] + third), pair.m[2], excess[k]) - swing
        third = share(after, pair.m[3], pair.m[2])
        sums[3][k] += events * mean_kinetic(third + gamma * (pair.m[3] + third), pair.m[3], excess[k]) + swing


cdef class Reaction:
    """A process in both directions. Legs 0 and 1 go in, legs 2 and 3 come out."""

    def __init__(self, legs, masses, double strength):
        self.legs, self.mass, self.strength = legs, masses, strength
        self.elastic = tuple(legs[:2]) == tuple(legs[2:])

    cdef void flows(self, const Gas* gases, const Gas* plasma, Flow* forward, Flow* backward) noexcept:
        """`plasma` has each species as it would be in equilibrium. The flows start at zero."""


@cython.final
cdef class Collision(Reaction):
    """2 <-> 2, or 2 <-> unnamed plasma particles."""

    cdef CrossSection table

    def __init__(self, legs, masses, double strength, CrossSection table):
        super().__init__(legs, masses, strength)
        self.table = table

    cdef void flows(self, const Gas* gases, const Gas* plasma, Flow* forward, Flow* backward) noexcept:
        self.average(&gases[self.legs[0]], &gases[self.legs[1]], 0, forward)
        if self.legs[2] < 0:
            self.average(&plasma[self.legs[0]], &plasma[self.legs[1]], 0, backward)
        elif not self.elastic:
            self.average(&gases[self.legs[2]], &gases[self.legs[3]], 2, backward)

    cdef void average(self, const Gas* one, const Gas* two, int side, Flow* flow) noexcept:
        cdef Pair pair
        pair.m = [one.mass, two.mass, self.mass[2 - side], self.mass[3 - side]]
        pair.b = [one.b, two.b]
        pair.elastic, pair.to_plasma = self.elastic, self.legs[2] < 0
        cdef double total = one.mass + two.mass, release = total - (pair.m[2] + pair.m[3])
        pair.barrier, pair.release = max(-release, 0), max(release, 0)
        cdef double rest = one.b * one.mass + two.b * two.mass, product = one.b * two.b
        cdef double lift = product * pair.barrier * (pair.barrier + 2 * total)
        pair.least = sqrt(rest * rest + lift)
        cdef double depth = lift / (pair.least + rest) if lift > 0 else 0
        if depth > UNDERFLOW or one.f * two.f == 0:
            return

        cdef double sums[6][ORDER]
        cdef double weights[ORDER]
        cdef double low = 0, high, above, grown, r
        cdef int panel = 1, next_break = 0, k, q
        memset(sums, 0, sizeof(sums))
        while panel < (4 if self.table.constant else 5):
            high = r = PANELS[panel]
            if next_break < self.table.breaks.shape[0]:
                above = self.table.breaks[next_break]
                grown = product * above * (above + 2 * (total + pair.barrier))
                r = sqrt(grown / (sqrt(pair.least**2 + grown) + pair.least))
            if r < high:
                high, next_break = r, next_break + 1
            else:
                panel += 1
            if self.table.sharp:
                gaussian_weights(low, high, weights)
            else:
                weights = PLAIN[panel - 2]
            add_panel(&pair, self.table, low, high, weights, sums)
            low = high

        cdef double factor = self.strength * one.f * two.f * exp(-depth) / (4 * M_PI**4 * product)
        for q in range(6):
            for k in range(1, ORDER):
                sums[q][0] += sums[q][k]
        flow.events, flow.coupling = factor * sums[4][0], factor * sums[5][0]
        for q in range(4):
            flow.energy[q ^ side] = factor * sums[q][0]


@cython.final
cdef class Splitting(Reaction):
    """A decay of leg 0 and its inverse. The strength is the width."""

    cdef void flows(self, const Gas* gases, const Gas* plasma, Flow* forward, Flow* backward) noexcept:
        self.decay(&gases[self.legs[0]], forward)
        if self.legs[2] < 0:
            self.decay(&plasma[self.legs[0]], backward)
        else:
            self.merge(&gases[self.legs[2]], &gases[self.legs[3]], gases[self.legs[0]].g, backward)

    cdef double rate(self, double g, double M, double* excess) noexcept:
        return self.strength * g * self.mass[0]**3 * bessel(M, excess) / (2 * M_PI**2 * M)

    cdef void decay(self, const Gas* parent, Flow* flow) noexcept:
        cdef double excess, release = self.mass[0] - self.mass[2] - self.mass[3]
        cdef int k
        flow.events = parent.f * self.rate(parent.g, parent.b * parent.mass, &excess)
        flow.energy[0] = flow.events * parent.mass * excess
        for k in range(2, 4):
            flow.energy[k] = flow.events * mean_kinetic(
                share(release, self.mass[k], self.mass[5 - k]), self.mass[k], excess)

    cdef void merge(self, const Gas* one, const Gas* two, double g, Flow* flow) noexcept:
        cdef double m1 = one.mass, m2 = two.mass, mass = self.mass[0], release = mass - m1 - m2, excess
        cdef double rest = one.b * m1 + two.b * m2, lift = one.b * two.b * release * (mass + m1 + m2)
        cdef double M = sqrt(rest * rest + lift), p = momentum(release, m1, m2)
        flow.events = one.f * two.f * exp(-lift / (M + rest)) * self.rate(g, M, &excess)
        flow.energy[2] = flow.events * mean_kinetic(kinetic_of(two.b * p * mass / M, m1), m1, excess)
        flow.energy[3] = flow.events * mean_kinetic(kinetic_of(one.b * p * mass / M, m2), m2, excess)
        flow.energy[0] = flow.events * mean_kinetic(
            mass * kinetic_of((one.b - two.b) * p / M, 1), mass, excess)
