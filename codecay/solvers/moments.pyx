"""The Maxwell-Boltzmann equations: a comoving number and kinetic energy for each species."""

import numpy as np

cimport cython
from libc.math cimport exp, fabs, hypot, isfinite, sqrt
from libc.string cimport memset

from codecay.collisions.averages cimport MOST_LEGS, Flow, Gas, MomentTerm
from codecay.collisions.gas cimport thermal_kinetic, thermal_temperature, thermal_volume
from codecay.solvers.expansion cimport SectorSystem

from codecay.numerics import settings

cdef double NONE = 1e-5 * settings.LEAST_YIELD
cdef double RATE_CAP = settings.RATE_CAP
cdef double OUTRUN = 1e5  # of a rival reaction: the least that a faster one is slowed to
# Below this part of the rarest stable species, and this yield, one that goes away is followed more loosely.
cdef double FAINT = 100 * settings.FAINT, FAINT_YIELD = 1e-20
# A reaction with fewer events for each particle and e-fold rests for so many steps. Those resolve every
# number, so it cannot grow enough meanwhile to show in one.
cdef double IDLE = 1e-11
cdef int REST = 10

_GAS = np.dtype([("mass", float), ("g", float), ("b", float), ("f", float), ("owner", np.intp)])


@cython.final
cdef class MomentSystem(SectorSystem):
    """The slots are the tracked species' numbers, and then their kinetic energies."""

    cdef list terms
    cdef int tracked
    cdef Gas[::1] gases
    cdef Gas[:, ::1] plasma  # each species in equilibrium with either bath
    cdef double[2] temperatures  # of those
    cdef const int[::1] held
    cdef const Py_ssize_t[::1] baths, unnamed, crosses
    cdef double[::1] base, turnover, rivals  # the last two by species
    cdef double[::1] balanced, most  # by term, as `measure` leaves them
    cdef double[:, :, ::1] flows
    cdef const int[::1] acting  # the terms that can change a moment
    cdef const int[::1] conjugates, restless
    cdef int[::1] resting
    cdef bint two_baths, apart
    # Decays take the slowest first, which heats what is left of a thermal gas without end. No particle gets
    # this hot, so it bounds only that artefact.
    cdef double hottest
    cdef public double energy_slack, faint_slack  # loosen the control of temperatures, and of what is faint

    def __init__(self, network, terms, conserved):
        self.tracked, self.terms = network.count, list(terms)
        counted = np.repeat([1.0, 0.0], self.tracked)
        super().__init__(network, np.tile(np.arange(self.tracked), 2), counted, 1 - counted, conserved)
        gases = np.array(
            [[(one.mass, one.g, 1, 0, -row) for one in network.species] for row in range(3)], dtype=_GAS)
        self.gases, self.plasma = gases[0], gases[1:]
        self.held = np.array(network.held, dtype=np.intc)
        self.baths, self.unnamed, _ = network.baths
        self.crosses = network.crosses.astype(np.intp)
        self.two_baths, self.apart = network.baths.neutrinos, network.problem.cosmology.neutrinos_apart
        self.base, (self.turnover, self.rivals) = np.empty(self.size), np.empty((2, self.tracked))
        self.balanced, self.most = np.empty((2, len(terms)))
        self.flows = np.empty((len(terms), 2, sizeof(Flow) // sizeof(double)))
        heating = np.array([self.heats(term) for term in terms], dtype=bool)
        self.acting = np.flatnonzero(~network.elastic | network.crosses | heating).astype(np.intc)
        # Of each stable species, its antiparticle if that is apart, or else itself; -1 for one that decays.
        self.conjugates = np.where(network.parents.any(axis=0), -1, network.conjugates).astype(np.intc)
        self.restless, self.resting = network.varying.astype(np.intc), np.zeros(len(terms), dtype=np.intc)
        self.energy_slack, self.faint_slack, self.hottest = 1, 1, network.hottest

    cdef int describe(self, double t, const double* y) noexcept:
        """Fill in the background and the gases."""
        cdef int i, bath, n = self.tracked
        cdef double T, count
        cdef Gas* gas
        if self.expand(t, y):
            return 1
        self.temperatures[0], self.temperatures[1] = self.T, self.T_nu
        for i in range(self.gases.shape[0]):
            for bath in range(1 + self.two_baths):
                gas = &self.plasma[bath, i]
                gas.b = 1 / self.temperatures[bath]
                gas.f = exp(-gas.mass * gas.b)
            self.gases[i] = self.plasma[self.baths[i], i]
        for i in range(n):
            gas, T = &self.gases[i], self.temperatures[self.baths[i]]
            if not self.held[i]:
                # A species that is absent, or has gone, takes the plasma's temperature.
                count = y[i] / NONE
                T = thermal_temperature(
                    gas.mass, (max(y[n + i] / NONE * count, 0) + 2 * T) / (count * count + 1))
                T, gas.owner = min(T, self.hottest), i
            gas.b, self.pressure[i] = 1 / T, 3 * T
            gas.f = y[i] * self.density / (gas.g * thermal_volume(gas.mass, T))
        return 0

    cdef bint begin(self, double step) noexcept:
        cdef int r
        for r in range(self.resting.shape[0]):
            self.resting[r] -= self.resting[r] > 0
        return False

    cdef bint idle(self, MomentTerm term, const double* y, double events) noexcept:
        cdef int k, leg
        for k in range(term.count):
            leg = term.legs[k]
            if leg < self.tracked and not events < IDLE * max(y[leg], NONE):
                return False
        return True

    cdef void measure(self, int r, const double* y, Flow* both) noexcept:
        """Fills in a term's flows, its `balanced` events in an e-fold, and the `most` that it may have.

        One that links tracked particles goes at most RATE_CAP times for each of the commonest. With the
        neutrinos apart, any other does for each unit of entropy, or its rounding would heat a bath.
        """
        cdef MomentTerm term = self.terms[r]
        cdef int k, leg, before = 0, after = 0, one = term.legs[0], bath = self.unnamed[r]
        cdef double commonest = NONE, balanced
        cdef bint several = False
        memset(both, 0, 2 * sizeof(Flow))
        term.flows(&self.gases[0], &self.plasma[bath, 0], self.temperatures[bath], both)
        for k in range(term.count):
            leg = term.legs[k]
            if leg < self.tracked and not (term.elastic and self.held[leg]):
                several |= before + after > 0 and leg != one
                before, after, one = before + (k < term.inward), after + (k >= term.inward), leg
                commonest = max(commonest, y[leg])
        if term.elastic:
            balanced = both.coupling * self.gases[term.legs[0]].b * self.gases[term.legs[1]].b * (before == 2)
        elif several or before * after > 0:
            balanced = min(both[0].events, both[1].events)
        else:
            balanced, commonest = min(both[0].events, both[1].events) * self.apart, y[self.size - 1]
        self.balanced[r], self.most[r] = max(balanced, 0) / (self.density * self.H), RATE_CAP * commonest
        for k in range(term.count * several):
            leg = term.legs[k]
            if leg < self.tracked:
                self.rivals[leg] = max(self.rivals[leg], min(self.most[r], OUTRUN * self.balanced[r]))

    cdef double over_cap(self, int r) noexcept:
        """The factor by which a term is slowed, once all are measured.

        It must still outrun a reaction with a commoner gas, which may pull a rare species another way.
        """
        cdef MomentTerm term = self.terms[r]
        cdef double most = self.most[r]
        cdef int k
        for k in range(term.count):
            if term.legs[k] < self.tracked:
                most = max(most, self.rivals[term.legs[k]])
        return 1 + self.balanced[r] / most

    cdef bint heats(self, MomentTerm term) noexcept:
        """Whether an elastic term links a temperature of its own to another."""
        cdef int k
        for k in range(term.inward):
            if term.legs[k] < self.tracked and not self.held[term.legs[k]]:
                return term.inward == 1 or term.legs[0] != term.legs[1]
        return False

    cdef void exchange_heat(self, int r, double coupling, double* out) noexcept:
        cdef MomentTerm term = self.terms[r]
        cdef int one = term.legs[0], two = term.legs[1] if term.inward > 1 else self.tracked, n = self.tracked
        cdef int bath = self.baths[two] if term.inward > 1 else self.unnamed[r]
        cdef double b = self.gases[one].b
        cdef double other = self.gases[two].b if term.inward > 1 else 1 / self.temperatures[bath]
        self.crossing += self.crosses[r] * (self.baths[one] - bath) * coupling * (b - other)
        if one < n:
            out[n + one] -= coupling * (b - other)
            self.turnover[one] += coupling * b * b
        if two < n:
            out[n + two] += coupling * (b - other)
            self.turnover[two] += coupling * other * other

    cdef void convert(self, int r, const Flow* both, double unit, double* out) noexcept:
        """Net flows are formed first, so that rounding stays out of what the reaction conserves."""
        cdef MomentTerm term = self.terms[r]
        cdef int k, leg, n = self.tracked, largest = 0
        cdef bint closed = term.count > term.inward
        cdef double net = (both[0].events - both[1].events) * unit, balance = 0, release = 0, sign
        cdef double energy[MOST_LEGS]
        for k in range(term.count):
            sign = 1 if k < term.inward else -1
            closed &= term.legs[k] < n
            energy[k] = (both[0].energy[k] - both[1].energy[k]) * sign * unit
            balance, release = balance + energy[k], release + sign * self.gases[term.legs[k]].mass
            if both[0].energy[k] + both[1].energy[k] > both[0].energy[largest] + both[1].energy[largest]:
                largest = k
        if closed:  # the leg that carries the most energy can best bear the rounding
            energy[largest] -= balance + net * release
        for k in range(term.count):
            leg, sign = term.legs[k], 1 if k < term.inward else -1
            if self.crosses[r]:  # unnamed particles get what all the legs lose
                self.crossing += (self.unnamed[r] - self.baths[leg]) * (
                    sign * net * self.gases[leg].mass + energy[k])
            if leg < n:
                out[leg] += sign * net
                out[n + leg] += energy[k]
                self.turnover[leg] += both[k >= term.inward].events * unit

    cdef int residual(self, double t, const double* y, const double* rate, double* out) noexcept:
        cdef int i, j, r, n = self.tracked
        cdef double check = 0, unit, events
        cdef Flow* both
        cdef MomentTerm term
        if self.describe(t, y):
            return 1
        memset(out, 0, self.size * sizeof(double))
        self.turnover[:], self.rivals[:] = 0, 0
        for j in range(self.acting.shape[0]):
            r = self.acting[j]
            if not self.resting[r]:
                self.measure(r, y, <Flow*>&self.flows[r, 0, 0])
        for j in range(self.acting.shape[0]):
            r = self.acting[j]
            if self.resting[r]:
                continue
            term, both = self.terms[r], <Flow*>&self.flows[r, 0, 0]
            unit = 1 / (self.density * self.H * self.over_cap(r))
            events = (fabs(both[0].events) + fabs(both[1].events)) * unit
            if not self.restless[r] and self.idle(term, y, events):
                self.resting[r] = REST
            elif term.elastic:
                self.exchange_heat(r, both[0].coupling * unit, out)
            else:
                self.convert(r, both, unit, out)
        for i in range(n):
            out[i] += rate[i]
            out[n + i] += rate[n + i] + self.pressure[i] * y[i]
            if self.held[i]:
                out[n + i] = y[n + i] - y[i] * thermal_kinetic(self.gases[i].mass, 1 / self.gases[i].b)
            elif 0 < fabs(y[i]) < 1e8 * NONE:
                # Its temperature no longer follows its energy, which must still leave as the particles do.
                out[n + i] += (2 + fabs(self.turnover[i] / y[i])) * (
                    y[n + i] - y[i] * thermal_kinetic(self.gases[i].mass, 1 / self.gases[i].b))
            check += out[i] + out[n + i]
        self.first_law(y, rate, out)
        return not isfinite(check)

    cdef int jacobian(self, double t, const double* y, const double* rate, const double* base, double* by_y,
                      double* by_rate) noexcept:
        cdef int k, n = self.tracked, size = self.size
        cdef double step
        memset(by_rate, 0, size * size * sizeof(double))
        for k in range(2 * n):
            by_rate[k * size + k] = not (k >= n and self.held[k - n])
        if self.background_jacobian(t, y, rate, base, by_y, by_rate):
            return 1
        for k in range(2 * n):
            step = 3e-8 * (fabs(y[k]) + (NONE if k < n else NONE / self.gases[k - n].b))
            if self.difference(t, y, rate, base, k, step, by_y + k * size):
                return 1
        return 0

    cdef void scales(self, const double* y, double* out) noexcept:
        cdef int i, n = self.tracked
        cdef double faint = FAINT_YIELD, slack
        for i in range(n):
            if self.conjugates[i] >= 0:
                faint = min(faint, FAINT * max(y[i], y[self.conjugates[i]]))
        for i in range(n):
            slack = min(1 + faint / (y[i] + NONE) * (self.conjugates[i] != i), self.faint_slack)
            out[i] = slack * y[i] + 100 * NONE
            out[n + i] = max(slack, self.energy_slack) * y[n + i]
            out[n + i] += 100 * self.energy_slack * NONE / self.gases[i].b
        self.background_scales(y, out)

    cdef double norm(self, const double* error, const double* scales) noexcept:
        """The sector's root mean square. The background counts in full, however many species there are."""
        cdef double total = 0
        cdef int k
        for k in range(self.slots):
            total += (error[k] / scales[k])**2
        return hypot(sqrt(total / (self.slots + 1)), self.background_norm(error, scales))

    def survey(self, const double[::1] times, const double[:, :] states):
        """By state and term: both directions' comoving flows in a unit of ln a, and rate over capped rate."""
        result = np.zeros((times.shape[0], len(self.terms), 2, sizeof(Flow) // sizeof(double)))
        cdef double[:, :, :, ::1] flows = result
        cdef double[:, ::1] over_cap = np.ones((times.shape[0], len(self.terms)))
        cdef double[::1] units = np.empty(times.shape[0])
        cdef int step, r
        for step in range(times.shape[0]):
            self.base[:] = states[step]
            if self.describe(times[step], &self.base[0]):
                raise ValueError("the equations are not defined at this state")
            units[step] = 1 / (self.density * self.H)
            self.rivals[:] = 0
            for r in range(len(self.terms)):
                self.measure(r, &self.base[0], <Flow*>&flows[step, r, 0, 0])
            for r in range(len(self.terms)):
                over_cap[step, r] = self.over_cap(r)
        result *= np.asarray(units)[:, None, None, None]
        return result, np.asarray(over_cap)
