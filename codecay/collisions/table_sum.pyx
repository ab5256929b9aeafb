"""A collision term with classical products: a table contracted with two vectors, equation (11).

Its Jacobian is the same table contracted with one.
"""

import numpy as np

cimport cython
from libc.math cimport exp

from codecay.collisions.factor cimport Factor
from codecay.collisions.term cimport Conditions, Term, occupied
from codecay.numerics.simd cimport LANES, add_row, decay, prefetch, quad, quad_of, vectorised

cdef enum:
    AHEAD = 1024  # entries. Large tables wait on memory, and reading this far ahead saves a tenth to a third


cdef inline int in_quads(int length) noexcept:
    return (length + 3) // 4 * 4


cdef inline void add_rows(double* out, const double* row, Py_ssize_t length, double a, double b, double c,
                          double d) noexcept:
    cdef const quad* rows = <const quad*>row
    cdef Py_ssize_t k, n = length // 4
    for k in range(n):
        prefetch(row + AHEAD + 16 * k)  # each turn uses up two cache lines
        prefetch(row + AHEAD + 16 * k + 8)
        (<quad*>out)[k] += a * rows[k] + b * rows[n + k] + c * rows[2 * n + k] + d * rows[3 * n + k]


cdef inline void move_row(double* out, double* row, int length) noexcept:
    cdef Py_ssize_t k
    for k in range(length // 4):
        (<quad*>out)[k], (<quad*>row)[k] = (<quad*>row)[k], quad_of(0, 0, 0, 0)


cdef inline void take(double* out, Py_ssize_t stride, const double* events, Py_ssize_t count) noexcept:
    cdef double[4] sums = [0, 0, 0, 0]
    cdef Py_ssize_t j
    if stride:
        for j in range(count):
            out[j * stride] -= events[j]
        return
    for j in range((count + 3) // 4):
        (<quad*>sums)[0] += (<const quad*>events)[j]
    out[0] -= sums[0] + sums[1] + (sums[2] + sums[3])


cdef vectorised contract(Table table, const double* u, const double* v, int stride, double* out) noexcept:
    """Adds the rows times u[i] v[i * stride + j]."""
    cdef const int* tile = &table.tiles[0, 0]
    cdef const double* data = &table.data[0]
    cdef const double* w
    cdef double a
    for _ in range(table.count):
        a, w = u[tile[0]], v + tile[0] * stride + tile[1]
        add_rows(out + tile[2], data, tile[3], a * w[0], a * w[1], a * w[2], a * w[3])
        tile, data = tile + 4, data + TILE * tile[3]


cdef vectorised contract_second(Table table, double a, const double* v, int stride, double* matrix,
                                int size) noexcept:
    """Adds to column i of the matrix the rows times a v[i * stride + j]."""
    cdef const int* tile = &table.tiles[0, 0]
    cdef const double* data = &table.data[0]
    cdef const double* w
    for _ in range(table.count):
        w = v + tile[0] * stride + tile[1]
        add_rows(matrix + tile[0] * size + tile[2], data, tile[3], a * w[0], a * w[1], a * w[2], a * w[3])
        tile, data = tile + 4, data + TILE * tile[3]


cdef vectorised contract_first(Table table, double a, const double* u, int columns, double* matrix,
                               int size) noexcept:
    """Adds to column j of the matrix the rows times a u[i]."""
    cdef const int* tile = &table.tiles[0, 0]
    cdef const double* data = &table.data[0]
    cdef int j
    for _ in range(table.count):
        for j in range(min(TILE, columns - tile[1])):
            add_row(matrix + (tile[1] + j) * size + tile[2], data + j * tile[3], tile[3], a * u[tile[0]])
        tile, data = tile + 4, data + TILE * tile[3]


cdef vectorised lose(Table table, const double* u, int u_stride, const double* v, int v_stride, int by_i,
                     int by_j, double a, double* out) noexcept:
    """Takes the losses times a u[i u_stride] v[i v_stride + j], from the vector at out + i by_i + j by_j."""
    cdef Py_ssize_t i, j, columns = table.losses.shape[1]
    cdef const double* losses
    cdef double* events = &table.events[0]
    cdef double factor
    for i in range(table.losses.shape[0]):
        losses, factor = &table.losses[i, 0], a * u[i * u_stride]
        for j in range(columns):
            events[j] = factor * losses[j] * v[i * v_stride + j]
        if table.losers[0] >= 0:
            take(out + i * by_i + table.losers[0] + i * table.strides[0], by_j, events, columns)
        if table.losers[1] >= 0:
            take(out + i * by_i + table.losers[1], by_j + table.strides[1], events, columns)


cdef vectorised thermal(const double* kinetic, int count, double b, double fugacity, double sign,
                        double* out) noexcept:
    cdef int k
    for k in range(count):
        out[k] = occupied(fugacity, decay(kinetic[k] * b), sign)


cdef vectorised spread(double* out, int stride, const double* values, int length, const double* weights,
                       int rows) noexcept:
    cdef int j
    for j in range(rows):
        add_row(out + j * stride, values, length, weights[j])


@cython.final
cdef class Table:
    """The change of the slots k by an event of the points i and j, without its zeros.

    It is filled for one i after another: `add` for each j and leg, then `finish`. What the incoming legs lose
    at their own points is one number for each pair, and is kept apart.
    """

    def __init__(self, int count, int columns, offsets, widths, losers=(-1, -1), strides=(0, 0)):
        """Of `count` points i. `offsets` has the first slot of each leg, and `widths` how many it can get."""
        cdef int widest = max(widths), tiles = count * ((columns + TILE - 1) // TILE)
        self.offsets, self.losers, self.strides = np.array(offsets, dtype=np.intc), losers, strides
        self.losses, self.events = np.zeros((count * (max(losers) >= 0), columns)), np.zeros(columns + TILE)
        self.rows = np.zeros((len(offsets), columns + TILE, widest + 2 * LANES))
        self.used = np.zeros((len(offsets), columns // TILE + 1, 2), dtype=np.intc)
        # For a dense table, until `trim`.
        self.tiles = np.empty((tiles * len(offsets) + 1, 4), dtype=np.intc)
        self.data = np.empty(<long>tiles * TILE * sum([in_quads(width) for width in widths]) + 1)

    cdef void add(self, int leg, int j, const double* weights, int rows, int start, const double* values,
                  int count) noexcept:
        """To the columns from j on, with these weights. `values` is padded with zeros."""
        cdef int tile
        cdef int* used
        if not count:
            return
        spread(&self.rows[leg, j, start], self.rows.shape[2], values, in_quads(count), weights, rows)
        for tile in range(j // TILE, (j + rows - 1) // TILE + 1):
            used = &self.used[leg, tile, 0]
            used[0], used[1] = min(used[0], start) if used[1] else start, max(used[1], start + count)

    cdef void finish(self, int i) noexcept:
        cdef int leg, tile, j, start, length
        for leg in range(self.rows.shape[0]):
            for tile in range(self.used.shape[1]):
                if not self.used[leg, tile, 1]:
                    continue
                start = self.used[leg, tile, 0]
                length, self.used[leg, tile, 1] = in_quads(self.used[leg, tile, 1] - start), 0
                self.tiles[self.count, 0], self.tiles[self.count, 1] = i, TILE * tile
                self.tiles[self.count, 2], self.tiles[self.count, 3] = self.offsets[leg] + start, length
                self.count += 1
                for j in range(TILE * tile, TILE * tile + TILE):
                    move_row(&self.data[self.entries], &self.rows[leg, j, start], length)
                    self.entries += length

    cdef trim(self):
        """Gives back the room that it did not need."""
        data = self.data.base
        self.rows = self.used = self.data = None
        data.resize(self.entries + 1, refcheck=False)
        self.data = data

    @staticmethod
    def of_matrices(matrices, offsets):
        """Row [i, j] of each matrix is the change that the points i and j make. One particle has no i."""
        blocks = [matrix if matrix.ndim == 3 else matrix[None] for matrix in matrices]
        cdef Table table = Table(*blocks[0].shape[:2], offsets, [block.shape[2] for block in blocks])
        cdef double[:, ::1] rows
        cdef double one = 1
        cdef int i, leg, j, start, end
        for i in range(len(blocks[0])):
            for leg, block in enumerate(blocks):
                rows = np.zeros((block.shape[1], block.shape[2] + LANES))
                np.asarray(rows)[:, :-LANES] = block[i]
                for j in range(rows.shape[0]):
                    start, end = 0, rows.shape[1]
                    while start < end and not rows[j, start]:
                        start += 1
                    while start < end and not rows[j, end - 1]:
                        end -= 1
                    table.add(leg, j, &one, 1, start, &rows[j, start], end - start)
            table.finish(i)
        return table


@cython.final
cdef class Leg:
    """What goes into one side of a table: a species' nodes, or its thermal occupation at given energies.

    Those may have a row for each point of the other leg. With no species, the leg is the number 1.
    """

    cdef int species, count, stride
    cdef bint gridded
    cdef const double[::1] kinetic
    cdef double[::1] values

    def __init__(self, int species=-1, int nodes=0, kinetic=None):
        self.species, self.count, self.gridded = species, nodes, nodes > 0
        if kinetic is not None:
            self.kinetic, self.count = np.ravel(kinetic), kinetic.size
            self.stride = kinetic.shape[1] if kinetic.ndim > 1 and len(kinetic) > 1 else 0
        self.values = np.zeros(self.count + LANES)
        self.values[0] = 1

    cdef const double* load(self, Conditions now, double T=0) noexcept:
        """As it is; or as it would be in equilibrium at T."""
        cdef int i = self.species, k, start = now.starts[max(self.species, 0)]
        if self.gridded and T:
            thermal(&now.kinetic[start], self.count, 1 / T, exp(-now.masses[i] / T), 0, &self.values[0])
            for k in range(self.count):
                self.values[k] *= now.volumes[start + k]
        elif self.gridded:
            for k in range(self.count):
                self.values[k] = now.y[start + k] * (now.density / now.states[i])
        elif i >= 0:
            thermal(&self.kinetic[0], self.count, 1 / (T or now.temperatures[i]),
                    exp(-now.masses[i] / T) if T else now.fugacity[i], now.signs[i], &self.values[0])
        return &self.values[0]


@cython.final
cdef class TableSum(Term):
    """If `balanced`, it also gives back what it would take in equilibrium: the way back from a plasma."""

    cdef Table table
    cdef Leg first, second
    cdef bint balanced
    cdef int power
    cdef double[::1] scaled, ones

    def __init__(self, Table table, Leg first, Leg second, Factor factor, bint balanced=False,
                 bint elastic=False, int power=0):
        """The factor is multiplied by T to the `power`."""
        self.table, self.first, self.second, self.factor = table, first, second, factor
        self.balanced, self.elastic, self.power = balanced, elastic, power
        self.cost = (1 + balanced) * (table.entries + 2 * table.losses.shape[0] * table.losses.shape[1])
        self.scaled, self.ones = np.zeros(first.count + 1), np.ones(table.losses.shape[1])
        table.trim()

    cdef void add(self, Conditions now, double time, double* out) noexcept:
        cdef double T = self.temperature(now), factor = time * self.factor.at(T) * T**self.power / now.density
        cdef const double* u
        cdef const double* v
        cdef int back, i
        for back in range(1 + self.balanced if factor else 0):
            u = self.first.load(now, back * T)
            for i in range(self.scaled.shape[0]):
                self.scaled[i] = (-factor if back else factor) * u[i]
            v = self.second.load(now, back * T)
            contract(self.table, &self.scaled[0], v, self.second.stride, out)
            lose(self.table, &self.scaled[0], 1, v, self.second.stride, 0, 0, 1, out)

    cdef void add_jacobian(self, Conditions now, double time, double* matrix) noexcept:
        cdef double T = self.temperature(now), factor = time * self.factor.at(T) * T**self.power
        cdef int one = self.first.species, two = self.second.species
        cdef const double* other
        cdef double* columns
        cdef double a
        if self.first.gridded and factor:
            a, other = factor / now.states[one], self.second.load(now)
            columns = matrix + now.starts[one] * now.size
            contract_second(self.table, a, other, self.second.stride, columns, now.size)
            lose(self.table, &self.ones[0], 0, other, self.second.stride, now.size, 0, a, columns)
        if self.second.gridded and factor:
            a, other = factor / now.states[two], self.first.load(now)
            columns = matrix + now.starts[two] * now.size
            contract_first(self.table, a, other, self.second.count, columns, now.size)
            lose(self.table, other, 1, &self.ones[0], 0, 0, now.size, a, columns)
