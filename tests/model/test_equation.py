from itertools import combinations_with_replacement, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from codecay.model.equation import parse_equation

SELF_CONJUGATE = {"A": False, "C": False, "B": True, "h": True}


def reaction(text):
    return parse_equation(text, SELF_CONJUGATE)


def weight_of(equation):
    (copy,) = equation.copies()
    return copy.weight


@pytest.mark.parametrize(
    ("text", "species", "factor"),
    [
        ("A A~ <-> B B", "A", 1 / 2),
        ("A A~ <-> B B", "B", 1),
        ("A B <-> A B", "A", 1),
        ("A B <-> A B", "B", 2),
        ("B B <-> h h", "B", 1 / 2),
        ("B h <-> B h", "B", 1),
        ("B B <-> B B", "B", 1 / 2),
        ("A A <-> A A", "A", 1 / 2),
        ("A A~ <-> A A~", "A", 1),
    ],
)
def test_factors_in_the_equation_of_each_f(text, species, factor):
    found = reaction(text)
    removed = max(found.species[:2].count(species), found.species[2:].count(species))
    assert weight_of(found) * removed / (1 if SELF_CONJUGATE[species] else 2) == factor


@pytest.mark.parametrize(
    ("text", "weight"),
    [
        ("A A <-> A~ B", 1),  # semi-annihilation and its conjugate
        ("A C <-> B h", 2),
        ("A A <-> A~ A~", 1 / 2),
        ("B B <-> bath", 1 / 2),
        ("A A~ <-> bath", 1 / 4),
        ("A A <-> bath", 1 / 4),
        ("A B <-> bath", 1),
        ("A C~ <-> bath", 1 / 2),
        ("B <-> bath", 1),
        ("A <-> bath", 1),
        ("B <-> A A~", 1),
        ("B <-> h h", 1),
        ("B <-> A C~", 2),
        ("A <-> C B", 1),
        ("A <-> C B B", 1),
        ("B B B <-> B B", 1 / 12),
        ("A A A <-> A A~", 1 / 3),
        ("A A~ B <-> B B", 1 / 2),
        ("A bath <-> A bath", 1),
    ],
)
def test_weights(text, weight):
    assert weight_of(reaction(text)) == weight


def test_other_ways_to_write_one():
    assert str(reaction("A + C~  ↔ B")) == "B <-> A C~"
    assert str(reaction("bath<->B B")) == "B B <-> bath"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("A B -> A B", "needs one <->"),
        ("a B <-> A B", "unknown species 'a'. Did you mean 'A'"),
        ("B~ B <-> h h", "own antiparticle"),
        ("B <-> h h h h", "1 <-> 4"),
        ("B B B <-> bath", "3 <-> bath"),
        ("B <-> B", "1 <-> 1"),
        ("B bath <-> h bath", "either species or"),
        ("B <-> h bath", "either species or"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(ValueError, match=cause):
        reaction(text)


@pytest.mark.parametrize("split", [{"A"}, {"A", "C"}])
@pytest.mark.parametrize("sizes", [(2, 2), (2, 3), (2, 0), (1, 2), (1, 3), (1, 0)])
def test_split_species_have_the_events_of_unsplit_ones(sizes, split):
    """With equal f of particles and antiparticles. A density of one of them is half that of both."""

    def events(equation, copy):
        directions = 1 if sorted(copy.reactants) == sorted(copy.products) else 2
        halved = 0 if equation.rate == "M2" else sum(leg.species in split for leg in equation.incoming)
        return directions * copy.weight, 2**halved

    legs = ["A", "A~", "B", "C", "C~"]
    for left, right in product(*(combinations_with_replacement(legs, size) for size in sizes)):
        equation = reaction(f"{' '.join(left)} <-> {' '.join(right) or 'bath'}")
        parts = [events(equation, copy) for copy in equation.copies(split)]
        whole, _ = events(equation, *equation.copies())
        assert sum(count / share for count, share in parts) == pytest.approx(whole), equation


@pytest.mark.parametrize(
    ("text", "copies"),
    [
        ("A A~ <-> B B", [("A A~", "B B", 1 / 2)]),
        ("A A~ <-> A A~", [("A A~", "A A~", 1)]),
        ("A A <-> A A", [("A A", "A A", 1 / 4), ("A~ A~", "A~ A~", 1 / 4)]),
        ("A B <-> A~ B", [("A B", "A~ B", 1)]),
        ("A C <-> A C", [("A C", "A C", 1), ("A~ C", "A~ C", 1)]),
        ("A A~ <-> bath", [("A A~", "", 1)]),
        ("C <-> A B", [("C", "A B", 1 / 2), ("C", "A~ B", 1 / 2)]),
        ("A bath <-> A bath", [("A", "A", 1), ("A~", "A~", 1)]),
    ],
)
def test_copies_with_an_asymmetry(text, copies):
    found = reaction(text).copies({"A"})
    assert [(" ".join(copy.reactants), " ".join(copy.products), copy.weight) for copy in found] == copies


SIDES = st.lists(st.sampled_from(["A", "A~", "B", "C~", "h", "bath", "+", "~", "<->"]), max_size=3).map(
    " ".join
)


@settings(derandomize=True, deadline=None, max_examples=300)
@given(SIDES, SIDES)
def test_any_text_is_refused_or_counts_like_its_relatives(left, right):
    try:
        found = reaction(f"{left} <-> {right}")
    except ValueError as error:
        assert str(error).endswith((".", "?"))
        return
    assert {weight_of(reaction(str(relative))) for relative in found.family.values()} == {weight_of(found)}
