"""Classical species in a bath with statistics: while the plasma cools, and for very hot particles."""

from dataclasses import replace

import numpy as np
import pytest

from codecay.collisions.table_sum import TableSum
from tests.collisions.cases import ACCURACY, Case, Laid, far_from_equilibrium, network, thermal

SUMMED = [
    Case("pairs", "gb", "bath"),
    Case("angular", "ggbb", "bath"),
    Case("resonant", "ggbb", "bath"),
    Case("conversion", "gbbb", "bath"),
    Case("decay", "gbb", "bath"),
    Case("three-body", "gbgb", "bath"),
]


@pytest.mark.parametrize("case", SUMMED, ids=str)
@pytest.mark.parametrize("T", [1.0, 1.5, 2.7])
def test_terms_hold_throughout_a_window(case, T):
    whole = Laid(case.network, 1.04, 4, case.process.depth, 2.7, 2.7)
    instant = Laid(case.network, 1.04, 6, case.process.depth, T)
    y = whole.state(far_from_equilibrium(case))
    found, wanted = (laid.moments(laid.change(y, T)) for laid in (whole, instant))
    turnover = whole.moments(np.abs(instant.change(y, T)) + np.abs(instant.change(0 * y, T)))
    for name, own in found.items():
        assert (np.abs(own - wanted[name]) < ACCURACY * turnover[name]).all()


@pytest.mark.parametrize("case", [one for one in SUMMED if one.name in ("pairs", "decay")], ids=str)
@pytest.mark.parametrize("T", [0.8, 1.0, 1.3])
def test_detailed_balance_holds_at_every_temperature(case, T):
    """At the lowest order, where the series in T is poor."""
    laid = Laid(case.network, 2.0, 2, case.process.depth, 1.5, 2.0)
    y = laid.state({name: thermal(name, "classical", T=T) for name in case.roles})
    assert abs(laid.change(y, T).sum()) < 1e-5 * laid.change(0 * y, T).sum()


def test_products_far_above_the_temperature_get_a_table():
    species = {"A": {"mass": 1e3}, "f": {"mass": 0, "bath": True, "statistics": "fermi"}}
    (term,) = Laid(network(species, [{"reaction": "A A <-> f f", "M2": 1}]), 1.0, 4).terms
    assert isinstance(term, TableSum)


@pytest.mark.parametrize(
    "reaction", ["a f <-> a f", "a f <-> c f", "c f <-> f a", "a f <-> c c", "a <-> c f"]
)
def test_hot_particles_lose_their_energy_to_the_bath(reaction):
    """With classical statistics, a list of events must give what tables give."""
    species = {"a": {"mass": 3}, "c": {"mass": 2}, "f": {"mass": 0, "bath": True}}
    rate = {"M2": 1} if len(reaction.split()) == 5 else {"width": 1}
    net = network(
        {name: one for name, one in species.items() if name in reaction.split()},
        [{"reaction": reaction, **rate}],
    )
    tables, lists = (Laid(net, 1.3, 5, top=3e3) for _ in range(2))
    lists.layout = replace(lists.layout, occupations=[1.0] * len(net.species))
    K = tables.layout.kinetic
    y = 1e-3 * np.exp(-2 * np.log(K / 200) ** 2)
    for order in 1, -1:
        terms = net.channels[0].terms(lists.layout, net.channels[0].directions[::order])
        found = sum(term.change(lists.layout.conditions, y, 1.0) for term in terms)
        assert found @ K == pytest.approx(tables.change(y) @ K, rel=3e-3)
