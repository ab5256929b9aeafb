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
from libc.string cimport memset

from codecay.numerics.simd cimport LANES, add_row, vectorised

cdef double CENTRED = 10  # cells over which the stencil comes to lean, from a centred one at the mirror


cdef inline int locate(Basis basis, double q, int cell) noexcept:
    while cell > 0 and q < basis.edges[cell]:
        cell -= 1
    while cell < basis.size - 1 and q > basis.edges[cell + 1]:
        cell += 1
    return cell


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


cdef void add_stencil(Basis basis, int cell, int below, int above, double weight) noexcept:
    """The Lagrange polynomials of these neighbours, but for their constant terms."""
    cdef double[POINTS] polynomial, x
    cdef double inverse
    cdef int j, m, d, node, count = below + above + 1
    for j in range(count):
        node = cell - below + j
        x[j] = basis.nodes[node] if node >= 0 else -basis.nodes[~node]
        x[j] = (x[j] - basis.nodes[cell]) * basis.inverse_width[cell]
    for j in range(count if weight > 1e-16 else 0):
        for d in range(POINTS):
            polynomial[d] = weight * (d == 0)
        for m in range(count):
            inverse = 1 / (x[j] - x[m])
            for d in range(POINTS - 1 if m != j else -1, -1, -1):
                polynomial[d] = ((polynomial[d - 1] if d else 0) - x[m] * polynomial[d]) * inverse
        node = cell - below + j
        for d in range(1, POINTS):
            basis.to_nodes[cell, d, max(node, ~node) - basis.first[cell]] += polynomial[d]


cdef vectorised hand_over(Basis basis, double* out) noexcept:
    cdef double level = 0, moment
    cdef double shares[LANES]
    cdef const double* to_nodes
    cdef int cell, d, j
    for cell in range(basis.lowest, basis.highest + 1):
        level = level + basis.level[cell] if cell < basis.highest else 0
        basis.level[cell] = 0
        to_nodes = &basis.to_nodes[cell, 0, 0]
        for j in range(LANES):
            shares[j] = 0
        for d in range(POINTS):
            moment = basis.moments[cell, d] + level * basis.whole[cell, d]
            basis.moments[cell, d] = 0
            for j in range(LANES):
                shares[j] += moment * to_nodes[d * LANES + j]
        add_row(out + basis.first[cell] - basis.first[basis.lowest], shares, LANES, 1)


@cython.final
cdef class Basis:
    """Collects particles with `add_point` and `add_box`, and hands them to the nodes with `flush`."""

    def __init__(self, nodes, edges):
        cdef int n = len(nodes), cell, above
        cdef double lean
        self.size, self.nodes, self.edges, self.top = n, nodes, edges, edges[n] ** 2
        self.inverse_width, self.level = np.zeros((2, n + 1))
        self.first = np.empty(n, dtype=np.intc)
        self.to_nodes = np.zeros((n, POINTS, LANES))
        self.whole, self.moments = np.zeros((2, n, POINTS))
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
            add_within(self, cell, self.edges[cell], self.edges[cell + 1], 1 / self.inverse_width[cell])
        self.whole, self.moments = self.moments, self.whole
        self.lowest, self.highest = n, -1

    cdef double cell_width(self, double kinetic) noexcept:
        """In energy, of the cell that holds this one."""
        cdef int cell = locate(self, sqrt(max(kinetic, 0)), self.hint_low)
        return self.edges[cell + 1]**2 - self.edges[cell]**2

    cdef int place(self, double kinetic, double* offset) noexcept:
        """The cell, and the distance from its node in units of its width."""
        cdef double q = sqrt(max(kinetic, 0))  # below zero only by rounding
        self.hint_low = locate(self, q, self.hint_low)
        offset[0] = (q - self.nodes[self.hint_low]) * self.inverse_width[self.hint_low]
        return self.hint_low

    cdef int stencil(self, double kinetic, double* weights) noexcept:
        """Fills LANES shares of one particle, and returns the node of the first."""
        cdef double offset
        cdef int cell = self.place(kinetic, &offset)
        shares_at(&self.to_nodes[cell, 0, 0], offset, weights)
        return self.first[cell]

    cdef void add_point(self, double kinetic, double weight) noexcept:
        cdef double offset
        cdef int cell = self.place(kinetic, &offset)
        add_powers(&self.moments[cell, 0], offset, weight)
        self.lowest, self.highest = min(self.lowest, cell), max(self.highest, cell)

    cdef void add_box(self, double low, double high, double weight) noexcept:
        """Particles spread evenly in energy. The cells that it covers whole cost nothing until `flush`."""
        low, high = sqrt(max(low, 1e-200)), sqrt(max(high, 1e-200))
        cdef int start = locate(self, low, self.hint_low), end = locate(self, high, self.hint_high)
        self.hint_low, self.hint_high = start, end
        if start >= end:
            end = start
            add_within(self, start, low, high, weight / (high + low))
        else:
            weight /= (high - low) * (high + low)
            add_within(self, start, low, self.edges[start + 1], weight * (self.edges[start + 1] - low))
            add_within(self, end, self.edges[end], high, weight * (high - self.edges[end]))
            if end > start + 1:
                self.level[start + 1] += weight
                self.level[end] -= weight
        self.lowest, self.highest = min(self.lowest, start), max(self.highest, end)

    cdef int flush(self, double* out, int* start) noexcept:
        """Writes the shares of the nodes from `start` on, padded with zeros, and returns their count."""
        if self.highest < 0:
            return 0
        start[0] = self.first[self.lowest]
        cdef int count = self.first[self.highest] + LANES - start[0]
        memset(out, 0, (count + LANES) * sizeof(double))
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
                    self.add_box(low[row, i], high[row, i], numbers[row, i])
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
