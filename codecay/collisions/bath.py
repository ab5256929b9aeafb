"""Where the statistics of a reaction's legs matter in a window, and how the bath's are summed."""

import math
from collections.abc import Sequence

from codecay.collisions.bath_factors import BathFactors
from codecay.collisions.layout import SIGNS, Layout


def hard_energy(layout: Layout) -> float:
    """Above it, a bath particle's 1 +- f counts as 1. It rises with the order, so that passes measure it."""
    return (layout.order + 2) * math.log(10) * layout.T


def is_degenerate(layout: Layout, leg: int, least: float = 0.0) -> bool:
    """Whether the factor 1 +- f of a leg matters, if it has at least this energy."""
    return layout.quantum((leg,)) and not (layout.species[leg].bath and least > hard_energy(layout))


def tracks_statistics(layout: Layout, legs: tuple[int, ...]) -> bool:
    """Whether a factor 1 +- f depends on the populations."""
    return any(layout.occupations[leg] and not layout.species[leg].bath for leg in legs)


def doppler(kinetic: float, mass: float) -> float:
    """The most by which the motion of a parent with this energy scales that of a product."""
    return (kinetic + mass + math.sqrt(kinetic * (kinetic + 2 * mass))) / mass if mass else math.inf


def reach(layout: Layout, leg: int) -> float:
    """The kinetic energy at which a thermal leg's rule ends."""
    return float(layout.panels(layout.depths[leg])[-1] ** 2)


def span(layout: Layout) -> tuple[float, float]:
    """Of ln T in the window, with a margin for the steps that end past it."""
    return math.log(layout.coldest) - 0.03, math.log(layout.T) + 0.01


def factors(layout: Layout, masses: Sequence[float], products: Sequence[int]) -> BathFactors:
    """For two products in the bath. Over an e-fold of T, each term of the series gains a factor of six."""
    signs = [SIGNS[layout.species[leg].statistics] * layout.species[leg].bath for leg in products]
    low, high = span(layout)
    terms = math.ceil((layout.order + 1) * max(high - low, 0.3) ** 0.6)
    return BathFactors(masses, signs, (low, high), terms, hard_energy(layout), 2 * layout.order)
