"""All decays and 2 <-> 2 processes with a tracked leg, at one point, each with its rate."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from codecay.config import limits
from codecay.formulas.formula import Formula, Operation
from codecay.generator import off_shell
from codecay.generator.decays import Decays
from codecay.generator.diagrams import CHANNELS, Diagram
from codecay.generator.poles import Poles
from codecay.generator.roles import Roles, species_of
from codecay.generator.rounding import rational
from codecay.generator.squaring import Squared, squared
from codecay.generator.strong import Factor, is_parton
from codecay.generator.vertices import Particle
from codecay.model import equation
from codecay.model.equation import Equation, Identity
from codecay.sector import Rate, SigmaV, SquaredAmplitude, Width

X_TYPICAL = 20  # of scatterings on the plasma, for the scale of their couplings
_OUT_OF_REACH = 30  # a mass over the highest temperature
_DECONFINED = Operation("deconfined", ("T",))

Side = tuple[Particle, ...]


class Process(NamedTuple):
    equation: Equation
    rate: Rate
    diagrams: str = ""
    rules: tuple[str, ...] = ()
    classical: bool = False  # its products, since the plasma's statistics cancel on a resonance
    label: str = ""  # if the equation does not say all


@dataclass(frozen=True)
class Wanted:
    order: Sequence[str]  # of the species, with the tracked ones first
    scale: float  # m_ref
    hottest: float  # T_initial, if the user gave it
    written: Collection[Identity]  # whose place is taken
    held: Collection[str]  # at the plasma's temperature, so that elastic processes do nothing to them


def _leg(particle: Particle) -> equation.Particle:
    charge = 0 if particle.self_conjugate else -1 if particle.species.endswith("~") else 1
    return equation.Particle(species_of(particle), charge)


def _equation(incoming: Side, outgoing: Side) -> Equation:
    return Equation(tuple(map(_leg, incoming)), tuple(map(_leg, outgoing)))


def _thermal(incoming: Side, outgoing: Side) -> Formula:
    """Partons that the plasma must supply end at the QCD transition. Those only made become hadrons."""
    return _DECONFINED if any(map(is_parton, incoming)) and any(map(is_parton, outgoing)) else 1.0


def _listed(diagrams: Sequence[Diagram]) -> str:
    names = (f"{CHANNELS[d.channel]}: {d.exchanged.name}" if d.exchanged else "contact" for d in diagrams)
    return ", ".join(dict.fromkeys(names))


class Generator:
    """Raises ValueError."""

    def __init__(self, decays: Decays, roles: Roles, wanted: Wanted) -> None:
        self.decays, self.roles, self.wanted = decays, roles, wanted
        self.rules, self.strong = decays.rules, decays.strong
        self._rank = {
            one.name: (wanted.order.index(species_of(one)), one.species)
            for one in self.rules.particles.values()
            if species_of(one) in wanted.order
        }
        self._legs = [self.rules.particles[name] for name in sorted(self._rank, key=self._rank.__getitem__)]

    def processes(self) -> list[Process]:
        found = [process for parent in self._legs for process in self._decays(parent)]
        pairs = self._pairs()
        if len(pairs) > limits.PROCESSES:
            raise ValueError(
                f"these species have {len(pairs)} processes, over the limit of {limits.PROCESSES}. "
                "Name those that matter under `tracked`."
            )
        return found + [process for sides in pairs for process in self._scattering(*sides)]

    def _is_tracked(self, particle: Particle) -> bool:
        return species_of(particle) in self.roles.tracked

    def _bar(self, side: Side) -> Side:
        return tuple(self.rules.particles[one.antiparticle] for one in side)

    def _ranks(self, sides: Sequence[Side]) -> list[list[tuple[int, str]]]:
        return [sorted(self._rank[one.name] for one in side) for side in sides]

    def _decays(self, parent: Particle) -> Iterator[Process]:
        if parent.species.endswith("~") or species_of(parent) in self.roles.resonances:
            return
        own, seen = self._is_tracked(parent), set(self.wanted.written)
        if not (own or self.decays.into_two(parent) or self._meets_tracked(parent)):
            return
        for decay in self.decays.of(parent):
            if not (own or any(map(self._is_tracked, decay.products))):
                continue
            if absent := [one.name for one in decay.products if one.name not in self._rank]:
                raise ValueError(
                    f"{parent.name} decays to {absent[0]}. Add that to `tracked`, or make it heavier."
                )
            written = _equation((parent,), decay.products)
            if written.identity not in seen:
                seen.update(relative.identity for relative in written.family.values())
                rate = Width(decay.width, decay.shape, _thermal((parent,), decay.products))
                yield Process(written, rate, rules=decay.rules)

    def _meets_tracked(self, parent: Particle) -> bool:
        """Whether a particle of the bath is heavy enough to decay to a tracked one."""
        masses = self.rules.masses
        return any(masses[one.name] < masses[parent.name] for one in self._legs if self._is_tracked(one))

    def _pairs(self) -> list[tuple[Side, Side]]:
        """One of each process, its reverse and their conjugates, with legs in the order of the species."""
        found: dict[str, tuple[Side, Side]] = {}
        for first in self._legs:
            if not self._is_tracked(first) or first.species.endswith("~"):
                continue
            for names in self.rules.quartets(first.name):
                if (
                    not self._rank.keys() >= set(names)
                    or min(map(self._rank.__getitem__, names)) < self._rank[first.name]
                ):
                    continue
                rest = tuple(self.rules.particles[name] for name in names)
                for k in range(3):
                    a, b = (first, rest[k]), self._bar(rest[:k] + rest[k + 1 :])
                    sides = min(
                        (a, b),
                        (b, a),
                        (self._bar(a), self._bar(b)),
                        (self._bar(b), self._bar(a)),
                        key=self._ranks,
                    )
                    incoming, outgoing = (
                        tuple(sorted(side, key=lambda one: self._rank[one.name])) for side in sides
                    )
                    found[repr(self._ranks(sides))] = incoming, outgoing
        return sorted(found.values(), key=self._ranks)

    def _idle(self, written: Equation) -> bool:
        held = all(name in self.wanted.held or name not in self.roles.tracked for name in written.species)
        charges = [
            [leg for leg in side if leg.species in self.roles.tracked]
            for side in (written.incoming, written.outgoing)
        ]
        return held and charges[0] == charges[1] and written.species[:2] == written.species[2:]

    def _scattering(self, incoming: Side, outgoing: Side) -> Iterator[Process]:
        written, legs = _equation(incoming, outgoing), (*self._bar(incoming), *outgoing)
        if self._idle(written):
            return
        diagrams = self.rules.diagrams([leg.name for leg in legs])
        annihilation = not any(one.standard for one in incoming) and all(one.standard for one in outgoing)
        if annihilation and outgoing[0].standard == outgoing[1].standard == "top":
            yield from self._to_gluons(incoming, diagrams)
        if written.identity in self.wanted.written:
            return
        poles, thermal = self._poles(legs), _thermal(incoming, outgoing)
        Q = poles.threshold if thermal == 1.0 else 2 * math.pi * self.wanted.scale / X_TYPICAL
        point, factor = self.strong.point(legs, diagrams, Q), Factor()
        amplitude = squared(point, legs, 2, diagrams, poles.treat)
        if amplitude.numerator.is_zero():
            return
        if all(map(is_parton, outgoing)) and all(one.colour == 1 for one in incoming):
            sources = [one.exchanged for one in diagrams if one.exchanged and one.channel == 1]
            factor = self.strong.on_pair(outgoing, sources * (len(sources) == len(diagrams)), diagrams, Q)
        if annihilation and (widths := self._lines(outgoing)):
            span = off_shell.hand_over(
                sum(self.rules.masses[one.name] for one in outgoing), max(widths.values())
            )
            if sum(self.rules.masses[one.name] for one in incoming) < span[1]:
                factor = off_shell.on_shell(span)
                yield self._off_shell(incoming, outgoing, diagrams, widths, span)
        yield self._process(written, amplitude, poles, factor, diagrams, thermal)

    def _poles(self, legs: Side) -> Poles:
        return Poles(self.decays, self.roles.resonances, legs, self.wanted.scale / X_TYPICAL)

    def _process(
        self,
        written: Equation,
        amplitude: Squared,
        poles: Poles,
        factor: Factor,
        diagrams: Sequence[Diagram],
        thermal: Formula = 1.0,
    ) -> Process:
        size, shape = rational(poles.with_parents(amplitude), self.wanted.scale, poles.soften)
        shape = replace(shape, factor=factor.formula, kinks=factor.kinks)
        resonant = any(mass < _OUT_OF_REACH * self.wanted.hottest for mass in poles.peaks)
        classical = resonant and not any(leg.species in self.roles.tracked for leg in written.outgoing)
        rules = (*poles.rules, *factor.rules)
        return Process(
            written, SquaredAmplitude(size, shape.shape, thermal), _listed(diagrams), rules, classical
        )

    def _lines(self, outgoing: Side) -> dict[int, float]:
        """The widths of legs that may be off their shells. With a photon, that is a radiative correction."""
        if self.strong.tree_level or not all(
            self.rules.masses[one.name] and not one.spin % 1 for one in outgoing
        ):
            return {}
        widths = {
            2 + k: self.decays.total(one) for k, one in enumerate(outgoing) if one.standard in ("W", "Z")
        }
        return {leg: width for leg, width in widths.items() if width}

    def _off_shell(
        self,
        incoming: Side,
        outgoing: Side,
        diagrams: Sequence[Diagram],
        widths: dict[int, float],
        span: tuple[float, float],
    ) -> Process:
        legs = *self._bar(incoming), *outgoing
        poles = self._poles(legs)
        poles.threshold = sum(self.rules.masses[one.name] for one in incoming)
        amplitude = poles.with_holes(squared(self.rules.point, legs, 2, diagrams, poles.only_in_s, widths))
        counted = math.prod(self.rules.states(one.name) for one in incoming) * (
            1 + (outgoing[0] == outgoing[1])
        )
        rate = SigmaV(1 / counted, off_shell.sigma_v(amplitude, widths, span))
        starred = (one.species + "*" * (2 + k in widths) for k, one in enumerate(outgoing))
        label = " ".join([*(one.species for one in incoming), "<->", *starred])
        return Process(
            _equation(incoming, ()), rate, _listed(diagrams), (*poles.rules, "off its shell"), label=label
        )

    def _to_gluons(self, incoming: Side, diagrams: Sequence[Diagram]) -> Iterator[Process]:
        """From the diagrams for two top quarks."""
        loops = [
            d for d in diagrams if d.exchanged and d.channel == 1 and self.strong.like_the_higgs(d.exchanged)
        ]
        gluons = tuple(one for one in self._legs if one.standard == "gluon") * 2
        if not loops or self.rules.diagrams([leg.name for leg in (*self._bar(incoming), *gluons)]):
            return
        if (written := _equation(incoming, gluons)).identity not in self.wanted.written:
            poles = self._poles((*self._bar(incoming), *gluons))
            legs = *self._bar(incoming), *(replace(top, mass=None) for top in self.strong.top_pair())
            amplitude = squared(self.rules.point, legs, 2, loops, poles.treat)
            if not amplitude.numerator.is_zero():
                yield self._process(written, amplitude, poles, self.strong.to_gluons(), loops)
