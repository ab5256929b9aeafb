"""What every kind of collision term must do, for every role of its legs and every statistics."""

import numpy as np
import pytest

from codecay.collisions import gas
from codecay.solvers.evolution import Flows
from codecay.solvers.initial import initial_state
from codecay.solvers.network import KINDS
from tests.collisions import monte_carlo
from tests.collisions.cases import ACCURACY, CASES, FUNCTIONS, far_from_equilibrium, radial_rule, thermal

CLASSICAL = [case for case in CASES if case.gases == "classical"]
GRIDDED = [case for case in CASES if "g" in case.mix]


def test_every_kind_of_channel_is_in_the_battery():
    reactions = [one for case in CLASSICAL for one in case.network.problem.sector.reactions]
    assert {(type(one.rate), len(one.products)) for one in reactions} == KINDS.keys()


def rough_state(case):
    y = case.default.state(far_from_equilibrium(case))
    return y * np.random.default_rng(0).uniform(0.5, 1.2, len(y))


@pytest.mark.parametrize("case", CASES, ids=str)
def test_numbers_and_energy_are_conserved_to_rounding(case):
    layout, gains = case.default.layout, case.gains
    change = case.default.change(rough_state(case))
    size = np.abs(change).sum()
    assert size > 0
    # The numbers move along the reaction's own direction alone, so every conserved sum stays.
    moved = np.add.reduceat(change * layout.counted, layout.bounds[: len(gains)])
    assert np.abs(moved - gains * (moved @ gains) / max(gains @ gains, 1)).max() < 1e-12 * size
    if closed(case):
        energies = np.concatenate([grid.mass + grid.kinetic for grid in layout.grids])
        assert abs(change @ energies) < 1e-12 * np.abs(change) @ energies


def closed(case):
    return set(case.mix) == {"g"} and "bath" not in case.process.reaction


def equilibrium(case):
    """With chemical potentials where the reaction allows them, and any temperature if it is closed."""
    gains = case.gains
    made, taken = gains.clip(0).sum(), -gains.clip(None, 0).sum()
    potentials = np.where(gains == 0, -0.5, 0.0)
    if made and taken:
        potentials -= (gains > 0) / made + (gains < 0) / taken
    elif np.count_nonzero(gains) > 1:
        first, second = np.flatnonzero(gains)[:2]
        potentials[[first, second]] = 0.3 / abs(gains[first]), -0.3 / abs(gains[second])
    own = {one.name: mu for one, mu in zip(case.network.tracked, potentials, strict=True)}
    T = 1.1 if closed(case) else 1.0
    return {name: thermal(name, case.statistics[name], own.get(name, 0.0), T) for name in case.roles}


def turnovers(case, occupations):
    """By species, the gain plus the loss of each of its sums."""
    if "drag" not in case.process.rate:
        found = monte_carlo.integrate(case.process, case.statistics, occupations, 8)
        return {name: own[2] for name, own in found.items()}
    (one,) = case.network.tracked
    K, volumes = radial_rule(one.mass)
    numbers = case.network.channels[0].reaction.rate.scale * one.g * volumes * occupations[one.name](K)
    return {one.name: np.array([4 * numbers @ function(K) for function in FUNCTIONS])}


def drift(case, laid):
    """Of the moments of an equilibrium, relative to their turnover."""
    occupations = equilibrium(case)
    moments, scales = laid.moments(laid.change(laid.state(occupations))), turnovers(case, occupations)
    return max(np.abs(own / scales[name][: len(own)]).max() for name, own in moments.items())


@pytest.mark.parametrize("case", CASES, ids=str)
def test_equilibrium_stays_put(case):
    assert drift(case, case.default) < ACCURACY


@pytest.mark.parametrize("case", GRIDDED, ids=str)
def test_the_jacobian_is_exact(case):
    """A term is a polynomial of at most the fifth degree, which this difference of the sixth order gets.

    A Bose gas is read as f / (1 + f). That is rational, with kinks, and takes a far shorter step.
    """
    laid, y = case.default, rough_state(case)
    nodes = laid.layout.by_slot([grid and np.ones(grid.size) for grid in laid.layout.grids])
    jacobian = laid.jacobian(y)
    length = 1e-5 if "bose" in case.statistics.values() else 0.1
    for step in length * y * nodes * np.random.default_rng(1).normal(size=(2, len(y))):
        ends = np.array([laid.change(y + k * step) for k in (-3, -2, -1, 1, 2, 3)])
        difference = np.array([-1, 9, -45, 45, -9, 1]) / 60 @ ends
        rounding = 1e-10 * np.abs(jacobian) @ np.abs(y) + 1e-14 * np.abs(ends).max()
        assert (np.abs(jacobian @ step - difference) <= rounding).all()


def departure(case, laid):
    """From the channel's own moments, for gases of different temperatures, relative to the turnover."""
    network, channel = case.network, case.network.channels[0]
    T = np.where(network.held, 1.0, np.array([1.2, 0.8, 1.1, 0.9])[: network.count])
    fugacities = np.array([0.3, 0.1, 0.02, 0.2])[: network.count]
    occupations = {name: thermal(name, "classical") for name in case.roles} | {
        one.name: thermal(one.name, "classical", one.mass / own + np.log(z), own)
        for one, own, z in zip(network.tracked, T, fugacities, strict=True)
    }
    Y = fugacities * [one.g for one in network.tracked] * gas.volume(network.masses, T) / network.s_initial
    state = initial_state(network).with_moments(Y[None], gas.kinetic_energy(network.masses, T))
    flows, wanted = Flows.along(state), np.zeros((len(network.species) + 1, 2))
    if channel.elastic:
        first, second = (*channel.reactants, -1)[:2]
        b = np.append(1 / T, np.ones(len(wanted) - len(T)))
        wanted[first, 1] += flows.coupling[0, 0] * (b[first] - b[second])
        wanted[second, 1] -= flows.coupling[0, 0] * (b[first] - b[second])
    for place, leg in enumerate(() if channel.elastic else channel.legs):
        ways = np.array([-1, 1] if place < len(channel.reactants) else [1, -1])
        wanted[leg] += ways @ flows.events[0, 0], ways @ flows.energy[0, 0, :, place]
    wanted *= state.density[0] * state.H[0]
    moments, scales = laid.moments(laid.change(laid.state(occupations))), turnovers(case, occupations)
    return max(
        np.abs((own[:2] - wanted[i, : len(own)]) / scales[name][: len(own[:2])]).max()
        for i, (name, own) in enumerate(moments.items())
    )


@pytest.mark.parametrize("case", CLASSICAL, ids=str)
def test_the_term_agrees_with_its_moments(case):
    assert departure(case, case.default) < ACCURACY


@pytest.mark.parametrize(
    "case",
    [case for case in CASES if set(case.mix) == {"g"} and case.gases in ("classical", "bose")],
    ids=str,
)
def test_the_error_falls_at_least_as_the_third_power(case):
    """Rates have a kink where two particles move together, which leaves the fourth, and not evenly."""
    error = departure if case.gases == "classical" else drift
    # A massless particle's rate changes at the mediator's scale, which the coarsest grids step over.
    density = 2.0 if case.name == "forward" else 0.8
    # On one grid, the errors of the nodes and of the quadratures may cancel.
    coarse = max(
        error(case, case.laid_out(k * density, order)) for k, order in ((0.95, 3), (1, 4), (1.05, 3))
    )
    fine = error(case, case.laid_out(2 * density, 6))
    # Three bodies put many bosons in the first cell, whose f ~ 1 / K is resolved only to the second power.
    power = 2 if (case.name, case.gases) == ("three-body", "bose") else 3
    assert fine < max(
        coarse / 2**power, 1e-7
    )  # the top of the grids and the thermal averages leave that much
