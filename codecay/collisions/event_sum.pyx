"""A collision term as a list of events, each with an energy for every leg: equation (12).

It takes any number of legs and any statistics, and is slower than a table.
"""

import numpy as np

cimport cython
from libc.string cimport memset

from codecay.collisions.factor cimport Factor
from codecay.collisions.term cimport Conditions, Term, occupied
from codecay.numerics.basis cimport POINTS, Basis, shares_at
from codecay.numerics.simd cimport LANES, add_row, decay, quad, vectorised

cdef enum:
    MOST_LEGS = 5
    RUN = 4  # the points of a cell are padded to a multiple of this: a `quad`


cdef struct View:
    # Of one leg's points, without Python's bookkeeping.
    int start, width
    double sign, direction
    const int* index
    const double* f
    double* flux


@cython.final
cdef class Points:
    """The energies at which one leg is read and changed.

    With a basis, f is `scale` times the interpolated ratio of populations to capacities; `nodes` says that
    the points are the nodes themselves. Without one, f is thermal. Species -1 stands for unnamed plasma
    particles.
    """

    cdef int species, width
    cdef Basis basis
    cdef const double[::1] kinetic, scale
    cdef int[::1] cells, runs
    cdef object places  # where each point is kept. Those between nodes are in runs, one for each cell
    cdef double[::1] offsets, f, flux, row

    def __init__(self, int species, const double[::1] kinetic, Basis basis=None, scale=None,
                 bint nodes=False):
        self.species, self.basis, self.kinetic, self.scale = species, basis, kinetic, scale
        self.width = 0 if basis is None else 1 if nodes else LANES
        if self.width > 1:
            self.sort()
        self.f, self.flux = np.zeros((2, self.offsets.shape[0] if self.width > 1 else kinetic.shape[0]))

    cdef sort(self):
        cdef int p, cell, count = self.kinetic.shape[0], size = self.basis.size
        cdef int[::1] cells = np.empty(count, dtype=np.intc), filled = np.zeros(size, dtype=np.intc)
        cdef double[::1] offsets = np.empty(count), scale
        self.runs, self.row = np.zeros(size + 1, dtype=np.intc), np.empty(size + 2 * LANES)
        for p in range(count):
            cells[p] = self.basis.place(self.kinetic[p], &offsets[p])
            filled[cells[p]] += 1
        for cell in range(size):
            self.runs[cell + 1] = self.runs[cell] + (filled[cell] + RUN - 1) // RUN * RUN
            filled[cell] = self.runs[cell]
        self.offsets, scale = np.zeros((2, self.runs[size]))
        self.cells = np.zeros(self.runs[size], dtype=np.intc)
        for p in range(count):
            cell, cells[p] = cells[p], filled[cells[p]]
            self.cells[cells[p]], self.offsets[cells[p]], scale[cells[p]] = cell, offsets[p], self.scale[p]
            filled[cell] += 1
        self.places, self.scale, self.kinetic = np.asarray(cells), scale, None


cdef vectorised read(Points points, Conditions now) noexcept:
    cdef Py_ssize_t p, cell, d, j, i = points.species, count = points.f.shape[0]
    cdef double sign = now.signs[i] if i >= 0 else 0, z = now.fugacity[i] if i >= 0 else 1
    cdef double b = 1 / now.T, a, a2
    cdef double* f = &points.f[0]
    cdef double[POINTS] series
    cdef const double* row
    cdef const double* offsets
    cdef const double* scale
    if not points.width:
        row = &points.kinetic[0]
        for p in range(count):
            f[p] = occupied(z * decay(max(row[p] * b, 1e-9)), sign)
    elif points.width == 1:
        for p in range(count):
            f[p] = points.scale[p] * now.smooth[now.starts[i] + p]
    else:
        offsets, scale = &points.offsets[0], &points.scale[0]
        for cell in range(points.basis.size):
            row = &now.smooth[now.starts[i] + points.basis.first[cell]]
            for d in range(POINTS if points.runs[cell + 1] > points.runs[cell] else 0):
                a = 0
                for j in range(LANES):
                    a += points.basis.to_nodes[cell, d, j] * row[j]
                series[d] = a
            for p in range(points.runs[cell], points.runs[cell + 1]):
                a = offsets[p]
                a2 = a * a
                f[p] = scale[p] * (series[0] + a * series[1] + a2 * (series[2] + a * series[3])
                                   + a2 * a2 * (series[4] + a * series[5] + a2 * series[6]))


cdef vectorised deposit(Points points, double factor, double* out) noexcept:
    """Hands the points' fluxes to their species' slots, which start at `out`."""
    cdef Py_ssize_t p, cell, d
    cdef int start = 0
    cdef const double* flux = &points.flux[0]
    cdef const double* offsets
    cdef quad[POINTS] moments
    cdef quad power
    cdef const double* lanes
    if points.width < LANES:
        for p in range(points.f.shape[0]):
            out[p * points.width] += factor * flux[p]
        return
    offsets = &points.offsets[0]
    for cell in range(points.basis.size):
        memset(moments, 0, sizeof(moments))
        for p in range(points.runs[cell] // RUN, points.runs[cell + 1] // RUN):
            power = (<const quad*>flux)[p]
            for d in range(POINTS):
                moments[d] += power
                power *= (<const quad*>offsets)[p]
        for d in range(POINTS):
            lanes = <const double*>&moments[d]
            points.basis.moments[cell, d] = lanes[0] + lanes[1] + lanes[2] + lanes[3]
    points.basis.lowest, points.basis.highest = 0, points.basis.size - 1
    for p in range(points.basis.flush(&points.row[0], &start)):
        out[p] += factor * points.row[p]


cdef inline void balance(const View* views, int inward, int count, const double* weights, int events,
                         bint reversible) noexcept:
    """Adds each event's net rate to the flux of each of its points."""
    cdef View[MOST_LEGS] legs  # a copy, which the fluxes cannot overlap
    cdef double forward, backward, f
    cdef Py_ssize_t e, k
    for k in range(count):
        legs[k] = views[k]
    for e in range(events):
        forward = weights[e]
        backward = forward if reversible else 0
        for k in range(count):
            f = legs[k].f[legs[k].index[e]]
            forward *= f if k < inward else 1 + legs[k].sign * f
            backward *= 1 + legs[k].sign * f if k < inward else f
        for k in range(count):
            legs[k].flux[legs[k].index[e]] += forward - backward


cdef vectorised balance_all(EventSum term) noexcept:
    """Given the numbers of legs as constants, the compiler unrolls their loops."""
    cdef const double* weights = &term.weights[0]
    cdef int events = term.weights.shape[0]
    if term.inward == 1 and term.count == 3:
        balance(term.legs, 1, 3, weights, events, term.reversible)
    elif term.inward == 1 and term.count == 4:
        balance(term.legs, 1, 4, weights, events, term.reversible)
    elif term.inward == 2 and term.count == 4:
        balance(term.legs, 2, 4, weights, events, term.reversible)
    elif term.inward == 3 and term.count == 5:
        balance(term.legs, 3, 5, weights, events, term.reversible)
    else:
        balance(term.legs, term.inward, term.count, weights, events, term.reversible)


cdef vectorised differentiate(EventSum term, Conditions now, double factor, double* matrix) noexcept:
    cdef View* legs = term.legs
    cdef int[MOST_LEGS] slots
    cdef double[MOST_LEGS] ahead, back, scales
    cdef double shares[MOST_LEGS][LANES]
    cdef double slope, forward, backward, change
    cdef double* column
    cdef int e, k, m, j, p, count = term.count
    for e in range(term.weights.shape[0]):
        for k in range(count):
            p, slots[k] = legs[k].index[e], legs[k].start
            ahead[k], back[k] = legs[k].f[p], 1 + legs[k].sign * legs[k].f[p]
            if k >= term.inward:
                ahead[k], back[k] = back[k], ahead[k]
            if legs[k].width:
                scales[k] = locate(<Points>term.points[k], p, &slots[k], shares[k])
                scales[k] /= now.states[term.species[k]]
        for m in range(count):
            if not legs[m].width:
                continue
            forward = factor * term.weights[e] * scales[m]
            backward = -forward if term.reversible else 0
            for k in range(count):
                if k != m:
                    forward, backward = forward * ahead[k], backward * back[k]
            if m >= term.inward:
                forward, backward = backward, forward
            slope = forward + legs[m].sign * backward
            for j in range(legs[m].width):
                change = slope * shares[m][j] * now.reading[slots[m] + j]
                column = matrix + (slots[m] + j) * now.size
                for k in range(count):
                    if legs[k].width > 1:
                        add_row(column + slots[k], shares[k], LANES, legs[k].direction * change)
                    elif slots[k] >= 0:
                        column[slots[k]] += legs[k].direction * change


cdef inline double locate(Points points, int p, int* slot, double* shares) noexcept:
    """Moves `slot` on to the point's first node, fills its shares, and returns its scale."""
    if points.width == 1:
        slot[0], shares[0] = slot[0] + p, 1
    else:
        slot[0] += points.basis.first[points.cells[p]]
        shares_at(&points.basis.to_nodes[points.cells[p], 0, 0], points.offsets[p], shares)
    return points.scale[p]


@cython.final
cdef class EventSum(Term):
    """Event e has the weight weights[e], and leg k at points[k] number indices[k][e].

    The first `inward` legs go in. If it is `reversible`, each event also runs backward with the same weight.
    """

    cdef list points
    cdef const int[:, ::1] indices
    cdef const double[::1] weights
    cdef int inward, count, power
    cdef int species[MOST_LEGS]
    cdef bint reversible
    cdef View legs[MOST_LEGS]

    def __init__(self, points, indices, weights, int inward, Factor factor, bint reversible,
                 bint elastic=False, int power=0):
        """The factor is multiplied by T to the `power`."""
        cdef Points one
        cdef int k
        self.points, self.weights = list(points), weights
        self.indices = np.array([
            index if (<Points>own).places is None else (<Points>own).places[index]
            for own, index in zip(points, indices)], dtype=np.intc)
        self.inward, self.count, self.factor, self.power = inward, len(points), factor, power
        self.reversible, self.elastic, self.cost = reversible, elastic, 12 * self.indices.size
        for k, one in enumerate(self.points):
            self.species[k] = one.species
            self.legs[k] = View(-1, one.width, 0, -1 if k < inward else 1, &self.indices[k, 0], &one.f[0],
                                &one.flux[0])

    cdef double load(self, Conditions now, double time) noexcept:
        cdef int k, i
        for k in range(self.count):
            read(self.points[k], now)
            i = self.species[k]
            self.legs[k].sign = now.signs[i] if i >= 0 else 0
            self.legs[k].start = now.starts[i] if i >= 0 and now.ends[i] > now.starts[i] else -1
        return time * self.factor.at(now.T) * now.T**self.power

    cdef void add(self, Conditions now, double time, double* out) noexcept:
        cdef double factor = self.load(now, time) / now.density
        cdef int k
        balance_all(self)
        for k in range(self.count):
            if self.legs[k].start >= 0:
                deposit(self.points[k], self.legs[k].direction * factor, out + self.legs[k].start)
            memset(self.legs[k].flux, 0, (<Points>self.points[k]).f.shape[0] * sizeof(double))

    cdef void add_jacobian(self, Conditions now, double time, double* matrix) noexcept:
        differentiate(self, now, self.load(now, time), matrix)
