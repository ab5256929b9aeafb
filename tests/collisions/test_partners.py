"""Which partners a particle meets, against the invariants of pairs and integrals over their momenta."""

import numpy as np
import pytest
from pytest import approx

from codecay.collisions import partners
from codecay.numerics.quadrature import gauss

FIRST = np.array([0.01, 0.3, 2.0, 9.0])
MASSES = [(1.0, 1.0), (0.0, 2.0), (3.0, 0.0), (0.0, 0.0), (5.0, 0.2)]


def excess(K1, K2, m1, m2, cosine):
    """The pair's kinetic energy in its own frame."""
    momenta = np.sqrt(K1 * (K1 + 2 * m1) * K2 * (K2 + 2 * m2))
    return np.sqrt(m1**2 + m2**2 + 2 * ((K1 + m1) * (K2 + m2) - momenta * cosine)) - m1 - m2


def volume(K, mass):
    return (K * (K + 2 * mass)) ** 1.5 / (6 * np.pi**2)


@pytest.mark.parametrize(("m1", "m2"), MASSES)
def test_the_slowest_partner_reaches_the_threshold_head_on(m1, m2):
    K = partners.slowest_partner(FIRST, m1, m2, 1.5)
    reached = excess(FIRST, K, m1, m2, -1)
    assert reached[K > 0] == approx(1.5) and (reached[K == 0] > 1.5).all()


@pytest.mark.parametrize(("m1", "m2"), MASSES)
@pytest.mark.parametrize("landmarks", [[], [0.2, 3.0]])
def test_a_rule_covers_every_partner_from_the_threshold_up(m1, m2, landmarks):
    edges = np.linspace(0, 10, 41) ** 2
    K, weights = partners.rule(FIRST, m1, m2, 1.5, np.array(landmarks), edges, gauss(6), 100.0, True, False)
    lowest = np.minimum(partners.slowest_partner(FIRST, m1, m2, 1.5), 100)
    assert weights.sum(axis=1) == approx(volume(100, m2) - volume(lowest, m2), rel=1e-9)
    assert (excess(FIRST[:, None], K, m1, m2, -1)[weights > 0] > 1.5).all()


def test_a_fusing_pair_can_have_just_the_parents_mass():
    edges = np.linspace(0, 30, 61) ** 2
    K, weights = partners.rule(FIRST, 1, 0.5, 1.5, np.zeros(0), edges, gauss(6), 900.0, True, True)
    head_on, parallel = (excess(FIRST[:, None], K, 1, 0.5, cosine)[weights > 0] for cosine in (-1, 1))
    assert 1.5 < head_on.min() < 1.501 and 1.49 < parallel.max() < 1.5


def test_two_alike_still_count_twice_when_the_faster_is_favoured():
    weights = np.ones((4, 4))
    partners.favour_faster(weights, FIRST, np.tile(FIRST, (4, 1)), 2.0)
    assert weights + weights.T == approx(2) and weights[3, 0] == approx(2) and weights[1, 0] == approx(1)


@pytest.mark.parametrize("barrier", [0, 1.5])
def test_only_two_rare_particles_past_the_depth_are_dropped(barrier):
    first, second = np.linspace(0.1, 20, 30), np.linspace(0.2, 25, 40)[None]
    weights = np.ones((30, 40))
    partners.drop_rare(weights, first, second, 1.0, 2.0, barrier, 12.0, 4.0, 5.0)
    first = first[:, None]
    kept = first + second < 12 + barrier
    kept |= first < 4 + partners.slowest_partner(second, 2, 1, barrier)
    kept |= second < 5 + partners.slowest_partner(first, 1, 2, barrier)
    assert (weights == kept).all() and 0.2 < kept.mean() < 0.8
