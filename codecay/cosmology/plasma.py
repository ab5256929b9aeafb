"""The plasma's equation of state, as a function of its entropy density."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from codecay.cosmology.constants import ENTROPY_TODAY, M_PLANCK, OMEGA_H2_PER_GEV, T_HIGHEST
from codecay.cosmology.dof import Array, Dof

_T_LOWEST = 1e-16
_LN_T_STEP = 0.002  # linear interpolation is then good to 3e-6, at the QCD transition


class Plasma:
    """ln T and ln rho on an even grid of ln s.

    Solvers follow the entropy, so they never differentiate g or h, which tables give with steps and noise.
    Build one and share it: it takes milliseconds.
    """

    def __init__(self, dof: Dof) -> None:
        ln_T = np.arange(np.log(_T_LOWEST), np.log(2 * T_HIGHEST), _LN_T_STEP)
        g, h = dof(np.exp(ln_T))
        # Where a step in h makes s fall with T, hold s level, as in a first-order transition.
        ln_s = np.maximum.accumulate(np.log(2 * np.pi**2 / 45 * h) + 3 * ln_T)
        self.ln_s = np.linspace(ln_s[0], ln_s[-1], ln_s.size)
        self.ln_T = np.interp(self.ln_s, ln_s, ln_T)
        self.ln_rho = np.interp(self.ln_s, ln_s, np.log(np.pi**2 / 30 * g) + 4 * ln_T)

    def entropy(self, T: ArrayLike) -> Array:
        return np.exp(np.interp(np.log(T), self.ln_T, self.ln_s, left=np.nan, right=np.nan))

    def energy(self, T: ArrayLike) -> Array:
        return np.exp(np.interp(np.log(T), self.ln_T, self.ln_rho, left=np.nan, right=np.nan))

    def temperature(self, s: ArrayLike) -> Array:
        return np.exp(np.interp(np.log(s), self.ln_s, self.ln_T, left=np.nan, right=np.nan))


def hubble(rho: ArrayLike) -> Array:
    return np.sqrt(8 * np.pi / 3 * np.asarray(rho)) / M_PLANCK


@dataclass(frozen=True)
class Cosmology:
    plasma: Plasma
    T_initial: float
    backreaction: bool = True
    entropy_today: float = ENTROPY_TODAY  # GeV^3

    @property
    def omega_h2_per_gev(self) -> float:
        """Omega h^2 over m Y."""
        return OMEGA_H2_PER_GEV * (self.entropy_today / ENTROPY_TODAY)
