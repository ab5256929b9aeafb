"""The thermal averages against the paper's Appendix B, and against Gondolo and Gelmini's integral."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import kn, kve

from codecay.errors import InputError
from codecay.numerics.settings import THERMAL_FLAT
from codecay.solvers.evolution import Flows
from codecay.solvers.initial import initial_state
from tests.collisions.cases import network


def panels(edges, order=24):
    nodes, weights = np.polynomial.legendre.leggauss(order)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()


def appendix_b(masses, T1, T2, M2):
    """<sigma v>, and that times E1 + E2, E1 - E2 and E3 - E4, by the paper's equations as printed."""
    m1, m2, m3, m4 = masses
    y, dy = panels(np.linspace(0, 12 * max(T1, T2) ** 0.5, 13))
    root = max(m1 + m2, m3 + m4) + y[:, None] ** 2
    s, E = root**2, root + y**2
    measure = 4 * root * (y * dy)[:, None] * 2 * y * dy

    def p(a, b):
        return np.sqrt((s - (a + b) ** 2) * (s - (a - b) ** 2)) / (2 * root)

    p12, p34 = p(m1, m2), p(m3, m4)
    cos, dcos = np.polynomial.legendre.leggauss(60)
    t = ((m1**2 - m2**2 - m3**2 + m4**2) / (2 * root)) ** 2 - (p12 - p34) ** 2 - 2 * p12 * p34 * (1 - cos)
    dsigma = M2(s, t) / (64 * np.pi * s * p12**2) * 2 * p12 * p34 * dcos
    sigma, sigma_t = dsigma.sum(axis=1, keepdims=True), (dsigma * cos).sum(axis=1, keepdims=True)
    T_S, T_A = 2 * T1 * T2 / (T2 + T1), 2 * T1 * T2 / (T2 - T1)
    spread = 2 * p12 * np.sqrt((E**2 - s) / s)
    low, high = E * (m1**2 - m2**2) / s - spread, E * (m1**2 - m2**2) / s + spread
    plus, minus = np.exp(-E / T_S - low / T_A), np.exp(-E / T_S - high / T_A)
    norm = T_A / (8 * T1 * T2 * m1**2 * m2**2 * kn(2, m1 / T1) * kn(2, m2 / T2)) * measure * root
    plain = norm * (plus - minus) * p12 * sigma
    before = norm * ((T_A + low) * plus - (T_A + high) * minus) * p12 * sigma
    after = (
        plain * (m3**2 - m4**2) / s * E
        + norm * ((T_A - spread) * plus - (T_A + spread) * minus) * p34 * sigma_t
    )
    return plain.sum(), (plain * E).sum(), before.sum(), after.sum()


def flows_of(masses, T1, T2, reaction, M2):
    initial = [{"Y": 1e-3, "T": T1}, {"Y": 1e-3, "T": T2}, "absent", "absent"]
    species = {
        name: {"mass": m, "initial": state} for name, m, state in zip("abcd", masses, initial, strict=True)
    }
    state = initial_state(network(species, [{"reaction": reaction, "M2": M2}], T=10.0))
    return Flows.along(state), state.H[0] / (1e-6 * state.density[0])


@pytest.mark.parametrize("masses", [(3, 2, 1, 1.5), (1, 2, 3, 2.5)])
@pytest.mark.parametrize("T1, T2", [(0.3, 0.5), (4, 1.5)])
def test_conversion(masses, T1, T2):
    flows, unit = flows_of(masses, T1, T2, "a b <-> c d", "s / (t - 30)^2")
    rate = flows.events[0, 0, 0] * unit
    E1, E2, E3, E4 = flows.energy[0, 0, 0, :4] * unit + rate * np.array(masses)
    wanted = appendix_b(masses, T1, T2, lambda s, t: s / (t - 30) ** 2)
    assert [rate, E1 + E2, E1 - E2, E3 - E4] == pytest.approx(wanted, rel=2e-5)
    assert pytest.approx(E1 + E2, rel=1e-12) == E3 + E4


def test_elastic_heat_exchange():
    flows, unit = flows_of((3, 1, 1, 1), 0.4, 0.9, "a b <-> a b", "1 - t")
    _, _, before, after = appendix_b((3, 1, 3, 1), 0.4, 0.9, lambda s, t: 1 - t)
    assert flows.coupling[0, 0] * unit * (1 / 0.4 - 1 / 0.9) == pytest.approx((after - before) / 2, rel=2e-5)


@pytest.mark.parametrize("width", [1e-2, 1e-4, 1e-7])
def test_a_narrow_resonance_is_found_on_top_of_a_background(width):
    def M2(s):
        return 1 + 25 * width / ((s - 25) ** 2 + (25 * width) ** 2)

    flows, unit = flows_of(
        (2, 2, 0, 0), 0.5, 0.5, "a b <-> c d", f"1 + {25 * width} / ((s - 25)^2 + {25 * width}^2)"
    )

    def integrand(s):  # Gondolo and Gelmini
        return (
            M2(s) / (16 * np.pi * s * np.sqrt(1 - 16 / s)) * (s - 16) * np.sqrt(s) * kn(1, np.sqrt(s) / 0.5)
        )

    near = 25 * np.geomspace(width, 0.3, 12)
    edges = [16, *(25 - near[::-1]), *(25 + near), 900]
    wanted = sum(quad(integrand, a, b)[0] for a, b in pairwise(edges)) / (8 * 16 * 0.5 * kn(2, 4) ** 2)
    assert flows.events[0, 0, 0] * unit == pytest.approx(wanted, rel=2e-5)


@pytest.mark.parametrize(
    "M2, words",
    [
        ("1 / (s - 30.3)^2", "not finite at s = 30.3"),
        ("1 / t^2", "not finite"),
        ("(s - 30.3)^2 - 1e-4", "negative"),
    ],
)
def test_a_bad_amplitude_is_named(M2, words):
    with pytest.raises(InputError, match=f"a b <-> a b.*{words}"):
        flows_of((2, 1, 0, 0), 0.5, 0.5, "a b <-> a b", M2)


def held_average(sigma_v, T):
    """Of a pair of unit mass."""
    species = {"a": {"mass": 1, "initial": {"Y": 1e-3, "T": T}}}
    state = initial_state(network(species, [{"reaction": "a a <-> bath", "sigma_v": f"{sigma_v} GeV^-2"}], T))
    return 2 * Flows.along(state).events[0, 0, 0] * state.H[0] / (1e-6 * state.density[0])


def gondolo_gelmini(sigma_v, T, breaks):
    """`sigma_v` and `breaks` are in e = s / 4 - 1."""

    def integrand(e):
        root = np.sqrt(1 + e)
        return sigma_v(e) * np.sqrt(e) * (1 + 2 * e) * kve(1, 2 * root / T) * np.exp(-2 * e / (1 + root) / T)

    edges = np.unique(np.clip([0, *breaks, *(max(breaks) + T * (1 + T) * 4.0 ** np.arange(-2, 7))], 0, None))
    total = sum(quad(integrand, a, b, epsabs=0, epsrel=1e-9, full_output=1)[0] for a, b in pairwise(edges))
    return 2 * total / (T * kve(2, 1 / T) ** 2)


@pytest.mark.parametrize("T", [3, 0.05, 1e-3, 1e-6])
@pytest.mark.parametrize("place, width", [(0.2, 1e-5), (3e-5, 1e-5), (0, 1e-4), (-2e-5, 1e-5), (1e-3, 1e-2)])
def test_a_pole_near_threshold(place, width, T):
    """The panels next to threshold are summed as one point, which is of the second order in their span."""
    near = place + np.outer([-1, 1], np.geomspace(width, 1, 12)).ravel()
    breaks = [*near, *(T * 4.0 ** np.arange(-2, 4))]
    wanted = gondolo_gelmini(lambda e: 1 / ((e - place) ** 2 + width**2), T, breaks)
    found = held_average(f"1 / ((s / 4 - 1 - ({place}))^2 + {width}^2)", T)
    assert found == pytest.approx(wanted, rel=1e-7 + THERMAL_FLAT**2 / 8)


@pytest.mark.parametrize("depth", [1e-3, 1, 30, 300])
@pytest.mark.parametrize("place", [1e-4, 0.3])
@pytest.mark.parametrize("text, power", [("step({})", 0), ("sqrt(max(0, {}))", 0.5)])
def test_a_rate_that_opens_so_many_temperatures_up(text, power, place, depth):
    T = 2 * (np.sqrt(1 + place) - 1) / depth
    wanted = gondolo_gelmini(lambda e: (e - place) ** power if e > place else 0.0, T, [place])
    assert held_average(text.format(f"s / 4 - 1 - {place}"), T) == pytest.approx(wanted, rel=1e-5, abs=0)
