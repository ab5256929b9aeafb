cimport cython
from libc.math cimport sqrt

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
    cdef double m[4]
    cdef double factor
    cdef bint to_plasma
    cdef readonly bint constant, sharp
    cdef readonly int angles
    cdef void columns(self, double excess, int count, double* out) noexcept nogil
    cdef int first_break(self, double excess) noexcept nogil


cdef inline double momentum(double kinetic, double m1, double m2) noexcept nogil:
    """The centre-of-mass momentum of a pair, free of cancellation."""
    cdef double root_s = kinetic + m1 + m2
    return sqrt(kinetic * (kinetic + 2 * m1) * (kinetic + 2 * m2) * (root_s + m1 + m2)) / (2 * root_s)


cdef inline double share(double kinetic, double m1, double m2) noexcept nogil:
    """The first particle's part of a pair's kinetic energy, in the centre-of-mass frame."""
    return kinetic * (kinetic + 2 * m2) / (2 * (kinetic + m1 + m2))


cdef inline double flux(CrossSection table, double root_s, double before, double after, double m3,
                        double m4) noexcept nogil:
    """Times a table's column, this is g1 g2 E1 E2 sigma v. `before` and `after` are kinetic energies."""
    if table.to_plasma:
        return table.factor * (table.m[0] * table.m[1] + before * (root_s + table.m[0] + table.m[1]) / 2)
    return table.factor * momentum(after, m3, m4) / root_s
