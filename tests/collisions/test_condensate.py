"""The events of a ground state, against the gas just above it and against closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import dblquad

from codecay.collisions.layout import Ground
from tests.collisions.cases import MASSES, STATES, Case, Laid, radial_rule

GROUND = Ground(1e-7, 1e-9)
THREE_BODY = Case("three-body", "gggg", "bose")  # X <-> b c z


def laid_out(case, condensed, density=1.35):
    laid = Laid(case.network, density, 5, case.process.depth)
    laid.layout = replace(laid.layout, grounds=dict.fromkeys(condensed, GROUND))
    return laid, np.zeros(laid.layout.bounds[-1])


def thermal(laid, y, i, fugacity):
    one, grid = laid.network.tracked[i], laid.layout.grids[i]
    K, volumes = radial_rule(one.mass, grid)
    y[laid.layout.slots(i)] = grid.populate(K, one.g * volumes * fugacity * np.exp(-K))


@pytest.mark.parametrize("case", [Case("decay", "ggg", "bose"), THREE_BODY], ids=str)
def test_a_condensed_parent_decays_at_its_width(case):
    laid, y = laid_out(case, [0])
    y[ground := laid.layout.slots(0).stop] = 1e-6
    assert laid.change(y)[ground] == approx(-1e-6 * case.process.rate["width"], rel=1e-4)


@pytest.mark.parametrize("product", [1, 2])
def test_three_body_decays_fill_a_ground_state_as_they_do_the_slowest_node(product):
    laid, y = laid_out(THREE_BODY, [product], density=3)
    thermal(laid, y, 0, 1e-6)
    classical = Laid(Case("three-body", "gggg", "classical").network, 3, 8)
    (table,) = classical.network.channels[0].terms(
        classical.layout, classical.network.channels[0].directions[:1]
    )
    at_nodes = table.change(classical.layout.conditions, np.delete(y, laid.layout.slots(product).stop), 1.0)
    slowest = at_nodes[laid.layout.bounds[product]] / laid.layout.grids[product].node_volumes[0]
    assert laid.change(y)[laid.layout.slots(product).stop] / GROUND.volume == approx(slowest, rel=0.01)


def test_two_condensates_and_a_gas_fuse():
    """With b and c at rest, z has the one energy that gives s = M^2."""
    laid, y = laid_out(THREE_BODY, [1, 2])
    y[[laid.layout.slots(i).stop for i in (1, 2)]] = n = 1e-3
    thermal(laid, y, 3, 1e-6)
    M, b, c = (MASSES[name] for name in "Xbc")
    E = (M**2 - (b + c) ** 2) / (2 * (b + c))

    def edge(sign):
        def s23(s12):
            E_c, E_z = (s12 - b * b + c * c) / (2 * s12**0.5), (M * M - s12) / (2 * s12**0.5)
            return c * c + 2 * E_z * (E_c + sign * max(E_c**2 - c * c, 0) ** 0.5)

        return s23

    phase_space = dblquad(np.multiply, (b + c) ** 2, M**2, edge(-1), edge(1))[0] / (128 * np.pi**3 * M**2)
    M2 = 2 * M * STATES["X"] * 1e-3 * (b + c) ** 2 * (c * c + 2 * c * E) / phase_space
    fusions = M2 * n / (2 * b * STATES["b"]) * n / (2 * c * STATES["c"])
    fusions *= 1e-6 * np.exp(-E) * E / (4 * np.pi**2) * 2 * np.pi / (2 * (b + c))
    assert laid.change(y)[laid.layout.slots(0)].sum() == approx(fusions, rel=2e-3)


def test_three_body_decays_among_condensates_conserve_number_and_energy():
    laid, y = laid_out(THREE_BODY, range(4))
    for i in range(4):
        thermal(laid, y, i, 0.3)
        y[laid.layout.slots(i).stop] = 0.01
    change, starts = laid.change(y), laid.layout.bounds[:4]
    numbers = np.add.reduceat(change, starts)
    assert numbers == approx(numbers[0] * np.array([1, -1, -1, -1]), rel=1e-11)
    assert change @ laid.layout.kinetic == approx(-numbers @ laid.network.masses, rel=1e-11)
