"""A process's cross section at chosen energies, for `check` and for warnings. Constant ones need no NumPy."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TYPE_CHECKING

from codecay.config import limits
from codecay.formulas.formula import evaluate
from codecay.model import medium
from codecay.model.equation import symmetry
from codecay.model.kinematics import momentum
from codecay.model.processes import ProcessRule
from codecay.sector import Rate, Reaction, Sector, Species

if TYPE_CHECKING:
    from codecay.amplitude.shape import Shape


def strength(rate: Rate, T: float) -> float:
    """All but its shape."""
    return rate.scale * (1.0 if rate.thermal == 1.0 else float(evaluate(rate.thermal, {"T": T})))


def shape_at(sector: Sector, reaction: Reaction, excess: list[float], cosine: float | None) -> list[float]:
    """At this angle, or else its mean over all."""
    if reaction.rate.shape == 1.0:
        return [1.0] * len(excess)
    from codecay.amplitude.shape import Shape

    return list(_sampled(Shape.of(sector, reaction), tuple(excess), cosine))


@lru_cache(maxsize=limits.REMEMBERED)
def _sampled(shape: "Shape", excess: tuple[float, ...], cosine: float | None) -> list[float]:
    import numpy as np

    from codecay.amplitude import angles

    if cosine is None and not shape.isotropic:
        return angles.quadrature(shape, np.array(excess)).mean().tolist()
    return shape.sample(excess, 1 - (cosine or 0.0)).tolist()


@dataclass(frozen=True)
class Collision:
    """A process of two particles into two or into the bath, in the direction that needs no energy."""

    sector: Sector
    terms: list[Reaction]
    label: str
    incoming: tuple[int, ...]
    outgoing: tuple[int, ...]
    symmetries: tuple[int, int]  # S_in and S_out

    @classmethod
    def of(cls, rule: ProcessRule, sector: Sector, T: float) -> "Collision | None":
        """With the thermal masses and the amplitude of this temperature."""
        terms = [reaction for reaction in sector.reactions if reaction.label == rule.label]
        if not terms or len(terms[0].reactants) != 2 or len(terms[0].products) == 3:
            return None
        if any(medium.varies(sector, term) for term in terms):
            return cls.of(rule, medium.sector_at(replace(sector, reactions=tuple(terms)), T), T)
        equation, sides = rule.equation, [terms[0].reactants, terms[0].products]
        before, after = (sum(sector.species[leg].mass for leg in side) for side in sides)
        if after > before:
            equation, sides = equation.reverse(), sides[::-1]
        symmetries = symmetry(equation.incoming), symmetry(equation.outgoing)
        return cls(sector, terms, equation.text("->"), sides[0], sides[1], symmetries)

    @property
    def pair(self) -> list[Species]:
        return [self.sector.species[leg] for leg in self.incoming]

    def momentum(self, kinetic: float) -> float:
        """Of the pair, with this kinetic energy in its centre-of-mass frame."""
        return momentum(kinetic, self.pair[0].mass, self.pair[1].mass)

    def velocity(self, kinetic: float) -> float:
        """v_lab."""
        m1, m2 = (species.mass for species in self.pair)
        return self.momentum(kinetic) * (kinetic + m1 + m2) / (m1 * m2 + kinetic * (kinetic / 2 + m1 + m2))

    def kinetic(self, v: float) -> float:
        """At this v_lab, for a massive pair."""
        m1, m2 = (species.mass for species in self.pair)
        rise = 2 * m1 * m2 * math.expm1(-math.log1p(-(v**2)) / 2)  # of s
        return rise / (math.sqrt((m1 + m2) ** 2 + rise) + m1 + m2)

    def sigma(self, energies: list[float], T: float, cosine: float | None = None) -> list[float]:
        """In GeV^-2, averaged over the pair's states. With a cosine, as if it were the same at all angles."""
        shapes = [shape_at(self.sector, term, energies, cosine) for term in self.terms]
        strengths = [strength(term.rate, T) for term in self.terms]
        return [
            sum(map(math.prod, zip(strengths, values, strict=True))) * self._conversion(kinetic)
            for kinetic, *values in zip(energies, *shapes, strict=True)
        ]

    def _conversion(self, kinetic: float) -> float:
        if not self.outgoing:
            return 1 / self.velocity(kinetic)
        (one, two), (m3, m4) = self.pair, (self.sector.species[leg].mass for leg in self.outgoing)
        ratio = momentum(kinetic + ((one.mass + two.mass) - (m3 + m4)), m3, m4) / self.momentum(kinetic)
        s = (kinetic + one.mass + two.mass) ** 2
        return ratio / (16 * math.pi * s * one.states * two.states * self.symmetries[1])

    def unitarity_limit(self, kinetic: float, wave: int = 0) -> float:
        """On sigma, in one partial wave."""
        elastic = 4 if self.terms[0].elastic else 1
        return elastic * self.symmetries[0] * math.pi * (2 * wave + 1) / self.momentum(kinetic) ** 2
