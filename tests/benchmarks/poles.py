"""The Maxwell-Boltzmann abundance at random poles and thresholds, against SciPy's `quad` and `solve_ivp`."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.integrate import quad, solve_ivp
from scipy.interpolate import CubicSpline
from scipy.special import k0e, k1e

import codecay

DOF, M_PLANCK, X_INITIAL = 80.0, 1.220890e19, 3.0
ENTROPY_TODAY = 2891.2 * 1.973269804e-14**3  # GeV^3
OMEGA_H2 = 2891.2 / 1.053672e-5  # over m Y


@dataclass(frozen=True)
class Rate:
    """sigma v, in e = s / (4 m^2) - 1: a peak at `place`, or a channel that opens there; on a background."""

    kind: str
    mass: float
    place: float
    width: float
    background: float
    scale: float = 1.0

    def __call__(self, e):
        gap = e - self.place
        if self.kind == "pole":
            return self.scale * (self.background + self.width**2 / (gap * gap + self.width**2))
        return self.scale * (self.background + (0 if gap < 0 else 1 if self.kind == "step" else gap**0.5))

    def __str__(self):
        gap = f"(s / (4 * {self.mass!r}^2) - 1 - ({self.place!r}))"
        shape = {
            "pole": f"{self.width!r}^2 / ({gap}^2 + {self.width!r}^2)",
            "step": f"step{gap}",
            "root": f"sqrt(max(0, {gap}))",
        }[self.kind]
        return f"{self.scale!r} * ({self.background!r} + {shape}) GeV^-2"

    def average(self, x):
        """Gondolo and Gelmini's, in v = sqrt(e)."""

        def integrand(v):
            e = v * v
            root = (1 + e) ** 0.5
            return self(e) * e * (1 + 2 * e) * k1e(2 * x * root) * np.exp(-2 * x * e / (1 + root))

        top = 35 / x * (2 + 35 / x)
        near = self.width * 8.0 ** np.arange(9 if self.kind == "pole" else 0)
        breaks = np.r_[0, top, 4 / x, self.place, self.place - near, self.place + near]
        edges = np.sqrt(np.unique(breaks.clip(0, top)))
        total = sum(
            quad(integrand, a, b, epsabs=0, epsrel=1e-7, full_output=1)[0] for a, b in pairwise(edges)
        )
        return 4 * x * total / _k2e(x) ** 2


def _k2e(x):
    return k0e(x) + 2 * k1e(x) / x


def rates(count, seed=0):
    """Half are poles, of which half lie within a few widths of threshold. All freeze out near x = 20."""
    random = np.random.default_rng(seed)
    for k in range(count):
        kind, mass = ("pole", "step", "pole", "root")[k % 4], float(10 ** random.uniform(0, 3.5))
        width, place = (float(10 ** random.uniform(*ends)) for ends in ((-6, -1.5), (-4, -0.3)))
        if k % 4 == 0:
            place = width * float(random.uniform(-5, 5))
        shape = kind, mass, place, width, float(10 ** random.uniform(-9, -2))
        yield Rate(*shape, float(10 ** random.uniform(-9.5, -8) / Rate(*shape).average(20.0)))


def reference(rate):
    """Omega h^2, from the equation for ln Y in ln x. The average is a spline through close points."""
    entropy, hubble = 2 * np.pi**2 / 45 * DOF, np.sqrt(4 * np.pi**3 * DOF / 45) / M_PLANCK
    ends = np.log([X_INITIAL, rate.mass / (ENTROPY_TODAY / entropy) ** (1 / 3)])
    # Evenly while a peak or a threshold can still be reached, and then ever more widely.
    last = np.log(100 / max(abs(rate.place), rate.width * (rate.kind == "pole")))
    ln_x = np.r_[np.arange(ends[0], last, 0.06), last + np.cumsum(0.06 * 1.15 ** np.arange(33))]
    ln_average = CubicSpline(ln_x, np.log([rate.average(x) for x in np.exp(ln_x)]))

    def ln_equilibrium(t):
        return np.log(_k2e(np.exp(t)) / (2 * np.pi**2 * entropy)) + 2 * t - np.exp(t)

    def slope(t, ln_Y):
        events = entropy / hubble * rate.mass * np.exp(ln_average(t) - t + ln_Y)
        return events * np.expm1(2 * (ln_equilibrium(t) - ln_Y))

    solved = solve_ivp(slope, ends, [ln_equilibrium(ends[0])], "BDF", rtol=1e-9, atol=1e-9, first_step=1e-12)
    assert solved.success, solved.message
    return OMEGA_H2 * rate.mass * float(np.exp(solved.y[0, -1]))


def compare(rate, accuracy=1e-3):
    """The relative error of Omega h^2, and its error bar."""
    model = {
        "m_ref": rate.mass,
        "species": {"chi": {"mass": rate.mass, "kinetic_equilibrium": True}},
        "processes": [{"reaction": "chi chi <-> bath", "sigma_v": str(rate)}],
    }
    cosmology = {"T_initial": rate.mass / X_INITIAL, "dof": {"g": DOF, "h": DOF}, "backreaction": False}
    result = codecay.run(
        {"model": model, "cosmology": cosmology, "solver": {"method": "thermal", "accuracy": accuracy}}
    )
    return abs(result.omega_h2 / reference(rate) - 1), result.omega_h2_error / result.omega_h2


if __name__ == "__main__":
    worst = max(compare(rate)[0] for rate in rates(100))
    print(f"100 poles and thresholds: the worst is {worst:.2g} off SciPy's")
    raise SystemExit(worst > 1e-3)
