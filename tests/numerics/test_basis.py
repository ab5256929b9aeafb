"""The basis, against Lagrange's polynomials written out."""

import numpy as np
import pytest

from codecay.numerics.basis import Basis
from tests.numerics.lagrange import shares


def stretched(size):
    places = np.sinh(2 * np.arange(2 * size + 1) / (2 * size))
    return places[1::2].copy(), places[::2].copy()


NODES, EDGES = stretched(18)


@pytest.fixture
def kinetic():
    return np.random.default_rng(0).uniform(0, EDGES[-1], 300) ** 2


def test_shares_and_interpolation(kinetic):
    basis, twin, random = Basis(NODES, EDGES), shares(NODES, EDGES, kinetic), np.random.default_rng(1)
    numbers, values = random.random((2, len(kinetic))), random.random((3, len(NODES)))
    assert basis.shares(kinetic, numbers) == pytest.approx(numbers @ twin, abs=1e-12)
    assert basis.interpolate(kinetic, values) == pytest.approx(values @ twin.T, abs=1e-12)


def test_each_particle_keeps_its_number_and_energy(kinetic):
    found = Basis(NODES, EDGES).shares(kinetic, np.eye(len(kinetic)))
    assert found.sum(axis=1) == pytest.approx(1, abs=1e-13)
    assert found @ NODES**2 == pytest.approx(kinetic, abs=1e-12)


def test_boxes(kinetic):
    low, high = np.sort(kinetic[:24].reshape(2, 4, 3), axis=0)
    low[0, 0], high[1, 0], high[2, 0] = 0, low[1, 0] * (1 + 1e-9), EDGES[-1] ** 2
    numbers, twin = np.random.default_rng(1).random(low.shape), np.zeros((len(low), len(NODES)))
    x, weights = np.polynomial.legendre.leggauss(4)
    for place in np.ndindex(low.shape):
        cuts = np.unique(np.clip(EDGES, np.sqrt(low[place]), np.sqrt(high[place])))
        q = (cuts[:-1, None] + np.diff(cuts)[:, None] * (1 + x) / 2).ravel()
        parts = q * np.outer(np.diff(cuts), weights).ravel()
        twin[place[0]] += numbers[place] * parts / parts.sum() @ shares(NODES, EDGES, q * q)
    assert Basis(NODES, EDGES).boxes(low, high, numbers) == pytest.approx(twin, abs=1e-12)


def test_derivatives_are_exact_for_an_even_polynomial():
    first, second = Basis(NODES, EDGES).derivatives()[:, :-2]
    assert first @ NODES**6 == pytest.approx(6 * NODES[:-2] ** 5, rel=1e-9, abs=1e-12)
    assert second @ NODES**6 == pytest.approx(30 * NODES[:-2] ** 4, rel=1e-9, abs=1e-12)


def test_interpolation_is_of_the_seventh_order():
    kinetic = np.linspace(0, 2.5, 2000) ** 2

    def error(nodes, edges):
        return np.abs(
            Basis(nodes, edges).interpolate(kinetic, np.exp(-(nodes[None] ** 2))) - np.exp(-kinetic)
        ).max()

    assert np.log2(error(*stretched(40)) / error(*stretched(80))) == pytest.approx(7, abs=0.3)
