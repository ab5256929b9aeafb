"""Annihilation into a W or a Z near and below its threshold, where its mass is spread over its line.

Far above the threshold such masses would spoil the gauge cancellations, so the pair on its shell takes over.
"""

from collections.abc import Mapping
from functools import reduce

import numpy as np
from numpy.polynomial import chebyshev

from codecay.formulas.expression import built
from codecay.formulas.formula import Formula, Operation, evaluate
from codecay.generator.decays import NEAR_SHELL
from codecay.generator.rounding import rounded
from codecay.generator.squaring import Squared
from codecay.generator.strong import Factor
from codecay.model.kinematics import momentum
from codecay.numerics.quadrature import Array, gauss

_MASSES, _ANGLES, _ENERGIES, _TERMS = 12, 6, 56, 40
_FLOOR = 1e-4  # of the threshold: nearer to it, a p-wave's logarithm is not followed


def hand_over(threshold: float, width: float) -> tuple[float, float]:
    """The energies between which the pair goes onto its shell."""
    return threshold + NEAR_SHELL * width, threshold + 2 * NEAR_SHELL * width


def on_shell(span: tuple[float, float]) -> Factor:
    """The share of the pair on its shell."""
    z = built("min(1, max(0, (sqrt(s) - a) / b))", a=span[0], b=span[1] - span[0])
    return Factor(built("z^2 * (3 - 2 * z)", z=z), span, ("on its shell",))


def _line(edges: Array, mass: float, width: float) -> tuple[Array, Array]:
    """Masses between edges that rise along the last axis, and their weights over the squared mass."""
    u, weights = gauss(_MASSES)
    u, weights = 1 - (1 - u) ** 2, 2 * (1 - u) * weights  # for the square root at the upper end
    angles = np.arcsinh(2 * (edges[..., None] - mass) / width)
    start, span = angles[..., :-1, :], np.diff(angles, axis=-2)
    q = np.maximum(mass + width / 2 * np.sinh(start + span * u), 0)
    density = 2 * q * width / mass / ((q**2 - mass**2) ** 2 + (mass * width) ** 2)
    jacobian = width / 2 * np.cosh(start + span * u) * span * weights / (np.pi - np.arctan(width / mass))
    return q.reshape(*edges.shape[:-1], -1), (density * jacobian).reshape(*edges.shape[:-1], -1)


def _integral(squared: Squared, widths: Mapping[int, float], E: Array) -> Array:
    """Of M2 times the final momentum, over masses and angles, without the denominators in s."""
    m1, m2, m3, m4 = map(rounded, squared.masses)
    if 2 in widths:
        edges = np.sort(
            np.clip(np.c_[0 * E, E - m4, m3 + 0 * E, E], 0, (E - m4 * (3 not in widths))[:, None])
        )
        q3, first = _line(edges, m3, widths[2])
    else:
        q3, first = np.full((len(E), 1), m3), np.ones((len(E), 1))
    left = np.maximum(E[:, None] - q3, 0)
    if 3 in widths:
        q4, second = _line(np.stack([0 * left, np.minimum(m4, left), left], axis=-1), m4, widths[3])
    else:
        q4, second = np.full((*left.shape, 1), m4), np.ones((*left.shape, 1))
    terms = {tuple(int(k[i]) for i in (1, 0, 5, 6)): rounded(size) for k, size in squared.numerator.terms()}
    table = np.zeros(np.max(list(terms), axis=0) + 1)
    table[tuple(np.transpose(list(terms)))] = list(terms.values())
    powers = [x[..., None] ** np.arange(n) for x, n in zip((E**2, q3, q4), table.shape[1:], strict=True)]
    series = np.einsum("tsab,es,eia,eijb->teij", table, *powers, optimize=True)
    E, q3 = E[:, None, None], q3[..., None]
    p_out = momentum(np.maximum(E - q3 - q4, 0), q3 + 1e-30, q4)
    total = m1**2 + m2**2 + q3**2 + q4**2 - E**2
    middle = (total - (m1**2 - m2**2) * (q3**2 - q4**2) / E**2) / 2
    slope, mean = 2 * momentum(E - m1 - m2, m1, m2) * p_out, 0 * middle
    # With a boson far off its shell a pole can be reached, which then stands for a three-body decay.
    damping = max(widths[leg] * rounded(squared.masses[leg]) for leg in widths)
    for u, weight in gauss(_ANGLES).T:
        t = middle + slope * (2 * u - 1)
        value = reduce(lambda whole, term: whole * t + term, series[::-1])
        for pole in (pole for pole in squared.poles if pole.channel > 1):
            value = value / (((t, total - t)[pole.channel - 2] - rounded(pole.mass) ** 2) ** 2 + damping**2)
        mean += weight * value
    return ((mean * p_out * second).sum(axis=2) * first).sum(axis=1)


def sigma_v(squared: Squared, widths: Mapping[int, float], span: tuple[float, float]) -> Formula:
    """In s, not yet over the initial states or the final pair's symmetry. `widths` are by leg, 2 or 3.

    The numerator lacks the poles' holes, whose zeros no series for its logarithm could follow.
    """
    m1, m2, *final = map(rounded, squared.masses)
    width, fixed = max(widths.values()), sum(final[leg - 2] for leg in (2, 3) if leg not in widths)
    lowest = max(m1 + m2, fixed, min(final) / 2)
    # The series is in a variable that spreads out the threshold, and where each boson reaches its shell.
    stretched = built(
        "log(E - c) / 2 + asinh((E - a) / w) + asinh((E - b) / w) / 2",
        E=built("min(max(sqrt(s), a), b)", a=lowest, b=span[1]),
        a=sum(final),
        b=min(final),
        c=lowest * (1 - _FLOOR),
        w=width,
    )
    fine = lowest * (1 - _FLOOR) + np.geomspace(_FLOOR * lowest, span[1] - lowest * (1 - _FLOOR), 4000)
    along = evaluate(stretched, {"s": fine**2})
    angle = built(
        "acos((z - a) / b)", z=stretched, a=along[[0, -1]].mean().item(), b=0.5001 * np.ptp(along).item()
    )
    E = np.interp(along[[0, -1]].mean() + np.ptp(along) / 2 * chebyshev.chebpts1(_ENERGIES), along, fine)
    values = _integral(squared, widths, E + _FLOOR * lowest * np.exp(-(E - lowest) / (_FLOOR * lowest)))
    fit = chebyshev.chebfit(np.cos(evaluate(angle, {"s": E**2})), np.log(values), _TERMS - 1).tolist()
    terms = [built("c * cos(k * z)", c=size, k=float(k), z=angle) for k, size in enumerate(fit) if k]
    formula = built(
        "step(s - c) * (1 - share) * exp(series) / (8 * pi * sqrt(s) * (s - d))",
        c=lowest**2 if lowest > m1 + m2 else 0.0,
        d=m1**2 + m2**2,
        share=on_shell(span).formula,
        series=reduce(lambda a, b: Operation("+", (a, b)), terms, fit[0]),
    )
    for pole in (pole for pole in squared.poles if pole.channel == 1):
        mass, D = rounded(pole.mass), built("s - c", c=rounded(pole.mass**2))
        damped = "(D * (1 + (D / M)^2))^2 + (r * s)^2" if pole.fading else "D^2 + (r * s)^2"
        sizes = {"h": rounded(pole.hole), "M": mass**2, "r": rounded(pole.width) / (mass or 1.0)}
        factor = built("D^6 / (D^4 + h^4)^2" if pole.hole else f"1 / ({damped})", D=D, **sizes)
        formula = Operation("*", (formula, factor))
    return formula
