"""f between the nodes, against the same integrals in plain NumPy."""

import numpy as np
import pytest

from codecay.collisions.density import Density
from codecay.collisions.grid import Grid, bulk
from tests.numerics.lagrange import shares

MASS = 2.0


def rule(edges):
    """The kernel's five points a cell: kinetic energies, and their d^3p / (2 pi)^3."""
    nodes, weights = np.polynomial.legendre.leggauss(5)
    q = (edges[:-1, None] + np.diff(edges)[:, None] * (1 + nodes) / 2).ravel()
    K, dq = q * q, np.outer(np.diff(edges), weights / 2).ravel()
    return K, q * dq * np.sqrt(K * (K + 2 * MASS)) * (K + MASS) / np.pi**2


def test_capacities_and_the_move_to_a_shorter_grid():
    old, new = (Grid(MASS, top, [bulk(MASS, T, 1.0)]) for top, T in ((12.0, 1.0), (6.0, 0.6)))
    depths = 0.5 * old.kinetic + 0.1 * np.sin(old.q)
    density = Density(old.basis, MASS, depths)
    K, volumes = rule(old.edges)
    own = shares(old.q, old.edges, K)
    assert density.reference(K) == pytest.approx(np.exp(-own @ depths), rel=1e-12)
    assert density.capacities == pytest.approx(volumes * np.exp(-own @ depths) @ own, rel=1e-10)

    ratios = np.random.default_rng(0).random((2, old.size))
    K, volumes = rule(np.union1d(old.edges, new.edges))
    own, theirs = shares(old.q, old.edges, K), shares(new.q, new.edges, np.minimum(K, new.top))
    twin = (ratios @ own.T * volumes * np.exp(-own @ depths)) @ theirs
    assert density.moved(ratios * density.capacities, new.basis) == pytest.approx(twin, abs=1e-13)


def test_the_damping_changes_no_moment():
    grid = Grid(MASS, 12.0, [bulk(MASS, 1.0, 1.0)])
    density = Density(grid.basis, MASS, grid.kinetic)
    damping = density.redshift(np.ones(grid.size)) - density.redshift(np.zeros(grid.size))
    assert np.abs(damping @ np.vander(grid.q / grid.q[-1], 7)).max() < 1e-11
    rates = np.sort(np.linalg.eigvals(damping).real)
    assert (rates[:-7] < -1e-6).all() and np.abs(rates[-7:]).max() < 1e-9
