"""Sharing a particle of any kinetic energy among the nodes of a grid, so that its moments are kept.

Each node has a cell. A particle in it is shared by the Lagrange polynomials, in q = sqrt(kinetic energy), of
the nodes around that node, with mirror images below q = 0. They reproduce 1 and q^2, which conserves number
and energy, and turn a small kick into the differences of a Fokker-Planck term, however small it is. Away
from 0 the stencil leans towards low energies. That is upwind for redshift and drag, and so damps
ringing in a tail.
"""

import numpy as np

cimport cython
from libc.math cimport sinh, sqrt, tanh
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from codecay.numerics.simd cimport LANES, add_row, lane, quad, quad_of, vectorised

cdef double CENTRED = 10  # cells over which the stencil comes to lean, from a centred one at the mirror


cdef inline long bucket(double q) noexcept:
    """Rises with q, by 64 in an octave: its exponent and leading bits."""
    cdef int64_t bits
    memcpy(&bits, &q, sizeof(bits))
    return bits >> 46


cdef inline int locate(Basis basis, double q) noexcept:
    cdef int cell = basis.guide[min(max(bucket(q) - basis.first_bucket, 0), basis.guide.shape[0] - 1)]
    cdef int last = basis.size - 1
    cell += (q > basis.edges[cell + 1]) & (cell < last)
    while cell < last and q > basis.edges[cell + 1]:
        cell += 1
    return cell


cdef inline void touch(Basis basis, int low, int high) noexcept:
    basis.lowest, basis.highest = min(basis.lowest, low), max(basis.highest, high)


cdef inline void add_powers(Basis basis, int cell, double u, quad low, quad high) noexcept:
    """To a cell's moments: the powers of u from 0 on, times these."""
    cdef quad* moments = <quad*>&basis.moments[cell, 0]
    cdef double square = u * u
    cdef quad powers = quad_of(1, u, square, square * u)
    moments[0] += powers * low
    moments[1] += powers * high * (square * square)


cdef vectorised settle_points(Basis basis) noexcept:
    """Into their cells' moments. In stages, so that no particle waits for another."""
    cdef double[BATCH] roots
    cdef int[BATCH] cells
    cdef quad weight
    cdef int k, cell, count = basis.point_count, low = basis.size, high = -1
    for k in range(count):
        roots[k] = sqrt(max(basis.points[0][k], 0))
    for k in range(count):
        cells[k] = cell = locate(basis, roots[k])
        low, high = min(low, cell), max(high, cell)
    for k in range(count):
        cell, weight = cells[k], basis.points[1][k] * quad_of(1, 1, 1, 1)
        add_powers(basis, cell, (roots[k] - basis.nodes[cell]) * basis.inverse_width[cell], weight, weight)
    touch(basis, low, high)


cdef inline void add_within(Basis basis, int cell, double low, double high, double density) noexcept:
    """The moments, in the cell's own coordinate, of density * 2 q dq / (high - low) between two q."""
    cdef double node = basis.nodes[cell], width = basis.edges[cell + 1] - basis.edges[cell]
    cdef double a = (low - node) * basis.inverse_width[cell], b = (high - node) * basis.inverse_width[cell]
    cdef double power = 2 * density, total = power, mean = power, following
    cdef double* moments = &basis.moments[cell, 0]
    cdef int d
    for d in range(POINTS):
        power *= a
        total = total * b + power
        following = total * (1.0 / (d + 2))
        moments[d] += node * mean + width * following
        mean = following


cdef inline void add_step(Basis basis, int cell, double q, double density) noexcept:
    """This density in energy, from q on: as a level from the cell's node on, less what lies between."""
    cdef double node = basis.nodes[cell], u = (q - node) * basis.inverse_width[cell]
    cdef double a = -2 * density * (q - node) * node, b = -2 * density * (q - node)**2
    basis.level[cell] += density
    add_powers(basis, cell, u, a * quad_of(1, .5, 1. / 3, .25) + b * quad_of(.5, 1. / 3, .25, .2),
               a * quad_of(.2, 1. / 6, 1. / 7, 0) + b * quad_of(1. / 6, 1. / 7, .125, 0))


cdef vectorised settle_boxes(Basis basis) noexcept:
    """Likewise. A box is a step up and a step down, unless it is within a cell, where those could cancel."""
    cdef double[BATCH] lows, highs, densities
    cdef int[BATCH] starts, ends
    cdef double level
    cdef int k, count = basis.box_count, low = basis.size, high = -1
    for k in range(count):
        lows[k], highs[k] = sqrt(max(basis.spans[0][k], 1e-200)), sqrt(max(basis.spans[1][k], 1e-200))
        densities[k] = basis.spans[2][k] / (highs[k] + lows[k])
    for k in range(count):
        starts[k] = locate(basis, lows[k])
        ends[k] = max(locate(basis, highs[k]), starts[k])
        low, high = min(low, starts[k]), max(high, ends[k])
    for k in range(count):
        if starts[k] == ends[k]:
            add_within(basis, starts[k], lows[k], highs[k], densities[k])
            continue
        level = densities[k] / (highs[k] - lows[k])
        add_step(basis, starts[k], lows[k], level)
        add_step(basis, ends[k], highs[k], -level)
    touch(basis, low, high)


cdef void add_stencil(Basis basis, int cell, int below, int above, double weight) noexcept:
    """The Lagrange polynomials of these neighbours, but for their constant terms."""
    cdef double[POINTS] polynomial, x
    cdef double denominator, factor
    cdef int j, m, d, node, count = below + above + 1
    for j in range(count):
        node = cell - below + j
        x[j] = basis.nodes[node] if node >= 0 else -basis.nodes[~node]
        x[j] = (x[j] - basis.nodes[cell]) * basis.inverse_width[cell]
    for j in range(count if weight > 1e-16 else 0):
        polynomial, denominator = [1, 0, 0, 0, 0, 0, 0], 1
        for m in range(count):
            if m != j:
                denominator *= x[j] - x[m]
                for d in range(POINTS - 1, 0, -1):
                    polynomial[d] = polynomial[d - 1] - x[m] * polynomial[d]
                polynomial[0] *= -x[m]
        node, factor = cell - below + j, weight / denominator
        for d in range(1, POINTS):
            basis.to_nodes[cell, d, max(node, ~node) - basis.first[cell]] += factor * polynomial[d]


cdef vectorised hand_over(Basis basis, double* out) noexcept:
    """From the cells' moments to the nodes. The sums of the stencil at hand slide along with it."""
    cdef Py_ssize_t cell, d, first = basis.first[basis.lowest], last = basis.highest
    cdef double below = 0, above
    cdef quad zero = quad_of(0, 0, 0, 0), low = zero, high = zero, own_low, own_high
    cdef const quad* to_nodes = <const quad*>&basis.to_nodes[basis.lowest, 0, 0]
    cdef const quad* halves = <const quad*>&basis.halves[basis.lowest, 0, 0]
    cdef const int* firsts = &basis.first[0]
    cdef double* levels = &basis.level[0]
    cdef double* moments = &basis.moments[basis.lowest, 0]
    for cell in range(basis.lowest, last + 1):
        if firsts[cell] > first:
            out[0], out, first = lane(low, 0), out + 1, first + 1
            low = quad_of(lane(low, 1), lane(low, 2), lane(low, 3), lane(high, 0))
            high = quad_of(lane(high, 1), lane(high, 2), lane(high, 3), 0)
        above, levels[cell] = below + levels[cell] if cell < last else 0, 0
        own_low, own_high = below * halves[0] + above * halves[2], below * halves[1] + above * halves[3]
        for d in range(POINTS):
            own_low += moments[d] * to_nodes[2 * d]
            own_high += moments[d] * to_nodes[2 * d + 1]
        low, high, below = low + own_low, high + own_high, above
        (<quad*>moments)[0] = (<quad*>moments)[1] = zero
        moments, to_nodes, halves = moments + LANES, to_nodes + 2 * POINTS, halves + 4
    (<quad*>out)[0], (<quad*>out)[1], (<quad*>out)[2] = low, high, zero


@cython.final
cdef class Basis:
    """Collects particles with `collect_point` and `collect_box`, and hands them to the nodes with `flush`."""

    def __init__(self, nodes, edges):
        cdef int n = len(nodes), cell, above, d, half
        cdef double lean, low, high
        self.size, self.nodes, self.edges, self.top = n, nodes, edges, edges[n] ** 2
        self.inverse_width, self.level = np.zeros((2, n + 1))
        self.first = np.empty(n, dtype=np.intc)
        self.to_nodes = np.zeros((n, POINTS, LANES))
        self.moments, self.halves = np.zeros((n, LANES)), np.zeros((n, 2, LANES))
        for cell in range(n):
            self.inverse_width[cell] = 1 / (self.edges[cell + 1] - self.edges[cell])
            self.first[cell] = min(max(cell - LANES // 2, 0), n - LANES)
            # A sudden change of stencil would show in the populations. A one-sided one would amplify noise in
            # the empty tail, so there the degree falls instead.
            above, lean = n - 1 - cell, tanh(sinh((cell + 0.5) / CENTRED)**3)  # odd and flat at the mirror
            if above > 2:
                add_stencil(self, cell, 3, 3, 1 - lean)
            add_stencil(self, cell, min(4, above + 2), min(2, above), lean if above > 2 else 1)
            self.to_nodes[cell, 0, cell - self.first[cell]] = 1
            for half in range(2):
                low = self.nodes[cell] if half else self.edges[cell]
                high = self.edges[cell + 1] if half else self.nodes[cell]
                add_within(self, cell, low, high, high - low)
                for d in range(POINTS):
                    add_row(&self.halves[cell, half, 0], &self.to_nodes[cell, d, 0], LANES,
                            self.moments[cell, d])
                    self.moments[cell, d] = 0
        self.first_bucket = bucket(self.edges[1])
        self.guide = np.zeros(bucket(self.edges[n]) - self.first_bucket + 1, dtype=np.short)
        cell = 0
        for d in range(self.guide.shape[0]):
            while bucket(self.edges[cell + 1]) < self.first_bucket + d:
                cell += 1
            self.guide[d] = cell
        self.lowest, self.highest = n, -1

    cdef double cell_width(self, double kinetic) noexcept:
        """In energy, of the cell that holds this one."""
        cdef int cell = locate(self, sqrt(max(kinetic, 0)))
        return self.edges[cell + 1]**2 - self.edges[cell]**2

    cdef int place(self, double kinetic, double* offset) noexcept:
        """The cell, and the distance from its node in units of its width."""
        cdef double q = sqrt(max(kinetic, 0))  # below zero only by rounding
        cdef int cell = locate(self, q)
        offset[0] = (q - self.nodes[cell]) * self.inverse_width[cell]
        return cell

    cdef int stencil(self, double kinetic, double* weights) noexcept:
        """Fills LANES shares of one particle, and returns the node of the first."""
        cdef double offset
        cdef int cell = self.place(kinetic, &offset)
        shares_at(&self.to_nodes[cell, 0, 0], offset, weights)
        return self.first[cell]

    cdef void settle(self) noexcept:
        if self.point_count:
            settle_points(self)
        if self.box_count:
            settle_boxes(self)
        self.point_count = self.box_count = 0

    cdef int flush(self, double* out, int* start) noexcept:
        """Writes the shares of the nodes from `start` on, padded with zeros, and returns their count."""
        self.settle()
        if self.highest < 0:
            return 0
        start[0] = self.first[self.lowest]
        cdef int count = self.first[self.highest] + LANES - start[0]
        hand_over(self, out)
        self.lowest, self.highest = self.size, -1
        return count

    def shares(self, const double[::1] kinetic, numbers):
        """What each node gets of these numbers of particles, listed by energy along the last axis."""
        cdef const double[:, :] rows = np.atleast_2d(numbers)
        cdef double[:, ::1] out = np.zeros((rows.shape[0], self.size + LANES))
        cdef double weights[LANES]
        cdef int i, row, first
        for i in range(kinetic.shape[0]):
            first = self.stencil(kinetic[i], weights)
            for row in range(rows.shape[0]):
                add_row(&out[row, first], weights, LANES, rows[row, i])
        return np.asarray(out)[:, :self.size].reshape(*numbers.shape[:numbers.ndim - 1], self.size)

    def boxes(self, const double[:, :] low, const double[:, :] high, const double[:, :] numbers):
        """For each row, what the nodes get of these numbers of particles, each spread evenly in energy."""
        cdef double[:, ::1] out = np.zeros((low.shape[0], self.size + 2 * LANES))
        cdef int row, i, start
        for row in range(low.shape[0]):
            for i in range(low.shape[1]):
                if numbers[row, i]:
                    collect_box(self, low[row, i], high[row, i], numbers[row, i])
            self.settle()
            if self.highest >= 0:
                self.flush(&out[row, self.first[self.lowest]], &start)
        return np.asarray(out)[:, :self.size]

    def interpolate(self, const double[::1] kinetic, const double[:, :] values):
        """Rows of values at the nodes, at these energies."""
        cdef double[:, ::1] out = np.zeros((values.shape[0], kinetic.shape[0]))
        cdef double weights[LANES]
        cdef int i, j, row, first
        for i in range(kinetic.shape[0]):
            first = self.stencil(kinetic[i], weights)
            for row in range(values.shape[0]):
                for j in range(LANES):
                    out[row, i] += weights[j] * values[row, first + j]
        return np.asarray(out)

    def derivatives(self):
        """The first and the second by q: at each node, of each node's polynomial."""
        cdef double[:, :, ::1] out = np.zeros((2, self.size, self.size))
        cdef int cell, j, node
        for cell in range(self.size):
            for j in range(LANES):
                node = self.first[cell] + j
                out[0, cell, node] = self.to_nodes[cell, 1, j] * self.inverse_width[cell]
                out[1, cell, node] = 2 * self.to_nodes[cell, 2, j] * self.inverse_width[cell]**2
        return np.asarray(out)
