"""The forms that a window may ask of a term, against its plain one and against equilibrium."""

from dataclasses import replace

import numpy as np
import pytest

from codecay.collisions.layout import Needs
from tests.collisions.cases import ACCURACY, Case, Laid, far_from_equilibrium


def laid_out(case, density=1.04, **changes):
    laid = Laid(case.network, density, 4, case.process.depth)
    laid.layout = replace(laid.layout, **changes)
    return laid


def balancing(case):
    return dict.fromkeys(case.network.channels, Needs(balancing=True))


def agree(case, one, other):
    y = one.state(far_from_equilibrium(case))
    found, wanted = (laid.moments(laid.change(y)) for laid in (one, other))
    turnover = one.moments(np.abs(other.change(y)) + np.abs(other.change(0 * y)))
    return all((np.abs(own - wanted[name]) < ACCURACY * turnover[name]).all() for name, own in found.items())


@pytest.mark.parametrize("T", [1.0, 0.8, 0.6])
def test_a_balanced_drag_leaves_a_thermal_tail_alone(T):
    case = Case("drag", "g", "classical")
    plain, balanced = (laid_out(case, 2, asked=asked, cooling=1 / 0.6) for asked in ({}, balancing(case)))
    grid = plain.layout.grids[0]
    y, resolved = grid.node_volumes * np.exp(-grid.kinetic / T), np.gradient(grid.kinetic) < T
    before, after = (np.abs(laid.change(y, T) / y)[resolved].max() for laid in (plain, balanced))
    assert after < 0.01 * before


def test_and_still_drags():
    case = Case("drag", "g", "classical")
    assert agree(case, laid_out(case, 1.35, asked=balancing(case)), laid_out(case, 1.35))


@pytest.mark.parametrize(
    "case", [Case("cannibal", "g", "bose"), Case("three-to-two", "gggg", "classical")], ids=str
)
def test_a_lattice_of_triples_stands_for_all(case):
    whole = laid_out(case)
    weights = {leg: np.full(grid.size, 2.0) for leg, grid in enumerate(whole.layout.grids)}
    assert agree(case, laid_out(case, weights=weights), whole)


@pytest.mark.parametrize("mix", ["cannibal g", "three-to-two gggg", "three-to-two ggbg", "three-to-two hgbg"])
def test_splittings_from_the_pair_agree_with_those_from_the_triples(mix):
    case = Case(*mix.split(), "classical")
    apart = laid_out(case, 1.35, order=6, asked=dict.fromkeys(case.network.channels, Needs(hot=3.0)))
    assert len(apart.terms) == 3 and agree(case, apart, laid_out(case, 1.35, order=6))
