"""The tables of `tables.py` for generated amplitudes. Their poles are known, so one takes a millisecond."""

import math
from fractions import Fraction
from functools import cache, lru_cache

import numpy as np
from numpy.polynomial import chebyshev, polynomial

from codecay.amplitude import lobatto
from codecay.amplitude.rational import Propagator, Rational, t_at_threshold
from codecay.amplitude.rational_points import points
from codecay.amplitude.shape import Array, Indices
from codecay.formulas.formula import evaluate
from codecay.numerics.quadrature import gauss
from codecay.storage.store import Table

_LOWEST = 1e-30  # of the amplitude's own scale: below the kinetic energy of a relic today
_TERMS = 12
_WIDTH = 3.0  # of the first panels, in ln(excess)
_TOLERANCE = 1e-6
_NEGATIVE = 1e-6  # of the mean: more than rounding explains
_SHARP, _FINEST = 0.3, 1e-3  # the second is of the sharpest peak, or else of 1
_NARROWEST = 1e-4  # at a kink, which may be the peak of a meson
_COUNTS, _SPANS = np.array([12, 24, 48, 96]), [1.5, 8, 25]  # points for a hemisphere, by its span in ln y
_NODES: Array = chebyshev.chebpts1(_TERMS)
_FIT = np.linalg.inv(chebyshev.chebvander(_NODES, _TERMS - 1))


@cache
def _rules() -> Array:
    return np.hstack([np.array(gauss(count)) for count in _COUNTS.tolist()])


@lru_cache(maxsize=1000)
def _ends(*masses: float) -> tuple[float, float, float]:
    """t0, a and b: the ends of t - t0 have the sum -x (x + a) / s and the product x (t0 x - b) / s."""
    m1, m2, m3, m4 = map(Fraction, masses)
    lowest = max(m1 + m2, m3 + m4) ** 2
    if not lowest:
        return 0.0, 0.0, 0.0
    start, rest = t_at_threshold(m1, m2, m3, m4), lowest - (m1**2 - m2**2) * (m3**2 - m4**2) / lowest
    lean = ((m1 * m4) ** 2 - (m2 * m3) ** 2) * (m1**2 - m3**2 - m2**2 + m4**2) / lowest
    return float(start), float(rest), float(lean - start * rest)


class Angles:
    """An amplitude's means, and its rule if it needs one. Raises ValueError where it is no rate."""

    def __init__(self, amplitude: Rational) -> None:
        self.amplitude = amplitude
        every = [amplitude.numerators, *(own for _, own in amplitude.near)]
        self._numerators = np.zeros(
            (len(every), 2, *np.max([np.shape(one) for both in every for one in both], 0))
        )
        for k, side in np.ndindex(len(every), 2):
            rows, columns = np.shape(every[k][side])
            self._numerators[k, side, :rows, :columns] = every[k][side]
        self._propagators = np.array(amplitude.propagators, dtype=float).reshape(-1, len(Propagator._fields))
        m1, m2, m3, m4 = amplitude.masses
        self._ends = _ends(m1, m2, m3, m4), _ends(m1, m2, m4, m3)

    def _energies(self, excess: Array) -> Array:
        amplitude = self.amplitude
        (m1, m2, m3, m4), lowest = amplitude.masses, amplitude.threshold
        x, s = excess * (excess + 2 * lowest), (lowest + excess) ** 2
        slope = 1 / (2 * s)
        release = math.fsum([m1, m2, -m3, -m4])  # exactly, for a mass that is below the others' rounding
        for a, b, own in (m1, m2, -release), (m3, m4, release):
            kinetic = excess + max(own, 0)
            slope = slope * np.sqrt(kinetic * (kinetic + 2 * a) * (kinetic + 2 * b) * (kinetic + 2 * (a + b)))
        ends, nearness = [], []
        for channel, (start, rest, lean) in enumerate(self._ends, 2):
            lower = x * (x + rest) / (2 * s) + slope  # the upper end would cancel, but for their product
            ends.append(x / s * (lean - start * x) / lower / amplitude.unit)
            nearness.append(0.1 + 0 * x)
            for one in amplitude.propagators:
                if one.channel == channel:
                    offset = ends[-1] + one.offset - one.screening * excess**2 / amplitude.unit
                    nearness[-1] += slope / amplitude.unit / (np.hypot(offset, one.hole) + 1e-300)
        scaled = np.array([x, excess**2, slope]) / amplitude.unit
        expansion, distance = np.zeros_like(x), scaled[0].copy()
        for k, ((centre, _), (low, high)) in enumerate(
            zip(amplitude.near, amplitude.reaches, strict=True), 1
        ):
            inside = (low <= scaled[0]) & (scaled[0] < high)
            expansion[inside], distance[inside] = k, scaled[0, inside] - centre
        return np.ascontiguousarray(np.vstack([scaled, ends, 1 / np.array(nearness), expansion, distance]).T)

    def sideways(self, excess: Array) -> Array:
        """The shape at right angles, without its factor."""
        x, squared, slope, forward, *_, expansion, distance = self._energies(excess).T
        tau = forward - slope
        own = self._numerators[expansion.astype(int), 0]
        value = np.array(list(map(polynomial.polyval2d, distance, tau, own)))
        for one in self.amplitude.propagators:
            D = (x, tau, -x - tau)[one.channel - 1] + one.offset - one.screening * squared
            damped = (D + one.fading**2 * D**3) ** 2 + (one.damping + one.rise * x) ** 2
            value /= (D**4 + one.hole**4) ** 2 if one.hole else damped
        return value

    def floor(self, excess: Array) -> Array:
        """Added within a hole in s, where the numerator cancels to rounding: too little to move a rate."""
        found = np.zeros_like(excess)
        for centre, width in self.amplitude.peaks(only_holes=True):
            rim = self.sideways(np.array([centre + width]))[0]
            found += _TOLERANCE * rim * np.exp(-(((excess - centre) / width) ** 2))
        return found

    def _counts(self, energies: Array, panel: int) -> Indices:
        """The same throughout a panel, so that the rule is smooth there."""
        spans = np.log1p(1 / energies[:, 5:7]).reshape(-1, panel, 2).max(axis=1)
        holes = any(one.hole and one.channel > 1 for one in self.amplitude.propagators)
        return np.repeat(_COUNTS[np.minimum(np.searchsorted(_SPANS, spans) + holes, 3)], panel, axis=0)

    def columns(self, excess: Array, rule: bool = False) -> Array:
        """`excess` is by panel and node."""
        amplitude, energies = self.amplitude, self._energies(excess.ravel())
        counts, degree = self._counts(energies, excess.shape[1]), sum(p.degree for p in amplitude.propagators)
        sizes = counts.sum(axis=1)
        starts = np.cumsum(sizes) - sizes
        forward, backward, weights, values = points(
            self._numerators, degree, self._propagators, energies, counts, _rules()
        )
        values += np.repeat(self.floor(excess.ravel()), sizes)
        mean, negative = (np.add.reduceat(weights * v, starts) for v in (values, np.minimum(values, 0)))
        if not (sound := np.isfinite(mean) & (negative >= -_NEGATIVE * mean - 1e-280)).all():
            root = amplitude.threshold + excess.ravel()[~sound][-1]
            fault = "negative" if np.isfinite(mean[~sound][-1]) else "not finite"
            raise ValueError(f"its squared amplitude is {fault} at sqrt(s) = {root:.6g} GeV")
        values = np.maximum(values, 0)
        if rule:
            found = lobatto.columns(forward, backward, weights, values, starts)
        else:
            found = np.column_stack([mean - negative, np.add.reduceat(weights * values * forward, starts)])
        found = found.reshape(*excess.shape, -1)
        if amplitude.factor != 1.0:
            factor = evaluate(amplitude.factor, {"s": (amplitude.threshold + excess) ** 2})[..., None]
            found[..., :2] *= factor
            found[..., 4 + lobatto.NODES :] *= factor
        return found


def first_edges(amplitude: Rational, top: float) -> tuple[Array, Array]:
    """In ln(excess): all of them, and those at which the factor has a kink."""
    low, high = np.log([_LOWEST * np.sqrt(amplitude.unit), top])
    kinks = np.array(amplitude.kinks) - amplitude.threshold
    kinks = np.log(kinks[kinks > 0])
    edges = [np.arange(high, low - _WIDTH, -_WIDTH), kinks]
    for excess, width in amplitude.peaks():
        steps = width / excess * 3.0 ** np.arange(np.ceil(np.log(max(excess / width, 1.1)) / np.log(3)))
        edges.append(np.log(excess) + np.r_[0, steps, -steps])
    every = np.unique(np.concatenate(edges))
    every = every[(every <= high) & (every > low - _WIDTH)]
    return every[np.r_[np.diff(every) > 1e-12, True]], kinks


@lru_cache(maxsize=1000)
def tabulate(amplitude: Rational, top: float) -> Table:
    """With only the means over the angle."""
    angles, (edges, kinks) = Angles(amplitude), first_edges(amplitude, top)
    widths = [1.0, *(width / excess for excess, width in amplitude.peaks()), *[_NARROWEST] * len(kinks)]
    finest = _FINEST * min(widths)
    low, high, starts, series = edges[:-1], edges[1:], [], []
    while low.size:
        middle, half = (high + low) / 2, (high - low) / 2
        values = angles.columns(np.exp(middle[:, None] + half[:, None] * _NODES))
        fit, least, most = _FIT @ values, values[..., :2].min(axis=1), values[..., :2].max(axis=1)
        allowed = _TOLERANCE * np.minimum(most, 100 * least + 1e-3 * most)
        allowed += 0.03 * angles.floor(np.exp(middle))[:, None] + 1e-280
        done = (abs(fit[:, -1, :2]) <= allowed).all(axis=1) | (half < finest)
        starts.append(low[done])
        series.append(fit[done])
        low, high = np.r_[low[~done], middle[~done]], np.r_[middle[~done], high[~done]]
    order = np.argsort(np.concatenate(starts))
    edges = np.append(np.concatenate(starts)[order], edges[-1])
    sharp = np.diff(edges) < _SHARP
    breaks = edges[np.r_[sharp, False] | np.r_[False, sharp] | np.isin(edges, kinks)]
    return {"edges": edges, "series": np.concatenate(series)[order], "breaks": np.exp(breaks)}


@lru_cache(maxsize=200)
def with_rule(amplitude: Rational, edges: tuple[float, ...]) -> Array:
    """The series on the same panels, with the rule in angle. Few of a model's amplitudes come to need it."""
    low, high = np.array([edges[:-1], edges[1:]])[..., None]
    return _FIT @ Angles(amplitude).columns(np.exp((high + low) / 2 + (high - low) / 2 * _NODES), rule=True)
