"""Sharing a particle of any kinetic energy among the nodes of a grid, so that its moments are kept.

Each node has a cell. A particle in it is shared by the Lagrange polynomials, in q = sqrt(kinetic energy), of
the nodes around that node. They reproduce 1 and q^2, which conserves number and energy. The stencil is
centred, with mirror images below q = 0, so a small kick becomes the central difference of a Fokker-Planck
term, however small it is.
"""

import numpy as np

cimport cython
from libc.math cimport sqrt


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


@cython.final
cdef class Basis:
    """Collects particles with `add_point` and `add_box`, and hands them to the nodes with `flush`."""

    def __init__(self, nodes, edges):
        cdef int n = len(nodes), cell, node, j, m, d, reach
        cdef double polynomial[POINTS]
        cdef double x[POINTS]
        self.size, self.nodes, self.edges, self.top = n, nodes, edges, edges[n] ** 2
        self.inverse_width = 1 / np.diff(edges)
        self.first = np.clip(np.arange(n) - POINTS // 2, 0, n - POINTS).astype(np.intc)
        self.to_nodes = np.zeros((n, POINTS, POINTS))
        self.whole, self.moments = np.zeros((2, n, POINTS))
        self.level = np.zeros(n + 1)
        for cell in range(n):
            # A one-sided stencil would amplify noise in the empty tail, so there the degree falls instead.
            reach = min(POINTS // 2, n - 1 - cell)
            stencil = range(cell - max(reach, 2), cell + reach + 1)
            for j, node in enumerate(stencil):
                x[j] = self.nodes[node] if node >= 0 else -self.nodes[~node]
                x[j] = (x[j] - self.nodes[cell]) * self.inverse_width[cell]
            for j, node in enumerate(stencil):
                for d in range(POINTS):
                    polynomial[d] = d == 0
                for m in range(len(stencil)):
                    for d in range(POINTS - 1 if m != j else -1, -1, -1):
                        polynomial[d] = (polynomial[d - 1] if d else 0) - x[m] * polynomial[d]
                        polynomial[d] /= x[j] - x[m]
                m = max(node, ~node) - self.first[cell]
                for d in range(1, POINTS):
                    self.to_nodes[cell, d, m] += polynomial[d]
            self.to_nodes[cell, 0, cell - self.first[cell]] = 1
            add_within(self, cell, self.edges[cell], self.edges[cell + 1], 1 / self.inverse_width[cell])
        self.whole, self.moments = self.moments, self.whole
        self.lowest, self.highest = n, -1

    cdef double cell_width(self, double kinetic) noexcept:
        """In energy, of the cell that holds this one."""
        cdef int cell = locate(self, sqrt(max(kinetic, 0)), self.hint_low)
        return self.edges[cell + 1]**2 - self.edges[cell]**2

    cdef void add_point(self, double kinetic, double weight) noexcept:
        cdef double q = sqrt(max(kinetic, 0))  # below zero only by rounding
        cdef int cell = locate(self, q, self.hint_low), d
        cdef double a = (q - self.nodes[cell]) * self.inverse_width[cell]
        for d in range(POINTS):
            self.moments[cell, d] += weight
            weight *= a
        self.hint_low = cell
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

    cdef void flush(self, double* out) noexcept:
        cdef double level = 0, moment
        cdef double shares[POINTS]
        cdef const double* to_nodes
        cdef int cell, d, j
        for cell in range(self.lowest, self.highest + 1):
            level = level + self.level[cell] if cell < self.highest else 0
            self.level[cell] = 0
            to_nodes = &self.to_nodes[cell, 0, 0]
            for j in range(POINTS):
                shares[j] = 0
            for d in range(POINTS):
                moment = self.moments[cell, d] + level * self.whole[cell, d]
                self.moments[cell, d] = 0
                for j in range(POINTS):
                    shares[j] += moment * to_nodes[d * POINTS + j]
            for j in range(POINTS):
                out[self.first[cell] + j] += shares[j]
        self.lowest, self.highest = self.size, -1

    def shares(self, kinetic, numbers):
        """What each node gets of these numbers of particles at these energies, summed over the last axis."""
        kinetic, numbers = np.broadcast_arrays(kinetic, numbers)
        result = np.zeros((*kinetic.shape[:kinetic.ndim - 1], self.size))
        cdef double[:, ::1] out = result.reshape(-1, self.size)
        cdef const double[:, :] energies = np.array(kinetic, dtype=float).reshape(out.shape[0], -1)
        cdef const double[:, :] weights = np.array(numbers, dtype=float).reshape(out.shape[0], -1)
        cdef Py_ssize_t row, i
        for row in range(out.shape[0]):
            for i in range(energies.shape[1]):
                self.add_point(energies[row, i], weights[row, i])
            self.flush(&out[row, 0])
        return result
