"""The default method's kernels against plain NumPy and SciPy."""

import numpy as np
import pytest
from scipy.interpolate import BarycentricInterpolator
from scipy.special import kve

from codecay.kernels import gas
from codecay.kernels.collisions import Gain, PairTerm, PlasmaTerm
from codecay.kernels.physics import CrossSection
from codecay.kernels.projection import Projector
from codecay.model.amplitudes import Shape
from codecay.model.expression import parse
from codecay.solvers.conservative.grid import Cluster, Grid
from codecay.tables.amplitudes import tabulate


def test_gas():
    z = np.geomspace(1e-6, 1e3, 200)
    assert gas.volume(1, 1 / z) == pytest.approx(kve(2, z) / (2 * np.pi**2 * z), rel=1e-12, abs=0)
    assert gas.kinetic_energy(1, 1 / z) == pytest.approx(kve(1, z) / kve(2, z) - 1 + 3 / z, rel=1e-11, abs=0)
    T = np.geomspace(1e-30, 1e30, 400)
    assert gas.temperature(1, gas.kinetic_energy(1, T)) == pytest.approx(T, rel=1e-12, abs=0)
    assert gas.kinetic_energy([1, 0], 1e-20) == pytest.approx([1.5e-20, 3e-20], rel=1e-14, abs=0)


def shares(grid, energies, weights):
    result, q = np.zeros(grid.size), np.sqrt(energies)
    cells = np.searchsorted(grid.edges, q) - 1
    for cell in np.unique(cells):
        stencil = np.arange(cell - 2, cell + 3)
        nodes = np.where(stencil < 0, -stencil - 1, stencil)
        basis = BarycentricInterpolator(np.where(stencil < 0, -1, 1) * grid.q[nodes], np.eye(5))
        np.add.at(result, nodes, weights[cells == cell] @ basis(q[cells == cell]))
    return result


def test_basis():
    grid, random = Grid(1.0, 5.0, [Cluster(0.0, 1.0, 0.1)]), np.random.default_rng(0)
    energies, weights = random.uniform(0, 3.5, 300) ** 2, random.random(300)
    assert grid.populate(energies, weights) == pytest.approx(shares(grid, energies, weights), abs=1e-11)


@pytest.mark.parametrize(
    "text, M2",
    [("s", lambda s, t: s), ("1 / (t - 2)^2", lambda s, t: 1 / (t - 2) ** 2)],
    ids=["isotropic", "forward"],
)
def test_projection_against_explicit_four_vectors(text, M2):
    masses = m1, m2, m3, m4 = (2.0, 1.0, 1.5, 0.5)
    K1, K2 = 1.3, 2.1
    grid = Grid(m3, 3.5, [Cluster(0.0, 1.0, 0.15)])
    table = CrossSection(tabulate(Shape("test", parse(text).formula, masses), 1e3))
    projector = Projector(
        table, masses, [grid.basis, None, grid.basis, None], [0] * 4, False, False, False, 24
    )
    rate, row = projector.collisions(np.array([K1]), np.array([[K2]]), np.ones((1, 1)), grid.size)

    # Boost a sphere of outgoing directions from the centre-of-mass frame, for each angle between the pair.
    cos, weights = np.polynomial.legendre.leggauss(40)
    c, z, phi = (
        axis.ravel() for axis in np.meshgrid(cos, cos, np.pi * (np.arange(40) + 0.5) / 40, indexing="ij")
    )
    weight = np.repeat(np.outer(weights, weights).ravel(), 40) / 160
    E1, E2 = m1 + K1, m2 + K2
    p1 = np.sqrt(E1**2 - m1**2) * np.array([0 * c, 0 * c, 1 + 0 * c])
    P = p1 + np.sqrt(E2**2 - m2**2) * np.array([np.sqrt(1 - c**2), 0 * c, c])
    root = np.sqrt((E1 + E2) ** 2 - (P**2).sum(axis=0))
    energy = (root**2 + m3**2 - m4**2) / (2 * root)
    size = np.sqrt(energy**2 - m3**2)
    k = size * np.array([np.sqrt(1 - z**2) * np.cos(phi), np.sqrt(1 - z**2) * np.sin(phi), z])
    E3 = ((E1 + E2) * energy + (P * k).sum(axis=0)) / root
    p3 = k + P * (energy + E3) / (E1 + E2 + root)
    t = (E1 - E3) ** 2 - ((p1 - p3) ** 2).sum(axis=0)
    events = weight * M2(root**2, t) * size / (16 * np.pi * root * E1 * E2)
    assert rate[0, 0] == pytest.approx(events.sum(), rel=1e-6)
    twin = shares(grid, E3 - m3, events)
    # One pair's share of a single node carries the noise of the quadrature; sums over nodes do not.
    assert np.cumsum(row) == pytest.approx(np.cumsum(twin), abs=3e-3 * events.sum())
    assert row[0, 0] @ np.exp(-grid.kinetic) == pytest.approx(twin @ np.exp(-grid.kinetic), rel=1e-3)
    assert row[0, 0] @ grid.q**4 == pytest.approx(events @ (E3 - m3) ** 2, rel=1e-6)


def test_collision_sums():
    random = np.random.default_rng(1)
    rows = random.normal(size=(13, 18, 21)) * (random.random((13, 18, 1)) < 0.7)
    rows[..., :4] = rows[:5, :, 15:] = 0
    rates, energies = random.random((2, 13, 18))
    y, equilibrium = random.random((2, 52))
    u, v, u0, v0 = y[:13], y[13:31], equilibrium[:13], equilibrium[13:31]

    pair = PairTerm(0, 13, 2.0, [Gain(rows, 31)], rates, True, True, False)
    net = rates * (np.outer(u, v) - np.outer(u0, v0))
    twin = np.r_[-net.sum(axis=1), -net.sum(axis=0), np.einsum("ijk,i,j->k", rows, u, v)]
    assert pair.evaluate(y, equilibrium, 1.0) == pytest.approx(2 * twin, rel=1e-12)

    plasma, f = (
        PlasmaTerm(0, energies, 2.0, [Gain(rows, 31)], rates, True, True, False),
        np.exp(-energies / 0.7),
    )
    twin = np.r_[(rates * f).sum(axis=1) * (u0 - u), 0 * v, np.einsum("ijk,i,ij->k", rows, u, f)]
    assert plasma.evaluate(y, equilibrium, 0.7) == pytest.approx(2 * twin, rel=1e-12)
