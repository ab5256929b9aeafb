"""Each particle's decays: into two, or else into three."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from codecay.formulas.formula import Formula, evaluate
from codecay.generator.diagrams import Diagram
from codecay.generator.rounding import dalitz
from codecay.generator.squaring import Treatment, squared
from codecay.generator.strong import PERTURBATIVE, Strong, is_parton, lightest_hadrons
from codecay.generator.vertices import Particle, Point
from codecay.model.equation import symmetry
from codecay.model.kinematics import momentum
from codecay.standard_model.higgs import off_shell_pair

NEAR_SHELL = 10  # widths above the threshold for a W or a Z, up to which it is taken off its shell
_STEP, _REACH = 0.08, 36  # of the tanh-sinh rule, which resolves a pole just past the edge of a Dalitz plot


Written = dict[str, dict[tuple[str, ...], float]]
"""The widths of the decays that a model lists itself, by the species of the parent and of its products."""


class Decay(NamedTuple):
    products: tuple[Particle, ...]  # none for gluons through a loop, and for a W or a Z off its shell
    width: float
    shape: Formula = 1.0
    rules: tuple[str, ...] = ()

    @property
    def standard(self) -> bool:
        return all(one.standard for one in self.products)


class Decays:
    """`given` has the total widths that the user has set, by name."""

    def __init__(self, strong: Strong, given: Mapping[str, float], written: Written) -> None:
        self.strong, self.rules, self.given, self.written = strong, strong.rules, given, written
        self._into_two: dict[str, list[Decay]] = {}
        self._into_three: dict[str, list[Decay]] = {}

    def of(self, parent: Particle) -> list[Decay]:
        if not self.into_two(parent) and parent.name not in self._into_three:
            trios = sorted(self.rules.quartets(parent.antiparticle)) if self.rules.masses[parent.name] else []
            found = (self._hadronic(parent, names) for names in trios)
            self._into_three[parent.name] = [decay for decay in found if decay.width]
        return self.into_two(parent) or self._into_three[parent.name]

    def into_two(self, parent: Particle) -> list[Decay]:
        if parent.name not in self._into_two:
            found = [self._hadronic(parent, names) for names in self.rules.pairs[parent.antiparticle]]
            if self.strong.like_the_higgs(parent):
                found = self._beyond_trees(parent, found)
            self._into_two[parent.name] = [decay for decay in found if decay.width]
        return self._into_two[parent.name]

    def total(self, parent: Particle, three_body: bool = True) -> float:
        if parent.name in self.given:
            return self.given[parent.name]
        decays = self.of(parent) if three_body else self.into_two(parent)
        written = self.written.get(parent.species.removesuffix("~"), {})
        kept = (
            one
            for one in decays
            if tuple(sorted(p.species.removesuffix("~") for p in one.products)) not in written
        )
        return sum(decay.width for decay in kept) + sum(written.values())

    def _release(self, parent: Particle, products: Sequence[Particle]) -> float:
        return self.rules.masses[parent.name] - sum(self.rules.masses[one.name] for one in products)

    def _hadronic(self, parent: Particle, names: Sequence[str]) -> Decay:
        products = tuple(self.rules.particles[name] for name in names)
        if self._release(parent, products) <= 0:
            return Decay(products, 0.0)
        mass, partons = self.rules.masses[parent.name], list(filter(is_parton, products))
        decay = self.partial(parent, products)
        if len(partons) < 2 or parent.colour != 1:
            return decay
        if len(products) == 3:
            available = self._release(parent, [one for one in products if not is_parton(one)])
            return decay._replace(width=decay.width * (available > lightest_hadrons(partons)))
        diagrams = self.rules.diagrams((parent.antiparticle, *names))
        factor = self.strong.on_pair(products, [parent], diagrams, mass)
        width = decay.width * float(evaluate(factor.formula, {"s": mass**2}))
        return decay._replace(width=width, rules=factor.rules)

    def partial(self, parent: Particle, products: Sequence[Particle]) -> Decay:
        """Into free particles."""
        rules, mass = self.rules, self.rules.masses[parent.name]
        products = tuple(sorted(products, key=lambda one: (bool(one.standard), -rules.masses[one.name])))
        legs = rules.particles[parent.antiparticle], *products
        diagrams = rules.diagrams([leg.name for leg in legs])
        if not diagrams or (release := self._release(parent, products)) <= 0:
            return Decay(products, 0.0)
        point, masses = self.strong.point(legs, diagrams, mass), [rules.masses[one.name] for one in products]
        counted = rules.states(parent.name) * symmetry(tuple(one.name for one in products))
        if len(products) == 2:
            M2 = self._of_vertex(point, legs, diagrams)
            return Decay(products, float(momentum(release, *masses)) * M2 / (8 * math.pi * mass**2 * counted))
        amplitude = squared(point, legs, 1, diagrams, lambda one, _: Treatment(self.total(one, False)))
        if amplitude.numerator.is_zero():
            return Decay(products, 0.0)
        size, shape = dalitz(amplitude)
        area = _over_dalitz_plot(shape, mass, *masses)
        return Decay(products, size * area / (256 * math.pi**3 * mass**3 * counted), shape)

    @staticmethod
    def _of_vertex(point: Point, legs: Sequence[Particle], diagrams: Sequence[Diagram]) -> float:
        return squared(point, legs, 1, diagrams)(0.0, 0.0)

    def _beyond_trees(self, parent: Particle, decays: list[Decay]) -> list[Decay]:
        """With two gluons, and with W and Z bosons off their shells."""
        rules, kept, rest = self.rules, [], 0.0
        mass, incoming = rules.masses[parent.name], rules.particles[parent.antiparticle]
        for decay in decays:
            one, other = decay.products
            m = rules.masses[one.name]
            pair = one.standard in ("W", "Z") and one.antiparticle == other.name
            if pair and m / 2 < mass < 2 * m + NEAR_SHELL * (width := self.total(one, False)):
                legs = incoming, one, other
                M2 = self._of_vertex(rules.point, legs, rules.diagrams([leg.name for leg in legs]))
                coupling = M2 / (1 - 4 * (m / mass) ** 2 + 12 * (m / mass) ** 4) / (1 + one.self_conjugate)
                rest += coupling * off_shell_pair(mass, m, width) / (16 * math.pi * mass)
            else:
                kept.append(decay)
        tops = self.strong.top_pair()
        if mass > PERTURBATIVE and (diagrams := rules.diagrams([leg.name for leg in (incoming, *tops)])):
            M2 = self._of_vertex(
                rules.point, [incoming, *(replace(top, mass=None) for top in tops)], diagrams
            )
            rest += (
                M2 * float(evaluate(self.strong.to_gluons().formula, {"s": mass**2})) / (32 * math.pi * mass)
            )
        return [*kept, Decay((), rest, rules=("gluons, and W and Z off their shells",))]


def _over_dalitz_plot(shape: Formula, mass: float, m1: float, m2: float, m3: float) -> float:
    """The integral over s23 and s13."""
    steps = _STEP * np.arange(-_REACH, _REACH + 1)
    rising = 1 / (1 + np.exp(-np.pi * np.sinh(steps)))
    falling = rising[::-1]
    weights = _STEP * np.pi * np.cosh(steps) * rising * falling
    release = mass - m1 - m2 - m3
    q = (m2 + m3 + release * rising)[:, None]  # the mass of the pair 2 3, in whose frame the rest is
    inner = momentum(release * rising, m2, m3)[:, None]
    outer = momentum(release * falling[:, None], m1, q) * mass / q
    middle = m1**2 + m3**2 + 2 * np.hypot(m1, outer) * np.hypot(m3, inner)
    s13 = middle + 2 * inner * outer * (rising - falling)
    squares = {"s23": q**2, "s13": s13, "s12": mass**2 + m1**2 + m2**2 + m3**2 - q**2 - s13}
    values = evaluate(shape, squares) * 8 * q * release * inner * outer
    return float(weights @ np.broadcast_to(values, s13.shape) @ weights)
