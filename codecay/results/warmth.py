"""How warm a relic is: its velocity today, and the thermal relic that streams as far."""

import math
from typing import NamedTuple

import numpy as np

from codecay.cosmology.constants import CRITICAL_DENSITY_CM3, HBAR_C_CM, OBSERVED_OMEGA_H2
from codecay.solvers.problem import Relic, Spectrum

_ZETA_3, _ZETA_5 = 1.2020569031595942, 1.0369277551433699
_COLD = 1e-4  # GeV. A thermal relic of 100 keV is far beyond what the Lyman-alpha forest can tell from cold
_MARGIN = 2.0  # on a velocity that is estimated from a temperature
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
    thermal = _thermal_mass(math.sqrt(square))
    return Warmth(mean_q, mean, thermal) if thermal < _COLD and mean < _RELATIVISTIC else None


def may_be_warm(relic: Relic, x: float, T: float, T_own: float, T_today: float) -> bool:
    """From its temperature and the plasma's at some late x, since a spectrum can take as long as the run."""
    if not (relic.mass > 0 and relic.Y > 0 and relic.x_free is not None):
        return False
    q = math.sqrt(3 * relic.mass * T_own + 12 * T_own**2) / T
    q *= math.sqrt(max(1, (relic.x_kinetic or x) / x))  # for as long as the plasma still heats it
    return _thermal_mass(_MARGIN * q * T_today / relic.mass) < _COLD


def _thermal_mass(rms_velocity: float) -> float:
    """Its mass and temperature obey rho = m (3 zeta(3) / 2 pi^2) T^3 and <p^2> = 15 zeta(5) / zeta(3) T^2."""
    rho = OBSERVED_OMEGA_H2 * CRITICAL_DENSITY_CM3 * HBAR_C_CM**3
    T_over_m = rms_velocity * math.sqrt(_ZETA_3 / (15 * _ZETA_5))
    return (2 * math.pi**2 * rho / (3 * _ZETA_3)) ** 0.25 / T_over_m**0.75
