"""What a grid does by itself: redshift, and handing its particles to another."""

import numpy as np
import pytest

from codecay.collisions.grid import Grid, Spacing, TooManyNodes, bulk
from codecay.collisions.kinematics import excess_of, momentum_of
from codecay.collisions.ringing import above_ringing
from tests.collisions.cases import ACCURACY, radial_rule


def thermal_grid(mass, T=1.0, density=1.04, top=30.0, more=()):
    return Grid(mass, top, [bulk(mass, T, density), *more], T)


def populations(grid, f):
    K, volumes = radial_rule(grid.mass, grid)
    return grid.populate(K, volumes * f(K))


@pytest.mark.parametrize("mass", [0, 1, 1e4])
def test_redshift_keeps_the_number_and_is_stable(mass):
    p = momentum_of(9.0, mass)
    grid = thermal_grid(mass, more=[Spacing(p, 1.05 * p, 0.02 * p, 0.3)])
    assert np.abs(grid.redshift.sum(axis=1)).max() < 1e-12 * np.abs(grid.redshift).max()
    assert np.linalg.eigvals(grid.redshift).real.max() < 1e-6


@pytest.mark.parametrize("mass", [0, 1, 1e4])
def test_redshift_does_the_pressures_work(mass):
    """For a Maxwell-Boltzmann gas that is 3 n T."""
    errors = []
    for density in 1, 2:
        grid = thermal_grid(mass, density=density)
        y = populations(grid, lambda K: np.exp(-K / 0.7))
        errors.append(abs(y @ grid.redshift @ grid.kinetic / (3 * 0.7 * y.sum()) + 1))
    assert errors[0] < ACCURACY
    assert errors[1] < errors[0] / 2**4


def test_a_change_of_grid_keeps_number_energy_and_shape():
    old, new = thermal_grid(50.0), thermal_grid(50.0, 0.5, 1.3, 25.0)
    before, wanted = (populations(grid, lambda K: np.exp(-K / 0.8)) for grid in (old, new))
    after = new.transfer(old, before[None])[0]
    assert [after.sum(), after @ new.kinetic] == pytest.approx(
        [before.sum(), before @ old.kinetic], rel=1e-13
    )
    assert after == pytest.approx(wanted, abs=ACCURACY * after.max())


def test_a_change_of_grid_leaves_a_hot_trickle_its_size():
    old, new = (thermal_grid(1e4, T, top=1e6) for T in (1.0, 0.3))
    hot = old.populate(np.geomspace(1e4, 1e5, 400), np.full(400, 1e-16))
    cold = populations(old, lambda K: np.exp(-K))
    after = new.transfer(old, (cold / cold.sum() + hot)[None])[0]
    assert after[new.kinetic > 1e3].sum() == pytest.approx(hot.sum(), rel=1e-2, abs=0)


def test_too_many_nodes_are_refused():
    with pytest.raises(TooManyNodes):
        thermal_grid(1.0, more=[Spacing(0.0, 10.0, 1e-3, 0.3)])


def test_roughness_finds_what_alternates():
    grid = thermal_grid(50.0, density=2)
    y = populations(grid, lambda K: np.exp(-K))
    ripple = 0.01 * y.sum() * (-1.0) ** np.arange(grid.size)
    assert grid.roughness(y).max() < 1e-4
    assert grid.roughness(y + ripple)[10:-3] == pytest.approx(
        0.01 * y.sum() / np.abs(y + ripple).sum(), rel=0.01
    )


def test_ringing_is_told_from_a_faint_tail():
    tail = 10.0 ** -np.arange(12)
    assert (above_ringing(tail) == tail).all()
    assert not above_ringing(np.append(tail[:6], 1e-7 * (-1.0) ** np.arange(8)))[6:].any()


def test_a_massless_pair_has_the_root_of_s_in_its_own_frame_even_if_collinear():
    assert excess_of(np.array([0.0, 2.0]), 0.0).tolist() == [0, 2]


@pytest.mark.parametrize("mass", [0, 0.05])
@pytest.mark.parametrize("power", [0.5, 1, 3])
def test_no_mode_grows_in_the_redshift_of_a_peaked_bose_gas(mass, power):
    grid = thermal_grid(mass)
    matrix = grid.redshift_of_bosons(100 * (grid.p[0] / grid.p) ** power)
    assert np.abs(matrix - grid.redshift).max() > 0.01
    assert np.linalg.eigvals(matrix).real.max() < 1e-6
