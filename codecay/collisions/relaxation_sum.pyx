"""The sums of a rate that depends on p and T. That is a formula, so it is called for each new temperature."""

import numpy as np

cimport cython
from libc.math cimport M_PI, exp, sqrt

from codecay.collisions.averages cimport Flow, Gas, MomentTerm
from codecay.collisions.factor cimport Factor
from codecay.collisions.term cimport Conditions, Term, occupied

cdef long CALL = 100_000  # operations that take as long as a formula's call


@cython.final
cdef class RelaxationFlows(MomentTerm):
    """`energies` are K / T of a rule for a Boltzmann gas, whose `weights` hold its factor."""

    cdef object shape
    cdef const double[::1] energies, weights
    cdef double[:, ::1] p
    cdef double keys[3]
    cdef double sums[2][2]  # of the gas and of its equilibrium: events, and their kinetic energy

    def __init__(self, reactants, Factor factor, shape, energies, weights):
        super().__init__(reactants, (), factor)
        self.shape, self.energies, self.weights = shape, energies, weights
        self.p = np.empty((2, len(energies)))

    cdef void integrate(self, double mass, const double* b, double T) noexcept:
        cdef int way, k, count = self.energies.shape[0]
        cdef double K, events
        for way in range(2):
            for k in range(count):
                K = self.energies[k] / b[way]
                self.p[way, k] = sqrt(K * (K + 2 * mass))
        cdef const double[::1] rates = self.shape(np.asarray(self.p).ravel(), T)
        for way in range(2):
            self.sums[way][0] = self.sums[way][1] = 0
            for k in range(count):
                K = self.energies[k] / b[way]
                events = rates[way * count + k] * self.weights[k] * self.p[way, k] * (K + mass)
                self.sums[way][0] += events / (2 * M_PI**2 * b[way])
                self.sums[way][1] += events / (2 * M_PI**2 * b[way]) * K

    cdef void flows(self, const Gas* gases, const Gas* plasma, double T, Flow* both) noexcept:
        cdef const Gas* own[2]
        cdef int way
        own[0], own[1] = &gases[self.legs[0]], &plasma[self.legs[0]]
        if (self.keys[0], self.keys[1], self.keys[2]) != (own[0].b, own[1].b, T):
            self.keys[0], self.keys[1], self.keys[2] = own[0].b, own[1].b, T
            self.integrate(own[0].mass, self.keys, T)
        for way in range(2):
            both[way].events = self.factor.at(T) * own[way].f * self.sums[way][0]
            both[way].energy[0] = self.factor.at(T) * own[way].f * self.sums[way][1]


@cython.final
cdef class RelaxationSum(Term):
    """Over a species' nodes; or, if it is not `gridded`, over a rule for its thermal distribution."""

    cdef int species
    cdef bint gridded
    cdef double T
    cdef object shape, p
    cdef const double[::1] kinetic, volumes, rates

    def __init__(self, int species, bint gridded, Factor factor, shape, p, kinetic, volumes):
        self.species, self.gridded, self.factor, self.shape = species, gridded, factor, shape
        self.p, self.kinetic, self.volumes, self.cost = p, kinetic, volumes, CALL

    cdef double load(self, Conditions now, double time) noexcept:
        cdef double T = self.temperature(now)
        if T != self.T:
            self.T, self.rates = T, self.shape(self.p, T)
        return time * self.factor.at(T)

    cdef void add(self, Conditions now, double time, double* out) noexcept:
        cdef int k, i = self.species, start = now.starts[i]
        cdef double factor = self.load(now, time), boltzmann, volume, missing
        for k in range(self.kinetic.shape[0]):
            volume = self.volumes[k] / now.density
            missing = volume * occupied(1, exp(-(now.masses[i] + self.kinetic[k]) / self.T), now.signs[i])
            if self.gridded:
                out[start + k] += factor * self.rates[k] * (missing - now.y[start + k] / now.states[i])
            else:
                boltzmann = exp(-self.kinetic[k] / now.temperatures[i])
                missing -= volume * occupied(now.fugacity[i], boltzmann, now.signs[i])
                out[start] += factor * self.rates[k] * missing
                out[start + 1] += factor * self.rates[k] * missing * self.kinetic[k]

    cdef void add_jacobian(self, Conditions now, double time, double* matrix) noexcept:
        cdef int k, start = now.starts[self.species]
        cdef double factor = self.load(now, time) / now.states[self.species]
        for k in range(self.kinetic.shape[0] * self.gridded):
            matrix[(start + k) * (now.size + 1)] -= factor * self.rates[k]
