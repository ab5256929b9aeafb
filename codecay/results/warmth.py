"""How warm a relic is: its velocity today, and the thermal relic that streams as far."""

import math
from typing import NamedTuple

import numpy as np

from codecay.cosmology.constants import CRITICAL_DENSITY_CM3, HBAR_C_CM, OBSERVED_OMEGA_H2
from codecay.solvers.problem import Spectrum

_ZETA_3, _ZETA_5 = 1.2020569031595942, 1.0369277551433699
_COLD = 1e-4  # GeV. A thermal relic of 100 keV is far beyond what the Lyman-alpha forest can tell from cold
_RELATIVISTIC = 0.1  # a velocity today, above which a species is no matter


class Warmth(NamedTuple):
    mean_q: float  # <p> / T
    mean_velocity: float  # today, over that of light
    thermal_relic_mass: float  # GeV


def warmth(spectrum: Spectrum, mass: float, T_today: float) -> Warmth | None:
    """None for a species that is cold, or still radiation.

    The thermal relic is a fermion with two states that left equilibrium while relativistic, is all of the
    dark matter, and has the same root mean square velocity.
    """
    q, weight = np.r_[0, spectrum.q], np.r_[0, spectrum.q**2 * spectrum.f]  # it may begin above 0
    number = np.trapezoid(weight, q)
    if not (mass > 0 and number > 0):
        return None
    velocity = q / np.hypot(q, mass / T_today)
    mean_q, mean, square = (float(np.trapezoid(weight * y, q) / number) for y in (q, velocity, velocity**2))
    # Its mass m and temperature T obey rho = m (3 zeta(3) / 2 pi^2) T^3 and <p^2> = 15 zeta(5) / zeta(3) T^2.
    rho = OBSERVED_OMEGA_H2 * CRITICAL_DENSITY_CM3 * HBAR_C_CM**3
    T_over_m = math.sqrt(square * _ZETA_3 / (15 * _ZETA_5))
    thermal = (2 * math.pi**2 * rho / (3 * _ZETA_3)) ** 0.25 / T_over_m**0.75
    return Warmth(mean_q, mean, thermal) if thermal < _COLD and mean < _RELATIVISTIC else None
