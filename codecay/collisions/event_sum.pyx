"""A collision term as a list of events, each with an energy for every leg: equation (12).

It takes any number of legs and any statistics.
"""

import numpy as np

cimport cython
from libc.math cimport log
from libc.string cimport memset

from codecay.collisions.event_jacobian cimport Events, Leg, differentiate
from codecay.collisions.factor cimport Factor
from codecay.collisions.points cimport CHUNK, Points, Values
from codecay.collisions.term cimport Conditions, Term
from codecay.numerics.simd cimport vectorised


cdef vectorised balance(const Events* events) noexcept:
    """Gives each event's net rate to each of its points."""
    cdef double[CHUNK] forward, backward, f, final
    cdef const Leg* leg
    cdef const double* ahead
    cdef const double* back
    cdef double gain, loss, total
    cdef Py_ssize_t run = 0, chunk, start, count, e, k, low, high, whole = events.bounds[events.runs]
    for chunk in range((whole + CHUNK - 1) // CHUNK):
        start, count = chunk * CHUNK, min(CHUNK, whole - chunk * CHUNK)
        for e in range(count):
            forward[e] = backward[e] = events.weights[start + e]
        for k in range(events.shared, events.count):
            (<Points>events.legs[k].points).read(start, count, Values(&f[0], &final[0], NULL, NULL))
            ahead, back = f, final
            if not events.legs[k].goes_in:
                ahead, back = back, ahead
            if events.excess and not events.legs[k].goes_in:
                for e in range(count):
                    forward[e] *= ahead[e]
                continue
            back = ahead if events.excess else back
            for e in range(count):
                forward[e], backward[e] = forward[e] * ahead[e], backward[e] * back[e]
        low = 0
        while low < count:
            high, gain, loss, total = min(events.bounds[run + 1] - start, count), 1, events.reversible, 0
            for k in range(events.shared):
                leg, e = &events.legs[k], events.legs[k].index[run]
                gain *= leg.values.f[e] if leg.goes_in else leg.values.final[e]
                if events.excess:
                    loss *= leg.values.f[e] if leg.goes_in else 1
                else:
                    loss *= leg.values.final[e] if leg.goes_in else leg.values.f[e]
            for e in range(low, high):
                forward[e] = gain * forward[e] - loss * backward[e]
                total += forward[e]
            for k in range(events.shared):
                events.legs[k].flux[events.legs[k].index[run]] += total
            low, run = high, run + (start + high == events.bounds[run + 1])
        for k in range(events.shared, events.count):
            (<Points>events.legs[k].points).collect(start, count, forward)


cdef vectorised chebyshev(const double* series, int terms, int count, double u, double* out) noexcept:
    cdef double now = u, last = 1
    cdef Py_ssize_t term, e
    for e in range(count):
        out[e] = series[e]
    for term in range(1, terms):
        for e in range(count):
            out[e] += now * series[term * count + e]
        now, last = 2 * u * now - last, now


@cython.final
cdef class EventSum(Term):
    """Event e has the weight weights[e], and leg k at points[k] number indices[k][e].

    In place of its indices, a leg off its nodes with a point for each event has None. The sum is quickest if
    the others stay at their points for runs of events. The first `inward` legs go in. If it is `reversible`,
    each event also runs backward with the same weight. With `excess`, it has only what the factors 1 +- f
    add to its classical rate.
    """

    cdef list points, buffers
    cdef const int[:, ::1] indices
    cdef const int[::1] bounds
    cdef const double[:, ::1] series
    cdef double[::1] weights
    cdef double span[2]
    cdef int power
    cdef Events events

    def __init__(self, points, indices, weights, int inward, Factor factor, bint reversible,
                 bint elastic=False, int power=0, span=None, bint excess=False):
        """The factor is multiplied by T to the `power`.

        With a `span` of ln T, the rows of `weights` are the terms of a Chebyshev series on it.
        """
        cdef double[:, ::1] buffer
        cdef Leg* leg
        cdef int k, count = weights.shape[weights.ndim - 1]
        order = sorted(range(len(points)), key=lambda leg: indices[leg] is None)
        shared = np.array([one for one in indices if one is not None], dtype=np.intc).reshape(-1, count)
        starts = np.flatnonzero(np.append(True, (shared[:, 1:] != shared[:, :-1]).any(axis=0)))
        self.indices, self.bounds = shared.take(starts, axis=1), np.append(starts, count).astype(np.intc)
        self.points, self.buffers = [points[one] for one in order], []
        for k in range(len(points)):
            leg = &self.events.legs[k]
            leg.points, leg.goes_in = <void*>self.points[k], order[k] < inward
            if k < len(shared):
                self.buffers.append(np.zeros((5, (<Points>leg.points).count)))
                buffer = self.buffers[k]
                leg.values = Values(&buffer[0, 0], &buffer[1, 0], &buffer[2, 0], &buffer[3, 0])
                leg.flux, leg.index = &buffer[4, 0], &self.indices[k, 0]
        if span is None:
            self.series, self.weights = None, np.array(weights)
        else:
            self.series, self.span, self.weights = np.ascontiguousarray(weights), span, np.empty(count)
        self.events.count, self.events.shared = len(points), len(shared)
        self.events.reversible, self.events.excess = reversible or excess, excess
        self.events.runs, self.events.bounds = len(starts), &self.bounds[0]
        self.events.weights = &self.weights[0]
        self.factor, self.power, self.elastic, self.cost = factor, power, elastic, 6 * len(points) * count

    cdef double load(self, Conditions now, double time, bint slopes) noexcept:
        """Reads the shared legs, and returns the factor of the sum; or else 0."""
        cdef double T = self.temperature(now), factor = time * self.factor.at(T) * T**self.power
        cdef Points points
        cdef Values values
        cdef int k
        if not factor:
            return 0
        if self.series is not None:
            chebyshev(&self.series[0, 0], self.series.shape[0], self.series.shape[1],
                      (2 * log(T) - self.span[0] - self.span[1]) / (self.span[1] - self.span[0]),
                      &self.weights[0])
        for k, points in enumerate(self.points):
            points.prepare(now, T)
            if k < self.events.shared:
                values = self.events.legs[k].values
                points.read(0, points.count, values if slopes else Values(values.f, values.final, NULL, NULL))
                memset(self.events.legs[k].flux, 0, points.count * sizeof(double))
        return factor

    cdef void add(self, Conditions now, double time, double* out) noexcept:
        cdef double factor = self.load(now, time, False) / now.density, change
        cdef Points points
        cdef int k
        if not factor:
            return
        balance(&self.events)
        for k, points in enumerate(self.points):
            change = -factor if self.events.legs[k].goes_in else factor
            if points.width == 1:
                points.deposit_at_nodes(change, self.events.legs[k].flux, out)
                continue
            if k < self.events.shared:
                points.collect(0, points.count, self.events.legs[k].flux)
            points.deposit(change, out)

    cdef void add_jacobian(self, Conditions now, double time, double* matrix) noexcept:
        cdef double factor = self.load(now, time, True)
        if factor:
            differentiate(&self.events, &now.reading[0], factor, matrix, now.size)
