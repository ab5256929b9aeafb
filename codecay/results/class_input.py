"""A distribution as CLASS reads it: a table of q and g f / (2 pi)^3, and the settings that go with it."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator

from codecay.cosmology.constants import GEV_PER_KELVIN, T_CMB_KELVIN
from codecay.cosmology.dof import Array
from codecay.errors import SolverError
from codecay.solvers.problem import Relic, Snapshot

_MEAN_Q = 1.5  # T_ncdm is only a unit of momentum; this one puts the bulk where CLASS has its nodes
_TAIL = 1e-8  # the share of <q^2> that the table leaves out
_MOST_MISS = 0.01  # of the run's density, by the snapshot's
_ROWS = 1000
_BINS = (20, 30, 50, 80, 120, 200, 300, 500, 1000, 2000)
_MOMENT_ERRORS = (1e-4, 1e-3, 1e-2)  # of the density, and the sums of q and q^2


@dataclass(frozen=True)
class ClassInput:
    q: Array
    f0: Array
    settings: dict[str, float]  # under CLASS's names
    omega_h2: float | None
    velocity: float  # today's <p>/m, or infinity without a mass

    def table(self) -> str:
        return "".join(f"{q:.12e} {f0:.12e}\n" for q, f0 in zip(self.q, self.f0, strict=True))


def class_input(snapshot: Snapshot, density: float, relic: Relic, entropy_today: float) -> ClassInput:
    """Today's distribution, from one taken when the species only streams and has this number density.

    Streaming keeps f and shrinks each momentum by 1/a, while n falls as 1/a^3. So today's density fixes the
    redshift, with any entropy that was injected on the way.
    """
    p, f = _resampled(snapshot)
    number = float(np.trapezoid(p**2 * f, p))
    share = relic.g * number / (2 * np.pi**2) / density
    if not abs(share - 1) < _MOST_MISS:
        raise SolverError(
            "not-resolved",
            f"The distribution at x = {snapshot.x:.6g} holds {share:.3g} times the run's particles.",
            "Run it with a smaller solver.accuracy.",
        )
    redshift = (relic.Y * entropy_today / density) ** (1 / 3)
    mean_p = float(np.trapezoid(p**3 * f, p) / number)
    q, f0 = p * _MEAN_Q / mean_p, relic.g * f / share / (2 * np.pi) ** 3
    settings = {
        "N_ncdm": 1,
        "use_ncdm_psd_files": 1,
        "m_ncdm": relic.mass * 1e9,
        "T_ncdm": redshift * mean_p / _MEAN_Q / (T_CMB_KELVIN * GEV_PER_KELVIN),
        "deg_ncdm": 1,
        "T_cmb": T_CMB_KELVIN,
        "ncdm_quadrature_strategy": 2,
        "ncdm_N_momentum_bins": _bins(q, f0),
        "ncdm_fluid_approximation": 3,  # none: it misplaces a warm species' cutoff, whatever the bins
    }
    return ClassInput(
        q, f0, settings, relic.omega_h2, redshift * mean_p / relic.mass if relic.mass else np.inf
    )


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
    """The fewest that suffice for CLASS's trapezoid rule in t = 1 / (1 + q), which reaches long tails too."""
    powers = np.arange(2, 5)[:, None]
    moments = np.trapezoid(q**powers * f0, q)
    slope = (1 - f0[-2] / f0[-1]) / (q[-1] - q[-2])  # of ln f0, as CLASS goes on past the table
    for bins in _BINS:
        t = np.arange(1, bins + 1) / (bins + 1)
        nodes = 1 / t - 1
        f = np.exp(np.interp(nodes, q, np.log(f0)) + slope * np.maximum(nodes - q[-1], 0))
        coarse = (nodes**powers * f / t**2).sum(axis=1) / (bins + 1)
        if (np.abs(coarse / moments - 1) < _MOMENT_ERRORS).all():
            return bins
    raise SolverError(
        "not-resolved",
        f"The distribution spans more scales than {_BINS[-1]} of CLASS's momentum bins resolve.",
        "Take it from the run's snapshots, and split it into several species.",
    )
