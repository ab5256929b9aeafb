"""The equations that the stepper is given: their Jacobians, and the charges that they keep."""

import numpy as np
import pytest
from scipy.linalg import null_space

from codecay.collisions.factor import Factor
from codecay.collisions.table_sum import Leg, Table, TableSum
from codecay.solvers import charges
from codecay.solvers.conservative.populations import PopulationSystem
from codecay.solvers.evolution import system
from codecay.solvers.initial import initial_state
from tests.collisions.cases import Laid, network

PROCESSES = [
    {"reaction": "a a <-> b b", "M2": 1e-15},
    {"reaction": "a c <-> b c", "M2": "1e-15 * T^2"},
    {"reaction": "a b <-> bath", "sigma_v": "1e-17 GeV^-2"},
    {"reaction": "a <-> b b", "width": 1e-18},
    {"reaction": "a <-> b c c", "width": 1e-18},
    {"reaction": "b <-> bath", "width": 1e-18},
    {"reaction": "b b b <-> b b", "M2": 1e-13},
    {"reaction": "a b <-> a b", "M2": "1e-15 * t^2"},
    {"reaction": "a bath <-> a bath", "drag": 1e-18},
]


def sector(held, statistics="classical", backreaction=True):
    """In which every kind of process goes about as fast as the expansion."""
    species = {
        "a": {"mass": 1.5, "states": 2, "statistics": statistics},
        "b": {"mass": 0.5, "kinetic_equilibrium": held, "statistics": statistics},
        "c": {"mass": 0.2, "bath": True},
    }
    return network(species, PROCESSES, backreaction=backreaction)


def check_jacobian(equations, y, tolerance):
    """Against central differences, column by column."""
    random = np.random.default_rng(0)
    y = y * np.append(random.uniform(0.6, 1.2, len(y) - 1), 1)
    rate = y * random.normal(size=len(y))
    by_y, by_rate = equations.derivatives(0.01, y, rate)
    for k, step in enumerate(np.diag(1e-5 * np.maximum(y, np.median(y)))):
        for matrix, dy, dr in (by_y, step, 0), (by_rate, 0, step):
            ahead, behind = (equations.evaluate(0.01, y + side * dy, rate + side * dr) for side in (1, -1))
            column = (ahead - behind) / (2 * step[k])
            assert matrix[:, k] == pytest.approx(column, abs=tolerance * np.abs(column).max())


@pytest.mark.parametrize("held", [False, True])
def test_the_jacobian_of_the_moments(held):
    """It is a one-sided difference, good to the root of the rounding of the terms that cancel in it."""
    net = sector(held)
    check_jacobian(system(net), initial_state(net).states[0], 1e-6)


@pytest.mark.parametrize("held", [False, True])
@pytest.mark.parametrize("statistics", ["classical", "fermi"])
def test_the_jacobian_of_the_populations(held, statistics):
    """A held species' column is a one-sided difference, with a step of 1e-5. No node's has its part in H."""
    net = sector(held, statistics, backreaction=False)
    laid = Laid(net, 0.5, 3)
    layout = laid.layout
    channels = {term: c for c, one in enumerate(net.channels) for term in one.terms(layout, one.directions)}
    terms = sorted(channels, key=lambda term: term.elastic)
    grids = layout.grids[: net.count]
    redshift = [
        TableSum(
            Table.of_matrices([grid.redshift], [layout.bounds[i]]), Leg(), Leg(i, grid.size), Factor(one.g)
        )
        for i, (one, grid) in enumerate(zip(net.tracked, grids, strict=True))
        if grid
    ]
    owners = np.repeat(np.arange(net.count), np.diff(layout.bounds[: net.count + 1]))
    equations = PopulationSystem(
        net,
        owners,
        counted=layout.counted,
        kinetic=layout.kinetic,
        conserved=np.zeros(0),
        now=layout.conditions,
        terms=terms,
        times=np.array([0.0, 1.0]),
        over_cap=np.outer(np.linspace(0, 1, len(terms)), [1, 2]),
        consumed=net.consumed[[channels[term] for term in terms]],
        redshift=redshift,
        anchors=[layout.bounds[i] + 4 * bool(grid) for i, grid in enumerate(grids)],
        pressure=layout.by_slot([grid and -grid.redshift @ grid.kinetic for grid in layout.grids]),
        tails=np.ones(len(owners)),
        least=np.full(net.count, 1e-53),
        importance=np.ones(net.count),
        speeds=np.zeros(len(terms)),
    )
    y = laid.state(dict.fromkeys("ab", lambda K: 0.3 * np.exp(-K))) / net.s_initial
    check_jacobian(equations, np.append(y, 1.0), 3e-5 if held else 1e-6)


@pytest.mark.parametrize("seed", range(20))
def test_charges_span_what_reactions_conserve(seed):
    """Of particles 0 to 3 and their antiparticles, for reactions that come with their conjugates."""
    random = np.random.default_rng(seed)
    written = random.integers(-2, 3, (random.integers(0, 5), 8)) * (random.random(8) < 0.6)
    consumed, odd = np.vstack([written, np.roll(written, 4, axis=1)]), np.hstack([np.eye(4), -np.eye(4)])
    found = charges.differences(consumed, {k: k + 4 for k in range(4)})
    wanted = null_space(np.vstack([consumed @ odd.T, np.zeros(4)])).T @ odd
    assert np.abs(consumed @ found.T).max(initial=0) < 1e-14
    assert len(found) == len(wanted)
    assert len(found) == 0 or np.linalg.matrix_rank(np.vstack([found, wanted])) == np.linalg.matrix_rank(
        found
    )


def test_charges_are_differences_and_mix_no_two_sectors():
    # a b <-> bath, c c d <-> bath, and e <-> f, which conserves a sum.
    consumed = np.array([[1, 1, 0, 0, 0, 0], [0, 0, 2, 1, 0, 0], [0, 0, 0, 0, 1, -1]])
    assert charges.differences(consumed, {}).tolist() == [[-1, 1, 0, 0, 0, 0], [0, 0, -0.5, 1, 0, 0]]
    assert charges.differences(np.eye(3, dtype=int), {}).shape == (0, 3)
