cimport cython

from codecay.numerics.stepper cimport System


@cython.final
cdef class Universe:
    cdef const double[::1] ln_T, ln_rho, longest
    cdef double first, step, hubble_factor
    cdef readonly double s_initial
    cdef readonly bint backreaction


cdef class SectorSystem(System):
    cdef Universe universe
    cdef const double[::1] counted, energy, conserved
    cdef const double[:, ::1] charges
    cdef double T        # of the plasma
    cdef double density  # from a comoving number to a physical density
    cdef double rho      # all that drives the expansion
    cdef double H
    cdef double heating  # the plasma's entropy for each unit of energy that the sector gives up
    cdef int expand(self, double t, const double* y) noexcept
    cdef double entropy(self, const double* rate, double work) noexcept
    cdef void entropy_by_rate(self, double* by_rate) noexcept
