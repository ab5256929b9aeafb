"""The value of one parameter that gives a target abundance."""

import math
from collections.abc import Callable
from functools import cache
from itertools import pairwise

import numpy as np

from codecay.errors import SolverError
from codecay.log import Log
from codecay.progress import Progress, silent

log = Log(__name__)

_SURVEY_POINTS = 9
_TURN_POINTS = 8  # more, at each turning point that could hide two roots
_MOST_SOLVES = 24
_SURVEY_ERROR = 0.3  # in ln Omega: how far the survey may be from the abundance itself

Curve = Callable[[float], float]


def tune(
    name: str,
    abundance: Curve,
    target: float,
    bounds: tuple[float, float],
    tolerance: float,
    survey: Curve,
    progress: Progress = silent,
) -> float:
    """The lowest value within `bounds` whose abundance is within `tolerance`, relative, of `target`.

    `survey` is a cheap approximation of `abundance`, which finds where the roots are.
    """
    logarithmic = bounds[0] > 0

    def value(u: float) -> float:
        return min(max(math.exp(u) if logarithmic else u, bounds[0]), bounds[1])

    def miss(curve: Curve) -> Curve:
        return cache(lambda u: math.log(max(curve(value(u)), 1e-300) / target))

    rough, exact = miss(survey), miss(abundance)
    low, high = (math.log(end) if logarithmic else end for end in bounds)
    points = _survey(rough, low, high, lambda done: progress(f"Tuning {name}", 0.7 * done))

    # Where the survey is too near the target for its sign to be sure, ask the abundance itself.
    misses = {u: exact(u) if abs(rough(u)) < _SURVEY_ERROR else rough(u) for u in points}
    brackets = [(a, b) for a, b in pairwise(points) if (misses[a] <= 0) != (misses[b] <= 0)]
    if not brackets:
        nearest = min(points, key=lambda u: abs(misses[u]))
        if abs(exact(nearest)) <= tolerance:
            return value(nearest)
        if (exact(nearest) <= 0) != (misses[nearest] <= 0):
            return tune(name, abundance, target, bounds, tolerance, abundance, progress)
        least, most = (target * math.exp(exact(pick(points, key=misses.__getitem__))) for pick in (min, max))
        raise SolverError(
            "target-unreachable",
            f"No {name} from {bounds[0]:g} to {bounds[1]:g} gives Omega h^2 = {target:g}: that range "
            f"reaches {least:.4g} to {most:.4g}.",
            "Widen tune.range, or change the target or another parameter.",
        )
    found = [_root(exact, {a: misses[a], b: misses[b]}, tolerance) for a, b in brackets]
    roots = [value(u) for u in found if u is not None]
    if len(roots) < len(found):
        if survey is not abundance:  # the survey misled
            return tune(name, abundance, target, bounds, tolerance, abundance, progress)
        raise SolverError(
            "tuning-failed",
            f"The abundance jumps across the target as {name} changes, by more than the accuracy asked.",
            "Ask for a smaller solver.accuracy, or narrow tune.range.",
        )
    progress(f"Tuning {name}", 1.0)
    if len(roots) > 1:
        log.warning(
            "%d values of %s give Omega h^2 = %g: %s. The first is used; narrow tune.range for another.",
            len(roots),
            name,
            target,
            ", ".join(f"{root:.6g}" for root in roots),
        )
    log.info("tuned %s = %.8g", name, roots[0])
    return roots[0]


def _survey(miss: Curve, low: float, high: float, report: Callable[[float], None]) -> list[float]:
    """Even points, and golden sections of every dip towards the target, as a resonance makes."""
    even = np.linspace(low, high, _SURVEY_POINTS).tolist()
    for done, u in enumerate(even):
        report(done / len(even))
        miss(u)
    points = list(even)
    for a, b, c in zip(even, even[1:], even[2:], strict=False):
        side = math.copysign(1, miss(b))
        for _ in range(_TURN_POINTS):
            if not 0 < side * miss(b) < min(side * miss(a), side * miss(c)) - 0.01:
                break
            u = b + 0.382 * (c - b if c - b > b - a else a - b)
            points.append(u)
            if side * miss(u) < side * miss(b):
                a, b, c = (b, u, c) if u > b else (a, u, b)
            else:
                a, c = (a, u) if u > b else (u, c)
    return sorted(points)


def _root(miss: Curve, known: dict[float, float], tolerance: float) -> float | None:
    """Inverse interpolation through the latest points, kept inside the bracket.

    SciPy's root finders stop on the width of the bracket and evaluate its ends anew: twice the solves.
    """
    a, b = known
    for attempt in range(_MOST_SOLVES):
        best = sorted(known, key=lambda u: abs(known[u]))[:3]
        u = math.nan
        if len({known[v] for v in best}) == len(best):
            u = sum(v * math.prod(known[w] / (known[w] - known[v]) for w in best if w != v) for v in best)
        if not a < u < b or (attempt > 4 and attempt % 2):
            u = (a + b) / 2
        known[u] = miss(u)
        if abs(known[u]) <= tolerance:
            return u
        a, b = (u, b) if (known[u] <= 0) == (known[a] <= 0) else (a, u)
    return None
