"""From the encounters of a quadrature of incoming energies, to a table or to a list of events."""

import numpy as np

from cpython.exc cimport PyErr_CheckSignals

from codecay.collisions.encounters cimport Encounter
from codecay.collisions.products cimport Samples, Spectra, condense, tilted_share
from codecay.collisions.table_sum cimport Table
from codecay.numerics.basis cimport Basis, collect_point
from codecay.numerics.simd cimport LANES


def table(Encounter encounter, const double[::1] first, const double[:, :] second, const double[:, :] weights,
          bases, offsets, double[:, ::1] rates, const double[:, :] reading=None,
          const double[::1] capacity=None):
    """Of the points first[i] and second[i, j]. `bases` and `offsets` are by leg, or None and -1.

    A gridded leg's points are its nodes. But with `reading`, the second's lie anywhere, and the table's
    columns are still its nodes: f is `reading` times the interpolated populations over `capacity`. It also
    fills in each pair's `rates`.
    """
    cdef Spectra products = encounter.products
    cdef Basis basis, one = bases[0], two = bases[1]
    cdef int widest = max([1] + [basis.size for basis in bases if basis is not None])
    cdef Table result = Table(second.shape[1] if reading is None else two.size, offsets, widest)
    cdef double[::1] row = np.zeros(widest + 2 * LANES)
    cdef double[LANES] columns, shares, single = [0, 0, 0, 0, 0, 0, 0, 0]
    cdef bint elastic = products is not None and products.elastic
    cdef int[4] slots = offsets
    cdef int i, j, k, leg, column, count = 1 if reading is None else LANES, start = 0, length
    cdef double rate
    columns[0] = 1
    for i in range(first.shape[0]):
        PyErr_CheckSignals()
        for j in range(second.shape[1]):
            if not weights[i, j]:
                continue
            if products is not None:
                products.total = first[i] + second[i, j] + products.release
                encounter.turn = j % 3 - 1
            rate, column = encounter.rate(first[i], second[i, j], weights[i, j]), j
            rates[i, j] = rate
            if not rate:
                continue
            if reading is not None:
                column = two.stencil(second[i, j], shares)
                for k in range(LANES):
                    columns[k] = shares[k] * reading[i, j] / capacity[column + k]
                for k in range(LANES):
                    shares[k] *= -rate
            if elastic:  # gain and loss nearly cancel, which rounds least before they are shared out
                collect_point(one, first[i], -rate)
                if two is not None:
                    collect_point(two, second[i, j], -rate)
            for leg in range(2 * elastic, 4):
                basis = one if leg == 0 else two if leg == 1 else None
                if leg > 1 and products is not None:
                    basis = products.three if leg == 2 else products.four
                if basis is not None and leg > 1:
                    length = basis.flush(&row[0], &start)
                    result.add(leg, column, columns, count, start, &row[0], length)
                elif leg == 1 and reading is not None:
                    result.add(leg, column, columns, count, column, shares, LANES)
                elif slots[leg] >= 0 and not elastic:
                    single[0] = rate if leg > 1 else -rate
                    start = 0 if basis is None else j if leg else i
                    result.add(leg, column, columns, count, start, single, 1)
        result.finish(i)
    return result


def rates(Encounter encounter, const double[::1] first, const double[:, :] second,
          const double[:, :] weights):
    """Of each pair of points, for an encounter without products."""
    cdef double[:, ::1] out = np.zeros((first.shape[0], second.shape[1]))
    cdef int i, j
    for i in range(first.shape[0]):
        for j in range(second.shape[1]):
            if weights[i, j]:
                out[i, j] = encounter.rate(first[i], second[i, j], weights[i, j])
    return np.asarray(out)


def events(Encounter encounter, const double[::1] first, const double[:, :] second,
           const double[:, :] weights):
    """For an encounter with `Samples`, each event's pair of points as a flat index, its K3 and its weight."""
    cdef Samples products = encounter.products
    cdef double[:, ::1] found = np.empty((3, 2 * products.bins * second.size))
    cdef int i, j, k, count = 0
    for i in range(first.shape[0]):
        PyErr_CheckSignals()
        for j in range(second.shape[1]):
            if not weights[i, j]:
                continue
            products.begin(first[i], second[i, j])
            encounter.turn = j % 3 - 1
            encounter.rate(first[i], second[i, j], weights[i, j])
            for k in range(products.bins):
                found[0, count] = found[0, count + 1] = i * second.shape[1] + j
                for _ in range(condense(&products.clumps[k], &found[1, count], &found[2, count])):
                    found[1, count] = products.total * tilted_share(found[1, count])
                    found[2, count] /= products.stimulation(found[1, count])
                    count += 1
    pair, energy, weight = np.asarray(found)[:, :count]
    return pair.astype(int), energy, weight
