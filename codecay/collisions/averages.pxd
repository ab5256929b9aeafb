cimport cython

from codecay.collisions.factor cimport Factor
from codecay.numerics.lazy_series cimport LazySeries

cdef enum:
    MOST_LEGS = 5
    KEPT = 3  # averages that are remembered: a Jacobian's differences leave most temperatures alone


cdef struct Gas:
    double mass
    double g
    double b  # 1 / T
    double f  # the occupation at rest
    Py_ssize_t owner  # of its temperature: itself, or a bath as a negative number


cdef struct Flow:
    double events
    double coupling            # elastic heat into the first leg, over its 1 / T less its partner's
    double energy[MOST_LEGS]   # kinetic, of each leg, summed over events


@cython.final
cdef class Average(LazySeries):
    cdef int inward, count, first, blocks, head_blocks
    cdef bint elastic
    cdef double reach, threshold
    cdef double masses[MOST_LEGS]
    cdef const double[:, :, :, ::1] points, heads
    cdef const double[::1] rise
    cdef double keys[KEPT][3]
    cdef Flow results[KEPT]
    cdef long calls
    cdef long used[KEPT]  # the call that last used each
    cdef void integrate(self, const double* b, Flow* out) noexcept
    cdef bint interpolate(self, double b, Flow* out) noexcept
    cdef void flow(self, const Gas* gases, const int* legs, double factor, Flow* out) noexcept


cdef class MomentTerm:
    cdef int legs[MOST_LEGS]
    cdef int inward, count
    cdef bint elastic
    cdef Factor factor
    cdef Average forward, backward
    cdef void flows(self, const Gas* gases, const Gas* plasma, double T, Flow* both) noexcept
