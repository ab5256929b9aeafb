"""The default method's tables: each amplitude in its centre-of-mass frame, resolved in energy and angle.

A table is piecewise Chebyshev in the logarithm of the energy above threshold. Its columns are the angular
means of M2 and of M2 (1 - cos) and, where M2 depends on the angle, the nodes (as 1 - cos) and weights of a
Gauss-Lobatto rule whose weight function is M2 itself. That rule needs no more points for a sharp forward
peak than for a flat amplitude. Tables know nothing of couplings, widths, temperatures or grids.

`edges` are in ln(excess / GeV). `breaks`, in GeV of excess, has every kink and step and the edges of every
narrow panel.
"""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np
from numpy.polynomial import chebyshev

from codecay.amplitude import angles, kinks, lobatto, rational_tables
from codecay.amplitude.rational import Rational
from codecay.amplitude.shape import LOWEST_EXCESS, Array, Shape
from codecay.errors import InputError, SolverError
from codecay.formulas.formula import identity, parts, variables
from codecay.sector import Drag, Relaxation, Sector, ThermalState, Width
from codecay.storage.store import Table, TableStore

_VERSION = 4  # of the numbers: raise it with any change that moves them
_TERMS = 12
_TOLERANCE = 1e-8
_OF_RULE = 1e-6  # for the angular rule's columns, where they are interpolated
_OF_KNOTS = 1e-4  # the knots of a user's table are smoothed over if that moves it by less
_AT_PEAKS = 100  # in tolerances: a series that misses by more has passed a peak by
_FIRST_WIDTH = 1.5
_SHARP_WIDTH = 0.3  # integrals over energy must break at the edges of narrower panels
_NEAR_THRESHOLD = 1e-3  # of it: below this excess, amplitudes tend to be powers of the excess
_FINEST = 1e3  # of a panel, in the rounding errors of its energies
_MOST_PANELS = 4000
_NODES: Array = chebyshev.chebpts1(_TERMS)
_FIT = np.linalg.inv(chebyshev.chebvander(_NODES, _TERMS - 1))
_DENSE = chebyshev.chebvander(np.linspace(-1, 1, 65), _TERMS - 1).T

Columns = Callable[[Array], Array]
"""From ln(excess) to the table's columns, along a further axis."""


def highest_temperature(sector: Sector, T_initial: float) -> float:
    """Of the plasma, of an initial state, or of what the heaviest species decays to."""
    states = [species.initial for species in sector.species]
    return max(
        T_initial,
        100 * max(species.mass for species in sector.species),
        *(state.T for state in states if isinstance(state, ThermalState)),
    )


def tables(sector: Sector, T_initial: float, store: TableStore) -> list[Table | None]:
    """One table for each reaction; None for a decay or a drag, which need none."""
    top = 100.0 ** (np.ceil(np.log10(highest_temperature(sector, T_initial)) / 2) + 2)
    found: list[Table | None] = []
    for reaction in sector.reactions:
        if isinstance(reaction.rate, Width | Drag | Relaxation):
            found.append(None)
            continue
        if generated := Rational.of(reaction.rate.shape):
            found.append(_of_generated(generated, reaction.label, float(top)))
            continue
        shape = Shape.of(sector, reaction)
        key: dict[str, object] = {"version": _VERSION, "shape": identity(shape.formula)}
        if variables(shape.formula):
            key |= {"masses": list(map(identity, shape.exact_masses)), "top": float(top)}
            build, label = partial(tabulate, shape, top), f"amplitude of {shape.label}"
        else:
            build, label = partial(_constant, shape), "constant amplitude"
        found.append(store.get("amplitude", key, build, label))
    return found


def _of_generated(amplitude: Rational, label: str, top: float) -> Table:
    """Quicker to make than to store."""
    try:
        table = rational_tables.tabulate(amplitude, top)
    except ValueError as fault:
        raise InputError(
            f"process {label}: {fault}. Check that the model's massless vectors couple to conserved "
            "currents, and that no decay is exactly at its threshold; or write this process yourself."
        ) from None
    _refuse_divergent(label, amplitude.masses, table["edges"], table["series"])
    return table


def _constant(shape: Shape) -> Table:
    return {
        "edges": np.array([-np.inf, np.inf]),
        "series": np.full((1, 1, 2), shape.sample(1.0)),
        "breaks": np.zeros(0),
    }


def tabulate(shape: Shape, top: float) -> Table:
    span = np.log([LOWEST_EXCESS, top])
    corners, knots = kinks.in_energy(shape, span), kinks.in_energy(shape, span, knots=True)
    peaks = kinks.peaks(shape, span)
    peaks = peaks[
        ~np.isclose(peaks[:, None], corners, rtol=0, atol=1e-9).any(axis=1)
    ]  # a step has two values
    smooth_to = np.r_[
        np.log(_NEAR_THRESHOLD * (shape.threshold or 1.0)), span[1], corners, knots, peaks
    ].min()
    columns = _with_power_laws(partial(_columns, shape), span[0], smooth_to, _tolerance(shape))
    stretches = pairwise([span[0], *corners, span[1]])
    first = [np.linspace(a, b, int(np.ceil((b - a) / _FIRST_WIDTH)), endpoint=False) for a, b in stretches]
    edges, series = _refined(shape, columns, np.r_[*first, span[1]], knots, peaks)
    _look_into_dips(shape, edges, series[..., 0])
    _refuse_divergent(shape.label, shape.masses, edges, series)

    sharp = np.diff(edges) < _SHARP_WIDTH
    breaks = edges[np.r_[sharp, False] | np.r_[False, sharp] | np.isin(edges, np.r_[corners, knots])]
    return {"edges": edges, "series": series, "breaks": np.exp(breaks)}


def _columns(shape: Shape, x: Array) -> Array:
    if shape.isotropic:
        return np.repeat(shape.sample(np.exp(x))[..., None], 2, axis=-1)
    _, forward, backward, weights, values, starts = angles.quadrature(shape, np.exp(x).ravel())
    rule = lobatto.columns(forward.ravel(), backward.ravel(), weights.ravel(), values.ravel(), starts)
    return rule.reshape(*x.shape, -1)


def _nodes(low: Array, high: Array) -> Array:
    return (high + low)[:, None] / 2 + (high - low)[:, None] / 2 * _NODES


def _basis(x: Array, low: Array, high: Array) -> Array:
    return np.asarray(chebyshev.chebvander((2 * x - low - high) / (high - low), _TERMS - 1), float)


def _tolerance(shape: Shape) -> float:
    """No finer than the amplitude's functions are smooth. The knots of a table in t move with s."""
    noises = [
        _OF_KNOTS if part.function.knots and variables(part) & {"t", "u"} else part.function.noise
        for part in parts(shape.formula)
        if part.function
    ]
    return max([_TOLERANCE, *noises])


def _rounded_mass(shape: Shape) -> float:
    """What is added to the excess before it is rounded: a function with only doubles sees it through s."""
    calls = (part for part in parts(shape.formula) if part.function and not part.function.ball)
    return shape.threshold * any(variables(call) & {"s", "t", "u"} for call in calls)


def _with_power_laws(direct: Columns, start: float, end: float, tolerance: float) -> Columns:
    """The same columns, but interpolated where their logarithms are smooth over many panels.

    Most of a table lies so near the threshold that it is one power law, and there samples need many digits.
    """
    reaches = _FIRST_WIDTH * np.array([48, 24, 12, 6, 3, 0])
    edges = np.unique(np.r_[start, np.maximum(end - reaches, start)])
    if edges.size < 2:
        return direct
    values = direct(_nodes(edges[:-1], edges[1:]))
    # The rule's weights follow a mean: the forward pole's the first, and the others the second.
    weights = np.arange(4 + lobatto.NODES, values.shape[-1])
    means = np.minimum(np.arange(weights.size), 1)
    with np.errstate(all="ignore"):
        values[..., weights] /= values[..., means]
        values[..., :2] = np.log(values[..., :2])
        fit = _FIT @ values
    tails = abs(fit[:, -2:]).max(axis=1)
    smooth = (tails[:, :2] <= tolerance).all(axis=1) & (tails <= max(_OF_RULE, tolerance)).all(axis=1)

    def columns(x: Array) -> Array:
        panel = np.searchsorted(edges, x) - 1
        known = np.append(smooth, False)[panel]
        if not known.any():
            return direct(x)
        found, panel = np.empty((*x.shape, fit.shape[-1])), panel[known]
        taken = (_basis(x[known], edges[panel], edges[panel + 1])[:, None] @ fit[panel])[:, 0]
        taken[:, :2] = np.exp(taken[:, :2])
        taken[:, weights] *= taken[:, means]
        found[known] = taken
        if not known.all():
            found[~known] = direct(x[~known])
        return found

    return columns


def _refined(shape: Shape, columns: Columns, edges: Array, knots: Array, peaks: Array) -> tuple[Array, Array]:
    """Edges and series, from dividing panels until the first two columns converge."""
    tolerance, rounded = _tolerance(shape), _rounded_mass(shape)
    at_knots, at_peaks = (columns(x)[:, 0] if x.size else x for x in (knots, peaks))
    low, high, negligible = edges[:-1], edges[1:], np.zeros((edges.size - 1, 2))
    starts, series = [], []
    while low.size:
        values, width = columns(_nodes(low, high)), (high - low)[:, None]
        fit, ordered = _FIT @ values, np.sort(values[..., :2], axis=1)
        least, most = ordered[:, 0], ordered[:, -1]
        # A panel converges at a zero or at the foot of a root once its part of the integral is negligible.
        negligible = np.maximum(negligible, 1e-3 * ordered[:, _TERMS // 2] * width)
        resolution = 4 * np.finfo(float).eps * (1 + abs(low) + rounded * np.exp(-low))  # of ln(excess)
        noise = (most - least) * resolution[:, None] / width + 1e-280
        tails, size = abs(fit[:, -2:, :2]).max(axis=1), np.maximum(most, negligible / width)
        allowed = tolerance * size + noise
        done, middle = (tails <= allowed).all(axis=1), (low + high) / 2
        first, last = np.searchsorted(knots, low, side="right"), np.searchsorted(knots, high)
        for k in np.flatnonzero(first < last):
            inside = slice(first[k], last[k])
            misfit = abs(_basis(knots[inside], low[k], high[k]) @ fit[k, :, 0] - at_knots[inside])
            smoothing = _OF_KNOTS * np.r_[at_knots[inside], least[k, 0]]
            done[k] = (np.r_[misfit, tails[k, 0]] <= smoothing + allowed[k, 0]).all()
            middle[k] = knots[inside][abs(knots[inside] - middle[k]).argmin()]
        holder, peak = np.nonzero(done[:, None] & (low[:, None] <= peaks) & (peaks <= high[:, None]))
        if peak.size:
            fitted = (_basis(peaks[peak], low[holder], high[holder]) * fit[holder, :, 0]).sum(axis=1)
            leeway = _AT_PEAKS * allowed[holder, 0] + _OF_KNOTS * fitted * (first < last)[holder]
            done[holder[abs(fitted - at_peaks[peak]) > leeway]] = False
        starts.append(low[done])
        series.append(fit[done])
        _refuse_singular(shape, middle[~done & (width[:, 0] < np.minimum(_FINEST * resolution, 0.01))])
        low, middle, high, negligible = low[~done], middle[~done], high[~done], negligible[~done]
        if sum(map(len, starts)) + low.size > _MOST_PANELS + knots.size:
            raise SolverError(
                "amplitude-unresolved",
                f"The amplitude of {shape.label} has more structure in s than {_MOST_PANELS} panels resolve.",
                f"Check the formula near s = {(shape.threshold + np.exp(np.median(low))) ** 2:.6g} GeV^2.",
            )
        low, high = np.concatenate([low, middle]), np.concatenate([middle, high])
        negligible = np.concatenate([negligible, negligible])
    order = np.argsort(np.concatenate(starts))
    return np.append(np.concatenate(starts)[order], edges[-1]), np.concatenate(series)[order]


def _refuse_singular(shape: Shape, x: Array) -> None:
    if x.size:
        raise InputError(
            f"process {shape.label}: the amplitude is not finite at "
            f"s = {(shape.threshold + np.exp(x[0])) ** 2:.6g} GeV^2, which is in the physical region. "
            "A resonance needs its width, which must be more than 1e-10 of its mass."
        )


def _refuse_divergent(label: str, masses: tuple[float, ...], edges: Array, series: Array) -> None:
    """From the lowest panel: the events of slow pairs must be finite, or a cut-off would set the rate."""
    first, second = masses[:2], masses[2:]
    threshold = max(sum(first), sum(second))
    if sorted(first) == sorted(second):  # scattering counts by the momentum it transfers, which vanishes
        return

    def power(side: tuple[float, ...]) -> float:
        """Of the excess, in the phase space of this side."""
        massive = sum(mass > 0 for mass in side)
        momenta = 3 * massive / 2 + 2 * (len(side) - massive) - 5 / 2 if massive else 2.0 * len(side) - 4
        return momenta if sum(side) == threshold else 0.0

    massless = first.count(0)
    # With nothing massive, ds and the flux of soft pairs bring one more power.
    events = 1 + power(first) + (power(second) if second else massless) + (threshold == 0)
    low, high = chebyshev.chebval([-1, 1], series[0, :, 0])
    if low > 1e-280 and high * np.exp(events * (edges[1] - edges[0])) <= low * 1.001:
        raise InputError(
            f"process {label}: the amplitude grows so fast towards the threshold, at "
            f"s = {threshold**2:.6g} GeV^2, that the thermal rate is infinite. Check its denominators."
        )


def _look_into_dips(shape: Shape, edges: Array, series: Array) -> None:
    """A smooth amplitude can go negative between the nodes, so sample it where its series is lowest."""
    values = series @ _DENSE
    inside = np.isin(values.argmin(axis=1), [0, _DENSE.shape[1] - 1], invert=True)
    for k in np.flatnonzero(inside & (values.min(axis=1) < 0.02 * values.max(axis=1))):
        turns = np.clip(chebyshev.chebroots(chebyshev.chebder(series[k])).real, -1, 1)
        _columns(shape, (edges[k + 1] + edges[k]) / 2 + (edges[k + 1] - edges[k]) / 2 * turns)
