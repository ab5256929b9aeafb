"""A model whose species and processes are generated anew for each value of its parameters."""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from codecay.config.document import Document, Key
from codecay.config.generated import GeneratedSection, LagrangianSection, UfoSection
from codecay.config.schema import Config
from codecay.config.source import Source
from codecay.errors import InputError
from codecay.formulas.expression import NAME
from codecay.formulas.formula import Formula, variables
from codecay.generator import cautions, inputs
from codecay.generator.consistency import check_hermitian, check_values
from codecay.generator.decays import Decays, Written
from codecay.generator.diagrams import Rules
from codecay.generator.processes import Generator, Process, Wanted
from codecay.generator.roles import Roles, assign, species_of
from codecay.generator.stored import theory_text
from codecay.generator.strong import Strong
from codecay.generator.vertices import Particle
from codecay.model.model import Model
from codecay.model.parameters import Values
from codecay.model.species import with_antiparticles
from codecay.sector import Reaction, Sector, Species

_START: Key = ("cosmology", "T_initial")
_ABOVE_FREEZE_OUT = 1e6  # GeV: unitarity allows no thermal relic so heavy. Folders decouple a field by 1e9
_OF_THE_TRACKED = {"bath", "initial", "asymmetry", "kinetic_equilibrium"}


@dataclass(frozen=True)
class Generation:
    """All that is found at one point. `species` are those of the sector, without separate antiparticles."""

    decays: Decays
    roles: Roles
    processes: list[Process]
    species: dict[str, Species]
    m_ref: float


class GeneratedModel(Model):
    """Its `section` has every particle of the theory, and its `processes` are the written ones."""

    def __init__(self, document: Document, config: Config, section: GeneratedSection, source: Source) -> None:
        self.theory = theory = inputs.read(document, section, source)
        self.tree_level, self._own = section.tree_level, inputs.entries(document, section, theory)
        self._key: Key = ("model", "ufo" if isinstance(section, UfoSection) else "lagrangian")
        self._particles = inputs.particles(theory)
        self._method = config.solver.method
        self._tracked: list[str] | None = None
        if isinstance(section, UfoSection) and section.tracked is not None:
            with document.checking("model", "tracked"):
                self._tracked = self._named(section.tracked)
        super().__init__(document, config, inputs.ordinary(section, theory, self._own), source.table)
        document.problems.pop(("model", "species"), None)  # amplitudes need none that is tracked
        given = {*config.parameters, *section.parameters, *([config.tune.parameter] if config.tune else [])}
        if isinstance(section, LagrangianSection):
            self._inputs = self._of_lagrangian(section, given | section.define.keys())
        else:
            inputs.refuse_derived(document, theory, given)
            self.parameters.offered = set(self.section.parameters) & theory.external.keys()
            used = self.parameters.offered & given
            self._inputs = {n: self.parameters.use((*self._key, n), n, None) for n in sorted(used)}
        self._last: tuple[Values, Generation] | None = None

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_last": None}

    def _named(self, names: Collection[str]) -> list[str]:
        particles = [inputs.find(self.theory, name) for name in names]
        if standard := [one.name for one in particles if one.standard]:
            raise ValueError(f"{standard[0]} belongs to the plasma. Track only new particles.")
        return list(dict.fromkeys(map(species_of, particles)))

    def _of_lagrangian(self, section: LagrangianSection, given: Collection[str]) -> dict[str, Formula]:
        lines = {name: n for n, line in enumerate(section.lagrangian) for name in re.findall(NAME, line)}
        places = {name: (*self._key, n) for name, n in lines.items()}
        for species, entry in section.species.items():
            places |= dict.fromkeys(re.findall(NAME, entry.mass or ""), ("model", "species", species, "mass"))
        return {
            name: self.parameters.use((*places.get(name, self._key), name), name, None)
            for name, default in self.theory.external.items()
            if default is None or name in given
        }

    @cached_property
    def files(self) -> dict[str, str]:
        return {"ufo": theory_text(self.theory)} if self._key[-1] == "ufo" else {}

    def decays(self, values: Values, tree_level: bool) -> Decays:
        """Raises InputError, also for the problems that were noted before."""
        parameters = self.parameters
        numbers = {
            name: parameters.value((*self._key, name), one, values) for name, one in self._inputs.items()
        }
        written: Written = {}
        for rule in self.processes:
            if rule.kind == "width" and "T" not in variables(rule.formula):
                parent, *products = rule.equation.species
                width = parameters.value(rule.key, rule.formula, values, "non-negative") or 0.0
                copies = sum(copy.weight for copy in rule.equation.copies())
                own = written.setdefault(parent, {})
                own[tuple(sorted(products))] = own.get(tuple(sorted(products)), 0.0) + copies * width
        for one in self.species:
            parameters.value(("model", "species", one.name, "mass"), one.mass, values, "non-negative")
        parameters.document.raise_problems()
        given = {name: value for name, value in numbers.items() if value is not None}
        check_values(point := self.theory.at(given))
        widths = {
            one.name: abs(float(point[one.width].real))
            for one in self.theory.particles.values()
            if one.width in given
        }
        return Decays(Strong(Rules(point), given, tree_level), widths, written)

    def generation(self, values: Values) -> Generation:
        """Raises InputError."""
        if not (self._last and self._last[0] == values):
            decays = self.decays(values, self.tree_level)
            check_hermitian(decays.rules.point)
            with self.parameters.document.checking(*self._key):
                self._last = dict(values), self._generated(decays, values)
            self.parameters.document.raise_problems()
        assert self._last
        return self._last[1]

    def _roles(self, decays: Decays, hottest: float) -> Roles:
        new = {name: one for name, one in self._particles.items() if not one.standard}
        in_bath = [name for name, entry in self._own.items() if entry.bath]
        fixed = {name for name, entry in self._own.items() if entry.model_fields_set & _OF_THE_TRACKED}
        fixed |= {name for rule in self.processes for name in rule.equation.species} | set(
            self._tracked or ()
        )
        coupled = {name for legs in decays.rules.vertices for name in legs}
        if self._key[-1] == "lagrangian":
            chosen = [name for name in self._own if name in fixed or new[name].name in coupled]
        elif self._tracked is None:
            chosen = [name for name, one in new.items() if name in fixed or one.name in coupled]
        else:
            chosen = [*self._tracked, *sorted(fixed & new.keys() - set(self._tracked))]
        if self._key[-1] == "ufo" and self._tracked is None:
            masses = decays.rules.masses
            chosen.sort(key=lambda name: (bool(decays.into_two(new[name])), masses[new[name].name]))
        if math.isinf(hottest) and not any(
            "initial" in entry.model_fields_set for entry in self._own.values()
        ):
            lightest = min((decays.rules.masses[new[name].name] for name in chosen), default=0.0)
            hottest = max(_ABOVE_FREEZE_OUT, 100 * lightest)
        absent = [name for name, entry in self._own.items() if entry.initial == "absent"]
        roles = assign(
            decays, [new[name] for name in chosen], [n for n in in_bath if n in new], fixed, absent, hottest
        )
        if not roles.tracked:
            raise ValueError("no new particle couples to anything outside the bath. Check the couplings.")
        return roles

    def _generated(self, decays: Decays, values: Values) -> Generation:
        parameters, rules = self.parameters, decays.rules
        start = _START in parameters.uses and parameters.value(_START, parameters.uses[_START], values)
        roles = self._roles(decays, hottest := start or math.inf)
        exact, by_name = parameters.exact(values), {rule.name: rule for rule in self.species}
        species: dict[str, Species] = {}
        for name in *roles.tracked, *roles.bath, *(n for n, one in self._particles.items() if one.standard):
            particle: Particle = self._particles[name]
            rule = replace(by_name[name], mass=rules.masses[particle.name])
            if built := rule.build(parameters, values, exact):
                species[name] = replace(
                    built, states=rules.states(particle.name), bath=name not in roles.tracked
                )
        m_ref = next((one.mass for one in species.values() if one.mass and not one.bath), None)
        if self._m_ref is not None:
            m_ref = parameters.value(("model", "m_ref"), self._m_ref, values, "positive")
        elif not m_ref:
            text = "the tracked species are massless, so x = m_ref / T needs a scale. Give one."
            parameters.document.report(("model", "m_ref"), text)
        parameters.document.raise_problems()
        assert m_ref
        held = [name for name in roles.tracked if species[name].kinetic_equilibrium]
        written = {one.identity for rule in self.processes for one in rule.equation.family.values()}
        wanted = Wanted(list(species), m_ref, hottest, written, held)
        processes = []
        if self._method == "standard" and all(isinstance(one.initial, str) for one in species.values()):
            processes = Generator(decays, roles, replace(wanted, held=roles.tracked)).processes()
        if not any(species[name].bath for one in processes for name in one.equation.species):
            processes = Generator(decays, roles, wanted).processes()
        for index, process in enumerate(processes):
            if process.classical:
                processes[index] = _with_classical_products(process, species)
        equations = [*(one.equation for one in processes), *(rule.equation for rule in self.processes)]
        present = {*roles.tracked, *(name for one in equations for name in one.species)}
        return Generation(decays, roles, processes, {n: s for n, s in species.items() if n in present}, m_ref)

    def sector(self, values: Values) -> Sector:
        """Raises InputError."""
        self.conditions.check(values)
        found, exact = self.generation(values), self.parameters.exact(values)
        split = [name for name in self._split if name in found.roles.tracked]
        species = with_antiparticles(list(found.species.values()), split)
        names = [one.name for one in species]
        reactions = []
        for rule in self.processes:
            legs = [found.species[name] for name in rule.equation.species]
            reactions += rule.build(self.parameters, values, exact, legs, names)
        for process in found.processes:
            for copy in process.equation.copies(split):
                reactants, products = (
                    tuple(map(names.index, side)) for side in (copy.reactants, copy.products)
                )
                reactions.append(
                    Reaction(process.label or copy.label, reactants, products, process.rate, copy.weight)
                )
        return Sector(species, tuple(reactions), found.m_ref)

    def warnings(self, values: Values, accuracy: float) -> list[str]:
        found = self.generation(values)
        own = cautions.cautions(found.decays, found.roles, found.processes, self._inputs, found.m_ref)
        return [*super().warnings(values, accuracy), *self.theory.notes, *own]


def _with_classical_products(process: Process, species: dict[str, Species]) -> Process:
    """Adds a classical twin of each to `species`."""
    outgoing = []
    for leg in process.equation.outgoing:
        if species[leg.species].statistics != "classical":
            twin = replace(species[leg.species], name=f"{leg.species}_classical", statistics="classical")
            if species.setdefault(twin.name, twin) != twin:
                raise InputError(
                    f"The name {twin.name} is needed for a twin of {leg.species}. Choose another."
                )
            leg = leg._replace(species=twin.name)
        outgoing.append(leg)
    equation = replace(process.equation, outgoing=tuple(outgoing))
    return process._replace(equation=equation, label=process.label or str(process.equation))
