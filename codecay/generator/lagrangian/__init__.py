"""From a Lagrangian in YAML to a Theory, with the Standard Model's vertices built in."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache

from codecay.config.document import Document, Key
from codecay.config.generated import LagrangianSection
from codecay.formulas.expression import NAME
from codecay.formulas.formula import Formula, replaced, variables
from codecay.formulas.units import declared_unit
from codecay.generator.lagrangian import implied
from codecay.generator.lagrangian.checks import Dimensions, check_term
from codecay.generator.lagrangian.expansion import Expansion, contracted
from codecay.generator.lagrangian.gauge import G_S, Gauge
from codecay.generator.lagrangian.operators import Summand, faults
from codecay.generator.lagrangian.rules import Legs, Rule, feynman_rules
from codecay.generator.lagrangian.species import read_fields, refuse_variables
from codecay.generator.lagrangian.syntax import GEV, read_line
from codecay.generator.lagrangian.terms import TERMS, refuse_many
from codecay.generator.vertices import IMAGINARY, PI, Particle, Theory, Vertex, VertexTerm

_KEY: Key = ("model", "lagrangian")
_UNITS = {"alpha_em": 0, "sin2_theta_W": 0, "g_s": 0, "G_F": -2}  # any other constant is an energy


def compile_lagrangian(section: LagrangianSection, document: Document) -> Theory:
    """Any name that is no field is an input, be it a parameter or a definition. Raises InputError."""
    new, masses = read_fields(section, document)
    if section.standard_model:
        _refuse_borrowed(section, document, masses)
    document.raise_problems()
    particles = new | (implied.standard_particles() if section.standard_model else {})
    summands = _summands(section, document, particles, _dimensions(section, masses.values()))
    document.raise_problems()
    for line, text, other in faults(summands, particles):
        document.report((*_KEY, line), text.replace("{}", str(document.place((*_KEY, other or 0)))))
    document.raise_problems()

    parts: list[tuple[str, Mapping[Legs, list[Rule]]]] = []
    for line in range(len(section.lagrangian)):
        terms = [term for summand in summands if summand.line == line for term in summand.terms]
        parts.append((str(document.place((*_KEY, line))), feynman_rules(terms)))
    if section.standard_model:
        for name in section.species:
            place = str(document.place(("model", "species", name)))
            parts.append((place, feynman_rules(implied.kinetic_terms(new[name], particles))))
        parts.append(("the Standard Model", _standard_rules()))
    return replace(
        _theory(particles, masses, parts, section.standard_model), notes=_real_fields(section, new)
    )


def _named(section: LagrangianSection, document: Document) -> set[str]:
    """The parameters and definitions that the user has written down."""
    given = document.data.get("parameters")
    return {*section.parameters, *section.define, *(given if isinstance(given, dict) else ())}


def _refuse_borrowed(section: LagrangianSection, document: Document, masses: dict[str, Formula]) -> None:
    """A name of the user's own that is also an input of the Standard Model would change both."""
    taken = _named(section, document) & implied.DEFAULTS.keys()
    for name in section.species:
        if (mass := masses.get(f"m({name})")) in taken:
            text = f"{mass} is a constant of the Standard Model, which its value would change. Rename yours."
            document.report(("model", "species", name, "mass"), text)
    for n, line in enumerate(section.lagrangian):
        if G_S in taken and not section.tree_level and G_S in re.findall(NAME, line):
            document.report((*_KEY, n), f"{G_S} is the strong coupling, which runs. Rename yours.")


def _real_fields(section: LagrangianSection, fields: dict[str, Particle]) -> tuple[str, ...]:
    conjugated = re.findall(rf"({NAME}) *~", " ".join(section.lagrangian))
    return tuple(
        f"The Lagrangian has {name}~, but {name} is its own antiparticle, so the two are one field. "
        "If it is complex, give it `self_conjugate: false`."
        for name, entry in section.species.items()
        if name in conjugated
        and fields[name].self_conjugate
        and "self_conjugate" not in entry.model_fields_set
    )


@cache
def _standard_rules() -> dict[Legs, list[Rule]]:
    return feynman_rules(implied.standard_terms(implied.standard_particles()))


def _summands(
    section: LagrangianSection, document: Document, particles: dict[str, Particle], dimensions: Dimensions
) -> list[Summand]:
    parameters = _named(section, document)
    summands: list[Summand] = []
    for n, text in enumerate(section.lagrangian):
        with document.checking(*_KEY, n):
            line = read_line(text, particles, parameters)
            refuse_variables(line.formula)
            written = Expansion(line, Gauge(particles)).summands()
            for term in (term for terms in written for term in terms):
                check_term(term)
                dimensions.check(term)
            for terms in written:
                summands.append(Summand(n, list(map(contracted, terms))))
                if line.conjugated:
                    conjugates = [term.conjugate(particles) for term in summands[-1].terms]
                    summands.append(Summand(n, conjugates, len(summands) - 1))
            refuse_many(sum(len(summand.terms) for summand in summands))
        if sum(len(summand.terms) for summand in summands) > TERMS:
            break
    return summands


def _dimensions(section: LagrangianSection, masses: Collection[Formula]) -> Dimensions:
    declared = {}
    for name, declaration in section.parameters.items():
        with suppress(ValueError):  # reported with the parameters
            declared[name] = declared_unit(declaration.unit or "").power
    constants = {name: _UNITS.get(name, 1) for name in implied.DEFAULTS if section.standard_model}
    return Dimensions(declared, [mass for mass in masses if isinstance(mass, str)], constants)


def _theory(
    particles: dict[str, Particle],
    masses: dict[str, Formula],
    parts: list[tuple[str, Mapping[Legs, list[Rule]]]],
    standard: bool,
) -> Theory:
    couplings: dict[Formula, str] = defaultdict(lambda: f"coupling {len(couplings) + 1}")
    vertices = []
    for place, rules in parts:
        for legs, some in rules.items():
            # A quark's mass in one of its own couplings is its Yukawa coupling, which runs.
            names: dict[str, Formula] = {GEV: 1.0}
            names |= {
                leg.mass: implied.RUNNING_MASSES[leg.mass]
                for leg in legs
                if leg.mass in implied.RUNNING_MASSES
            }
            terms = tuple(
                VertexTerm(c, s, couplings[replaced(k.without(GEV).formula(), names)]) for c, s, k in some
            )
            vertices.append(Vertex(tuple(leg.name for leg in legs), terms, place))
    derived = masses | {name: formula for formula, name in couplings.items()}
    derived |= implied.DERIVED if standard else {}
    needed = frozenset().union(
        *map(variables, derived.values()), filter(None, (p.mass for p in particles.values()))
    )
    defaults = implied.DEFAULTS if standard else {}
    external = {name: defaults.get(name) for name in sorted(needed - derived.keys() - {IMAGINARY, PI})}
    return Theory(particles, tuple(vertices), external, derived, implied.RUNNING_RULES if standard else {})
