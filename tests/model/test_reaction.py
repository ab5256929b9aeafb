import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from codecay.model.reaction import parse_reaction

SELF_CONJUGATE = {"A": False, "C": False, "B": True, "h": True}


def reaction(text):
    return parse_reaction(text, SELF_CONJUGATE)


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
    assert found.weight() * removed / (1 if SELF_CONJUGATE[species] else 2) == factor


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
    ],
)
def test_weights(text, weight):
    assert reaction(text).weight() == weight


def test_other_ways_to_write_one():
    assert str(reaction("A + C~  ↔ B")) == "B <-> A C~"
    assert str(reaction("bath<->B B")) == "B B <-> bath"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("A B -> A B", "needs one <->"),
        ("a B <-> A B", "unknown species 'a'. Did you mean 'A'"),
        ("B~ B <-> h h", "own antiparticle"),
        ("B <-> h h h", "three-body"),
        ("B B B <-> B B", "3 <-> 2"),
        ("B <-> h bath", "either species or"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(ValueError, match=cause):
        reaction(text)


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
    assert {reaction(str(relative)).weight() for relative in found.family().values()} == {found.weight()}
