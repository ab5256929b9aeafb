from codecay.cosmology.background cimport Background
from codecay.numerics.stepper cimport System


cdef class SectorSystem(System):
    cdef Background background
    cdef int slots  # the sector's
    cdef const double[::1] counted, mass, energy, conserved
    cdef const double[:, ::1] charges, asymmetries
    cdef const Py_ssize_t[::1] bath
    cdef double[::1] pressure
    cdef double crossing
    cdef double T, T_nu, density, rho, H  # the background's, as `expand` last found them
    cdef int expand(self, double t, const double* y) noexcept
    cdef void first_law(self, const double* y, const double* rate, double* out) noexcept
    cdef int background_jacobian(self, double t, const double* y, const double* rate, const double* base,
                                 double* by_y, double* by_rate) noexcept
    cdef void background_scales(self, const double* y, double* out) noexcept
    cdef double background_norm(self, const double* error, const double* scales) noexcept
