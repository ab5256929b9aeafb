"""Reactions as written, and the one counting rule. Bad text raises ValueError."""

import math
import re
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from codecay.config.text import plain
from codecay.config.wording import quoted, suggestion

BATH, NEUTRINOS = "bath", "neutrinos"


class Particle(NamedTuple):
    species: str
    charge: int  # +1, or -1 for the antiparticle; 0 if it is its own

    def conjugate(self) -> "Particle":
        return Particle(self.species, -self.charge)

    def __str__(self) -> str:
        return self.species + "~" * (self.charge < 0)


Side = tuple[Particle, ...]
Identity = tuple[Side, Side, str]


class Copy(NamedTuple):
    """A reaction and its reverse among a Sector's species, by name, with the factor on its rate."""

    label: str
    reactants: tuple[str, ...]
    products: tuple[str, ...]
    weight: float


def symmetry(side: Iterable[Hashable]) -> int:
    return math.prod(map(math.factorial, Counter(side).values()))


@dataclass(frozen=True)
class Equation:
    """A directed process. An empty side stands for unnamed plasma particles.

    One particle on each side is its scattering on the plasma as a whole, `X bath <-> X bath`.
    """

    incoming: Side
    outgoing: Side
    plasma: str = BATH  # the word for its unnamed particles

    def __str__(self) -> str:
        return self.text("<->")

    def text(self, arrow: str) -> str:
        sides = (" ".join(map(str, side)) or self.plasma for side in (self.incoming, self.outgoing))
        return f" {arrow} ".join(side + f" {self.plasma}" * (self.rate == "drag") for side in sides)

    @property
    def rate(self) -> str:
        """The key that gives its rate."""
        if len(self.incoming) == 1:
            return "drag" if len(self.outgoing) == 1 else "width"
        return "M2" if self.outgoing else "sigma_v"

    @property
    def species(self) -> tuple[str, ...]:
        return tuple(particle.species for particle in self.incoming + self.outgoing)

    @property
    def identity(self) -> Identity:
        """The same for any order of the legs on a side."""
        return tuple(sorted(self.incoming)), tuple(sorted(self.outgoing)), self.plasma

    @property
    def symmetry(self) -> int:
        """S_in S_out."""
        return symmetry(self.incoming) * symmetry(self.outgoing)

    def reverse(self) -> "Equation":
        return Equation(self.outgoing, self.incoming, self.plasma)

    def conjugate(self) -> "Equation":
        incoming, outgoing = (tuple(map(Particle.conjugate, side)) for side in (self.incoming, self.outgoing))
        return Equation(incoming, outgoing, self.plasma)

    @cached_property
    def family(self) -> dict[str, "Equation"]:
        """The distinct directed processes that writing this one stands for, by their relation to it."""
        conjugate = self.conjugate()
        relatives = {
            "written": self,
            "reverse": self.reverse(),
            "conjugate": conjugate,
            "conjugate reverse": conjugate.reverse(),
        }
        distinct: dict[Identity, str] = {}
        for relation, reaction in relatives.items():
            distinct.setdefault(reaction.identity, relation)
        return {relation: relatives[relation] for relation in distinct.values()}

    def copies(self, split: Collection[str] = ()) -> list["Copy"]:
        """What it stands for in a sector that follows the `split` species apart from their antiparticles.

        Each directed process of the family has the weight 1 / (S_in S_out) in equation (2). The two
        directions of an elastic copy share one integral; of any other, each has its own.

        One that is its own conjugate, as B <-> A A~, is half itself and half B <-> A~ A where an asymmetry
        can be shared. A quadrature treats two legs differently, and its errors would dwarf that asymmetry.
        """
        family = self.family
        found: dict[tuple[tuple[str, ...], ...], Copy] = {}
        mirrored = "conjugate" not in family and len(split) > 1
        for equation in (self, self.conjugate())[: 1 + (mirrored or "conjugate" in family)]:
            reactants, products = (
                tuple(str(leg) if leg.species in split else leg.species for leg in side)
                for side in (equation.incoming, equation.outgoing)
            )
            weight = (2 if "reverse" in family else 1) / (1 if sorted(reactants) == sorted(products) else 2)
            weight /= 1 + mirrored
            if self.rate == "M2":
                weight /= self.symmetry
            else:  # These hold the final state's symmetry factor, and multiply densities of both charges.
                paired = sum(abs(leg.charge) for leg in self.incoming if leg.species not in split)
                weight /= symmetry(self.incoming) * 2**paired
            same = found.get((reactants, products), Copy(str(equation), reactants, products, 0.0))
            found[reactants, products] = same._replace(weight=same.weight + weight)
        return list(found.values())

    def crossings(self) -> tuple["Equation", "Equation"]:
        (a, b), (c, d) = self.incoming, self.outgoing
        return (
            Equation((a, c.conjugate()), (b.conjugate(), d)),
            Equation((a, d.conjugate()), (c, b.conjugate())),
        )


def parse_equation(text: str, self_conjugate: Mapping[str, bool]) -> Equation:
    """Directed so that a decay starts from its parent, and any other process from a pair."""
    sides = [side.split() for side in re.split("<-+>|<=>|↔", plain(text))]
    if len(sides) != 2:
        raise ValueError(f"{quoted(text)} needs one <->, since the reverse always runs too: A B <-> C D.")
    first, second = ([word for word in side if word != "+"] for side in sides)
    plasma = NEUTRINOS if NEUTRINOS in {*first, *second} - self_conjugate.keys() else BATH
    if len(first) == 2 and first.count(plasma) == 1 and sorted(first) == sorted(second):
        dragged = _side([word for word in first if word != plasma], self_conjugate, plasma)
        return Equation(dragged, dragged, plasma)
    left, right = _side(first, self_conjugate, plasma), _side(second, self_conjugate, plasma)
    if not left or 0 < len(right) < len(left):
        left, right = right, left
    if (len(left), len(right)) not in ((2, 2), (2, 3), (2, 0), (1, 2), (1, 3), (1, 0)):
        counts = (plasma if side == [plasma] else len(side) for side in (first, second))
        raise ValueError(
            "{} <-> {} processes are not supported. ".format(*counts)
            + "The kinds are 2 <-> 2, 3 <-> 2, 2 <-> bath, and decays to two, to three or to the bath."
        )
    return Equation(left, right, plasma)


def _side(words: list[str], self_conjugate: Mapping[str, bool], plasma: str) -> Side:
    if words == [plasma]:
        return ()
    if not words or {BATH, plasma} & set(words):
        raise ValueError(
            f"each side holds either species or the one word {plasma}, except in "
            f"`X {plasma} <-> X {plasma}`. Name each particle, and give those of the plasma `bath: true`."
        )
    particles, faults = [], []
    for word in words[:8]:
        name = word.removesuffix("~")
        if name not in self_conjugate:
            faults.append(f"unknown species {quoted(word)}. {suggestion(name, self_conjugate)}")
        elif self_conjugate[name] and name != word:
            faults.append(f"{name} is its own antiparticle. Drop the ~, or give it `self_conjugate: false`.")
        else:
            particles.append(Particle(name, 0 if self_conjugate[name] else 1 if name == word else -1))
    if faults:
        raise ValueError(" Also: ".join(dict.fromkeys(faults)))
    return tuple(particles)
