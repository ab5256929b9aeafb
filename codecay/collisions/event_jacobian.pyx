"""The Jacobian of a list of events.

An event adds, for each two of its legs, the product of their shares of the nodes. Shares are polynomials
within a cell, so one leg's are summed as powers of its offset, by cell, and shared out once at the end.
"""

import numpy as np

from libc.string cimport memset

from codecay.collisions.points cimport CHUNK, Points, Values, powers_of
from codecay.numerics.basis cimport POINTS, shares_at
from codecay.numerics.simd cimport LANES, quad, vectorised

cdef double[::1] scratch = np.zeros(0)  # all zeros between calls; new pages would cost more than the sums


cdef struct Chunk:
    # One leg, by event
    double[CHUNK] f, final, by_f, by_final
    double[CHUNK] kinetic  # of a thermal leg
    double[CHUNK] slope  # of the net rate, by what is read at this point
    int[CHUNK] slot, cell  # the first of its species' slots that it reaches
    quad[2 * CHUNK] powers
    double[CHUNK * LANES] shares


cdef vectorised fill(const Events* events, int k, int start, int count, const int* runs, Chunk* out) noexcept:
    cdef const Leg* leg = &events.legs[k]
    cdef int[CHUNK] at
    cdef Py_ssize_t e, p
    if k < events.shared:
        for e in range(count):
            at[e] = p = leg.index[runs[e]]
            out.f[e], out.final[e] = leg.values.f[p], leg.values.final[p]
            out.by_f[e], out.by_final[e] = leg.values.by_f[p], leg.values.by_final[p]
    else:
        (<Points>leg.points).read(
            start, count, Values(&out.f[0], &out.final[0], &out.by_f[0], &out.by_final[0]))
        for e in range(count):
            at[e] = start + e
    cdef Points points = <Points>leg.points
    if points.width < LANES:
        for e in range(count):
            out.slot[e], out.kinetic[e] = at[e] * points.width, points.kinetic[at[e]]
        return
    for e in range(count):
        out.cell[e] = p = points.cells[at[e]]
        out.slot[e] = points.basis.first[p]
        powers_of(points.offsets[at[e]], 1, &out.powers[2 * e])
        shares_at(&points.basis.to_nodes[p, 0, 0], points.offsets[at[e]], &out.shares[e * LANES])


cdef vectorised find_slopes(const Events* events, int m, const double* weights, int count,
                            Chunk* chunks) noexcept:
    cdef double[CHUNK] forward, backward
    cdef const double* ahead
    cdef const double* back
    cdef Py_ssize_t e, k
    for e in range(count):
        forward[e], backward[e] = weights[e], weights[e] * events.reversible
    for k in range(events.count):
        ahead = &chunks[k].by_f[0] if k == m else &chunks[k].f[0]
        back = &chunks[k].by_final[0] if k == m else &chunks[k].final[0]
        if not events.legs[k].goes_in:
            ahead, back = back, ahead
        if events.excess and not events.legs[k].goes_in:
            for e in range(count):
                forward[e], backward[e] = forward[e] * ahead[e], backward[e] * (k != m)
            continue
        back = ahead if events.excess else back
        for e in range(count):
            forward[e], backward[e] = forward[e] * ahead[e], backward[e] * back[e]
    for e in range(count):
        chunks[m].slope[e] = forward[e] - backward[e]


cdef vectorised by_cell(const Chunk* own, int cells, const Chunk* other, bint between, const double* slopes,
                        int count, quad* block) noexcept:
    """Into a block by the other leg's slot, this one's cell, and power."""
    cdef quad low, high
    cdef quad* out
    cdef double share
    cdef int[CHUNK + 1] places
    cdef Py_ssize_t e, j, following
    for e in range(count):
        places[e] = 2 * (other.slot[e] * cells + own.cell[e])
    following = places[count] = places[0]
    for e in range(count):
        out, following = block + following, places[e + 1]
        low, high = slopes[e] * own.powers[2 * e], slopes[e] * own.powers[2 * e + 1]
        if not between:
            out[0], out[1] = out[0] + low, out[1] + high
            continue
        for j in range(LANES):
            share = other.shares[e * LANES + j]
            out[0], out[1] = out[0] + share * low, out[1] + share * high
            out += 2 * cells


cdef void by_slot(const Chunk* row, int rows, const Chunk* column, const double* slopes, int count,
                  double* block) noexcept:
    """Of two legs that are not between nodes. Those stay for runs of events, which are summed first."""
    cdef double total = 0
    cdef Py_ssize_t e, last = column.slot[0] * rows + row.slot[0], place
    for e in range(count):
        place = column.slot[e] * rows + row.slot[e]
        if place != last:
            block[last] += total
            last, total = place, 0
        total += slopes[e]
    block[last] += total


cdef vectorised share_out(Points points, double* powers, double* out) noexcept:
    """Empties one slot's sums, by cell and power, into the nodes."""
    cdef const quad* rows
    cdef quad low, high
    cdef Py_ssize_t cell, d
    memset(out, 0, points.size * sizeof(double))
    for cell in range(points.size):
        if powers[0] or powers[1] or powers[2]:
            rows = <const quad*>&points.basis.to_nodes[cell, 0, 0]
            low, high = powers[0] * rows[0], powers[0] * rows[1]
            for d in range(1, POINTS):
                low, high = low + powers[d] * rows[2 * d], high + powers[d] * rows[2 * d + 1]
            (<quad*>(out + points.basis.first[cell]))[0] += low
            (<quad*>(out + points.basis.first[cell]))[1] += high
            memset(powers, 0, LANES * sizeof(double))
        powers += LANES


cdef void hand_over(Points row, Points column, double* block, double factor, const double* reading,
                    double* matrix, int size, double* line) noexcept:
    """Empties a block into the matrix."""
    cdef Py_ssize_t i, j
    matrix, reading = matrix + column.start * size + row.start, reading + column.start
    if column.width == LANES and row.width < LANES:
        for i in range(row.size):
            share_out(column, block + i * column.size * LANES, line)
            for j in range(column.size):
                matrix[j * size + i] += factor * reading[j] * line[j]
        return
    for j in range(column.size):
        if row.width == LANES:
            share_out(row, block + j * row.size * LANES, line)
        for i in range(0 if row.width == LANES else row.size):
            line[i], block[j * row.size + i] = block[j * row.size + i], 0
        for i in range(row.size):
            matrix[j * size + i] += factor * reading[j] * line[i]


cdef int differentiate(const Events* events, const double* reading, double factor, double* matrix,
                       int size) except 1:
    """Adds it to a matrix that is stored by columns. `reading` is that of `Conditions`."""
    global scratch
    cdef Chunk[MOST_LEGS] chunks
    cdef Py_ssize_t[MOST_LEGS][MOST_LEGS] blocks  # by row and column: where each starts, or -1
    cdef int[CHUNK] runs
    cdef double[CHUNK] slopes
    cdef Py_ssize_t k, m, e, slot, used = 0, run = 0, chunk, start, count, total = events.bounds[events.runs]
    cdef Points row, column
    cdef double unit
    cdef double[::1] line = np.empty(size)
    for k in range(events.count):
        for m in range(events.count):
            row, column = <Points>events.legs[k].points, <Points>events.legs[m].points
            blocks[k][m] = used if row.start >= 0 and column.width else -1
            used += row.size * column.size * LANES * (blocks[k][m] >= 0)
    if scratch.shape[0] < used + LANES:
        scratch = np.zeros(used + LANES)
    cdef double* sums = &scratch[0] + (-(<size_t>&scratch[0] // sizeof(double))) % LANES
    for chunk in range((total + CHUNK - 1) // CHUNK):
        start, count = chunk * CHUNK, min(CHUNK, total - chunk * CHUNK)
        for e in range(count):
            run += start + e == events.bounds[run + 1]
            runs[e] = run
        for k in range(events.count):
            fill(events, k, start, count, runs, &chunks[k])
        for m in range(events.count):
            column = <Points>events.legs[m].points
            if column.width:
                find_slopes(events, m, events.weights + start, count, chunks)
            for k in range(events.count):
                row = <Points>events.legs[k].points
                if blocks[k][m] < 0:
                    continue
                if row.width == LANES:
                    by_cell(&chunks[k], row.size, &chunks[m], column.width == LANES, chunks[m].slope, count,
                            <quad*>(sums + blocks[k][m]))
                    continue
                for slot in range(2 - row.width):  # a held gas has a second, for its energy
                    for e in range(count):
                        slopes[e] = chunks[m].slope[e] * (chunks[k].kinetic[e] if slot else 1)
                    if column.width == LANES:
                        by_cell(&chunks[m], column.size, &chunks[k], False, slopes, count,
                                <quad*>(sums + blocks[k][m] + slot * column.size * LANES))
                    else:
                        by_slot(&chunks[k], row.size, &chunks[m], slopes, count, sums + blocks[k][m] + slot)
    for k in range(events.count):
        for m in range(events.count):
            row, column = <Points>events.legs[k].points, <Points>events.legs[m].points
            if blocks[k][m] >= 0:
                unit = (-factor if events.legs[k].goes_in else factor) * column.unit
                hand_over(row, column, sums + blocks[k][m], unit, reading, matrix, size, &line[0])
    return 0
