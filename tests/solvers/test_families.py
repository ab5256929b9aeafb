"""The first sector of each family that `make stress` draws."""

import pytest

import codecay
from codecay.solvers.conservative import control
from tests.benchmarks import sectors

FIRST = [draw for group in (sectors.PLAIN, sectors.EXTENDED) for draw in sectors.draws(group, len(group))]


@pytest.mark.parametrize(("family", "seed"), FIRST)
def test_a_sector_meets_the_accuracy(family, seed):
    result = codecay.run(sectors.sector(family, seed))
    assert 0 < result.omega_h2_error <= 1e-3 * result.omega_h2


def test_the_moments_take_over_a_species_that_falls_by_many_decades_at_once():
    result = codecay.run(sectors.sector("three_body", 7042))
    assert result.omega_h2_error <= 1e-3 * result.omega_h2


def test_inverse_decays_reach_the_slowest_of_a_product_that_nothing_else_moves():
    """The value is from passes of 1.8 times the nodes. A rule with few directions is 1% off."""
    result = codecay.run(sectors.sector("three_body", 9167))
    assert result.omega_h2 == pytest.approx(0.51803, abs=result.omega_h2_error)


def test_a_chain_resolves_a_tail_in_every_species_that_feeds_it(monkeypatch):
    """Or the first pass is several percent off, and two more must follow."""
    monkeypatch.setattr(control, "MOST_PASSES", 2)
    result = codecay.run(sectors.sector("chain", 7031))
    assert result.omega_h2_error <= 1e-3 * result.omega_h2


def test_a_window_is_taken_again_with_a_reaction_that_the_forecast_missed(monkeypatch):
    """Decay products make a heavier pair, which a thermal gas would not. No threshold would have kept it."""
    monkeypatch.setattr(control, "MOST_PASSES", 2)
    result = codecay.run(sectors.sector("chain", 11027))
    assert result.omega_h2_error <= 1e-3 * result.omega_h2


def test_a_grid_holds_what_two_particles_from_a_tail_fuse_into():
    """The value is from an accuracy of 1e-4, with a limit of 1e11 H. Too short a grid is 0.6% off."""
    solver = {"solver": {"accuracy": 1e-2}}
    result = codecay.run(sectors.sector("threshold_decay", 10456) | solver)
    assert result.omega_h2 == pytest.approx(9.6568e-4, rel=1e-3)


def test_soft_bosons_are_resolved_from_the_first_pass(monkeypatch):
    """Their stimulated emission is nine tenths of their scattering, and runs away if that is missed."""
    monkeypatch.setattr(control, "MOST_PASSES", 2)
    result = codecay.run(sectors.sector("quantum", 12075))
    assert result.omega_h2_error <= 1e-3 * result.omega_h2


def test_the_rate_cap_of_a_decay_that_reaches_far_into_a_tail_is_refined():
    """The value is from an accuracy of 1e-4, with a limit of 1e11 H. A fixed 1e8 H is 4e-4 off."""
    result = codecay.run(sectors.sector("threshold_decay", 14036))
    assert abs(result.omega_h2 - 8.71204e-3) < min(result.omega_h2_error, 1e-4 * result.omega_h2)


def test_the_rate_cap_of_the_scattering_that_thermalises_a_cannibals_tail_is_refined():
    """2 -> 3 draws on a tail that 3 -> 2 feeds. The value is from 1e10 H; a fixed 1e8 H is 4e-4 off."""
    result = codecay.run(sectors.sector("three_to_two", 16031), {"solver.accuracy": 1.5e-4})
    assert abs(result.omega_h2 - 0.229354) < min(result.omega_h2_error, 1.5e-4 * result.omega_h2)


def test_ringing_does_not_fuse_with_itself():
    """In a tail that is not resolved it does, and stops the stepper. The value is from a finer run."""
    result = codecay.run(sectors.sector("threshold_decay", 13288), set={"solver.accuracy": 1e-2})
    assert abs(result.omega_h2 - 0.96963) < result.omega_h2_error


def test_rounding_stays_out_of_a_small_difference_that_a_fast_process_conserves():
    """Coannihilation at 1e9 H leaves a relic of 1e-3 of the yields. Its shape hardly matters."""
    result = codecay.run(sectors.sector("three_body", 14006), set={"solver.accuracy": 1e-4})
    assert result.omega_h2 == pytest.approx(result.omega_h2_MB, rel=1e-4)
