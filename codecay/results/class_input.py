"""A distribution as CLASS reads it: a table of q and g f / (2 pi)^3, and the settings that go with it."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator

from codecay.cosmology.constants import ENTROPY_TODAY
from codecay.cosmology.dof import Array
from codecay.errors import SolverError
from codecay.solvers.problem import Relic, Snapshot

T_CMB_KELVIN = 2.7255
_GEV_PER_KELVIN = 8.617333262e-14
_MEAN_Q = 3.0  # as for a neutrino, which is what CLASS's tolerances are made for
_TAIL = 1e-8  # the share of <q^2> that the table leaves out
_ROWS = 1000
_BINS = (20, 30, 50, 80, 120, 200, 300, 500, 1000, 2000)
_QUADRATURE_ERROR = 1e-4


@dataclass(frozen=True)
class ClassInput:
    q: Array
    f0: Array
    settings: dict[str, float]  # under CLASS's names
    velocity: float  # today's <p>/m, or infinity without a mass

    def table(self) -> str:
        return "".join(f"{q:.12e} {f0:.12e}\n" for q, f0 in zip(self.q, self.f0, strict=True))


def class_input(snapshot: Snapshot, relic: Relic) -> ClassInput:
    """Today's distribution, from one taken when the species only streams.

    Streaming keeps f and shrinks each momentum by 1/a, while n falls as 1/a^3. So today's density fixes the
    redshift, with any entropy that was injected on the way.
    """
    p, f = _resampled(snapshot)
    number = np.trapezoid(p**2 * f, p)
    redshift = (relic.Y * ENTROPY_TODAY / (relic.g * number / (2 * np.pi**2))) ** (1 / 3)
    mean_p = float(np.trapezoid(p**3 * f, p) / number)
    q, f0 = p * _MEAN_Q / mean_p, relic.g * f / (2 * np.pi) ** 3
    settings = {
        "N_ncdm": 1,
        "use_ncdm_psd_files": 1,
        "m_ncdm": relic.mass * 1e9,
        "T_ncdm": float(redshift) * mean_p / _MEAN_Q / (T_CMB_KELVIN * _GEV_PER_KELVIN),
        "deg_ncdm": 1,
        "T_cmb": T_CMB_KELVIN,
        "ncdm_quadrature_strategy": 3,
        "ncdm_maximum_q": float(q[-1]),
        "ncdm_N_momentum_bins": _bins(q, f0),
    }
    return ClassInput(q, f0, settings, float(redshift) * mean_p / relic.mass if relic.mass else np.inf)


def _resampled(snapshot: Snapshot) -> tuple[Array, Array]:
    """On a smooth, fine grid, since CLASS puts a spline through f itself, and ending where f still falls."""
    known = (snapshot.f > 0) & (snapshot.p > 0)
    p, f = snapshot.p[known], snapshot.f[known]
    beyond = np.cumsum((p**4 * f * np.gradient(p))[::-1])[::-1]
    last = p[beyond > _TAIL * beyond[0]][-1]
    knee = p[(p**3 * f).argmax()] / 10
    fine = knee * np.sinh(np.linspace(np.arcsinh(p[0] / knee), np.arcsinh(last / knee), _ROWS))
    f = np.exp(PchipInterpolator(p, np.log(f))(fine))
    end = np.flatnonzero(np.diff(f) < -1e-9 * f[1:])[-1] + 2  # CLASS extrapolates from the last two rows
    return fine[:end], f[:end]


def _bins(q: Array, f0: Array) -> int:
    """The fewest with which CLASS's trapezoid rule gets the density, and the mean q and q^2."""
    powers = np.arange(2, 5)[:, None]
    moments = np.trapezoid(q**powers * f0, q)
    for bins in _BINS:
        nodes = np.linspace(0, q[-1], bins + 1)
        coarse = np.trapezoid(nodes**powers * np.exp(np.interp(nodes, q, np.log(f0))), nodes)
        if np.abs(coarse / moments - 1).max() < _QUADRATURE_ERROR:
            return bins
    raise SolverError(
        "not-resolved",
        f"The distribution spans more scales than {_BINS[-1]} of CLASS's even momentum bins resolve.",
        "Take it from the run's snapshots, and split it into several species.",
    )
