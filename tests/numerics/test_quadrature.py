"""Gauss rules and interpolation, on the polynomials for which they are exact."""

import numpy as np
import pytest

from codecay.numerics.interpolation import interpolate
from codecay.numerics.quadrature import composite, gauss_of, gauss_rules


def test_gauss_rules():
    for order, (nodes, weights) in enumerate(gauss_rules(9)[1:], 1):
        powers = np.arange(2 * order)
        assert nodes ** powers[:, None] @ weights == pytest.approx(1 / (powers + 1), rel=1e-13)
    edges = np.array([[0, 0.3, 0.3, 2], [1, 2, 4, 5]])
    nodes, weights = composite(edges, 3)
    assert (weights * nodes**5).sum(axis=1) == pytest.approx((edges[:, -1] ** 6 - edges[:, 0] ** 6) / 6)


@pytest.mark.parametrize("support", [40, 2, 0])
def test_the_rule_of_a_measure_has_its_moments(support):
    points, weights = np.random.default_rng(0).uniform(1, 3, (2, 5, 40))
    weights[:, support:] = 0
    nodes, own = gauss_of(points, weights, 4)
    for power in range(8):
        assert (own * nodes**power).sum(axis=1) == pytest.approx(
            (weights * points**power).sum(axis=1), rel=1e-10
        )


def test_interpolation_is_of_the_fifth_degree_and_passes_over_clusters():
    """But for the first and the last step, which have five neighbours."""
    times = np.sort(np.r_[np.linspace(0, 3, 13), 1.5 + 1e-9 * np.arange(1, 5)])
    wanted, noise = np.linspace(0.25, 2.74, 101), 1e-12 * np.random.default_rng(0).normal(size=len(times))
    found = interpolate(times, ((times - 1) ** 5 + noise)[:, None], wanted)[:, 0]
    assert found == pytest.approx((wanted - 1) ** 5, abs=1e-9)
