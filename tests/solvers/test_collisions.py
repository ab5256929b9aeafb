"""The collision terms of random models: what they conserve, their equilibrium, and their Jacobian."""

import numpy as np
import pytest
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

from codecay.errors import InputError
from codecay.solvers.conservative.grid import Cluster, Grid
from codecay.solvers.conservative.passage import equations
from codecay.solvers.conservative.terms import Layout, term
from codecay.solvers.evolution import Flows
from codecay.solvers.history import History
from codecay.solvers.initial import initial_state

seeded = settings(max_examples=25, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
SHAPES = ["1", "s", "t^2 + u^2 + 1", "1 / (t - 10)^2 + 1 / (u - 10)^2", "1 / ((s - 49)^2 + 0.01)"]


@st.composite
def models(draw, bath=False):
    """Three species and one process among them, for a plasma at T = 1."""
    masses = draw(st.lists(st.sampled_from([0, 0.4, 1, 1.5, 3]), min_size=3, max_size=3))
    species = {
        name: {"mass": mass, "states": draw(st.integers(1, 3)), "self_conjugate": draw(st.booleans())}
        for name, mass in zip("abc", masses, strict=True)
    }
    species["c"]["bath"] = bath
    names = [*species, *(f"{name}~" for name in species if not species[name]["self_conjugate"])]
    legs = draw(st.lists(st.sampled_from(names), min_size=4, max_size=4))
    if draw(st.integers(0, 3)) == 0:
        legs.sort(key=lambda leg: -species[leg[0]]["mass"])
        return species, [{"reaction": "{} <-> {} {}".format(legs[0], *legs[2:]), "width": 1e-3}]
    return species, [{"reaction": "{} {} <-> {} {}".format(*legs), "M2": draw(st.sampled_from(SHAPES))}]


def valid(network, model):
    try:
        return network(*model, T_initial=1.0)
    except InputError:  # forbidden by kinematics, or with a pole in the physical region
        assume(False)


def laid_out(network, spacing, top=5.5):
    grids = [Grid(mass, top, [Cluster(0.0, 2.0, spacing)]) for mass in network.masses]
    layout = Layout(network, grids, 1.0, 8, 8, 3)
    usable = [one for one in network.directions if any(map(network.is_tracked, one.incoming))]
    return layout, [term(layout, one) for one in usable]


def thermal(layout):
    species = zip(layout.network.tracked, layout.grids, strict=True)
    return np.concatenate([one.g * grid.volumes * np.exp(-one.mass - grid.kinetic) for one, grid in species])


@seeded
@given(models(), st.integers(0, 1000))
def test_collisions_conserve_energy_and_every_conserved_number(network, model, seed):
    net = valid(network, model)
    layout, terms = laid_out(net, 0.25)
    y = thermal(layout) * np.random.default_rng(seed).uniform(0.2, 2, layout.bounds[-1])
    energies = np.concatenate([grid.mass + grid.kinetic for grid in layout.grids])
    legs = net.channels[0].legs
    steps = np.array([legs[2:].count(i) - legs[:2].count(i) for i in range(net.count)])
    for one in terms:
        change = one.evaluate(y, y, 1.0)
        assert np.abs(change).sum() > 0
        assert abs(change @ energies) < 1e-12 * np.abs(change) @ energies
        # The numbers move along the reaction's own direction alone, so every conserved sum stays.
        moved = np.add.reduceat(change, layout.bounds[:-1])
        assert (
            np.abs(moved - steps * (moved @ steps) / max(steps @ steps, 1)).max()
            < 1e-12 * np.abs(change).sum()
        )


@seeded
@given(st.booleans().flatmap(models))
def test_equilibrium_stays_put_and_rates_are_the_thermal_averages(network, model):
    net = valid(network, model)
    layout, terms = laid_out(net, 0.11)
    y = thermal(layout)
    start = initial_state(net)
    events = Flows.along(start).events[0, 0, 0] * start.density[0] * start.H[0]
    change = sum(one.evaluate(y, y, 1.0) for one in terms)
    for power in 0, 1, 2:
        moments = np.add.reduceat(
            change * np.concatenate([grid.q for grid in layout.grids]) ** power, layout.bounds[:-1]
        )
        assert np.abs(moments).max() < 1e-3 * events * 2**power
    legs = next(one for one in net.directions if any(map(net.is_tracked, one.incoming))).legs
    steps = [legs[2:].count(i) - legs[:2].count(i) for i in range(net.count)]
    forward = np.add.reduceat(terms[0].evaluate(y, 0 * y, 1.0), layout.bounds[:-1])
    assert forward == pytest.approx(events * np.array(steps), abs=2e-3 * events)


@pytest.mark.parametrize("pinned", [False, True])
def test_the_jacobian_is_exact(network, pinned):
    net = network(
        {
            "a": {"mass": 1.5},
            "b": {"mass": 0.5, "kinetic_equilibrium": pinned},
            "c": {"mass": 0.2, "bath": True},
        },
        [
            {"reaction": "a a <-> b b", "M2": 1e-15},
            {"reaction": "a b <-> a b", "M2": "1e-15 * t^2"},
            {"reaction": "a c <-> b c", "M2": 1e-15},
            {"reaction": "a b <-> bath", "sigma_v": "1e-17 GeV^-2"},
            {"reaction": "a <-> b b", "width": 1e-18},
            {"reaction": "b <-> bath", "width": 1e-18},
        ],
        T_initial=1.0,
    )
    layout, terms = laid_out(net, 0.3)
    random = np.random.default_rng(0)
    y = np.append(thermal(layout) * random.uniform(0.5, 2, layout.bounds[-1]), 1.0) / np.append(
        np.full(layout.bounds[-1], net.s_initial), 1
    )
    rate = y * random.normal(size=y.size)
    system = equations(layout, terms, y, np.ones(2))
    by_y, by_rate = system.derivatives(0.01, y, rate)
    for k, step in enumerate(1e-7 * np.eye(y.size)):
        for matrix, dy, dr in (by_y, step, 0), (by_rate, 0, step):
            column = (
                system.evaluate(0.01, y + dy, rate + dr) - system.evaluate(0.01, y - dy, rate - dr)
            ) / 2e-7
            assert matrix[:, k] == pytest.approx(column, abs=1e-5 * np.abs(column).max())


@pytest.mark.parametrize("mass", [0, 1, 1e4])
def test_redshift_keeps_the_number_does_the_pressures_work_and_is_stable(mass):
    grid = Grid(mass, 6.0, [Cluster(0.0, 1.0, 0.12), Cluster(3.0, 0.1, 0.02)])
    start, rates = grid.drift()
    matrix = np.zeros((grid.size, grid.size))
    for k in range(grid.size):
        matrix[start[k] : start[k] + rates.shape[1], k] = rates[k]
    K = grid.kinetic
    assert np.abs(matrix.sum(axis=0)).max() < 1e-11
    assert K @ matrix == pytest.approx(-K * (K + 2 * mass) / (K + mass), rel=1e-9)
    assert np.linalg.eigvals(matrix).real.max() < 1e-6


def test_a_change_of_grid_keeps_number_energy_and_shape():
    old, new = Grid(50.0, 6.0, [Cluster(0.0, 2.0, 0.12)]), Grid(50.0, 5.5, [Cluster(0.0, 0.7, 0.05)])
    before = old.volumes * np.exp(-old.kinetic)
    after = new.transfer(old, before[None])[0]
    assert [after.sum(), after @ new.kinetic] == pytest.approx(
        [before.sum(), before @ old.kinetic], rel=1e-13
    )
    assert after == pytest.approx(new.volumes * np.exp(-new.kinetic), abs=2e-4 * after.max())


def test_the_rate_across_a_threshold_converges_at_high_order(network):
    net = network(
        {"a": {"mass": 100}, "b": {"mass": 106}}, [{"reaction": "a a <-> b b", "M2": 1}], T_initial=1.0
    )
    start = initial_state(net)
    exact = Flows.along(History(net, start.ln_a, start.states * [1e30, 0, 1e30, 0, 1])).events[0, 0, 0]
    exact *= start.density[0] * start.H[0] / 1e60

    def error(spacing):
        layout, terms = laid_out(net, spacing, top=6.5)
        y = thermal(layout)
        return abs(terms[0].evaluate(y, y, 1.0)[layout.bounds[1] :].sum() / 2 / exact - 1)

    coarse, fine = (max(error(h * (1 + 0.03 * k)) for k in range(5)) for h in (0.14, 0.07))
    assert fine < 1e-4
    assert coarse / fine > 2**4


@pytest.mark.parametrize("peak", [200.5, 201, 203])
def test_the_rate_on_a_resonance_counts_the_slowest_particles_rightly(network, peak):
    process = {"reaction": "a a <-> bath", "sigma_v": f"1 / ((s - {peak}^2)^2 + 1) GeV^-2"}
    net = network({"a": {"mass": 100}}, [process], T_initial=1.0)
    start = initial_state(net)
    exact = Flows.along(start).events[0, 0, 0] * start.density[0] * start.H[0]
    layout, terms = laid_out(net, 0.12)
    y = thermal(layout)
    assert -terms[0].evaluate(y, 0 * y, 1.0).sum() / 2 == pytest.approx(exact, rel=1e-5, abs=0)


def test_a_change_of_grid_leaves_a_hot_trickle_its_size():
    old, new = (Grid(1e4, 1e3, [Cluster(0.0, width, width / 8)]) for width in (1.5, 0.7))
    hot = old.populate(np.geomspace(1e4, 1e5, 400), np.full(400, 1e-16))
    bulk = old.volumes * np.exp(-old.kinetic)
    after = new.transfer(old, (bulk / bulk.sum() + hot)[None])[0]
    assert after[new.kinetic > 1e3].sum() == pytest.approx(hot.sum(), rel=1e-2, abs=0)
