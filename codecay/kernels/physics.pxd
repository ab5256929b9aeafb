cimport cython
from libc.math cimport M_PI, sqrt

cdef extern from "simd.h":
    ctypedef void vectorised "VECTORISED void"  # as a return type: compile for each instruction set

cdef enum:
    MOST_COLUMNS = 32


cdef struct Background:
    double T        # of the plasma
    double density  # from a comoving number to a physical density
    double rho      # all that drives the expansion
    double H


@cython.final
cdef class Universe:
    cdef const double[::1] ln_T, ln_rho
    cdef double first, step, hubble_factor
    cdef readonly double s_initial
    cdef readonly bint backreaction
    cdef int state(self, double ln_a, double S, double dark_energy, Background* out) noexcept


@cython.final
cdef class CrossSection:
    cdef const double[::1] edges, breaks
    cdef const double[:, :, ::1] series
    cdef readonly bint constant, sharp
    cdef readonly int angles
    cdef readonly object landmarks
    cdef void columns(self, double excess, int count, double* out) noexcept nogil
    cdef int first_break(self, double excess) noexcept nogil


cdef inline double momentum(double kinetic, double m1, double m2) noexcept nogil:
    """The centre-of-mass momentum of a pair, free of cancellation."""
    cdef double root_s = kinetic + m1 + m2
    return sqrt(kinetic * (kinetic + 2 * m1) * (kinetic + 2 * m2) * (root_s + m1 + m2)) / (2 * root_s)


cdef inline double share(double kinetic, double m1, double m2) noexcept nogil:
    """The first particle's part of a pair's kinetic energy, in the centre-of-mass frame."""
    return kinetic * (kinetic + 2 * m2) / (2 * (kinetic + m1 + m2))


cdef inline double flux(bint to_plasma, const double* m, double root_s, double before,
                        double after) noexcept nogil:
    """Times a table's column, this is g1 g2 E1 E2 sigma v. `before` and `after` are kinetic energies."""
    cdef double product = m[0] * m[1] + before * (root_s + m[0] + m[1]) / 2  # p1.p2
    cdef double phase_space = momentum(after, m[2], m[3]) / (16 * M_PI * root_s)
    return product if to_plasma else phase_space
