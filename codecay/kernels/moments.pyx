"""The Maxwell-Boltzmann equations: a comoving number and kinetic energy for each species, and the entropy."""

import numpy as np

cimport cython
from libc.math cimport exp, fabs, isfinite
from libc.string cimport memset

from codecay.kernels.averages cimport Flow, Gas, Reaction
from codecay.kernels.gas cimport thermal_kinetic, thermal_temperature, thermal_volume
from codecay.kernels.physics cimport Background, Universe
from codecay.kernels.stepper cimport System

# A comoving number below this, a few particles in a cubic light year today, is lost in the absolute error.
cdef double NONE = 1e-55
NEGLIGIBLE = 1e5 * NONE
# A process in balance is slowed to this many times H. That shifts the balance by the inverse of it, and keeps
# rounding from swamping what the process conserves.
cdef double FASTEST = 1e10

_GAS = np.dtype([("mass", float), ("g", float), ("b", float), ("f", float)])


@cython.final
cdef class MomentSystem(System):
    """Tracked species come first in `masses` and `states`; `pinned` ones have the plasma's temperature."""

    cdef Universe universe
    cdef list reactions
    cdef int tracked
    cdef Gas[::1] gases, plasma
    cdef int[::1] pinned
    cdef double[::1] base, turnover
    cdef public double energy_slack  # loosens the control of the temperatures
    cdef Background now

    def __init__(self, Universe universe, masses, states, pinned, reactions):
        self.tracked = len(pinned)
        super().__init__(2 * self.tracked + 1)
        self.universe, self.reactions = universe, list(reactions)
        gases = np.zeros((2, len(masses)), dtype=_GAS)
        gases["mass"], gases["g"], gases["b"] = masses, states, 1
        self.gases, self.plasma = gases
        self.pinned = np.array(pinned, dtype=np.intc)
        self.base, self.turnover = np.empty(self.size), np.empty(self.tracked)
        self.energy_slack = 1

    cdef int describe(self, double t, const double* y) noexcept:
        """Fill in the background and the gases."""
        cdef int i, n = self.tracked
        cdef double energy = 0, T, count
        cdef Gas* gas
        for i in range(n):
            energy += self.gases[i].mass * y[i] + y[n + i]
        if self.universe.state(t, y[2 * n], energy, &self.now):
            return 1
        for i in range(self.gases.shape[0]):
            gas = &self.plasma[i]
            gas.b = 1 / self.now.T
            gas.f = exp(-gas.mass * gas.b)
            self.gases[i] = gas[0]
        for i in range(n):
            gas, T = &self.gases[i], self.now.T
            if not self.pinned[i]:
                # A species that is absent, or has gone, takes the plasma's temperature.
                count = y[i] / NONE
                T = thermal_temperature(
                    gas.mass, (max(y[n + i] / NONE * count, 0) + 2 * T) / (count * count + 1))
            gas.b = 1 / T
            gas.f = y[i] * self.now.density / (gas.g * thermal_volume(gas.mass, T))
        return 0

    cdef void measure(self, Reaction reaction, Flow* forward, Flow* backward) noexcept:
        memset(forward, 0, sizeof(Flow))
        memset(backward, 0, sizeof(Flow))
        reaction.flows(&self.gases[0], &self.plasma[0], forward, backward)

    cdef void exchange_heat(self, Reaction reaction, const double* energy, double unit, double* out) noexcept:
        cdef int one = reaction.legs[0], two = reaction.legs[1], n = self.tracked
        cdef Flow flow, unused
        if one == two:
            return
        self.measure(reaction, &flow, &unused)
        cdef double heat = flow.coupling * unit
        if one < n and two < n and heat != 0:
            heat /= 1 + fabs(heat) / (FASTEST * max(
                fabs(energy[one]) / self.gases[one].b, fabs(energy[two]) / self.gases[two].b))
        if one < n:
            out[n + one] -= heat * (self.gases[one].b - self.gases[two].b)
            self.turnover[one] += heat * self.gases[one].b**2
        if two < n:
            out[n + two] += heat * (self.gases[one].b - self.gases[two].b)
            self.turnover[two] += heat * self.gases[two].b**2

    cdef void convert(self, Reaction reaction, const double* y, double unit, double* out) noexcept:
        """Net flows are formed first, so that rounding stays out of what the reaction conserves."""
        cdef Flow forward, backward
        cdef int k, leg, n = self.tracked, first = -1, last = 0
        cdef bint closed = reaction.legs[2] >= 0, several = False
        cdef double largest = 0, net, balance = 0
        cdef double energy[4]
        self.measure(reaction, &forward, &backward)
        for k in range(4):
            leg = reaction.legs[k]
            if leg >= n:
                closed = False
            elif leg >= 0:
                if first < 0:
                    first = k
                several |= leg != reaction.legs[first] or k // 2 != first // 2
                largest = max(largest, y[leg])
                if forward.energy[k] + backward.energy[k] > forward.energy[last] + backward.energy[last]:
                    last = k
        net = min(forward.events, backward.events) * unit
        if several and net > 0 and largest > 0:
            unit /= 1 + net / (FASTEST * largest)
        net = (forward.events - backward.events) * unit
        for k in range(4):
            energy[k] = (forward.energy[k] - backward.energy[k]) * (unit if k < 2 else -unit)
            balance += energy[k]
        if closed:  # the leg that carries the most energy can best bear the rounding
            energy[last] -= balance + net * (
                (reaction.mass[0] + reaction.mass[1]) - (reaction.mass[2] + reaction.mass[3]))
        for k in range(4):
            leg = reaction.legs[k]
            if 0 <= leg < n:
                out[leg] += net if k < 2 else -net
                out[n + leg] += energy[k]
                self.turnover[leg] += (forward.events if k < 2 else backward.events) * unit

    cdef int residual(self, double t, const double* y, const double* rate, double* out) noexcept:
        cdef int i, n = self.tracked
        cdef double heat = 0, pressure, check = 0
        cdef Reaction reaction
        if self.describe(t, y):
            return 1
        cdef double unit = 1 / (self.now.density * self.now.H)
        memset(out, 0, self.size * sizeof(double))
        self.turnover[:] = 0
        for reaction in self.reactions:
            if reaction.elastic:
                self.exchange_heat(reaction, y + n, unit, out)
            else:
                self.convert(reaction, y, unit, out)
        for i in range(n):
            pressure = 3 * y[i] / self.gases[i].b
            out[i] += rate[i]
            out[n + i] += rate[n + i] + pressure
            if self.pinned[i]:
                out[n + i] = y[n + i] - y[i] * thermal_kinetic(self.gases[i].mass, self.now.T)
            elif 0 < fabs(y[i]) < 1e8 * NONE:
                # Its temperature no longer follows its energy, which must still leave as the particles do.
                out[n + i] += (2 + fabs(self.turnover[i] / y[i])) * (
                    y[n + i] - y[i] * thermal_kinetic(self.gases[i].mass, 1 / self.gases[i].b))
            heat += self.gases[i].mass * rate[i] + rate[n + i] + pressure
            check += out[i] + out[n + i]
        # T dS is what the dark sector loses, taken from its own rates so that no fast term enters this row.
        out[2 * n] = rate[2 * n] + (heat / self.now.T if self.universe.backreaction else 0)
        return not isfinite(check)

    cdef int jacobian(self, double t, const double* y, const double* rate, double* by_y,
                      double* by_rate) noexcept:
        cdef int k, n = self.tracked, size = self.size
        cdef double step
        if self.residual(t, y, rate, &self.base[0]):
            return 1
        memset(by_rate, 0, size * size * sizeof(double))
        for k in range(size):
            by_rate[k * size + k] = not (n <= k < 2 * n and self.pinned[k - n])
            if k < 2 * n and self.universe.backreaction:
                by_rate[k * size + 2 * n] = (self.gases[k].mass if k < n else 1) / self.now.T
        for k in range(size):
            step = 3e-8 * (fabs(y[k]) + (NONE if k < n else NONE / self.gases[k - n].b if k < 2 * n else 0))
            if self.difference(t, y, rate, &self.base[0], k, step, by_y + k * size):
                return 1
        return 0

    cdef void scales(self, const double* y, double* out) noexcept:
        cdef int i, n = self.tracked
        for i in range(n):
            out[i] = y[i] + 100 * NONE
            out[n + i] = self.energy_slack * (y[n + i] + 100 * NONE / self.gases[i].b)
        out[2 * n] = y[2 * n]

    def survey(self, const double[::1] times, const double[:, :] states):
        """For each state and reaction, both directions' events, leg energies and elastic coupling.

        All are comoving and per unit of ln a, and none is slowed to FASTEST.
        """
        result = np.zeros((times.shape[0], len(self.reactions), 2, sizeof(Flow) // sizeof(double)))
        cdef double[:, :, :, ::1] flows = result
        cdef double[::1] units = np.empty(times.shape[0])
        cdef int step, r
        for step in range(times.shape[0]):
            self.base[:] = states[step]
            if self.describe(times[step], &self.base[0]):
                raise ValueError("the equations are not defined at this state")
            units[step] = 1 / (self.now.density * self.now.H)
            for r in range(len(self.reactions)):
                self.measure(self.reactions[r], <Flow*>&flows[step, r, 0, 0], <Flow*>&flows[step, r, 1, 0])
        return result * np.asarray(units)[:, None, None, None]
