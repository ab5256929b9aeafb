"""Collision sums: tables contracted with two vectors of populations, and their Jacobians, with one."""

import numpy as np

cimport cython
from libc.math cimport exp

from codecay.kernels.physics cimport Background, vectorised

cdef enum:
    TILE = 4   # rows that are summed at once, so that the result goes through memory less often
    LANES = 8  # tiles are padded to whole vectors

PADDING = LANES  # a term may add zeros to this many entries past the end of its result


cdef class Term:
    """A part of the collision integral. A new kind of collision is a new subclass.

    `add` adds its change of the populations y per unit of ln a; `add_jacobian` adds the derivative of that
    by y, at fixed T and H, to a matrix stored by columns. An elastic term changes no species' number.
    `entries` is the size of its tables, and so measures its cost.
    """

    def slow_down(self, times, factors):
        """Have the equations divide this term by these factors, at these values of ln a."""
        self.times, self.ln_slowing, self.knots = np.array(times), np.log(factors), len(times)

    cdef double slowing(self, double t) noexcept:
        cdef int k = 0
        while k < self.knots and self.times[k] < t:
            k += 1
        if k == 0 or k == self.knots:
            return exp(self.ln_slowing[max(k - 1, 0)]) if self.knots else 1
        cdef double part = (self.times[k] - t) / (self.times[k] - self.times[k - 1])
        return exp(part * self.ln_slowing[k - 1] + (1 - part) * self.ln_slowing[k])

    cdef void add(self, const Background* now, const double* y, const double* equilibrium,
                  double* out) noexcept:
        pass

    cdef void add_jacobian(self, const Background* now, const double* y, double* matrix, int size) noexcept:
        pass

    def evaluate(self, const double[::1] y, const double[::1] equilibrium, double T):
        """This term's change of the densities y, per unit of time."""
        cdef Background now = Background(T=T, density=1, rho=1, H=1)
        cdef double[::1] out = np.zeros(y.shape[0] + LANES)
        self.add(&now, &y[0], &equilibrium[0], &out[0])
        return np.asarray(out)[:y.shape[0]]


cdef inline void add_row(double* out, const double* row, int length, double a) noexcept:
    cdef double block[LANES]  # read whole before it is written, so that the compiler need not fear an overlap
    cdef int _vector, k
    for _vector in range(length // LANES):
        for k in range(LANES):
            block[k] = out[k] + a * row[k]
        for k in range(LANES):
            out[k] = block[k]
        out, row = out + LANES, row + LANES


cdef inline void add_rows(double* out, const double* row, Py_ssize_t length, double a, double b, double c,
                          double d) noexcept:
    cdef double block[LANES]
    cdef Py_ssize_t _vector, k
    for _vector in range(length // LANES):
        for k in range(LANES):
            block[k] = out[k] + (
                a * row[k] + b * row[length + k] + c * row[2 * length + k] + d * row[3 * length + k])
        for k in range(LANES):
            out[k] = block[k]
        out, row = out + LANES, row + LANES


cdef vectorised contract(Gain gain, const double* u, const double* v, int stride, double* out) noexcept:
    """Adds the rows times u[i] v[i * stride + j]."""
    cdef const int* tile = &gain.tiles[0, 0]
    cdef const double* data = &gain.data[0]
    cdef const double* w
    cdef double a
    for _ in range(gain.count):
        a, w = u[tile[0]], v + tile[0] * stride + tile[1]
        add_rows(out + tile[2], data, tile[3], a * w[0], a * w[1], a * w[2], a * w[3])
        tile, data = tile + 4, data + TILE * tile[3]


cdef vectorised contract_second(Gain gain, double a, const double* v, int stride, double* matrix,
                                int size) noexcept:
    """Adds to column i of the matrix the rows times a v[i * stride + j]."""
    cdef const int* tile = &gain.tiles[0, 0]
    cdef const double* data = &gain.data[0]
    cdef const double* w
    for _ in range(gain.count):
        w = v + tile[0] * stride + tile[1]
        add_rows(matrix + tile[0] * size + tile[2], data, tile[3], a * w[0], a * w[1], a * w[2], a * w[3])
        tile, data = tile + 4, data + TILE * tile[3]


cdef vectorised contract_first(Gain gain, double a, const double* u, int columns, double* matrix,
                               int size) noexcept:
    """Adds to column j of the matrix the rows times a u[i]."""
    cdef const int* tile = &gain.tiles[0, 0]
    cdef const double* data = &gain.data[0]
    cdef int j
    for _ in range(gain.count):
        for j in range(min(TILE, columns - tile[1])):
            add_row(matrix + (tile[1] + j) * size + tile[2], data + j * tile[3], tile[3], a * u[tile[0]])
        tile, data = tile + 4, data + TILE * tile[3]


cdef vectorised combine(const double[:, ::1] rows, const double* weights, double* out) noexcept:
    """The weighted sum of padded rows."""
    cdef int i
    for i in range(rows.shape[1]):
        out[i] = 0
    for i in range(rows.shape[0]):
        add_row(out, &rows[i, 0], rows.shape[1], weights[i])


cdef object widened(matrix):
    result = np.zeros((matrix.shape[0], padded(matrix.shape[1])))
    result[:, :matrix.shape[1]] = matrix
    return result


cdef inline int padded(int length) noexcept:
    return (length + LANES - 1) // LANES * LANES


@cython.final
cdef class Gain:
    """rows[i, j, k], for the nodes k of one species, which start at `offset`; without its zeros."""

    cdef int[:, ::1] tiles  # i, first j, first k, length
    cdef double[::1] data
    cdef readonly long entries
    cdef int count

    def __init__(self, const double[:, :, :] rows, int offset):
        cdef int i, j, k, first, low, high, length, tile, size = rows.shape[2], columns = rows.shape[1]
        cdef double* target
        self.tiles = np.empty((rows.shape[0] * (columns // TILE + 1), 4), dtype=np.intc)
        for i in range(rows.shape[0]):
            for first in range(0, columns, TILE):
                low, high = size, 0
                for j in range(first, min(first + TILE, columns)):
                    k = 0
                    while k < low and rows[i, j, k] == 0:
                        k += 1
                    low, k = k, size
                    while k > max(high, low) and rows[i, j, k - 1] == 0:
                        k -= 1
                    high = k if k > low else high
                if low < high:
                    length = padded(high - low)
                    self.tiles[self.count, 0], self.tiles[self.count, 1] = i, first
                    self.tiles[self.count, 2], self.tiles[self.count, 3] = offset + low, length
                    self.count += 1
                    self.entries += TILE * length
        data = np.zeros(self.entries + 2 * LANES)
        self.data = data[-data.ctypes.data // 8 % LANES:]  # aligned with the cache lines
        target = &self.data[0]
        for tile in range(self.count):
            i, first = self.tiles[tile, 0], self.tiles[tile, 1]
            low, length = self.tiles[tile, 2] - offset, self.tiles[tile, 3]
            for j in range(min(TILE, columns - first)):
                for k in range(min(length, size - low)):
                    target[j * length + k] = rows[i, first + j, low + k]
            target += TILE * length


@cython.final
cdef class PairTerm(Term):
    """Collisions of two tracked particles, whose nodes start at `first` and `second`.

    `rates` takes the incoming particles from their nodes, unless the gains do that already. With `balanced`
    it also gives back what it would take in equilibrium.
    """

    cdef int first, second, rows, columns
    cdef double strength
    cdef list gains
    cdef bint drains, balanced
    cdef const double[:, ::1] by_row, by_column
    cdef double[::1] v, per_u, per_v

    def __init__(self, int first, int second, double strength, gains, rates, bint drains, bint balanced,
                 bint elastic):
        self.first, self.second, self.strength, self.gains = first, second, strength, list(gains)
        self.drains, self.balanced, self.elastic = drains, balanced, elastic
        self.rows, self.columns = rates.shape
        self.entries = sum([gain.entries for gain in self.gains]) + rates.size
        self.by_row, self.by_column = widened(rates), widened(rates.T)
        self.v, self.per_u, self.per_v = np.zeros((3, max(rates.shape) + LANES))

    cdef double load(self, const Background* now, const double* y) noexcept:
        """Fills v with the partners' rates, and per_u and per_v with one particle's loss on either side."""
        cdef double factor = self.strength * now.density / now.H
        cdef int j
        for j in range(self.columns):
            self.v[j] = factor * y[self.second + j]
        if self.drains:
            combine(self.by_column, &self.v[0], &self.per_u[0])
            combine(self.by_row, y + self.first, &self.per_v[0])
        return factor

    cdef void drain(self, double sign, const double* y, double* out) noexcept:
        cdef int i
        for i in range(self.rows):
            out[self.first + i] -= sign * y[self.first + i] * self.per_u[i]
        for i in range(self.columns):
            out[self.second + i] -= sign * self.v[i] * self.per_v[i]

    cdef void add(self, const Background* now, const double* y, const double* equilibrium,
                  double* out) noexcept:
        self.load(now, y)
        for gain in self.gains:
            contract(gain, y + self.first, &self.v[0], 0, out)
        if self.drains:
            self.drain(1, y, out)
        if self.balanced:
            self.load(now, equilibrium)
            self.drain(-1, equilibrium, out)

    cdef void add_jacobian(self, const Background* now, const double* y, double* matrix, int size) noexcept:
        cdef double factor = self.load(now, y)
        cdef int i, j, a, b
        for gain in self.gains:
            contract_second(gain, 1, &self.v[0], 0, matrix + self.first * size, size)
            contract_first(gain, factor, y + self.first, self.columns, matrix + self.second * size, size)
        if not self.drains:
            return
        for i in range(self.rows):
            a = self.first + i
            matrix[a * size + a] -= self.per_u[i]
            for j in range(self.columns):
                b = self.second + j
                matrix[b * size + a] -= factor * y[a] * self.by_row[i, j]
                matrix[a * size + b] -= self.by_row[i, j] * self.v[j]
        for j in range(self.columns):
            b = self.second + j
            matrix[b * size + b] -= factor * self.per_v[j]


@cython.final
cdef class PlasmaTerm(Term):
    """Collisions of a tracked particle at node i with the plasma's, whose energies are energies[i, j].

    A decay is the case of one partner of no energy. The other arguments are those of a PairTerm.
    """

    cdef int first
    cdef double strength, T
    cdef list gains
    cdef bint drains, balanced
    cdef const double[:, ::1] rates, energies
    cdef double[:, ::1] v
    cdef double[::1] u, losses

    def __init__(self, int first, energies, double strength, gains, rates, bint drains, bint balanced,
                 bint elastic):
        self.first, self.energies, self.strength, self.gains = first, energies, strength, list(gains)
        self.rates, self.drains, self.balanced, self.elastic = rates, drains, balanced, elastic
        self.entries = sum([gain.entries for gain in self.gains]) + rates.size
        self.v = widened(energies)
        self.u, self.losses = np.zeros((2, len(rates)))

    cdef double load(self, const Background* now) noexcept:
        cdef int i, j
        if now.T != self.T:
            self.T = now.T
            for i in range(self.rates.shape[0]):
                self.losses[i] = 0
                for j in range(self.rates.shape[1]):
                    self.v[i, j] = exp(-self.energies[i, j] / now.T)
                    self.losses[i] += self.rates[i, j] * self.v[i, j]
        return self.strength / now.H

    cdef void add(self, const Background* now, const double* y, const double* equilibrium,
                  double* out) noexcept:
        cdef double factor = self.load(now)
        cdef int i, k
        for i in range(self.rates.shape[0]):
            k = self.first + i
            self.u[i] = factor * y[k]
            out[k] -= factor * self.losses[i] * (self.drains * y[k] - self.balanced * equilibrium[k])
        for gain in self.gains:
            contract(gain, &self.u[0], &self.v[0, 0], self.v.shape[1], out)

    cdef void add_jacobian(self, const Background* now, const double* y, double* matrix, int size) noexcept:
        cdef double factor = self.load(now)
        cdef int i
        for gain in self.gains:
            contract_second(gain, factor, &self.v[0, 0], self.v.shape[1], matrix + self.first * size, size)
        for i in range(self.rates.shape[0]):
            matrix[(self.first + i) * (size + 1)] -= self.drains * factor * self.losses[i]
