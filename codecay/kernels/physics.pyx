"""What the equations look up: the state of the universe, and cross sections."""

cimport cython
from libc.math cimport M_PI, NAN, exp, log, sqrt


@cython.final
cdef class Universe:
    """T and H from the scale factor and the plasma's comoving entropy S, both 1 at the start."""

    def __init__(self, ln_s, ln_T, ln_rho, double s_initial, double m_planck, bint backreaction):
        self.ln_T, self.ln_rho = ln_T, ln_rho
        self.first = ln_s[0] - log(s_initial)
        self.step = (ln_s[len(ln_s) - 1] - ln_s[0]) / (len(ln_s) - 1)
        self.s_initial = s_initial
        self.hubble_factor = sqrt(8 * M_PI / 3) / m_planck
        self.backreaction = backreaction

    cdef int state(self, double ln_a, double S, double dark_energy, Background* out) noexcept:
        """Nonzero off the table. `dark_energy` is comoving, in units of the initial entropy."""
        cdef double place = (log(S) - 3 * ln_a - self.first) / self.step
        if not 0 <= place < self.ln_T.shape[0] - 1:
            return 1
        cdef int i = <int>place
        place -= i
        out.T = exp(self.ln_T[i] + place * (self.ln_T[i + 1] - self.ln_T[i]))
        out.density = self.s_initial * exp(-3 * ln_a)
        out.rho = exp(self.ln_rho[i] + place * (self.ln_rho[i + 1] - self.ln_rho[i]))
        if self.backreaction:
            out.rho += dark_energy * out.density
        out.H = self.hubble_factor * sqrt(out.rho)
        return not out.rho > 0


@cython.final
cdef class CrossSection:
    """A table of cross_sections.py."""

    def __init__(self, table):
        self.edges, self.series, self.breaks = table["edges"], table["series"], table["breaks"]
        self.constant = self.series.shape[1] == 1
        self.sharp = self.breaks.shape[0] > 0
        self.landmarks = table["landmarks"]
        self.angles = self.series.shape[2] // 2 - 1
        if self.series.shape[2] > MOST_COLUMNS:
            raise ValueError("the table has too many columns")

    cdef void columns(self, double excess, int count, double* out) noexcept nogil:
        """The first `count` columns at this energy above threshold; NaN above the table."""
        cdef int low = 0, high = self.edges.shape[0] - 1, middle, term, k
        cdef double u, now, last = 1
        cdef const double* row
        for k in range(count):
            out[k] = self.series[0, 0, k]
        if self.constant:
            return
        u = max(log(excess), self.edges[0])  # the table starts below any energy that counts
        while high - low > 1:
            middle = (low + high) // 2
            if u < self.edges[middle]:
                high = middle
            else:
                low = middle
        if u > self.edges[high]:
            u = NAN
        u = now = (2 * u - self.edges[low] - self.edges[high]) / (self.edges[high] - self.edges[low])
        for k in range(count):
            out[k] = self.series[low, 0, k]
        for term in range(1, self.series.shape[1]):
            row = &self.series[low, term, 0]
            for k in range(count):
                out[k] += now * row[k]
            now, last = 2 * u * now - last, now

    cdef int first_break(self, double excess) noexcept nogil:
        """The index of the first break above this energy."""
        cdef int low = 0, high = self.breaks.shape[0], middle
        while low < high:
            middle = (low + high) // 2
            if self.breaks[middle] <= excess:
                low = middle + 1
            else:
                high = middle
        return low
