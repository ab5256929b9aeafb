"""From the encounters of a quadrature of incoming energies, to a table or to a list of events."""

import numpy as np

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport exp

from codecay.collisions.encounters cimport Encounter
from codecay.collisions.products cimport Samples, Spectra, condense, tilted_share
from codecay.collisions.table_sum cimport Table
from codecay.numerics.basis cimport Basis, collect_point
from codecay.numerics.simd cimport LANES


def table(Encounter encounter, const double[::1] first, const double[:, :] second, const double[:, :] weights,
          bases, offsets, double[:, ::1] rates, const double[::1] depths=None,
          const double[::1] capacity=None):
    """Of the points first[i] and second[i, j]. `bases` and `offsets` are by leg, or None and -1.

    A gridded leg's points are its nodes. But with `depths`, the second's lie anywhere, and the table's
    columns are still its nodes: f is read as `Density` does. It also fills in each pair's `rates`.
    """
    cdef Spectra products = encounter.products
    cdef Basis basis, one = bases[0], two = bases[1]
    cdef bint elastic = products is not None and products.elastic, spread = depths is not None
    widths = [int(offset >= 0) if own is None else own.size for own, offset in zip(bases, offsets)]
    widths[:2] = 0, widths[1] * (spread and not elastic)
    losers = -1 if elastic else offsets[0], -1 if elastic or spread else offsets[1]
    cdef Table result = Table(len(first), two.size if spread else second.shape[1], offsets, widths, losers,
                              (one is not None, two is not None))
    cdef double[::1] row = np.zeros(max(widths) + 2 * LANES)
    cdef bint loses = max(losers) >= 0
    cdef double[LANES] columns, shares, single = [0, 0, 0, 0, 0, 0, 0, 0]
    cdef int[4] slots = offsets
    cdef int i, j, k, leg, column, count = LANES if spread else 1, start = 0, length
    cdef double rate, depth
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
            if spread:
                column, depth = two.stencil(second[i, j], shares), 0
                for k in range(LANES):
                    depth += shares[k] * depths[column + k]
                depth = exp(-depth)
                for k in range(LANES):
                    columns[k] = shares[k] * depth / capacity[column + k]
                for k in range(LANES):
                    shares[k] *= -rate
            if elastic:  # gain and loss nearly cancel, which rounds least before they are shared out
                collect_point(one, first[i], -rate)
                if two is not None:
                    collect_point(two, second[i, j], -rate)
            elif spread:
                result.add(1, column, columns, count, column, shares, LANES)
            for k in range(count * loses):
                result.losses[i, column + k] += rate * columns[k]
            for leg in range(2, 4):
                basis = None if products is None else products.three if leg == 2 else products.four
                if basis is not None:
                    length = basis.flush(&row[0], &start)
                    result.add(leg, column, columns, count, start, &row[0], length)
                elif slots[leg] >= 0 and not elastic:
                    single[0] = rate
                    result.add(leg, column, columns, count, 0, single, 1)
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
