"""One leg of a list of events: its f at their energies, and where the particles that they move go."""

import numpy as np

cimport cython
from libc.string cimport memset

from codecay.collisions.term cimport Conditions, excess, occupied
from codecay.numerics.basis cimport POINTS, Basis
from codecay.numerics.simd cimport LANES, add_row, decay, quad, vectorised

cdef double MOST_STIMULATION = 3


cdef vectorised expand(Points points) noexcept:
    """Each cell's polynomial. Its last lane, which no power needs, has the least 1 / (1 + f) of bosons."""
    cdef Py_ssize_t cell, d
    cdef const quad* row
    cdef const quad* to_nodes = <const quad*>&points.basis.to_nodes[0, 0, 0]
    cdef quad sums
    for cell in range(points.size):
        row = <const quad*>(points.smooth + points.basis.first[cell])
        for d in range(POINTS):
            sums = to_nodes[2 * (cell * POINTS + d)] * row[0] + to_nodes[2 * (cell * POINTS + d) + 1] * row[1]
            points.series[cell, d] = (
                (<double*>&sums)[0] + (<double*>&sums)[1] + ((<double*>&sums)[2] + (<double*>&sums)[3]))
        if points.stimulated:
            points.series[cell, POINTS] = 1 / (MOST_STIMULATION * points.at_nodes[cell])


cdef vectorised between_nodes(Points points, Py_ssize_t first, Py_ssize_t count, Values out) noexcept:
    cdef const double* offsets = &points.offsets[first]
    cdef const double* scale = &points.scale[first]
    cdef const unsigned short* cells = &points.cells[first]
    cdef const double* series = &points.series[0, 0]
    cdef const double* c
    cdef double a, a2
    cdef Py_ssize_t p
    for p in range(count):
        a, c = offsets[p], series + cells[p] * LANES
        a2 = a * a
        out.f[p] = scale[p] * (
            c[0] + a * c[1] + a2 * (c[2] + a * c[3]) + a2 * a2 * (c[4] + a * c[5] + a2 * c[6]))
        out.final[p] = c[POINTS]


cdef vectorised thermal(Points points, Py_ssize_t first, Py_ssize_t count, double* f) noexcept:
    cdef const double* kinetic = &points.kinetic[first]
    cdef double z = points.fugacity, b = points.b, sign = points.sign
    cdef Py_ssize_t p
    for p in range(count):
        f[p] = decay(max(kinetic[p] * b, 1e-9))
    for p in range(count if sign else 0):
        f[p] = occupied(z, f[p], sign)
    for p in range(0 if sign else count):
        f[p] *= z


cdef vectorised enhance(Points points, Py_ssize_t first, Py_ssize_t count, Values out) noexcept:
    """From g = f / (1 + f), as it was read, to f and 1 + f. At the nodes, 1 - g would round in a condensate.

    Between the nodes g may overshoot 1, so 1 + f is kept below a multiple of its node's. Their ratio is still
    g, so an event still vanishes in equilibrium, and away from it still runs the right way.
    """
    cdef const double* scale = &points.scale[first]
    cdef double* f = out.f
    cdef double* final = out.final
    cdef double rise
    cdef Py_ssize_t p, sloped = count if out.by_f else 0
    for p in range(sloped):
        out.by_final[p] = f[p] > 0 and (points.width == 1 or f[p] < 1 - final[p])
    if points.width == 1:
        for p in range(count):
            final[p] = points.at_nodes[first + p]
    else:
        for p in range(count):
            final[p] = 1 / max(1 - max(f[p], 0), final[p])
    for p in range(sloped):
        rise = scale[p] * final[p] * final[p] * out.by_final[p]
        out.by_f[p], out.by_final[p] = scale[p] * final[p] + f[p] * rise, rise
    for p in range(count):
        f[p] *= final[p]


cdef vectorised linear(Points points, Py_ssize_t first, Py_ssize_t count, Values out) noexcept:
    """1 +- f, where f itself was read."""
    cdef double sign = points.sign / (1 if points.width else excess(points.fugacity, points.sign))
    cdef Py_ssize_t p
    for p in range(count):
        out.final[p] = 1 + sign * out.f[p]
    for p in range(count if out.by_f and points.width else 0):
        out.by_f[p], out.by_final[p] = points.scale[first + p], sign * points.scale[first + p]


cdef vectorised add_moments(Points points, Py_ssize_t first, Py_ssize_t count, const double* flux) noexcept:
    cdef const double* offsets = &points.offsets[first]
    cdef const unsigned short* cells = &points.cells[first]
    cdef quad* moments = <quad*>&points.moments[0, 0]
    cdef quad[2] powers
    cdef Py_ssize_t p, cell, following = cells[0]
    for p in range(count):
        cell, following = following, cells[p + 1]  # read ahead: a load may wait for a store's address
        powers_of(offsets[p], flux[p], powers)
        moments[2 * cell], moments[2 * cell + 1] = (
            moments[2 * cell] + powers[0], moments[2 * cell + 1] + powers[1])


cdef vectorised share_out(Points points, double factor, double* out) noexcept:
    cdef double[LANES] shares
    cdef Py_ssize_t cell, d
    for cell in range(points.size):
        memset(shares, 0, sizeof(shares))
        for d in range(POINTS):
            add_row(shares, &points.basis.to_nodes[cell, d, 0], LANES, points.moments[cell, d])
        add_row(out + points.basis.first[cell], shares, LANES, factor)
    memset(&points.moments[0, 0], 0, points.size * LANES * sizeof(double))


@cython.final
cdef class Points:
    """The energies at which one leg is read and changed.

    With a basis, f is `scale` times the interpolated ratio of populations to capacities; `nodes` says that
    the points are the slots themselves. Of a Bose gas that is f / (1 + f), which is smooth however near it is
    to condensing. With neither, f is thermal. Species -1 stands for unnamed plasma particles.
    """

    def __init__(self, int species, const double[::1] kinetic, Basis basis=None, scale=None,
                 bint nodes=False):
        cdef Py_ssize_t p
        self.species, self.basis, self.scale, self.count = species, basis, scale, len(kinetic)
        self.width = 1 if nodes else 0 if basis is None else LANES
        if self.width < LANES:
            self.kinetic, self.size = kinetic, self.count if nodes else 2
            return
        self.size, self.offsets = basis.size, np.empty(self.count)
        self.cells = np.zeros(self.count + 1, dtype=np.ushort)
        self.series, self.moments = np.zeros((2, basis.size, LANES))
        for p in range(self.count):
            self.cells[p] = basis.place(kinetic[p], &self.offsets[p])

    cdef void prepare(self, Conditions now, double T) noexcept:
        """For the calls that follow. T is that of unnamed particles."""
        cdef int i = self.species
        self.start, self.sign, self.unit, self.fugacity, self.b = -1, 0, 1, 1, 1 / T
        if i < 0:
            return
        self.sign, self.unit = now.signs[i], 1 / now.states[i]
        self.fugacity, self.b = now.fugacity[i], 1 / now.temperatures[i]
        self.start = now.starts[i] if now.ends[i] > now.starts[i] else -1
        self.smooth, self.at_nodes = &now.smooth[now.starts[i]], &now.final[now.starts[i]]
        self.stimulated = self.sign > 0 and self.width and not now.held[i]
        if self.width == LANES:
            expand(self)

    cdef void read(self, int first, int count, Values out) noexcept:
        """So many points, from the first on."""
        cdef Py_ssize_t p
        if self.width == LANES:
            between_nodes(self, first, count, out)
        elif self.width:
            for p in range(count):
                out.f[p] = self.scale[first + p] * self.smooth[first + p]
        else:
            thermal(self, first, count, out.f)
        if self.stimulated:
            enhance(self, first, count, out)
        else:
            linear(self, first, count, out)

    cdef void collect(self, int first, int count, const double* flux) noexcept:
        """The net events at points off the nodes, until `deposit`."""
        cdef Py_ssize_t p
        cdef double total = 0, energy = 0
        if self.width:
            add_moments(self, first, count, flux)
        elif self.start >= 0:
            for p in range(count):
                total, energy = total + flux[p], energy + flux[p] * self.kinetic[first + p]
            self.total, self.energy = self.total + total, self.energy + energy

    cdef void deposit(self, double factor, double* out) noexcept:
        """Adds what was collected to its species' slots."""
        if self.width:
            share_out(self, factor, out + self.start)
        elif self.start >= 0:
            out[self.start] += factor * self.total
            out[self.start + 1] += factor * self.energy  # for the heat that passes between two baths
            self.total = self.energy = 0

    cdef void deposit_at_nodes(self, double factor, const double* flux, double* out) noexcept:
        cdef Py_ssize_t p
        for p in range(self.count):
            out[self.start + p] += factor * flux[p]
