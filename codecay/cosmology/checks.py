"""What a table of degrees of freedom must satisfy, whatever its columns are called.

Rows ascend in T, in GeV. A table may describe any plasma, so these are doubts and not refusals.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

Column = Sequence[float]

_ONE_TEMPERATURE = 5e-3  # GeV; below it the neutrinos are colder than the photons
_SCATTER = 0.03  # allowed for rounding, and for the seams of published tables
# The Standard Model's steps: a value of h half way up, and the T at which it is passed.
_STEPS = {"electrons'": (7.0, 1.7e-4), "QCD": (35.0, 0.18), "electroweak": (95.0, 55.0)}
_STEP_LATITUDE = 3.0  # a factor in T; published tables agree within 2, and units differ by 1000


def doubts(T: Column, h: Column, g: Column) -> list[str]:
    found = [next(_misplaced_steps(T, h), None), g_against_h(T, h, g), _falling(T, h)]
    return list(filter(None, found))


def g_against_h(T: Column, h: Column, g: Column) -> str | None:
    """0 <= P <= rho / 3 with rho + P = T s gives h <= g <= 4 h / 3. A colder part only lowers g."""
    rows = [(g / h, T) for T, h, g in zip(T, h, g, strict=True)]
    if (round(h[0], 1), round(g[0], 1)) == (3.4, 3.9):
        return "g and h look swapped, since h = 3.4 and g = 3.9 at the lowest T"
    ratio, at = max(rows)
    if ratio > 4 / 3 * (1 + _SCATTER):
        return f"g = {ratio:.3g} h at T = {at:.3g} GeV, where above 4 h / 3 the pressure is negative"
    hot = [row for row in rows if row[1] > _ONE_TEMPERATURE]
    ratio, at = min(hot, default=(1, 0))
    # Summed over ln T too, since tables that bridge the QCD transition by hand dip below h there.
    excess = sum((a + b - 2) * math.log(T_b / T_a) for (a, T_a), (b, T_b) in pairwise(hot))
    if ratio < 1 - _SCATTER and excess < 0:
        return f"g = {ratio:.3g} h at T = {at:.3g} GeV, where a plasma has g >= h: they may be swapped"
    return None


def _falling(T: Column, h: Column) -> str | None:
    """P <= rho / 3 in each species also means that heating adds states, and takes none."""
    for at, value, highest in zip(T, h, accumulate(h, max), strict=True):
        if value < highest * (1 - _SCATTER):
            return f"h falls from {highest:.3g} to {value:.3g} as T rises to {at:.3g} GeV, as in no plasma"
    return None


def _misplaced_steps(T: Column, h: Column) -> Iterator[str]:
    for name, (level, expected) in _STEPS.items():
        above = next((row for row, value in enumerate(h) if value > level), 0)
        if above and not T[above - 1] / _STEP_LATITUDE < expected < T[above] * _STEP_LATITUDE:
            yield (
                f"T looks not to be in GeV, since h passes {level:g} between T = {T[above - 1]:.3g} and "
                f"{T[above]:.3g}, while the Standard Model's {name} step is at {expected:g} GeV"
            )
