cimport cython
from libc.math cimport sqrt

from codecay.numerics.basis cimport Basis

cdef enum:
    MOST_BINS = 32


cdef struct Clump:
    # The weight of neighbouring points, and its first three moments about one of them.
    double origin
    double moments[4]


cdef class Products:
    cdef double m[4]
    cdef double release, top_three, top_four, total
    cdef bint elastic
    cdef const double[:, ::1] azimuths
    cdef readonly long samples
    cdef void add_box(self, double low, double high, double weight) noexcept
    cdef void add_point(self, double K3, double weight) noexcept
    cdef double grain(self, double K3) noexcept
    cdef double emit(self, double K1, double kinetic, double before, double after, double p, double weight,
                     const double* angles, int count) noexcept
    cdef double by_angle(self, double centre, double reach, double aim, double weight, const double* angles,
                         int count) noexcept


@cython.final
cdef class Spectra(Products):
    cdef Basis three, four


@cython.final
cdef class Samples(Products):
    cdef int bins
    cdef bint alike
    cdef int gainer
    cdef double slope, floor
    cdef double warmth[2]
    cdef double least, most  # of leg 3's energies that are kept
    cdef Clump clumps[MOST_BINS]
    cdef void begin(self, double K1, double K2) noexcept
    cdef void spread(self, double low, double high, double weight) noexcept
    cdef double stimulation(self, double K3) noexcept
    cdef inline int bin(self, double u) noexcept


cdef inline double momentum(double kinetic, double m1, double m2) noexcept nogil:
    """The centre-of-mass momentum of a pair, free of cancellation."""
    cdef double root_s = kinetic + m1 + m2
    return sqrt(kinetic * (kinetic + 2 * m1) * (kinetic + 2 * m2) * (root_s + m1 + m2)) / (2 * root_s)


cdef inline double tilted_share(double u) noexcept:
    """Leg 3's share of the energy, at this tilt."""
    return (u + sqrt(2 - u * u))**2 / 4


cdef inline void gather(Clump* clump, double x, double weight) noexcept:
    cdef int k
    if not clump.moments[0]:
        clump.origin = x
    for k in range(4):
        clump.moments[k] += weight
        weight *= x - clump.origin


cdef inline int condense(Clump* clump, double* x, double* weights) noexcept:
    """Empties the clump into its own Gauss rule, and returns the number of points: two at most."""
    cdef double weight = clump.moments[0], mean, variance, skew, gap
    cdef int k, count = weight > 0
    if count:
        mean = clump.moments[1] / weight
        variance = clump.moments[2] / weight - mean * mean
        x[0], weights[0] = clump.origin + mean, weight
        if variance > 1e-8 * mean * mean:
            skew = (clump.moments[3] / weight - mean * (3 * variance + mean * mean)) / (2 * variance)
            gap, count = sqrt(variance + skew * skew), 2
            x[0], x[1] = x[0] + skew - gap, x[0] + skew + gap
            weights[0], weights[1] = weight * (1 + skew / gap) / 2, weight * (1 - skew / gap) / 2
    for k in range(4):
        clump.moments[k] = 0
    return count
