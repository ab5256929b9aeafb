cimport cython

from codecay.collisions.factor cimport Factor


@cython.final
cdef class Conditions:
    cdef readonly int size
    cdef double T, T_nu, density
    cdef const double* y
    cdef const int[::1] starts, ends, held, neutrinos
    cdef const double[::1] masses, states, signs, kinetic, volumes, inverse, references, grounds
    cdef double[::1] reading  # the slope of `smooth` by the density of a state
    cdef double[::1] final  # 1 + f, of a Bose gas
    cdef const double[:, ::1] rule
    cdef double[::1] temperatures, fugacity, mean_energy, mean_pressure, smooth
    cdef bint quantum
    cdef int update(self, double T, double T_nu, double density, const double* y) noexcept
    cdef int hold(self, int species, double n) noexcept


cdef class Term:
    cdef readonly bint elastic
    cdef readonly long cost
    cdef Factor factor
    cdef double temperature(self, Conditions now) noexcept
    cdef void add(self, Conditions now, double time, double* out) noexcept
    cdef void add_jacobian(self, Conditions now, double time, double* matrix) noexcept


cdef inline double excess(double fugacity, double sign) noexcept:
    """A Bose gas with mu = 0 is all but critical, and numerical errors may push it past that.

    Such an excess scales f but not 1 + f, so that reactions remove it.
    """
    return max(fugacity, 1) if sign > 0 else 1


cdef inline double occupied(double fugacity, double boltzmann, double sign) noexcept:
    return fugacity * boltzmann / (1 - sign * fugacity / excess(fugacity, sign) * boltzmann)
