from functools import partial
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import dblquad, quad
from scipy.special import kn

from codecay.standard_model import drag, higgs, qcd, ratios
from codecay.standard_model.constants import ALPHA_EM, GAMMA_W, GAMMA_Z, M_W, M_Z, SIN2_THETA_W, V_EW

approx = partial(pytest.approx, rel=1e-6, abs=0)  # many values here are below its own floor
TABLES = Path(__file__).parents[3] / "shared/data/higgs"
M_E, M_MU = 0.51099895e-3, 0.1056583755


def test_the_running_meets_rundec():
    """From RunDec 0.7 at four loops, with its matching at the thresholds."""
    expected = [0.47655, 0.30150, 0.17823, 0.088513, 0.022198]
    assert qcd.alpha_s([1, 2, 10, 1000, 1e16]) == approx(expected, rel=0.01)
    assert qcd.alpha_s([10, M_Z]) == approx([0.17823, 0.118], rel=1e-4)
    for quark, Q, mass in ("bottom", 125, 2.78854), ("charm", 3, 0.98457), ("top", 1e4, 126.221):
        assert qcd.running_mass(Q, quark) == approx(mass, rel=2e-3)
    assert qcd.running_mass(2, "strange") == approx(0.0934)


@pytest.mark.skipif(not TABLES.is_dir(), reason="needs the public tables in ../shared/data")
@pytest.mark.parametrize(
    ("name", "column"), [("Higgs_decay_lowmass_supplement.dat", -1), ("Higgs_decay_1307.1347.dat", -3)]
)
def test_the_higgs_width_meets_the_published_tables(name, column):
    Q, published = np.loadtxt(TABLES / name, usecols=(0, column), encoding="utf-8").T
    error = np.abs(higgs.width(Q) / published - 1)
    assert error[(Q >= 20) & (Q <= 130)].max() < 0.05
    assert error[(Q >= 20) & (Q <= 300)].max() < 0.10


def test_the_higgs_width_has_its_known_values():
    assert higgs.width(125.0) == approx(4.07e-3, rel=0.02)
    assert higgs.width(1e7) == approx(3e21 / (32 * np.pi * V_EW**2), rel=1e-3)
    muons = M_MU**2 * 0.25 / (8 * np.pi * V_EW**2) * (1 - 4 * M_MU**2 / 0.25**2) ** 1.5
    assert higgs.width(0.25) == approx(muons, rel=1e-3)


@pytest.mark.parametrize("Q", [60, 125, 161, 400])
def test_two_W_bosons_off_their_shell_meet_a_plain_integral(Q):
    def squared_mass(angle):
        return M_W**2 + M_W * GAMMA_W * np.tan(angle)

    def angle(mass):
        return np.arctan((mass**2 - M_W**2) / (M_W * GAMMA_W))

    def integrand(second, first):
        x, y = squared_mass(first) / Q**2, squared_mass(second) / Q**2
        kallen = max((1 - x - y) ** 2 - 4 * x * y, 0)
        return np.sqrt(kallen) * (kallen + 12 * x * y)

    def rest(first):
        return angle(Q - np.sqrt(max(squared_mass(first), 0)))

    mean = dblquad(integrand, angle(0), angle(Q), angle(0), rest, epsabs=0, epsrel=1e-4)[0]
    expected = Q**3 / (16 * np.pi * V_EW**2) * mean / (np.pi / 2 - angle(0)) ** 2
    assert higgs.partial_widths(np.array(float(Q)))["W"] == approx(expected, rel=2e-3)


def test_R_gives_the_hadronic_part_of_the_muons_magnetic_moment():
    """693e-10 from the data. It weighs the rho most."""
    Q = np.r_[np.linspace(0.2792, 1.1, 4000), np.geomspace(1.1001, 200, 1000)]
    x = np.linspace(0, 1, 401)[:, None]
    kernel = np.trapezoid(x**2 * (1 - x) / (x**2 + (1 - x) * Q**2 / M_MU**2), x, axis=0)
    moment = ALPHA_EM**2 / (3 * np.pi**2) * np.trapezoid(2 / Q * kernel * ratios.hadrons(Q), Q)
    narrow = 8e-10  # charmonium, which falls between these points
    assert moment + narrow == approx(693e-10, rel=0.03)


def test_R_meets_measured_values():
    """From the Particle Data Group's compilation."""
    measured = {0.6: 1.308, 0.75: 8.49, 0.85: 3.18, 1.0194: 49.2, 1.2: 0.927, 1.4: 1.59, 2: 2.18, 3: 2.21}
    assert ratios.hadrons(list(measured)) == approx(list(measured.values()), rel=0.1)
    assert ratios.hadrons(0.27) == 0
    area = quad(ratios.hadrons, 3.09, 3.104, points=[3.0969], limit=200)[0] - 0.014 * 2.18
    assert area == approx(9 * np.pi / (2 * ALPHA_EM**2) * 5.53e-6 * 0.877, rel=0.02)


def test_a_current_of_hypercharge_has_its_limits():
    def total(Q):
        return ratios.leptons(Q) + ratios.quarks(Q) + ratios.weak(Q)

    weyl = 3 * (6 / 36 + 3 * 4 / 9 + 3 / 9 + 2 / 4 + 1)
    assert total(1e6) == approx((weyl / 2 + 2 / 4 / 4) / (1 - SIN2_THETA_W) ** 2)
    assert abs(ratios.weak(0.1)) < 1e-6
    # On its pole the Z decays as it always does. At leading order, with alpha at zero, that is 9% too slow.
    width = ALPHA_EM * M_Z / (3 * SIN2_THETA_W) * (1 - SIN2_THETA_W) * ratios.weak(M_Z) * (GAMMA_Z / M_Z) ** 2
    assert width * 137.036 / 127.95 * 1.027 == approx(GAMMA_Z, rel=0.01)


@pytest.mark.parametrize(
    "function", [higgs.width, ratios.hadrons, ratios.leptons, ratios.quarks, qcd.alpha_s]
)
def test_functions_are_defined_at_any_energy(function):
    values = function(np.geomspace(1e-12, 1e24, 3001))
    assert np.isfinite(values).all() and (values >= 0).all()


def test_the_drag_on_a_heavy_fermion_has_its_closed_form():
    """On electrons and positrons of negligible mass, with a contact interaction."""
    T, m, m_V = 5e-3, 1e4, 1e3
    moment = quad(lambda k: k**6 / (2 * np.cosh(k / 2)) ** 2, 0, 80)[0]
    # M2 = 64 e^4 m^2 k^2 (1 + t / (4 k^2)) / m_V^4, whose integral with -t is 512 / 3 of e^4 m^2 k^6 / m_V^4.
    expected = (4 * np.pi * ALPHA_EM) ** 2 * 512 / 3 * moment * T**6 / (768 * np.pi**3 * m * m_V**4)
    assert drag.through_vector(T, m, m_V, 1) == approx(expected, rel=2e-3)


@pytest.mark.parametrize(("T", "m"), [(0.2, 3.0), (0.2, 60.0), (0.15, 0.1)])
def test_the_drag_gives_the_energy_that_collisions_exchange(T, m):
    """By Monte Carlo: near equilibrium, 3 drag T^2 is half the rate of collisions times their mean dE^2."""
    target, mediator, count = 1.77686, 0.5, 400_000
    random = np.random.default_rng(3)

    def thermal(mass):
        p = np.linspace(0, np.sqrt(40 * T * (40 * T + 2 * mass)), 4000)
        cumulative = np.cumsum(p**2 * np.exp(-(np.hypot(p, mass) - mass) / T))
        size = np.interp(random.random(count), cumulative / cumulative[-1], p + p[1] / 2)
        return np.hypot(size, mass), size * direction()

    def direction():
        vector = random.normal(size=(3, count))
        return vector / np.linalg.norm(vector, axis=0)

    (E1, p1), (E2, p2) = thermal(m), thermal(target)
    E, P = E1 + E2, p1 + p2
    root_s = np.sqrt(E**2 - (P**2).sum(axis=0))
    before = p1 + P * ((P * p1).sum(axis=0) / (E + root_s) - E1) / root_s
    k = np.linalg.norm(before, axis=0)
    kick = k * direction() - before
    q2, gain = (kick**2).sum(axis=0), (P * kick).sum(axis=0) / root_s
    sigma_v = (4 * target**2 + q2) / (q2 + mediator**2) ** 2 / (16 * np.pi * root_s) * k / (E1 * E2)
    density = target**2 * T * kn(2, target / T) / (2 * np.pi**2)
    expected = density * np.mean(sigma_v * gain**2) / (6 * T**2)
    scattering = drag.Scattering(target, True, lambda _, q2, __, target: 4 * target + q2)
    found = scattering.drag(*np.array([[T], [m], [mediator]]))
    assert found == approx(expected, rel=0.015)


@pytest.mark.parametrize(
    ("function", "m", "mediator"), [(drag.through_higgs, 57, 125), (drag.through_vector, 1e-3, 0)]
)
def test_the_drag_at_many_temperatures_is_that_at_each(function, m, mediator):
    T = np.geomspace(1e-12, 1e8, 600)
    singly = [function(one, m, mediator, 1) for one in T[::37]]
    assert function(T, m, mediator, 1)[::37] == approx(singly, rel=1e-4)


def test_the_two_extremes_of_quark_scattering():
    T = np.array([0.05, 0.3, 3.0])
    most, least = (drag.through_higgs(T, 57, 125.25, quarks) for quarks in (1, 0))
    assert most[0] == approx(least[0])
    assert (most[1:] > 3 * least[1:]).all()
    assert np.isnan(drag.through_higgs(1, 57, 125.25, 2))
