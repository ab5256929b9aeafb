"""The drag of the plasma on a relic that scatters by exchange of a Higgs boson or of a vector.

It is the rate that gives the same exchange of energy as the full collision term, for a relic near the
plasma's temperature. So it holds the recoil, and the relic's own motion, for any ratio of the masses:

    drag = 1 / (1536 pi^3 g m^2 T) Int ds / s K2(sqrt(s) / T) / K2(m / T) Int dt (-t) M2

with M2 summed over all states, and g those of the relic.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.typing import ArrayLike

from codecay.numerics.quadrature import gauss
from codecay.standard_model import qcd
from codecay.standard_model.constants import (
    ALPHA_EM,
    FERMIONS,
    LIGHT_QUARKS,
    M_W,
    M_Z,
    QUARKS,
    T_QCD,
)
from codecay.standard_model.qcd import Array

Numerator = Callable[[Array, Array, Array, float], Array]
"""M2 without its propagator, from 2 p1.p2, -t and the squared masses of the relic and its target."""

_ABSENT = 700  # m / T, above which a particle's density is zero in floating point
_KINETIC = 45  # the integral's end, in kinetic energy over T
_ENERGIES, _ANGLES = 24, 12
_TERMS = 4  # of a series, for each unit of ln T: good to 1e-4
_SPAN = 2.0  # in ln T
_FEW = 20  # temperatures, which are integrated one by one
_DEBYE = np.sqrt(4 * np.pi * ALPHA_EM / 3)  # over T, from electrons. It stands in a logarithm
_CROSSOVER = 0.04  # the width in ln T over which quarks are freed


def _bessel(z: Array) -> Array:
    """K2(z) exp(z), also where SciPy's gives up."""
    from scipy.special import k0e, k1e

    return k0e(z) + 2 * k1e(z) / z


@dataclass(frozen=True)
class Scattering:
    """On one kind of particle, of mass `target`, for a relic with one state."""

    target: float
    fermion: bool
    M2: Numerator
    screening: float = 0.0  # the mediator's thermal mass, over T

    def drag(self, T: Array, m: Array, mediator: Array) -> Array:
        """The arrays have one shape. For many temperatures at fixed masses it sums a series in ln T."""
        drag, present = np.zeros_like(T), self.target < _ABSENT * T
        T, m, mediator = T[present], m[present], mediator[present]
        if not T.size:
            return drag
        if T.size > _FEW and np.ptp(m) == np.ptp(mediator) == 0:
            ln_T = np.log(T)
            # Rounded, so that the steps of a run, and those of tuning, share one series.
            ends = _SPAN * np.floor(ln_T.min() / _SPAN), _SPAN * np.floor(ln_T.max() / _SPAN + 1)
            drag[present] = np.exp(_series(self, m[0], mediator[0], *ends)(ln_T) - self.target / T)
        else:
            drag[present] = self.unsuppressed(T, m, mediator) * np.exp(-self.target / T)
        return drag

    def unsuppressed(self, T: Array, m: Array, mediator: Array) -> Array:
        """Without the target's Boltzmann factor."""
        T, m, mediator = (value[:, None, None] for value in (T, m, mediator))
        target, mediator = self.target, np.hypot(mediator, self.screening * T)
        (u, du), (w, dw) = gauss(_ENERGIES), gauss(_ANGLES)
        kinetic, step = _KINETIC * T * u[:, None] ** 2, 2 * _KINETIC * T * (u * du)[:, None]
        root_s = m + target + kinetic
        above = kinetic * (root_s + m + target)  # s less its threshold
        product = above + 2 * m * target
        # Evenly in ln(mediator^2 - t), which resolves the forward peak of a light mediator.
        span = np.log1p(above * (above + 4 * m * target) / (root_s * mediator) ** 2)
        q2 = mediator**2 * np.expm1(span * w)
        transfer = span * (q2 * self.M2(product, q2, m**2, target**2) / (q2 + mediator**2) @ dw)[..., None]
        density = _bessel(root_s / T) / _bessel(m / T) * np.exp(-kinetic / T)
        # f (1 -+ f) in place of exp(-E / T), at the energy in the relic's frame.
        energy = product / (2 * m * T)
        statistics = (1 + np.exp(-energy)) ** -2 if self.fermion else np.expm1(-energy) ** -2
        integrand = 2 * step / root_s * density * statistics * transfer / (1536 * np.pi**3 * m**2 * T)
        return integrand.sum(axis=(1, 2))


@lru_cache(maxsize=128)
def _series(scattering: Scattering, m: float, mediator: float, low: float, high: float) -> Chebyshev:
    def logarithm(ln_T: Array) -> Array:
        return np.log(scattering.unsuppressed(np.exp(ln_T), np.array([m]), np.array([mediator])))

    return Chebyshev.interpolate(logarithm, int(12 + _TERMS * (high - low)), (low, high))


def deconfined(T: ArrayLike, above: float = T_QCD) -> Array:
    """From 0 in the gas of hadrons to 1 in the plasma of quarks, over the width of the crossover."""
    return np.exp(-np.logaddexp(0, -np.log(np.asarray(T) / above) / _CROSSOVER))


def _share(name: str, T: Array, quarks: Array) -> Array:
    """Of a fermion, between the two extremes of Binder, Bringmann, Gustafsson and Hryczuk, arXiv:1706.07433.

    At `quarks` = 1 all quarks scatter, down to the crossover. At 0 only the light ones do, above four times
    that temperature. Any other value than those between has no meaning.
    """
    if name not in QUARKS:
        return np.ones_like(T)
    least = deconfined(T, 4 * T_QCD) * (name in LIGHT_QUARKS)
    return np.where((quarks >= 0) & (quarks <= 1), quarks * deconfined(T) + (1 - quarks) * least, np.nan)


def _arrays(*values: ArrayLike) -> list[Array]:
    return [np.array(value, dtype=float) for value in np.broadcast_arrays(*values)]


def _scalar_on_fermion(product: Array, q2: Array, relic: Array, target: float) -> Array:
    return 2 * (4 * target + q2)


def _scalar_on_vector(product: Array, q2: Array, relic: Array, target: float) -> Array:
    return 12 * target**2 + 4 * target * q2 + q2**2


def _fermion_on_fermion(product: Array, q2: Array, relic: Array, target: float) -> Array:
    return 8 * (product**2 + (product - q2) ** 2 - 2 * q2 * (relic + target))


def through_higgs(T: ArrayLike, m: ArrayLike, m_h: ArrayLike, quarks: ArrayLike) -> Array:
    """On a real scalar S of mass m with L = -(1/2) S^2 H+ H. It scales as the square of that coupling."""
    T, m, m_h, quarks = _arrays(T, m, m_h, quarks)
    _, mass_factor = qcd.running(np.hypot(2 * np.pi * T, 2.0))  # at a typical transfer
    total = 2 * Scattering(M_W, False, _scalar_on_vector).drag(T, m, m_h)
    total += Scattering(M_Z, False, _scalar_on_vector).drag(T, m, m_h)
    for name, (mass, charge, _, colours) in FERMIONS.items():
        if charge:
            yukawa = qcd.mass_at_Z(name) * mass_factor if name in QUARKS else mass
            drag = Scattering(mass, True, _scalar_on_fermion).drag(T, m, m_h)
            total += 2 * colours * yukawa**2 * _share(name, T, quarks) * drag
    return total


def through_vector(T: ArrayLike, m: ArrayLike, m_V: ArrayLike, quarks: ArrayLike) -> Array:
    """On a Dirac fermion of mass m and charge e, by a vector of mass m_V that couples as the photon does."""
    T, m, m_V, quarks = _arrays(T, m, m_V, quarks)
    total = np.zeros_like(T)
    for name, (mass, charge, _, colours) in FERMIONS.items():
        if charge:  # the antiparticle doubles it, and the relic's two states halve it
            drag = Scattering(mass, True, _fermion_on_fermion, _DEBYE).drag(T, m, m_V)
            total += colours * charge**2 * _share(name, T, quarks) * drag
    return (4 * np.pi * ALPHA_EM) ** 2 * total
