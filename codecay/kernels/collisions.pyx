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
    """

    cdef void add(self, const Background* now, const double* y, const double* equilibrium,
                  double* out) noexcept:
        pass

    cdef void add_jacobian(self, const Background* now, const double* y, double* matrix, int size) noexcept:
        pass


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


cdef vectorised contract(const int* tiles, int count, const double* data, const double* u, const double* v,
                         double* out) noexcept:
    cdef int _tile, length
    cdef double a, b, c, d
    cdef double* target
    for _tile in range(count):
        a, b = u[tiles[0]] * v[tiles[1]], u[tiles[0]] * v[tiles[1] + 1]
        c, d = u[tiles[0]] * v[tiles[1] + 2], u[tiles[0]] * v[tiles[1] + 3]
        target, length = out + tiles[2], tiles[3]
        add_rows(target, data, length, a, b, c, d)
        tiles, data = tiles + 4, data + TILE * length


cdef vectorised contract_once(const int* tiles, int count, const double* data, const double* u,
                              const double* v, const double* du, double dv, double* by_u, double* by_v,
                              int columns, int size) noexcept:
    """du and dv are the derivatives of u and v by the populations; `by_v` is NULL if v has none."""
    cdef int _tile, j, length
    cdef double a
    cdef const double* w
    for _tile in range(count):
        a, w, length = du[tiles[0]], v + tiles[1], tiles[3]
        add_rows(by_u + tiles[0] * size + tiles[2], data, length, a * w[0], a * w[1], a * w[2], a * w[3])
        if by_v != NULL:
            for j in range(min(TILE, columns - tiles[1])):
                add_row(by_v + (tiles[1] + j) * size + tiles[2], data + j * length, length, u[tiles[0]] * dv)
        tiles, data = tiles + 4, data + TILE * length


cdef vectorised drain(const double* rates, int rows, int columns, const double* u, const double* v,
                      double* per_u, double* per_v) noexcept:
    """The loss rate of one particle of each node, on both sides. `rates` is followed by its transpose."""
    cdef int i, wide = padded(columns), tall = padded(rows)
    for i in range(wide):
        per_v[i] = 0
    for i in range(tall):
        per_u[i] = 0
    for i in range(rows):
        add_row(per_v, rates + i * wide, wide, u[i])
    for i in range(columns):
        add_row(per_u, rates + rows * wide + i * tall, tall, v[i])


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
    """Events at the rate u[i] v[j], where u are the populations from `first` on.

    v are the populations from `second` on. If that is negative, the partner is in the plasma: column j is
    its effect at 1 / T = betas[j], less a factor exp(-barriers[i] / T), and v interpolates. A decay has one
    column and no barrier. `rates` takes the incoming particles from their nodes, and with `balanced` gives
    back what it would take in equilibrium.
    """

    cdef int first, second, rows, columns
    cdef double strength
    cdef list gains
    cdef bint drains, balanced
    cdef const double[::1] rates, betas, barriers
    cdef double[::1] u, du, v, per_u, per_v

    def __init__(self, int first, int second, shape, double strength, gains, rates=None, bint balanced=False,
                 bint elastic=False, betas=None, barriers=None):
        self.first, self.second, self.strength = first, second, strength
        self.rows, self.columns = shape
        self.gains, self.balanced, self.elastic = list(gains), balanced, elastic
        self.betas, self.barriers = betas, barriers
        self.drains = rates is not None
        if self.drains:
            both = np.zeros((2, padded(self.rows) * padded(self.columns)))
            both[0].reshape(-1, padded(self.columns))[:self.rows, :self.columns] = rates
            both[1].reshape(-1, padded(self.rows))[:self.columns, :self.rows] = rates.T
            self.rates = np.concatenate([both[0, :self.rows * padded(self.columns)], both[1]])
        self.u, self.du, self.v, self.per_u, self.per_v = np.zeros((5, max(shape) + LANES))

    cdef void load(self, const Background* now, const double* y) noexcept:
        cdef int i, j, m
        for i in range(self.rows):
            self.du[i] = self.strength / now.H
            if self.barriers is not None:
                self.du[i] *= exp(-self.barriers[i] / now.T)
            self.u[i] = self.du[i] * y[self.first + i]
        for j in range(self.columns):
            if self.second >= 0:
                self.v[j] = y[self.second + j] * now.density
                continue
            self.v[j] = 1
            for m in range(self.columns):
                if m != j:
                    self.v[j] *= (1 / now.T - self.betas[m]) / (self.betas[j] - self.betas[m])

    cdef void lose(self, double sign, double* out) noexcept:
        cdef int i
        drain(&self.rates[0], self.rows, self.columns, &self.u[0], &self.v[0], &self.per_u[0], &self.per_v[0])
        for i in range(self.rows):
            out[self.first + i] -= sign * self.u[i] * self.per_u[i]
        if self.second >= 0:
            for i in range(self.columns):
                out[self.second + i] -= sign * self.v[i] * self.per_v[i]

    cdef void add(self, const Background* now, const double* y, const double* equilibrium,
                  double* out) noexcept:
        cdef Gain gain
        self.load(now, y)
        for gain in self.gains:
            contract(&gain.tiles[0, 0], gain.count, &gain.data[0], &self.u[0], &self.v[0], out)
        if self.drains:
            self.lose(1, out)
        if self.balanced:
            self.load(now, equilibrium)
            self.lose(-1, out)

    cdef void add_jacobian(self, const Background* now, const double* y, double* matrix, int size) noexcept:
        cdef Gain gain
        cdef int i, j, a, b, wide = padded(self.columns)
        self.load(now, y)
        for gain in self.gains:
            contract_once(&gain.tiles[0, 0], gain.count, &gain.data[0], &self.u[0], &self.v[0], &self.du[0],
                          now.density, matrix + self.first * size,
                          matrix + self.second * size if self.second >= 0 else NULL, self.columns, size)
        if not self.drains:
            return
        drain(&self.rates[0], self.rows, self.columns, &self.u[0], &self.v[0], &self.per_u[0], &self.per_v[0])
        for i in range(self.rows):
            a = self.first + i
            matrix[a * size + a] -= self.du[i] * self.per_u[i]
            for j in range(self.columns if self.second >= 0 else 0):
                b = self.second + j
                matrix[b * size + a] -= self.u[i] * self.rates[i * wide + j] * now.density
                matrix[a * size + b] -= self.du[i] * self.rates[i * wide + j] * self.v[j]
        for j in range(self.columns if self.second >= 0 else 0):
            b = self.second + j
            matrix[b * size + b] -= now.density * self.per_v[j]

    def evaluate(self, const double[::1] y, const double[::1] equilibrium, double T):
        """This term's change of the densities y per unit of time."""
        cdef Background now = Background(T=T, density=1, rho=1, H=1)
        cdef double[::1] out = np.zeros(y.shape[0] + LANES)
        self.add(&now, &y[0], &equilibrium[0], &out[0])
        return np.asarray(out)[:y.shape[0]]
