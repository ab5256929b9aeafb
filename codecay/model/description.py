"""A model as it was understood, in words, so that a miscount is seen before it is published."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction

from codecay.config.generated import GeneratedSection
from codecay.cosmology.constants import HBAR_C_CM, HBAR_SECONDS
from codecay.formulas.formula import evaluate
from codecay.formulas.units import CM3_PER_S
from codecay.model import medium
from codecay.model.cross_sections import Collision, shape_at, strength
from codecay.model.model import Model
from codecay.model.processes import ProcessRule
from codecay.sector import Distribution, Reaction, Sector, Species, ThermalState, Width

_VELOCITIES = 1e-3, 0.1, 0.5
_XS = 1, 20, 1000  # at which rates are shown that depend on T, or have no velocity


def describe(model: Model, sector: Sector, T_initial: float) -> Iterator[str]:
    temperatures = [min(sector.m_ref / x, T_initial) for x in _XS]
    yield f"Species (x = {sector.m_ref:g} GeV / T), from T = {T_initial:g} GeV"
    for species in sector.species:
        yield f"  {species.name}: {', '.join(_traits(species, temperatures))}"
    if model.curves:
        yield "\nTables"
        yield from (f"  {name}: {curve.reading}" for name, curve in model.curves.items())
    if model.processes:
        yield "\nProcesses"
    present = {species.name for species in sector.species}
    for rule in (rule for rule in model.processes if present >= set(rule.equation.species)):
        yield from _process(rule, rule.reactions(sector.reactions), present)
        yield from (f"      {line}" for line in _values(rule, sector, temperatures))
    decays = [reaction for reaction in sector.reactions if isinstance(reaction.rate, Width)]
    if decays:
        yield "\nTotal widths"
    for parent in dict.fromkeys(decay.legs[0] for decay in decays):
        species, own = sector.species[parent], [decay for decay in decays if decay.legs[0] == parent]
        yield f"  {species.name}: {_width(own)}" + _lifetime(own) * (not species.bath)
    if not isinstance(model.section, GeneratedSection) and (absent := list(_absent_crossings(model))):
        yield "\nCrossed processes that are absent (list those that matter)"
        yield from absent


def _traits(species: Species, temperatures: list[float]) -> Iterator[str]:
    yield f"{species.mass:g} GeV"
    if species.thermal_mass:
        masses = (medium.species_at(species, T).mass for T in temperatures)
        yield f"but {_row(masses)} GeV at T = {_row(temperatures)} GeV"
    yield f"{species.states} state{'s' * (species.states > 1)}"
    if not species.split:
        yield "self-conjugate" if species.self_conjugate else f"and as many of {species.name}~"
    if species.asymmetry:
        yield f"asymmetry {species.asymmetry:g}"
    if species.statistics != "classical":
        yield f"{species.statistics.title()} statistics"
    initial = species.initial
    if species.bath:
        yield "in the bath" + " of neutrinos" * species.neutrinos
    elif isinstance(initial, ThermalState):
        yield f"starts with Y = {initial.Y:g} at T = {initial.T:g} GeV"
    elif isinstance(initial, Distribution):
        yield "starts from the given f"
    else:
        yield "starts absent" if initial == "absent" else "starts in equilibrium"
    if species.kinetic_equilibrium:
        yield (
            "held at the neutrinos' temperature" if species.neutrinos else "held at the plasma's temperature"
        )


def _width(decays: list[Reaction]) -> str:
    fixed = sum(decay.weight * decay.rate.scale for decay in decays if decay.rate.thermal == 1.0)
    varying = any(decay.rate.thermal != 1.0 for decay in decays)
    return " and ".join([f"{fixed:g} GeV"] * bool(fixed) + ["a part that depends on T"] * varying)


def _lifetime(decays: list[Reaction]) -> str:
    if any(decay.rate.thermal != 1.0 for decay in decays):
        return ""
    return f", a lifetime of {HBAR_SECONDS / sum(decay.weight * decay.rate.scale for decay in decays):.3g} s"


def _process(rule: ProcessRule, reactions: list[Reaction], names: set[str]) -> Iterator[str]:
    equation, copy = rule.equation, rule.copies[0]
    text = " ".join(rule.text.split())
    yield f"  {rule.label}    {rule.kind} = {text}" + "    (zero, so left out)" * (not reactions)
    for relation, relative in list(equation.family.items())[1:]:
        yield f"      added {relation}: {relative.text('->')}"
    if not reactions:
        return
    weight = Fraction(copy.weight).limit_denominator()
    if rule.kind == "width":
        decays = [decay for decay in reactions if decay.reactants == reactions[0].reactants]
        channels = " with its conjugate channel" * (equation.copies()[0].weight > 1)
        yield f"      width{channels}: {_width(decays)}"
    elif equation.rate == "sigma_v":
        first, second = copy.reactants
        counts = "" if any(name.endswith("~") for name in names) else ", where n counts antiparticles too"
        yield f"      events: {weight} <sigma v> n_{first} n_{second}{counts}"
    elif equation.rate == "M2":
        ways = "in all (elastic)" if reactions[0].elastic else "each way"
        yield f"      counting: 1/(S_in S_out) = {Fraction(1, equation.symmetry)} each, {weight} {ways}"


def _row(values: Iterable[float]) -> str:
    return ", ".join(f"{value:.4g}" for value in values)


def _values(rule: ProcessRule, sector: Sector, temperatures: list[float]) -> Iterator[str]:
    """The rate in numbers, so that a wrong unit is seen."""
    terms = [reaction for reaction in sector.reactions if reaction.label == rule.label]
    thermal = any(term.rate.thermal != 1.0 or medium.varies(sector, term) for term in terms)
    T = temperatures[1]
    when = f" and T = {T:.4g} GeV" * thermal
    if collision := Collision.of(rule, sector, T):
        if all(species.mass for species in collision.pair):
            sigmas = collision.sigma(list(map(collision.kinetic, _VELOCITIES)), T)
            sigma_v = [sigma * v for sigma, v in zip(sigmas, _VELOCITIES, strict=True)]
            factor = ", with its Sommerfeld factor," * bool(rule.potential)
            yield f"sigma v of {collision.label}{factor} at v = {_row(_VELOCITIES)}{when}:"
            yield f"  {_row(value / CM3_PER_S.size for value in sigma_v)} cm3/s = {_row(sigma_v)} GeV^-2"
        else:
            energies = [sector.m_ref / x for x in reversed(_XS)]
            sigmas = collision.sigma(energies, T)
            yield f"sigma of {collision.label} at {_row(energies)} GeV above threshold{when}:"
            yield f"  {_row(sigma * HBAR_C_CM**2 for sigma in sigmas)} cm2 = {_row(sigmas)} GeV^-2"
    elif terms and rule.equation.rate == "M2":
        energies = [sector.m_ref / x for x in reversed(_XS)]
        frozen = medium.sector_at(replace(sector, reactions=tuple(terms)), T)
        shapes = [shape_at(frozen, term, energies, None) for term in frozen.reactions]
        strengths = [strength(term.rate, T) for term in terms]
        M2 = [sum(map(math.prod, zip(strengths, at, strict=True))) for at in zip(*shapes, strict=True)]
        yield f"M2 at {_row(energies)} GeV above threshold{when}: {_row(M2)} GeV^-2"
    elif terms and rule.kind == "rate":
        rate, temperatures = terms[0].rate, list(dict.fromkeys(temperatures))
        rates = [rate.scale * evaluate(rate.shape, {"p": 3 * T, "T": T}) for T in temperatures]
        yield f"rate at p = 3 T and T = {_row(temperatures)} GeV: {_row(rates)} GeV"
    elif terms and (thermal or rule.equation.rate == "drag"):
        temperatures = list(dict.fromkeys(temperatures))
        rates = [sum(strength(term.rate, T) for term in terms) for T in temperatures]
        yield f"{rule.equation.rate} at T = {_row(temperatures)} GeV: {_row(rates)} GeV"


def _absent_crossings(model: Model) -> Iterator[str]:
    seen = {relative.identity for rule in model.processes for relative in rule.equation.family.values()}
    for rule in model.processes:
        for crossed in (
            rule.equation.crossings()
            if len(rule.equation.incoming) == len(rule.equation.outgoing) == 2
            else ()
        ):
            if crossed.identity not in seen:
                seen.update(relative.identity for relative in crossed.family.values())
                yield f"  {crossed}    from {rule.label}"
