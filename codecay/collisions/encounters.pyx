"""The events of incoming particles of given energies, summed over their directions: equation (10)."""

cimport cython
from libc.math cimport M_PI, sqrt

from codecay.collisions.products cimport Clump, Products, condense, gather, momentum
from codecay.amplitude.lookup cimport MOST_COLUMNS, Amplitude

cdef double GRADE = 5  # the ratio of energies in one piece of a graded rule
cdef int GRADES = 3


cdef class Encounter:
    """`rate` gives the events for unit densities in one state of each leg, times a weight.

    It hands their products to `products`, unless that is None. Masses are those of two legs in and two out.
    `turn` is added to the order of a rule over directions. Partners take -1, 0 and 1 in turn, since a single
    rule would misplace the slowest products of every pair alike.
    """

    def __init__(self, masses, Products products):
        self.m, self.products = masses, products
        cdef double release = (self.m[0] + self.m[1]) - (self.m[2] + self.m[3])
        self.barrier, self.surplus = max(-release, 0), max(release, 0)

    cdef double rate(self, double K1, double K2, double weight) noexcept:
        return 0


@cython.final
cdef class Splitting(Encounter):
    """The decay of leg 2, with no leg 1, at a unit width in its rest frame: equation (3)."""

    cdef double rate(self, double K1, double K2, double weight) noexcept:
        weight *= self.m[1] / (self.m[1] + K2)
        if self.products is None:
            return weight
        return self.products.emit(
            0, K2, 0, self.surplus, momentum(self.surplus, self.m[2], self.m[3]), weight, NULL, 0)


@cython.final
cdef class Fusion(Encounter):
    """The way back to leg 3, for pairs that can reach its mass."""

    cdef double rate(self, double K1, double K2, double weight) noexcept:
        cdef double m1 = self.m[0], m2 = self.m[1]
        weight *= M_PI**2 * self.m[2]**2 / (momentum(self.barrier, m1, m2) * (K1 + m1) * (K2 + m2) * sqrt(
            K1 * (K1 + 2 * m1) * K2 * (K2 + 2 * m2)))
        if self.products is None:
            return weight
        if self.products.total > self.products.top_three:
            return 0
        self.products.add_point(self.products.total, weight)
        return weight


@cython.final
cdef class Collision(Encounter):
    """Two particles that meet with an amplitude: M2, or with `to_plasma` sigma v.

    Their directions are integrated as the energy above threshold, by the Gauss rule `rules[order]`. A sharp
    amplitude goes panel by panel instead: between `edges`, where `whole` has a two-point rule for each. One
    that is `steep` towards low energies gets pieces that shrink towards them.
    """

    cdef Amplitude amplitude
    cdef bint to_plasma, steep
    cdef int order
    cdef const double[:, :, ::1] rules, whole
    cdef const double[::1] edges
    # The events at hand, and a run of neighbouring ones that wait to be emitted together.
    cdef double K1, K2, total, span
    cdef Clump clump

    def __init__(self, masses, Products products, Amplitude amplitude, bint to_plasma, rules, edges, whole,
                 bint steep):
        super().__init__(masses, products)
        self.amplitude, self.to_plasma, self.order = amplitude, to_plasma, len(rules) - 2
        self.rules, self.edges, self.whole, self.steep = rules, edges, whole, steep

    cdef double rate(self, double K1, double K2, double weight) noexcept:
        cdef double m1 = self.m[0], m2 = self.m[1], mass = m1 + m2
        cdef double momenta = sqrt(K1 * (K1 + 2 * m1) * K2 * (K2 + 2 * m2))
        # s - (m1 + m2)^2 for a head-on pair and for a parallel one; then sqrt(s) - m1 - m2.
        cdef double most = 2 * (K1 * K2 + m1 * K2 + m2 * K1 + momenta)
        cdef double least = 4 * (m1 * K2 - m2 * K1)**2 / most
        cdef double upper = sqrt(mass * mass + most), lower = sqrt(mass * mass + least)
        cdef double start = (least / (lower + mass) if least > 0 else 0) - self.barrier
        cdef double span = 4 * momenta / (upper + lower)
        if start < 0:
            start, span = 0, span + start
        if not span > 0:
            return 0
        self.K1, self.K2, self.total = K1, K2, 0
        weight /= momenta * (K1 + m1) * (K2 + m2)
        if self.amplitude.sharp:
            self.by_panels(start, span, weight)
            return self.total
        for _ in range(GRADES * self.steep):
            lower = (start + span) / GRADE - start
            if lower > 0:
                self.integrate(start + lower, span - lower, weight, (self.order + 1) // 2 + 1)
                span = lower
        self.integrate(start, span, weight, self.order + self.turn)
        return self.total

    cdef void by_panels(self, double start, double span, double scale) noexcept:
        cdef int low = 0, high = self.edges.shape[0] - 1, panel
        cdef double piece, left = span
        while high - low > 1:
            panel = (low + high) // 2
            low, high = (low, panel) if start < self.edges[panel] else (panel, high)
        self.span = 2 * span / self.order
        for panel in range(low, self.edges.shape[0] - 1):
            piece = left if panel == self.edges.shape[0] - 2 else min(left, self.edges[panel + 1] - start)
            if panel > low and piece < left and (piece < self.span or self.products is None):
                self.collect(self.whole[panel, 0, 0], scale * self.whole[panel, 1, 0])
                self.collect(self.whole[panel, 0, 1], scale * self.whole[panel, 1, 1])
            else:
                self.integrate(start, piece, scale, min(<int>(self.order * (0.6 + piece / span)), self.order))
            start, left = self.edges[panel + 1], left - piece
            if left <= 0:
                break
        self.release()

    cdef void integrate(self, double start, double span, double scale, int points) noexcept:
        """In y, the root of the energy above threshold. Phase space and a Sommerfeld 1/v are smooth in it."""
        cdef double y = sqrt(start), length = span / (sqrt(y * y + span) + y)
        cdef double step, above, root_s, weight, mean, p = 0
        cdef int k
        for k in range(points):
            step = length * self.rules[points, 0, k]
            above = start + step * (2 * y + step)
            root_s = self.m[0] + self.m[1] + self.barrier + above
            weight = scale * length * self.rules[points, 1, k] * (y + step)
            if self.to_plasma:
                weight *= root_s * (self.m[0] * self.m[1] + above * (root_s + self.m[0] + self.m[1]) / 2)
            else:
                p = momentum(above + self.surplus, self.m[2], self.m[3])
                weight *= p * (1 / (16 * M_PI))
            if self.amplitude.sharp:
                self.amplitude.columns(above, 1, &mean)
                self.collect(above, weight * mean)
            else:
                self.emit(above, p, weight, False)

    cdef inline void collect(self, double above, double weight) noexcept:
        if self.products is None:
            self.total += weight
            return
        if above > self.clump.origin + self.span:
            self.release()
        gather(&self.clump, above, weight)

    cdef void release(self) noexcept:
        cdef double[2] above, weights
        cdef int k
        for k in range(condense(&self.clump, above, weights)):
            above[k] = max(above[k], self.clump.origin)
            self.emit(above[k], momentum(above[k] + self.surplus, self.m[2], self.m[3]), weights[k], True)

    cdef inline void emit(self, double above, double p, double weight, bint weighed) noexcept:
        """Events at one s. Unless it is `weighed`, the weight still lacks the amplitude."""
        cdef double column[MOST_COLUMNS]
        cdef int angles = 0 if self.products is None else self.amplitude.angles
        if self.amplitude.constant:
            column[0] = self.amplitude.series[0, 0, 0]
        elif angles or not weighed:
            self.amplitude.columns(above, 2 + 2 * angles if angles else 1, column)
        if weighed and angles:
            weight = weight / column[0] if column[0] > 0 else 0
        elif not weighed and not angles:
            weight *= column[0]
        self.total += weight if self.products is None else self.products.emit(
            self.K1, self.K1 + self.K2, above + self.barrier, above + self.surplus, p, weight, column + 2,
            angles)
