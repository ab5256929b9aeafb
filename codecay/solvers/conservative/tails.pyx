"""How deep into each species' Boltzmann tail a window must resolve f."""

import numpy as np

cimport cython
from libc.math cimport exp, log, log1p, pow, sqrt

from codecay.collisions.partners cimport slowest

from codecay.collisions.ringing import above_ringing
from codecay.numerics import settings

cdef double DRAWN = 1.5  # of a gas's mean energy: a reaction whose particles have more draws on its tail
cdef double MARGIN = 3  # in T: about how much further a Boltzmann tail holds a share, than its exponent says
cdef double IN_BALANCE = 1e4  # the most G for a reaction in balance, which reads f between the nodes
cdef double ORDER = 6  # a tail's error goes as this power of the spacing, so fewer events need fewer nodes
cdef double[4] FASTER = [1, 1.5, 2.5, 4]  # than the mean in a reaction; the last needs no partner
cdef double RINGING_DECAY = 1.6  # e-folds by which ringing dies from node to node; f may fall as fast
cdef double SPARSEST = pow(RINGING_DECAY, -ORDER)  # the share that gives that spacing
cdef double STEEP = 10  # the mean rate over that of the slowest particles
cdef double DEEPEST = settings.DEEPEST_TAIL, THERMALISING = settings.THERMALISING


cdef struct Leg:
    # A column of `Pairings`
    Py_ssize_t channel, way, place, other_place, species, partner
    double mass, partner_mass, barrier
    bint selective, behind, returned


@cython.final
cdef class Tail:
    """Of a species at a row of the forecast: to be resolved up to an energy, at a temperature.

    `share` is the events for each particle that draw on it, up to 1.
    """

    cdef readonly Py_ssize_t species, row
    cdef readonly double energy, T, share

    def __init__(self, Py_ssize_t species, Py_ssize_t row, double energy, double T, double share):
        self.species, self.row, self.energy, self.T, self.share = species, row, energy, T, min(share, 1)


def spacings(tails, double nodes):
    """Pairs of an energy and the spacing in energy below it: those finer than all that reach further."""
    cdef Tail tail
    cdef double T, step
    wanted, found = [], []
    for tail in tails:
        step = min(1 / (nodes * pow(tail.share, 1 / ORDER)), RINGING_DECAY / min(nodes, 1))
        T = max(tail.T, tail.energy / DEEPEST)
        wanted.append((tail.energy + 2 * sqrt(tail.energy * T), step * T))
    for energy, spacing in sorted(wanted, reverse=True):
        if not found or spacing < found[len(found) - 1][1]:
            found.append((energy, spacing))
    return found


def depth(tails, Py_ssize_t species, const double[::1] kinetic):
    """At these energies, the least share of a gas that a reaction would notice."""
    cdef double[::1] logarithms = np.zeros(kinetic.shape[0])
    cdef Tail tail
    cdef double top, reach
    cdef Py_ssize_t k
    for tail in tails:
        top, reach = 1.5 - log(tail.share), min(tail.energy / tail.T, DEEPEST)
        for k in range(kinetic.shape[0] if tail.species == species else 0):
            logarithms[k] = min(logarithms[k], top - min(kinetic[k] / tail.T, reach))
    return np.exp(logarithms)


cdef inline bint draws(double energy, double T, double mass) noexcept:
    return energy > DRAWN * 1.5 * (1 + T / (T + mass)) * T


cdef double slope(gas, double energy):
    """The temperature at which the populations, on the whole, fall off up to this energy."""
    if not gas:
        return 0
    own = above_ringing(gas[1])
    return energy / (MARGIN - log(own[gas[0].kinetic > energy].sum() / (own.sum() + 1e-300) + 1e-300))


@cython.final
cdef class Demands:
    """What the reactions of a forecast, its `flows`, ask of the tails of the species that are not `held`."""

    cdef const double[:, ::1] N, T, thermalising  # by row and species; the last T is the plasma's
    cdef const double[:, :, :] rates
    cdef const double[:, :, :, :] means
    cdef const Py_ssize_t[:, :] pairs, products
    cdef const double[:, :] thresholds
    cdef const unsigned char[:] selective, behind, returned, held
    cdef Py_ssize_t rows, count

    def __init__(self, flows, held):
        history, network = flows.history, flows.history.network
        self.N, self.T = np.maximum(history.N, settings.LEAST_YIELD), history.with_plasma
        self.rates, self.means, self.thermalising = flows.rates, flows.means, flows.thermalising
        self.pairs, self.thresholds, self.selective, self.behind, self.returned = network.pairs
        self.products, self.held, self.rows, self.count = network.products, held, len(self.N), network.count

    cdef Leg leg(self, Py_ssize_t k) noexcept:
        return Leg(
            self.pairs[0, k], self.pairs[1, k], self.pairs[2, k], self.pairs[3, k], self.pairs[4, k],
            self.pairs[5, k], self.thresholds[0, k], self.thresholds[1, k], self.thresholds[2, k],
            self.selective[k], self.behind[k], self.returned[k])

    cdef double advantage(self, Leg leg, Py_ssize_t row, double kinetic) noexcept:
        """ln of the rate for particles of this energy over its thermal average."""
        cdef double spared = self.means[row, leg.channel, leg.way, leg.other_place]
        spared -= slowest(kinetic, leg.mass, leg.partner_mass, leg.barrier)
        return (self.means[row, leg.channel, leg.way, leg.place] / self.T[row, leg.species]
                + spared / self.T[row, leg.partner])

    cdef inline bint free(self, Py_ssize_t row, Py_ssize_t i) noexcept:
        return not self.held[i] and self.thermalising[row, i] < THERMALISING * self.N[row, i]

    def tails(self, const double[:, :, :] shares, const double[:, :] seen, gases, const double[:] final,
              double negligible, double rate_cap):
        """Up to the energies that reactions draw on, and to K = T (ln G + 3) where an error can grow G times.

        G is the largest of: a threshold or resonant reaction's rate for the fastest particles over that for
        all, times its events for each particle up to 1; and in a gas that does not thermalise, that
        reaction's Gamma / H, and n over its `final` value, which is infinite unless it lasts. Any other
        reaction in balance counts by its Gamma / H too.

        `shares` are the events for each particle, and `seen` those that the `gases` at the start give.
        """
        cdef double[:, ::1] ln_G = np.zeros((self.rows, self.count))
        cdef Py_ssize_t k, row, i, c
        cdef double most, fast, rare, energy, T
        cdef Leg leg
        found = []
        for k in range(self.pairs.shape[1]):
            leg = self.leg(k)
            i, c, most = leg.species, leg.channel, seen[leg.channel, leg.way]
            if self.held[i]:
                continue
            for row in range(self.rows):
                self.add_drawn(found, leg, row, shares, negligible)
                self.add_partners(found, leg, row)
                most = max(most, shares[row, c, leg.way])
            # The populations at hand may have a far fuller tail than a thermal gas.
            energy, T = self.means[0, c, leg.way, leg.place], self.T[0, i]
            if draws(energy, T, leg.mass) and seen[c, leg.way] > max(shares[0, c, leg.way], negligible):
                found.append(Tail(i, 0, energy, max(T, slope(gases[i], energy)), seen[c, leg.way]))
            for row in range(self.rows):
                fast = min(min(self.rates[row, c, 0], self.rates[row, c, 1]) / self.N[row, i], rate_cap)
                ln_G[row, i] = max(ln_G[row, i], log1p(min(fast, IN_BALANCE)))
                if leg.selective and most > negligible:
                    # A grid holds the products of the way back.
                    rare = self.advantage(leg, row, DEEPEST * self.T[row, i] + 2 * leg.barrier)
                    rare = min(rare + log(min(max(shares[row, c, leg.way], 1e-300), 1)), DEEPEST) - MARGIN
                    ln_G[row, i] = max(ln_G[row, i], rare, log1p(fast) * self.free(row, i))
        for row in range(self.rows):
            for i in range(self.count):
                most = max(ln_G[row, i], log(self.N[row, i] / final[i]) if self.free(row, i) else 0)
                if most > 1:
                    T = self.T[row, i]
                    found.append(Tail(i, row, (most + MARGIN) * T, T, SPARSEST))
        return found

    cdef add_drawn(self, list found, Leg leg, Py_ssize_t row, const double[:, :, :] shares, double least):
        """By detailed balance, what the plasma gives back draws on f too, at the plasma's temperature."""
        cdef Py_ssize_t back, way
        cdef double energy, T
        for back in range(1 + leg.returned):
            way, T = leg.way != back, self.T[row, self.count if back else leg.species]
            energy = self.means[row, leg.channel, way, leg.place]
            if draws(energy, T, leg.mass) and shares[row, leg.channel, way] > least:
                found.append(Tail(leg.species, row, energy, T, shares[row, leg.channel, way]))

    cdef add_partners(self, list found, Leg leg, Py_ssize_t row):
        """Behind a threshold, slow particles with few other collisions follow the f of very fast partners.

        Those are the partners of the slowest, or else of the slowest that still react once in an e-fold.
        """
        cdef Py_ssize_t c = leg.channel, i = leg.species
        cdef double mean = min(self.rates[row, c, 0], self.rates[row, c, 1]), T = self.T[row, leg.partner]
        cdef double front = max(self.thermalising[row, i], self.N[row, i])
        if leg.behind and leg.partner < self.count and not self.held[leg.partner] and mean > STEEP * front:
            found.append(Tail(leg.partner, row, leg.barrier + T * log(mean / front), T, SPARSEST))

    def relayed(self, const double[:, :] scales):
        """By row, channel and direction: the events for each rare particle, of chains through a hot product.

        The plasma may add next to nothing to a cold B, and yet supply all the fast B that make A in
        B B -> A A.
        """
        result = np.zeros((self.rows, self.rates.shape[1], 2))
        cdef double[:, :, ::1] found = result
        cdef double[:, :, ::1] fast = np.empty((self.rows, 4, 2))  # energies, and the worth of one there
        cdef Py_ssize_t k, j, row, speed, source, way
        cdef double counted, events
        cdef bint rare
        cdef Leg leg
        for k in range(self.pairs.shape[1]):
            leg, rare = self.leg(k), False
            for row in range(self.rows if leg.selective and not self.held[leg.species] else 0):
                counted = max(scales[row, leg.channel], self.rates[row, leg.channel, leg.way])
                rare |= counted < self.N[row, leg.species]
                for speed in range(4):
                    self.weigh(leg, row, FASTER[speed], counted, &fast[row, speed, 0])
            for j in range(self.products.shape[1] if rare else 0):
                source, way = self.products[0, j], self.products[1, j]
                for row in range(self.rows * (self.products[3, j] == leg.species and source != leg.channel)):
                    for speed in range(4):
                        events = self.supply(j, row, fast[row, speed, 0]) * fast[row, speed, 1]
                        found[row, source, way] = max(found[row, source, way], events)
                        found[row, leg.channel, leg.way] = max(found[row, leg.channel, leg.way], events)
        return result

    cdef void weigh(self, Leg leg, Py_ssize_t row, double faster, double counted, double* out) noexcept:
        """An energy; and the chance that a particle of it reacts before it cools, over `counted`."""
        cdef Py_ssize_t i = leg.species
        out[0] = faster * max(self.means[row, leg.channel, leg.way, leg.place], self.T[row, i])
        cdef double rate = exp(min(self.advantage(leg, row, out[0]), 500))
        rate *= self.rates[row, leg.channel, leg.way]
        out[1] = rate / (rate + self.N[row, i] + self.thermalising[row, i]) / counted

    cdef double supply(self, Py_ssize_t j, Py_ssize_t row, double kinetic) noexcept:
        """The events that put product j above this energy. What the way back undoes is a thermal tail."""
        cdef Py_ssize_t c = self.products[0, j], way = self.products[1, j], i = self.products[3, j], maker
        cdef double made = max(self.means[row, c, way, self.products[2, j]], 0), warmth = 0, undone
        for maker in range(4, 7):
            warmth = max(warmth, self.T[row, self.products[maker, j]])
        undone = self.rates[row, c, 1 - way] * exp(min(kinetic / warmth - kinetic / self.T[row, i], 100))
        return (self.rates[row, c, way] - undone) * exp(-max(sqrt(kinetic) - sqrt(made), 0)**2 / warmth)
