"""The strong coupling and the quark masses in the MS-bar scheme, run at four loops.

The coefficients are those of van Ritbergen, Vermaseren and Larin (1997), and of Chetyrkin (1997). A flavour
joins at its own mass, where both are kept continuous: the steps that this leaves out are 0.3% at most.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebfit, chebpts1, chebval
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike, NDArray

from codecay.standard_model.constants import ALPHA_S_AT_Z, LIGHT_QUARKS, M_Z, QUARKS, THRESHOLDS

Array = NDArray[np.float64]
_HIGHEST = 1e60  # GeV, far above any table
_STEPS, _TERMS = 24, 12


class _State(NamedTuple):
    """The scale, pi / alpha_s there, and the logarithm of any quark's mass over its value at the Z."""

    Q: float
    inverse: float
    ln_mass: float


def _run(start: _State, Q: Array, flavours: int) -> Array:
    """By Runge and Kutta's rule in ln Q^2, in which pi / alpha_s is nearly linear."""
    n = flavours
    beta = [
        (11 - 2 * n / 3) / 4,
        (102 - 38 * n / 3) / 16,
        (2857 / 2 - 5033 * n / 18 + 325 * n**2 / 54) / 64,
        (29243.0 - 6946.30 * n + 405.089 * n**2 + 1.49931 * n**3) / 256,
    ]
    gamma = [
        0,
        1,
        (202 / 3 - 20 * n / 9) / 16,
        (1249 - 146.18378 * n - 140 * n**2 / 81) / 64,
        98.9434 - 19.1075 * n + 0.276163 * n**2 + 0.00579322 * n**3,
    ]

    def slope(y: Array) -> Array:
        return np.array([polyval(1 / y[0], beta), -polyval(1 / y[0], gamma)])

    y = np.multiply.outer(start[1:], np.ones_like(Q))
    step = 2 * np.log(Q / start.Q) / _STEPS
    for _ in range(_STEPS):
        k1 = slope(y)
        k2 = slope(y + step / 2 * k1)
        k3 = slope(y + step / 2 * k2)
        y = y + step / 6 * (k1 + 2 * k2 + 2 * k3 + slope(y + step * k3))
    return y


@cache
def _start(flavours: int) -> _State:
    """Where the running with this many flavours takes over, coming from the Z."""
    if flavours == 5:
        return _State(M_Z, np.pi / ALPHA_S_AT_Z, 0.0)
    before, Q = (5, THRESHOLDS[3]) if flavours == 6 else (flavours + 1, THRESHOLDS[flavours - 2])
    return _State(Q, *_run(_start(before), np.array(Q), before))


def _one_loop(Q: ArrayLike, flavours: int) -> Array:
    """ln(pi / alpha_s) at one loop, in which the running is nearly linear."""
    start = _start(flavours)
    return np.log(start.inverse + (11 - 2 * flavours / 3) / 2 * np.log(np.divide(Q, start.Q)))


@cache
def _series(flavours: int) -> tuple[float, float, Array]:
    """The middle and half the span of `_one_loop` between two thresholds, and a Chebyshev series there."""
    ends = (*THRESHOLDS, _HIGHEST)[flavours - 3 : flavours - 1]
    (low, high), start, nodes = _one_loop(ends, flavours), _start(flavours), chebpts1(_TERMS)
    middle, half = (high + low) / 2, (high - low) / 2
    Q = start.Q * np.exp((np.exp(middle + half * nodes) - start.inverse) / ((11 - 2 * flavours / 3) / 2))
    inverse, ln_mass = _run(start, Q, flavours)
    return middle, half, chebfit(nodes, np.c_[-np.log(inverse), ln_mass], _TERMS - 1).astype(float)


def running(Q: ArrayLike) -> tuple[Array, Array]:
    """alpha_s / pi at the scale Q, and the factor by which every quark mass has changed since the Z."""
    Q = np.maximum(np.asarray(Q, dtype=float), THRESHOLDS[0])
    flavours = 3 + np.searchsorted(THRESHOLDS[1:], Q)
    state = np.empty((2, *Q.shape))
    for count in np.unique(flavours).tolist():
        within = flavours == count
        middle, half, series = _series(count)
        state[:, within] = chebval((_one_loop(Q[within], count) - middle) / half, series)
    return np.exp(state[0]), np.exp(state[1])


@cache
def mass_at_Z(quark: str) -> float:
    mass = QUARKS[quark].mass
    return mass / float(running(2.0 if quark in LIGHT_QUARKS else mass)[1])


def alpha_s(Q: ArrayLike) -> Array:
    return np.pi * running(Q)[0]


def running_mass(Q: ArrayLike, quark: str) -> Array:
    return mass_at_Z(quark) * running(Q)[1]
