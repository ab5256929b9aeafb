"""Rates among Maxwell-Boltzmann gases of different temperatures: the paper's Appendix B in one dimension.

With V = b1 p1 + b2 p2 and M^2 = V.V, pairs of a given s carry the weight K1(M) / M, and the mean energy of
any leg is K2(M) / K1(M) times its energy in the rest frame of V.
"""

import numpy as np

cimport cython
from libc.math cimport M_PI, exp, sqrt

from codecay.kernels.gas cimport bessel
from codecay.kernels.physics cimport CrossSection, flux, momentum, share

cdef enum:
    ORDER = 8

cdef double NODES[ORDER]
cdef double WEIGHTS[ORDER]
NODES[:] = np.polynomial.legendre.leggauss(ORDER)[0]
WEIGHTS[:] = np.polynomial.legendre.leggauss(ORDER)[1]
# Panels in r, where the pairs' weight falls as exp(-r^2). The last serves amplitudes with a far resonance.
cdef double PANELS[5]
PANELS = [0, 0.7, 2.6, 5.6, 9]
cdef double UNDERFLOW = 600


cdef inline double kinetic_of(double p, double mass) noexcept:
    return p * p / (mass + sqrt(mass * mass + p * p))


cdef inline double mean_kinetic(double in_frame, double mass, double excess) noexcept:
    return in_frame + excess * (mass + in_frame)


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
        if self.table.to_plasma:
            self.average(&plasma[self.legs[0]], &plasma[self.legs[1]], 0, backward)
        elif not self.elastic:
            self.average(&gases[self.legs[2]], &gases[self.legs[3]], 2, backward)

    cdef void average(self, const Gas* one, const Gas* two, int side, Flow* flow) noexcept:
        cdef double m1 = one.mass, m2 = two.mass, m3 = self.mass[2 - side], m4 = self.mass[3 - side]
        cdef double total = m1 + m2, release = total - (m3 + m4), product = one.b * two.b
        cdef double barrier = max(-release, 0), rest = one.b * m1 + two.b * m2
        cdef double lift = product * barrier * (barrier + 2 * total), least = sqrt(rest * rest + lift)
        cdef double depth = lift / (least + rest) if barrier > 0 else 0
        if depth > UNDERFLOW or one.f * two.f == 0:
            return
        cdef double factor = self.strength * one.f * two.f * exp(-depth) / (4 * M_PI**4)
        cdef double lowest = total + barrier, low = 0, high, r, M, grown, root_s, above, p, q, weight
        cdef double excess, boost, gamma, swing, after, third
        cdef double column[2]
        cdef int panel = 1, next_break = 0, k
        cdef int panels = 4 if self.table.constant else 5
        while panel < panels:
            high = PANELS[panel]
            r = high
            if next_break < self.table.breaks.shape[0]:
                above = self.table.breaks[next_break]
                grown = product * above * (above + 2 * lowest)
                r = sqrt(grown / (sqrt(least * least + grown) + least))
            if r < high:
                high, next_break = r, next_break + 1
            else:
                panel += 1
            for k in range(ORDER):
                r = low + (high - low) * (1 + NODES[k]) / 2
                M = least + r * r
                grown = r * r * (M + least) / product  # s above its threshold
                root_s = sqrt(lowest * lowest + grown)
                above = grown / (root_s + lowest)
                p = momentum(above + barrier, m1, m2)
                after = above + max(release, 0)
                self.table.columns(above, 2, column)
                weight = factor * (high - low) * WEIGHTS[k] * r * exp(-r * r) / product * root_s * p
                weight *= bessel(M, &excess) * flux(self.table, root_s, above + barrier, after, m3, m4)
                flow.events += weight * column[0]
                if self.elastic:
                    flow.coupling += weight * column[1] * (1 + excess) * p * p / M
                    continue
                q = p * root_s / M
                flow.energy[side] += weight * column[0] * mean_kinetic(kinetic_of(two.b * q, m1), m1, excess)
                flow.energy[side + 1] += weight * column[0] * mean_kinetic(
                    kinetic_of(one.b * q, m2), m2, excess)
                if self.table.to_plasma:
                    continue
                boost = (one.b - two.b) * p / M
                gamma = kinetic_of(boost, 1)  # gamma - 1
                swing = 0
                if self.table.angles:
                    swing = weight * (1 + excess) * boost * momentum(after, m3, m4) * (column[0] - column[1])
                third = share(after, m3, m4)
                flow.energy[2 - side] += weight * column[0] * mean_kinetic(
                    third + gamma * (m3 + third), m3, excess) - swing
                third = share(after, m4, m3)
                flow.energy[3 - side] += weight * column[0] * mean_kinetic(
                    third + gamma * (m4 + third), m4, excess) + swing
            low = high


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
