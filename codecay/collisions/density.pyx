"""f between the nodes of a grid, and what follows from it: redshift, and the move to another grid.

What is interpolated is the ratio of f to a reference. At a node, that is its population over its capacity,
which is the population of the reference.
"""

import numpy as np

cimport cython
from libc.math cimport M_PI, exp, fabs, sqrt

from codecay.numerics.basis cimport Basis
from codecay.numerics.simd cimport LANES, add_row

from codecay.numerics.quadrature import gauss

cdef enum:
    ORDER = 5  # in a cell: exact for a polynomial of the stencil times a cold gas's measure

cdef double[2][ORDER] RULE = gauss(ORDER)
cdef double[ORDER + 1] PLACES  # in a cell, where a flux is taken
cdef double[ORDER + 1][ORDER] DIVERGENCE  # from its values there to its change at each Gauss point

_places, _powers = (1 + np.polynomial.chebyshev.chebpts2(ORDER + 1)) / 2, np.arange(ORDER + 1.0)[:, None]
PLACES = _places
DIVERGENCE = np.linalg.solve(_places**_powers, _powers * gauss(ORDER)[0] ** (_powers - 1) * gauss(ORDER)[1])


@cython.final
cdef class Density:
    """The reference is exp(-depths) at the nodes."""

    cdef Basis basis
    cdef double mass
    cdef const double[::1] depths
    cdef double[::1] capacity
    cdef readonly object capacities

    def __init__(self, Basis basis, double mass, depths):
        cdef double shares[LANES]
        cdef double q, width, value
        cdef int cell, k, first
        self.basis, self.mass, self.depths, self.capacity = basis, mass, depths, np.zeros(basis.size + LANES)
        for cell in range(basis.size):
            width = basis.edges[cell + 1] - basis.edges[cell]
            for k in range(ORDER):
                q = basis.edges[cell] + width * RULE[0][k]
                value = self.at(q * q, shares, &first) * self.measure(q) * width * RULE[1][k]
                add_row(&self.capacity[first], shares, LANES, value)
        self.capacities = np.asarray(self.capacity)[:basis.size]

    cdef inline double measure(self, double q) noexcept:
        """d^3p / (2 pi)^3, over dq."""
        return q * q * sqrt(q * q + 2 * self.mass) * (q * q + self.mass) / M_PI**2

    cdef inline double at(self, double kinetic, double* shares, int* first) noexcept:
        """The reference; and the stencil there."""
        cdef double depth = 0
        cdef int j
        first[0] = self.basis.stencil(min(kinetic, self.basis.top), shares)
        for j in range(LANES):
            depth += shares[j] * self.depths[first[0] + j]
        return exp(-depth)

    def reference(self, energies):
        result = np.array(energies, dtype=float, order="C")
        cdef double[::1] flat = result.reshape(-1)
        cdef double shares[LANES]
        cdef int i, first
        for i in range(flat.shape[0]):
            flat[i] = self.at(flat[i], shares, &first)
        return result

    def moved(self, const double[:, :] populations, Basis other):
        """Rows of populations, on another grid. What lies above its top goes there."""
        cdef double[:, ::1] out = np.zeros((populations.shape[0], other.size + LANES))
        cdef double[LANES] shares, targets
        cdef double low = 0, high, q, weight, ratio
        cdef int cell = 0, theirs = 0, k, j, row, first, target
        while cell < self.basis.size:
            high = self.basis.edges[cell + 1]
            if theirs < other.size and other.edges[theirs + 1] < high:
                high, theirs = other.edges[theirs + 1], theirs + 1
            else:
                cell += 1
            for k in range(ORDER):
                q = low + (high - low) * RULE[0][k]
                weight = self.at(q * q, shares, &first) * self.measure(q) * (high - low) * RULE[1][k]
                target = other.stencil(min(q * q, other.top), targets)
                for j in range(LANES):
                    shares[j] /= self.capacity[first + j]
                for row in range(out.shape[0]):
                    ratio = 0
                    for j in range(LANES):
                        ratio += shares[j] * populations[row, first + j]
                    add_row(&out[row, target], targets, LANES, weight * ratio)
            low = high
        return np.asarray(out)[:, :other.size]

    def redshift(self, const double[::1] damping):
        """Row j is the change, in a unit of ln a, that a particle of node j makes: the left of equation (1).

        It is the divergence of the flux p^3 f / (2 pi^2), taken at each edge from the cell above. What
        alternates from node to node is also damped, at these rates, in a way that changes no moment.
        """
        cdef Basis basis = self.basis
        cdef double[:, ::1] out = np.zeros((basis.size, basis.size + LANES))
        cdef double[ORDER][LANES] tests
        cdef double[LANES] shares, change
        cdef double q, width, flux
        cdef int cell, k, place, j, first
        for cell in range(basis.size):
            width = basis.edges[cell + 1] - basis.edges[cell]
            for k in range(ORDER):
                basis.stencil((basis.edges[cell] + width * RULE[0][k])**2, tests[k])
            for place in range(ORDER + (cell < basis.size - 1)):
                q = basis.edges[cell] + width * (PLACES[place] + 1e-12)
                flux = self.at(q * q, shares, &first) * (q * sqrt(q * q + 2 * self.mass))**3 / (2 * M_PI**2)
                change = [0, 0, 0, 0, 0, 0, 0, 0]
                for k in range(ORDER):
                    add_row(change, tests[k], LANES, flux * DIVERGENCE[place][k])
                for j in range(LANES):
                    shares[j] /= self.capacity[first + j]
                    add_row(&out[first + j, basis.first[cell]], change, LANES, shares[j])
        for first in range(basis.size - LANES + 1):
            self.damp(first, damping[first + LANES // 2 - 1], out)
        return np.asarray(out)[:, :basis.size]

    cdef void damp(self, int first, double rate, double[:, ::1] out) noexcept:
        """Along the divided difference of the nodes from `first` on, which vanishes on the polynomials."""
        cdef const double* q = &self.basis.nodes[first]
        cdef double difference[LANES]
        cdef double total = 0
        cdef int j, k
        for j in range(LANES):
            difference[j] = 1
            for k in range(LANES):
                if k != j:
                    difference[j] *= q[LANES - 1] / (q[j] - q[k])
            total += difference[j]**2 / fabs(self.capacity[first + j])
        for j in range(LANES):
            add_row(&out[first + j, first], difference, LANES,
                    -rate * difference[j] / (fabs(self.capacity[first + j]) * total))
