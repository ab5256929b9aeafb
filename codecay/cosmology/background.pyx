"""The expanding universe: H, the temperatures, and the first law. Equations (5) and (6)."""

import numpy as np

cimport cython
from libc.math cimport INFINITY, M_PI, NAN, exp, expm1, fabs, log, sqrt
from libc.string cimport memset

from codecay.numerics.stepper cimport System

from codecay.cosmology import constants

cdef double THERMALISING = constants.T_THERMALISATION
cdef double GRAVITY = 8 * M_PI / 3 / constants.M_PLANCK**2
cdef double CRITICAL = constants.CRITICAL_DENSITY_CM3 * constants.HBAR_C_CM**3
cdef double BARYONS = CRITICAL * constants.BARYONS_OMEGA_H2
cdef double DARK_MATTER = CRITICAL * constants.OBSERVED_OMEGA_H2
cdef double DARK_ENERGY = CRITICAL * constants.DARK_ENERGY_OMEGA_H2
cdef double SMALL = 1e-3  # the neutrinos' excess, below which its error is absolute

COLUMNS = "T", "T_nu", "H", "plasma", "fluid", "neutrinos"


cdef inline double between(const double[::1] table, int row, double part) noexcept:
    return table[row] + part * (table[row + 1] - table[row])


@cython.final
cdef class Background(System):
    """Time is ln a, from 0 at the initial temperature. As a system, it is the universe with no sector.

    Its slots are the logarithms of what is left of a fluid, if that decays, and of the neutrinos' entropy
    over their standard one at the same T, if they are apart; and last S, the comoving entropy that the
    plasma's table has at the photons' T, over its initial value. So T is read from S, and g and h are never
    differentiated.

    `longest` has the step in ln a that is allowed from each row of that table, or is None.
    """

    def __init__(self, cosmology, double rho_fluid=0, longest=None):
        plasma, fluid = cosmology.plasma, cosmology.fluid
        self.w, self.width = (fluid.w, fluid.width) if fluid else (0, 0)
        self.fluid = (self.width > 0) - 1
        self.neutrinos = self.fluid + 1 if cosmology.neutrinos_apart else -1
        self.initial = np.array([0.0] * ((self.fluid >= 0) + (self.neutrinos >= 0)) + [1.0])
        super().__init__(len(self.initial))
        self.ln_T, self.ln_rho, self.longest = plasma.ln_T, plasma.ln_rho, longest
        self.shares, self.ratios = plasma.neutrino_share, plasma.neutrino_ratio
        self.weak = plasma.weak_rates if cosmology.neutrinos_apart else None
        self.ln_factor, self.backreaction = cosmology.ln_hubble_factor, cosmology.backreaction
        self.s_initial, self.s_today = plasma.entropy(cosmology.T_initial), cosmology.entropy_today
        self.first = plasma.ln_s[0] - log(self.s_initial)
        self.step = (plasma.ln_s.max() - plasma.ln_s[0]) / (len(plasma.ln_s) - 1)
        self.fluid_initial = rho_fluid

    cdef double clock(self, double t, const double* y) noexcept:
        return log(y[self.size - 1]) - 3 * t

    cdef int expand(self, double t, const double* y, double energy, double mass) noexcept:
        """Equation (5), for a sector of this comoving energy and mass. Nonzero off the plasma's table."""
        cdef double part = (self.clock(t, y) - self.first) / self.step, ratio, s, dark
        if not 0 <= part < self.ln_T.shape[0] - 1:
            return 1
        cdef int row = <int>part
        part -= row
        self.longest_step = INFINITY if self.longest is None else self.longest[row]
        self.density, self.entropy = self.s_initial * exp(-3 * t), y[self.size - 1]
        self.T, ratio = exp(between(self.ln_T, row, part)), between(self.ratios, row, part)
        self.T_nu, s = ratio * self.T, self.entropy * self.density
        self.rho_plasma = exp(between(self.ln_rho, row, part))
        self.share = 0 if self.shares is None else between(self.shares, row, part)
        self.rho_neutrinos = 0  # above their standard energy
        if self.neutrinos >= 0:
            self.excess = exp(y[self.neutrinos])
            self.rho_neutrinos = 0.75 * self.T_nu * self.share * s * expm1(4 * y[self.neutrinos] / 3)
            self.rho_plasma += self.rho_neutrinos
            self.T_nu *= exp(y[self.neutrinos] / 3)
        if self.fluid_initial:
            self.rho_fluid = self.fluid_initial * exp((y[0] if self.fluid == 0 else 0) - 3 * (1 + self.w) * t)
        # Other dark matter makes up what the sector lacks of the observed amount.
        dark = DARK_MATTER * s / self.s_today
        if self.backreaction:
            dark = energy * self.density + max(dark - mass * self.density, 0)
        self.rho = self.rho_plasma + self.rho_fluid + dark + BARYONS * s / self.s_today + DARK_ENERGY
        self.H = sqrt(GRAVITY * self.rho)
        if self.ln_factor is not None:
            self.H *= exp(between(self.ln_factor, row, part))
        self.thermalised = 1 if self.T > 20 * THERMALISING else 1 / (1 + (THERMALISING / self.T)**16)
        if self.neutrinos >= 0:
            self.transfer = self.weak_transfer(row, ratio, y[self.neutrinos]) / (self.H * self.density)
        return not 0 < self.H < INFINITY

    cdef double weak_transfer(self, int row, double ratio, double ln_excess) noexcept:
        """The power that the neutrinos get, less that of the standard history, which the table has."""
        cdef double warmer = expm1(ln_excess / 3), energy = expm1(4 * ln_excess / 3)
        cdef double scattering = ratio**4 * (energy * (1 - ratio) - (1 + energy) * ratio * warmer)
        cdef double annihilation = -ratio**9 * expm1(3 * ln_excess)
        return self.T**9 * (self.weak[0, row] * annihilation + self.weak[1, row] * scattering)

    cdef void gain(self, const double* rate, double heat, double neutrino_heat, double* out) noexcept:
        """The part of `first_law` that is linear in the rates and the heats."""
        cdef int last = self.size - 1
        heat, neutrino_heat = self.backreaction * heat, self.backreaction * neutrino_heat
        if self.fluid >= 0:
            out[self.fluid] = rate[self.fluid]
        if self.neutrinos < 0:
            out[last] = rate[last] - self.thermalised * (heat + neutrino_heat) / self.T
            return
        cdef double entropy = self.share * self.excess * (rate[last] + self.entropy * rate[self.neutrinos])
        out[self.neutrinos] = (self.T_nu * entropy - neutrino_heat) / self.T
        # Of both baths together, so that the fast transfer between them stays out of it.
        out[last] = out[self.neutrinos] + (1 - self.share) * rate[last] - self.thermalised * heat / self.T

    cdef void first_law(self, const double* y, const double* rate, double heat, double neutrino_heat,
                        double* out) noexcept:
        """The residuals of equation (6), for the comoving heat that each bath is given in an e-fold."""
        self.gain(rate, heat, neutrino_heat, out)
        if self.fluid >= 0:
            out[self.fluid] += self.width / self.H
            out[self.size - 1] -= (
                self.thermalised * self.width / self.H * self.rho_fluid / self.density / self.T
            )
        if self.neutrinos >= 0:
            out[self.neutrinos] -= self.transfer / self.T

    cdef void by_own_rates(self, double* by_rate, int stride) noexcept:
        cdef double[MOST_SLOTS] unit
        cdef int k
        for k in range(self.size):
            memset(unit, 0, sizeof(unit))
            unit[k] = 1
            self.gain(unit, 0, 0, by_rate + k * stride)

    cdef int residual(self, double t, const double* y, const double* rate, double* out) noexcept:
        if self.expand(t, y, 0, 0):
            return 1
        self.first_law(y, rate, 0, 0, out)
        return 0

    cdef int jacobian(self, double t, const double* y, const double* rate, const double* base, double* by_y,
                      double* by_rate) noexcept:
        cdef double[MOST_SLOTS] scales
        cdef int k
        self.by_own_rates(by_rate, self.size)
        self.scales(y, scales)
        for k in range(self.size):
            if self.difference(t, y, rate, base, k, 3e-8 * scales[k], by_y + k * self.size):
                return 1
        return 0

    cdef void scales(self, const double* y, double* out) noexcept:
        cdef int k
        for k in range(self.size):
            out[k] = fabs(y[k]) + SMALL * (k == self.neutrinos)
        if self.fluid == 0:  # the less is left of it, the less that matters
            out[0] = 1 + out[0] * min(out[0], 1e3)

    cdef double norm(self, const double* error, const double* scales) noexcept:
        cdef double total = 0
        cdef int k
        for k in range(self.size):
            total += (error[k] / scales[k])**2
        return sqrt(total)

    def along(self, const double[:] ln_a, const double[:, :] states, const double[:] energy,
              const double[:] mass):
        """By row, the `COLUMNS`. The last three are energy densities, the neutrinos' above their standard."""
        result = np.full((ln_a.shape[0], len(COLUMNS)), NAN)
        cdef double[:, ::1] out = result
        cdef double[MOST_SLOTS] y
        cdef int row, k
        for row in range(ln_a.shape[0]):
            for k in range(self.size):
                y[k] = states[row, k]
            if not self.expand(ln_a[row], y, energy[row], mass[row]):
                out[row, 0], out[row, 1], out[row, 2] = self.T, self.T_nu, self.H
                out[row, 3], out[row, 4], out[row, 5] = self.rho_plasma, self.rho_fluid, self.rho_neutrinos
        return result
