import numpy as np
import pytest
from scipy.integrate import quad
from scipy.interpolate import RegularGridInterpolator
from scipy.special import k1
from threadpoolctl import threadpool_limits

from codecay.solvers.paper import w
from codecay.solvers.paper.double_sum import collide
from codecay.solvers.paper.w_table import Axis

MASSES = [(0.3, 1.7, 1.1, 0.6), (1.0, 1.0, 1.4, 1.4), (0.0, 1.0, 0.0, 1.0)]


def table_of(masses, points=45, p_max=9.0):
    axis = Axis(points, p_max, 3.0, 0.03).p
    return w.closed(masses, axis, axis, axis, 1.0), axis


def rough_legs(masses):
    random, grids = np.random.default_rng(0), [(0.0611, 97), (0.0373, 211), (0.0513, 83), (0.2531, 17)]
    return [
        (mass, dp, np.exp(-dp * np.arange(n)) * random.uniform(1, 2, n))
        for mass, (dp, n) in zip(masses, grids, strict=True)
    ]


def thermal_legs(masses, n, top, T=0.4):
    p = np.linspace(0, top, n)
    return [(mass, p[1], np.exp(-np.hypot(p, mass) / T)) for mass in masses]


def twin(legs, table, axis, points, logarithmic):
    (m1, m2, m3, m4), (dp1, dp2, *_), (f1, f2, f3, _) = zip(*legs, strict=True)
    p1, p2, p3, p4 = (dp * np.arange(f.size) for _, dp, f in legs)
    E1, E2, E3 = np.hypot(p1, m1), np.hypot(p2, m2), np.hypot(p3, m3)
    trilinear = table is not None and RegularGridInterpolator((axis,) * 3, table.astype(float))

    def subset(allowed):
        nodes = np.flatnonzero(allowed)
        stride = max(1, int(nodes.size / points + 0.5))
        return nodes[(nodes % stride == 0) & (nodes > 0)], stride

    gain, rate = np.zeros((2, p4.size))
    for i, p in enumerate(np.maximum(p4, 1e-6 * p4[1])):
        E4, reach = np.hypot(p, m4), p + p3[-1]
        most, least = (E1 + np.hypot(np.maximum(p1 + shift, 0), m2) - E4 for shift in (reach, -reach))
        outer, stride1 = subset((most > m3) & (least <= E3[-1]))
        for j in outer:
            third = E1[j] + E2 - E4
            k, stride2 = subset((third > m3) & (third <= E3[-1]) & (p2 > 0))
            q = np.sqrt(third[k] ** 2 - m3**2)
            if trilinear:
                at = np.array(np.broadcast_arrays(p, p1[j], p2[k])).T
                W = trilinear(np.maximum(at, axis[0])) * np.minimum(1, at[:, 1:] / axis[0]).prod(axis=1)
            else:
                D = np.minimum(p1[j] + p, p2[k] + q) - np.maximum(abs(p1[j] - p), abs(p2[k] - q))
                W = np.maximum(D, 0) / (128 * np.pi**3 * E4 * p)
            W = W * stride1 * dp1 * stride2 * dp2 * p1[j] / E1[j] * p2[k] / E2[k]
            gain[i] += W @ (f1[j] * f2[k])
            rate[i] += W @ (
                np.exp(np.interp(third[k], E3, np.log(f3))) if logarithmic else np.interp(q, p3, f3)
            )
    return gain, rate


@pytest.mark.parametrize("masses", MASSES)
@pytest.mark.parametrize("tabulated", [True, False])
@pytest.mark.parametrize(("points", "logarithmic"), [(11, False), (11, True), (200, False)])
def test_the_sum_matches_its_numpy_twin(masses, tabulated, points, logarithmic):
    arguments = rough_legs(masses), *(table_of(masses) if tabulated else (None, None)), points, logarithmic
    assert np.allclose(collide(*arguments), twin(*arguments), rtol=1e-6, atol=0)


@pytest.mark.parametrize("masses", MASSES)
@pytest.mark.parametrize(("tabulated", "tolerance"), [(True, 0.02), (False, 0.002)])
def test_events_add_up_to_the_thermal_average(masses, tabulated, tolerance):
    T, legs = 0.4, thermal_legs(masses, 801, 8.0)

    def p_cm(s, a, b):
        return np.sqrt((s - (a + b) ** 2) * (s - (a - b) ** 2) / (4 * s))

    def integrand(s):
        return p_cm(s, *masses[:2]) * p_cm(s, *masses[2:]) * k1(np.sqrt(s) / T) / np.sqrt(s)

    events = T / (128 * np.pi**5) * quad(integrand, max(sum(masses[:2]), sum(masses[2:])) ** 2, 400)[0]
    gain, rate = collide(legs, *(table_of(masses, 150) if tabulated else (None, None)), 50, False)
    measure = 0.01**3 * np.arange(801) ** 2 / (2 * np.pi**2)
    assert [measure @ gain, measure @ (rate * legs[3][2])] == pytest.approx(
        [events] * 2, rel=tolerance, abs=0
    )


@pytest.mark.parametrize("masses", MASSES[:2])
def test_equilibrium_is_exact_in_the_logarithm_and_second_order_without(masses):
    def imbalance(n, logarithmic):
        legs = thermal_legs(masses, n, 8.0)
        gain, rate = collide(legs, *table_of(masses), 50, logarithmic)
        return np.sum(gain - rate * legs[3][2]) / gain.sum()

    assert abs(imbalance(41, True)) < 1e-13
    assert imbalance(201, False) / imbalance(401, False) == pytest.approx(4, rel=0.1)


def test_threads_change_nothing():
    legs, results = thermal_legs(MASSES[0], 301, 8.0), []
    for threads in 1, 3:
        with threadpool_limits(threads, "openmp"):
            results.append(collide(legs, *table_of(MASSES[0]), 50, False))
    assert np.array_equal(*results)


def test_a_grid_beyond_the_table_is_not_extrapolated():
    with pytest.raises(ValueError, match="beyond the table"):
        collide(thermal_legs(MASSES[0], 101, 9.1), *table_of(MASSES[0]), 50, False)
