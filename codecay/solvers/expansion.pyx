"""What the equations of any sector share: the expansion, the plasma's entropy, and conserved charges."""

cimport cython
from libc.math cimport INFINITY, M_PI, exp, fabs, log, sqrt

from codecay.numerics.stepper cimport System

from codecay.cosmology.constants import T_THERMALISATION

cdef double THERMALISING = T_THERMALISATION


@cython.final
cdef class Universe:
    """The plasma's table, for a scale factor and a comoving entropy S that are both 1 at the start.

    `longest` has the step in ln a that the rates allow from each row, or is None.
    """

    def __init__(self, ln_s, ln_T, ln_rho, double s_initial, double m_planck, bint backreaction, longest):
        self.ln_T, self.ln_rho, self.longest = ln_T, ln_rho, longest
        self.first = ln_s[0] - log(s_initial)
        self.step = (ln_s[len(ln_s) - 1] - ln_s[0]) / (len(ln_s) - 1)
        self.s_initial = s_initial
        self.hubble_factor = sqrt(8 * M_PI / 3) / m_planck
        self.backreaction = backreaction


cdef class SectorSystem(System):
    """Time is ln a. The state is comoving, in units of the initial entropy, and ends with S.

    A unit of slot k is counted[k] particles and energy[k] of energy. The sum of the particles times each row
    of `charges` keeps the value in `conserved`.
    """

    def __init__(self, Universe universe, counted, energy, charges, conserved):
        super().__init__(len(energy) + 1)
        self.universe, self.counted, self.energy = universe, counted, energy
        self.charges, self.conserved = charges, conserved

    cdef double clock(self, double t, const double* y) noexcept:
        return log(y[self.size - 1]) - 3 * t

    cdef int expand(self, double t, const double* y) noexcept:
        """T and H, equation (5). Nonzero off the plasma's table."""
        cdef Universe plasma = self.universe
        cdef double place = (self.clock(t, y) - plasma.first) / plasma.step
        if not 0 <= place < plasma.ln_T.shape[0] - 1:
            return 1
        cdef int i = <int>place, k
        place -= i
        self.longest_step = INFINITY if plasma.longest is None else plasma.longest[i]
        self.T = exp(plasma.ln_T[i] + place * (plasma.ln_T[i + 1] - plasma.ln_T[i]))
        self.density = plasma.s_initial * exp(-3 * t)
        self.rho = exp(plasma.ln_rho[i] + place * (plasma.ln_rho[i + 1] - plasma.ln_rho[i]))
        for k in range(self.size - 1 if plasma.backreaction else 0):
            self.rho += self.energy[k] * y[k] * self.density
        self.H = plasma.hubble_factor * sqrt(self.rho)
        self.heating = plasma.backreaction / (self.T * (1 + (THERMALISING / self.T)**16))
        return not self.rho > 0

    cdef double entropy(self, const double* rate, double work) noexcept:
        """The residual of equation (6), given the work of the sector's pressure.

        What the sector loses is taken from its own rates, so that no fast term enters this row.
        """
        cdef int k
        for k in range(self.size - 1):
            work += self.energy[k] * rate[k]
        return rate[self.size - 1] + self.heating * work

    cdef void entropy_by_rate(self, double* by_rate) noexcept:
        cdef int k, last = self.size - 1
        for k in range(last):
            by_rate[k * self.size + last] = self.heating * self.energy[k]
        by_rate[last * self.size + last] = 1

    cdef void project(self, double* y) noexcept:
        """A charge may be a tiny difference of large yields, which the errors of steps would swamp."""
        cdef double missing, weight
        cdef int c, k
        for c in range(self.charges.shape[0]):
            missing, weight = self.conserved[c], 0
            for k in range(self.size - 1):
                missing -= self.charges[c, k] * self.counted[k] * y[k]
                weight += self.charges[c, k]**2 * self.counted[k] * fabs(y[k])
            for k in range(self.size - 1 if weight > fabs(missing) else 0):
                y[k] += self.charges[c, k] * fabs(y[k]) * (missing / weight)
