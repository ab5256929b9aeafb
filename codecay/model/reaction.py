"""Reactions as written, and the one counting rule. Bad text raises ValueError."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from codecay.config.text import plain
from codecay.config.wording import quoted, suggestion

BATH = "bath"


class Particle(NamedTuple):
    species: str
    charge: int  # +1, or -1 for the antiparticle; 0 if it is its own

    def conjugate(self) -> "Particle":
        return Particle(self.species, -self.charge)

    def __str__(self) -> str:
        return self.species + "~" * (self.charge < 0)


Side = tuple[Particle, ...]


def _symmetry(side: Side) -> int:
    return 2 if len(side) == 2 and side[0] == side[1] else 1


@dataclass(frozen=True)
class Reaction:
    """A directed process. An empty side stands for unnamed plasma particles."""

    incoming: Side
    outgoing: Side

    def __str__(self) -> str:
        return self.text("<->")

    def text(self, arrow: str) -> str:
        return f" {arrow} ".join(" ".join(map(str, side)) or BATH for side in (self.incoming, self.outgoing))

    @property
    def species(self) -> tuple[str, ...]:
        return tuple(particle.species for particle in self.incoming + self.outgoing)

    @property
    def identity(self) -> tuple[Side, Side]:
        """The same for any order of the legs on a side."""
        return tuple(sorted(self.incoming)), tuple(sorted(self.outgoing))

    @property
    def symmetry(self) -> int:
        """S_in S_out."""
        return _symmetry(self.incoming) * _symmetry(self.outgoing)

    @property
    def elastic(self) -> bool:
        return len(self.species) == 4 and sorted(self.species[:2]) == sorted(self.species[2:])

    def reverse(self) -> "Reaction":
        return Reaction(self.outgoing, self.incoming)

    def conjugate(self) -> "Reaction":
        return Reaction(*(tuple(map(Particle.conjugate, side)) for side in (self.incoming, self.outgoing)))

    def family(self) -> dict[str, "Reaction"]:
        """The distinct directed processes that writing this one stands for, by their relation to it."""
        relatives = {
            "written": self,
            "reverse": self.reverse(),
            "conjugate": self.conjugate(),
            "conjugate reverse": self.conjugate().reverse(),
        }
        distinct: dict[tuple[Side, Side], str] = {}
        for relation, reaction in relatives.items():
            distinct.setdefault(reaction.identity, relation)
        return {relation: relatives[relation] for relation in distinct.values()}

    def weight(self) -> float:
        """The factor on the rate, in the sense of Scattering, Annihilation or Decay.

        Each directed process of the family counts 1 / (S_in S_out). Those of an elastic family share one
        integral; of any other, half run each way.
        """
        copies = len(self.family()) / (1 if self.elastic else 2)
        if len(self.species) == 4:
            return copies / self.symmetry
        # Widths and sigma v hold the final state's symmetry factor, and multiply densities of both charges.
        return copies / _symmetry(self.incoming) / 2 ** sum(abs(leg.charge) for leg in self.incoming)

    def crossings(self) -> tuple["Reaction", "Reaction"]:
        (a, b), (c, d) = self.incoming, self.outgoing
        return (
            Reaction((a, c.conjugate()), (b.conjugate(), d)),
            Reaction((a, d.conjugate()), (c, b.conjugate())),
        )


def parse_reaction(text: str, self_conjugate: Mapping[str, bool]) -> Reaction:
    """Directed so that a decay starts from its parent, and an annihilation from its pair."""
    sides = re.split("<-+>|<=>|↔", plain(text))
    if len(sides) != 2:
        raise ValueError(f"{quoted(text)} needs one <->, since the reverse always runs too: A B <-> C D.")
    left, right = (_side(side, self_conjugate) for side in sides)
    if not left or (len(left), len(right)) == (2, 1):
        left, right = right, left
    shape = len(left), len(right)
    if min(shape) == 1 and max(shape) > 2:
        raise ValueError("three-body and higher decays are not supported. Use `X <-> bath`, or two products.")
    if shape not in ((2, 2), (2, 0), (1, 2), (1, 0)):
        raise ValueError(
            f"{shape[0]} <-> {shape[1] or BATH} processes are not supported. "
            "Use A B <-> C D, A B <-> bath, X <-> A B or X <-> bath."
        )
    return Reaction(left, right)


def _side(text: str, self_conjugate: Mapping[str, bool]) -> Side:
    words = [word for word in text.split() if word != "+"]
    if words == [BATH]:
        return ()
    if not words or BATH in words:
        raise ValueError(f"each side holds either species or the one word {BATH}. Name them, or write that.")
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
