cimport cython

from codecay.collisions.term cimport Conditions
from codecay.numerics.basis cimport Basis
from codecay.numerics.simd cimport quad

cdef enum:
    CHUNK = 64  # events that go through each stage together, in the fastest cache


cdef struct Values:
    # By point: f and 1 +- f, and their slopes by what is interpolated, which may be NULL.
    double* f
    double* final
    double* by_f
    double* by_final


@cython.final
cdef class Points:
    cdef int species, count
    cdef int width  # the slots that a point is read from: 0 if it is thermal, 1 at a node, or a stencil's
    cdef int start, size  # the slots that it changes; `start` is -1 if there are none
    cdef Basis basis
    cdef const double[::1] kinetic, scale
    cdef unsigned short[::1] cells
    cdef double[::1] offsets
    cdef double[:, ::1] series, moments  # by cell, in powers of the offset
    # As `prepare` found them:
    cdef double sign, unit, fugacity, b, total, energy
    cdef bint stimulated
    cdef const double* smooth
    cdef const double* at_nodes
    cdef void prepare(self, Conditions now, double T) noexcept
    cdef void read(self, int first, int count, Values out) noexcept
    cdef void collect(self, int first, int count, const double* flux) noexcept
    cdef void deposit(self, double factor, double* out) noexcept
    cdef void deposit_at_nodes(self, double factor, const double* flux, double* out) noexcept


cdef inline void powers_of(double x, double weight, quad* out) noexcept:
    """The weight times x to the powers 0 to 7."""
    cdef double square = x * x
    cdef quad low
    (<double*>&low)[0], (<double*>&low)[1] = 1, x
    (<double*>&low)[2], (<double*>&low)[3] = square, square * x
    out[0], out[1] = weight * low, (weight * square * square) * low
