"""The compiled parts of the collision terms, against plain NumPy and SciPy."""

import numpy as np
import pytest
from numpy.polynomial.chebyshev import chebval
from scipy.optimize import brentq
from scipy.special import kve

from codecay.amplitude.lookup import Amplitude
from codecay.collisions import gas
from codecay.collisions.event_sum import EventSum
from codecay.collisions.factor import Factor
from codecay.collisions.grid import Grid, bulk
from codecay.collisions.layout import Layout
from codecay.collisions.points import Points
from codecay.collisions.table_sum import Leg, Table, TableSum
from codecay.sector import Species
from tests.collisions.cases import SIGNS, radial_rule
from tests.numerics.lagrange import shares


def close(wanted, rel=1e-12):
    return pytest.approx(wanted, rel=rel, abs=0)


def test_gas_and_its_bessel_functions():
    z = np.r_[np.geomspace(1e-6, 1e3, 400), np.nextafter(2, [0, 4])]
    assert gas.volume(1, 1 / z) == close(kve(2, z) / (2 * np.pi**2 * z))
    assert gas.kinetic_energy(1, 1 / z) == close(kve(1, z) / kve(2, z) - 1 + 3 / z, 1e-11)


def test_gas_at_any_temperature():
    T = np.geomspace(1e-30, 1e30, 400)
    assert gas.temperature(1, gas.kinetic_energy(1, T)) == close(T)
    cold = T[T < 1e-7]
    assert gas.kinetic_energy(1, cold) == close(1.5 * cold * (1 + 1.25 * cold))
    assert gas.volume(1, cold) == close((cold / (2 * np.pi)) ** 1.5 * (1 + 15 / 8 * cold))
    assert gas.kinetic_energy(0, T) == close(3 * T)
    assert gas.volume(0, T) == close(T**3 / np.pi**2)


def test_factor():
    ln_T = np.linspace(-3, 2, 41)
    T, logs = np.exp(np.linspace(-5, 4, 100)), np.sin(ln_T)
    assert list(map(Factor(2.5, ln_T, logs), T)) == close(2.5 * np.exp(np.interp(np.log(T), ln_T, logs)))
    assert Factor(2.5)(1e-9) == 2.5


def test_lookup():
    random = np.random.default_rng(0)
    edges, series = np.cumsum(random.uniform(0.1, 2, 7)) - 4, random.normal(size=(6, 12, 2))
    amplitude = Amplitude({"edges": edges, "series": series, "breaks": np.zeros(0)})
    x = random.uniform(edges[0], edges[-1], 200)
    panel = np.searchsorted(edges, x) - 1
    u = 2 * (x - edges[panel]) / np.diff(edges)[panel] - 1
    twin = np.array([chebval(own, series[k]) for own, k in zip(u, panel, strict=True)])
    assert pytest.approx(twin, abs=1e-11) == amplitude.means(np.exp(x)).T
    below, above = amplitude.means(np.exp(edges[[0, -1]] + [-1, 1])).T
    assert below == pytest.approx(chebval(-1, series[0]), abs=1e-11)
    assert np.isnan(above).all()


def laid_out(statistics):
    """A gridded species, a held one and one in the bath."""
    species = [
        Species("a", 1.0, 2, statistics=statistics),
        Species("b", 0.7, 3, kinetic_equilibrium=True, statistics=statistics),
        Species("c", 0.2, 2, bath=True, statistics=statistics),
    ]
    grid = Grid(1.0, 20.0, [bulk(1.0, 1.0, 1.0)], 1.0)
    layout = Layout(species, [grid, None, None], 1.0, [0.0] * 3, [1.0] * 3, 4)
    y = np.r_[grid.capacities * np.random.default_rng(0).uniform(0.2, 1, grid.size), 0.1, 0.0]
    return layout, grid, y


def test_table_sum():
    (layout, grid, y), random = laid_out("classical"), np.random.default_rng(1)
    n, T = grid.size, 0.8
    own, other = random.normal(size=(n, n)) * (random.random((n, 1)) < 0.7), random.normal(size=(n, 1))
    own[:, :3] = own[:5, 11:] = 0
    matrix = np.hstack([own, other, np.zeros((n, 1))])
    for balanced in False, True:
        table = Table.of_matrices([own, other], [0, n])
        term = TableSum(table, Leg(), Leg(0, n), Factor(3.0), balanced, False, 2)
        net = y[:n] / 2 - balanced * equilibrium_of(grid, T)
        assert term.change(layout.conditions, y, T) == pytest.approx(3 * T**2 * net @ matrix, abs=1e-14)
        assert term.jacobian(layout.conditions, y, T)[:, :n] == close(3 * T**2 * matrix.T / 2)


def equilibrium_of(grid, T):
    return grid.volumes * np.exp(-(grid.mass + grid.kinetic) / T)


def test_the_exponential_of_thermal_legs():
    layout, _, y = laid_out("classical")
    K = np.r_[0, np.geomspace(1e-9, 690, 200), 701, 1e9]

    def occupation(kinetic):
        table = Table.of_matrices([np.ones((1, 1))], [0])
        term = TableSum(table, Leg(), Leg(2, kinetic=np.array([kinetic])), Factor(1.0))
        return term.change(layout.conditions, y, 1.0)[0]

    assert list(map(occupation, K)) == close(np.exp(-0.2) * np.exp(-K) * (K < 700), 1e-14)


@pytest.mark.parametrize("statistics", SIGNS)
@pytest.mark.parametrize(
    "inward, reversible, excess", [(2, True, False), (3, True, False), (2, False, False), (2, False, True)]
)
def test_event_sum(statistics, inward, reversible, excess):
    (layout, grid, y), random = laid_out(statistics), np.random.default_rng(2)
    n, sign, T = grid.size, SIGNS[statistics], 0.9
    K = random.uniform(0.01, 15, (4, n))

    def occupied(z, kinetic):
        return 1 / (np.exp(kinetic / T) / z - sign)

    energies, volumes = radial_rule(0.7)
    z = brentq(lambda z: 3 * volumes @ occupied(z, energies) - y[n], 1e-3, 0.99, xtol=1e-14)
    at_nodes, between = y[:n] / (2 * grid.node_volumes), shares(grid.q, grid.edges, K[0])
    bose = statistics == "bose"  # then f / (1 + f) is what is interpolated
    read = between @ (at_nodes / (1 + bose * at_nodes) / grid.references) * grid.reference(K[0])
    # By leg: its points, their occupations, and the slots that they change.
    legs = [
        (layout.points(0), at_nodes, np.eye(n, n + 2)),
        (layout.points(1, K[1]), occupied(z, K[1]), np.c_[np.zeros((n, n)), np.ones(n), K[1]]),
        (layout.points(2, K[2]), occupied(np.exp(-0.2 / T), K[2]), np.zeros((n, n + 2))),
        (layout.points(0, K[0]), read / (1 - bose * read.clip(0)), between @ np.eye(n, n + 2)),
        (Points(-1, K[3]), np.exp(-K[3] / T), np.zeros((n, n + 2))),
    ][: inward + 2]
    indices, weights = random.integers(n, size=(len(legs), 300)), random.random(300)
    f = np.array([leg[1][index] for leg, index in zip(legs, indices, strict=True)])
    blocked = 1 + np.array([sign] * 4 + [0])[: len(legs), None] * f
    net = f[:inward].prod(0) * blocked[inward:].prod(0) - reversible * f[inward:].prod(0) * blocked[
        :inward
    ].prod(0)
    net -= excess * f[:inward].prod(0)
    moves = sum((1 if k >= inward else -1) * legs[k][2][indices[k]] for k in range(len(legs)))
    twin = 1.5 * T * (weights * net) @ moves
    term = EventSum(
        [leg[0] for leg in legs], indices, weights, inward, Factor(1.5), reversible, False, 1, excess=excess
    )
    # A held species' fugacity comes from a quadrature.
    rounding = 1e-14 * (excess and not sign)  # of a difference that is exactly 0
    assert term.change(layout.conditions, y, T) == pytest.approx(
        twin, abs=1e-8 * np.abs(twin).max() + rounding
    )
    step = 1e-6 * y * random.normal(size=len(y)) * (np.arange(len(y)) < n)
    above, below = (term.change(layout.conditions, y + side * step, T) for side in (1, -1))
    slope = term.jacobian(layout.conditions, y, T) @ step
    assert slope == pytest.approx((above - below) / 2, abs=1e-6 * np.abs(slope).max() + 1e-14)
