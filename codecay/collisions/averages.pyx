"""Rates among Maxwell-Boltzmann gases of different temperatures: equations (7) and (8), for any reaction.

With V the sum of p / T over the incoming legs and M^2 = V.V, a configuration in the centre-of-mass frame has
the weight K1(M) / M, and the mean energy of any leg is K2(M) / K1(M) times its energy in the rest frame of V.
"""

import numpy as np

cimport cython
from libc.math cimport NAN, exp, log, sqrt
from libc.string cimport memset

from codecay.collisions.factor cimport Factor
from codecay.collisions.gas cimport thermal_volume
from codecay.numerics.bessel cimport above_two, up_to_two
from codecay.numerics.lazy_series cimport LazySeries
from codecay.numerics.simd cimport LANES, add_row, decay, vectorised

from codecay.numerics import settings

cdef enum:
    MOST_SUMS = 3 * MOST_LEGS + 2
    BATCH = 8  # blocks that go through each stage together, so that their steps overlap

cdef double UNDERFLOW = 700
cdef double FAINTEST = 1e-250  # of the events: below it, their terms begin to underflow
cdef double FLAT = settings.THERMAL_FLAT


cdef inline double lift(Average average, const double* block, const double* b, int lane) noexcept:
    """M^2 above its value for incoming particles at rest."""
    cdef double total = 0
    cdef int i, j
    for i in range(1, average.inward):
        for j in range(i):
            total += 2 * b[i] * b[j] * block[(1 + i * average.count + average.first + j) * LANES + lane]
    return total


cdef vectorised add_blocks(Average average, const double** blocks, int count, const double* b, double rest,
                           double[LANES]* sums) noexcept:
    """Sums, lane by lane: the events, the part of an energy that goes with the mass, and each invariant."""
    cdef double[BATCH * LANES] depth, M, inverse, weight, excess
    cdef double[LANES] total
    cdef const double* column
    cdef double both
    cdef Py_ssize_t i, j, k, block, points = count * LANES, small = 0
    for k in range(points):
        depth[k] = 0
    for i in range(1, average.inward):
        for j in range(i):
            both = 2 * b[i] * b[j]
            for block in range(count):
                column = blocks[block] + (1 + i * average.count + average.first + j) * LANES
                add_row(depth + block * LANES, column, LANES, both)
    for k in range(points):
        M[k] = sqrt(rest * rest + depth[k])
        both = 1 / (M[k] * (M[k] + rest))
        depth[k], inverse[k] = depth[k] * M[k] * both, (M[k] + rest) * both
    for k in range(0 if rest > 2 else points):
        small += M[k] <= 2
    if small < points:
        above_two(points, inverse, rest, weight, excess)
    if small:
        up_to_two(points, M, inverse, weight, excess)
    for k in range(points):
        weight[k] *= decay(depth[k]) * inverse[k]
        depth[k] = weight[k] * (excess[k] - (1 + excess[k]) * depth[k] * inverse[k])
        excess[k] = weight[k] * (1 + excess[k]) * inverse[k]
    for block in range(count):
        column = blocks[block]
        for k in range(LANES):
            total[k] = column[k]
        for k in range(LANES):
            j = block * LANES + k
            weight[j], depth[j], excess[j] = weight[j] * total[k], depth[j] * total[k], excess[j] * total[k]
        add_row(sums[0], weight + block * LANES, LANES, 1)
        add_row(sums[1], depth + block * LANES, LANES, 1)
    for i in range(1 if average.elastic else average.inward * average.count):
        for k in range(LANES):
            total[k] = 0
        for block in range(count):
            column = blocks[block] + (1 + i) * LANES
            for k in range(LANES):
                total[k] += excess[block * LANES + k] * column[k]
        add_row(sums[2 + i], total, LANES, 1)


cdef object in_blocks(const double[:, :, ::1] columns):
    """From [column, panel, point] to [panel, block, column, lane], padded with points of no weight."""
    cdef Py_ssize_t count = columns.shape[2], blocks = (count + LANES - 1) // LANES, column, panel, point
    cdef double[:, :, :, ::1] out = np.empty((columns.shape[1], blocks, columns.shape[0], LANES))
    for panel in range(columns.shape[1]):
        for column in range(columns.shape[0]):
            for point in range(blocks * LANES):
                out[panel, point // LANES, column, point % LANES] = (
                    columns[column, panel, min(point, count - 1)] if column or point < count else 0)
    return out


cdef object heads_of(const double[:, :, :, ::1] columns):
    """By column, panel and configuration: all the panels up to that one, as one point."""
    cdef double[:, :, ::1] out = np.empty((columns.shape[0], columns.shape[1], columns.shape[3]))
    cdef Py_ssize_t column, panel, point, k
    cdef double total
    for column in range(columns.shape[0]):
        for k in range(columns.shape[3]):
            total = 0
            for panel in range(columns.shape[1]):
                for point in range(columns.shape[2]):
                    total += columns[0, panel, point, k] * (columns[column, panel, point, k] if column else 1)
                if not column:
                    out[0, panel, k] = total
                elif out[0, panel, k] > 0:
                    out[column, panel, k] = total / out[0, panel, k]
                else:
                    out[column, panel, k] = columns[column, panel, 0, k]
    return out


@cython.final
cdef class Average(LazySeries):
    """One direction of a reaction, as a quadrature over its configurations in the centre-of-mass frame.

    The incoming legs start at `first` among `masses`. `weights` is by panel of s, point and configuration.
    `invariants[i][l]` is p_i.p_l - m_i m_l for incoming leg i and any leg l; an elastic reaction has
    p*^2 (1 - cos) at [0][0]. `rise` is s above threshold at the panels' edges, and the sum stops `reach`
    temperatures up.
    """

    def __init__(self, masses, int first, weights, invariants, rise, double reach, bint elastic=False):
        self.inward, self.count, self.first = len(invariants), len(masses), first
        self.elastic, self.reach, self.rise = elastic, reach, rise
        self.threshold = sum(masses)  # or more
        for k, mass in enumerate(masses):
            self.masses[k] = mass
        columns = np.empty((1 + self.inward * self.count, *weights.shape))
        for k, column in enumerate([weights, *[one for row in invariants for one in row]]):
            columns[k] = column
        self.points = in_blocks(columns.reshape(len(columns), len(weights), -1))
        self.heads = in_blocks(heads_of(columns))  # for where the Boltzmann factor is still flat
        self.blocks, self.head_blocks = self.points.shape[1], self.heads.shape[1]

    cdef void flow(self, const Gas* gases, const int* legs, double factor, Flow* out) noexcept:
        cdef double[3] b = [0, 0, 0]
        cdef int i, slot = 0
        # Not whenever they happen to be equal: the jump between the two ways would spoil a Jacobian.
        cdef bint one_temperature = self.inward > 1
        for i in range(self.inward):
            b[i] = gases[legs[self.first + i]].b
            factor *= gases[legs[self.first + i]].f
            one_temperature &= gases[legs[self.first + i]].owner == gases[legs[self.first]].owner
        if factor == 0:
            return
        cdef double[3] key = [b[0], 0 if one_temperature else b[1], b[2]]
        for i in range(KEPT):
            if self.keys[i][0] == key[0] and self.keys[i][1] == key[1] and self.keys[i][2] == key[2]:
                slot = i
                break
            slot = i if self.used[i] < self.used[slot] else slot
        else:
            self.keys[slot] = key
            if not (one_temperature and self.interpolate(b[0], &self.results[slot])):
                self.integrate(b, &self.results[slot])
        self.calls += 1
        self.used[slot] = self.calls
        out.events, out.coupling = factor * self.results[slot].events, factor * self.results[slot].coupling
        for i in range(self.count):
            out.energy[i] = factor * self.results[slot].energy[i]

    cdef void sample(self, double u, double* out) noexcept:
        """For gases of one temperature, exp(-u): the logarithms of the events and of their means."""
        cdef double[3] b = [exp(u), exp(u), exp(u)]
        cdef Flow flow
        cdef int k
        self.integrate(b, &flow)
        out[0] = log(flow.events) if flow.events > FAINTEST else NAN
        for k in range(1 if self.elastic else self.count):
            out[1 + k] = log((flow.coupling if self.elastic else flow.energy[k]) / flow.events)

    cdef bint interpolate(self, double b, Flow* out) noexcept:
        """A run asks for thousands of averages at one temperature, which a few hundred give."""
        cdef double[LANES] logs
        cdef int k
        if not self.read(log(b), logs):
            return False
        memset(out, 0, sizeof(Flow))
        out.events = exp(logs[0])
        out.coupling = exp(logs[0] + logs[1]) if self.elastic else 0
        for k in range(0 if self.elastic else self.count):
            out.energy[k] = exp(logs[0] + logs[1 + k])
        return True

    cdef void integrate(self, const double* b, Flow* out) noexcept:
        """For gases of these inverse temperatures, and of unit occupation at rest."""
        cdef double sums[MOST_SUMS][LANES]
        cdef double rest = 0, most = 0, least = 1e300, lowest, last, M, factor = 1
        cdef int i, j, low = 0, high = self.points.shape[0], panel, count
        cdef const double* batch[BATCH]
        cdef int used = 3 if self.elastic else 2 + self.inward * self.count
        memset(out, 0, sizeof(Flow))
        for i in range(self.inward):
            rest += b[i] * self.masses[self.first + i]
            for j in range(i):
                most, least = max(most, b[i] * b[j]), min(least, b[i] * b[j])
        lowest = rest * rest + lift(self, &self.heads[0, 0, 0, 0], b, 0)
        M = sqrt(lowest)
        if self.inward == 2 and M - rest > UNDERFLOW and lowest - rest * rest > 1e-9 * lowest:
            return
        while high - low > 1:
            panel = (low + high) // 2
            if most * self.rise[panel + 1] < FLAT * min(M, lowest):
                low = panel
            else:
                high = panel
        memset(sums, 0, used * LANES * sizeof(double))
        panel = low + 1
        last = self.reach * (2 * M + self.reach) / least
        if self.inward == 3:  # one cold leg would make that vast, but s rises by no more than they all bring
            M = self.reach / min(b[0], b[1], b[2])
            last = min(last, M * (M + 2 * self.threshold))
        while self.rise.shape[0] > 2 and self.rise[panel] < last:
            if panel == self.points.shape[0]:
                factor = NAN  # off the table
                break
            panel += 1
        count = self.head_blocks + (panel - low - 1) * self.blocks
        for j in range(count):
            i = j - self.head_blocks
            batch[j % BATCH] = &self.heads[low, j, 0, 0] if i < 0 else &self.points[low + 1, i, 0, 0]
            if j % BATCH == BATCH - 1 or j == count - 1:
                add_blocks(self, batch, j % BATCH + 1, b, rest, sums)
        for i in range(used):
            for j in range(1, LANES):
                sums[i][0] += sums[i][j]
        out.events = factor * sums[0][0]
        if self.elastic:
            out.coupling = factor * sums[2][0]
            return
        for j in range(self.count):
            M = self.masses[j] * sums[1][0]
            for i in range(self.inward):
                M += b[i] * sums[2 + i * self.count + j][0]
            out.energy[j] = factor * M


cdef class MomentTerm:
    """A reaction's flows, forward and backward. Without products, the way back is detailed balance."""

    def __init__(self, reactants, products, Factor factor, Average forward=None, Average backward=None):
        self.inward, self.count = len(reactants), len(reactants) + len(products)
        for k, leg in enumerate([*reactants, *products]):
            self.legs[k] = leg
        self.elastic = reactants == products
        self.factor, self.forward, self.backward = factor, forward, backward

    cdef void flows(self, const Gas* gases, const Gas* plasma, double T, Flow* both) noexcept:
        """`plasma` has each species as it would be in equilibrium. Both flows start at zero."""
        cdef double factor = self.factor.at(T)
        self.forward.flow(gases, self.legs, factor, both)
        if self.count == self.inward:
            self.forward.flow(plasma, self.legs, factor, both + 1)
        elif not self.elastic:
            self.backward.flow(gases, self.legs, factor, both + 1)


@cython.final
cdef class DragTerm(MomentTerm):
    """Equation (9): a drag heats a gas at 3 n drag (T - its own T)."""

    cdef void flows(self, const Gas* gases, const Gas* plasma, double T, Flow* both) noexcept:
        cdef const Gas* gas = &gases[self.legs[0]]
        both.events = self.factor.at(T) * gas.f * thermal_volume(gas.mass, 1 / gas.b)
        both.coupling = 3 * both.events * T / gas.b
