"""A model as it was understood, in words, so that a miscount is seen before it is published."""

from collections.abc import Iterator
from fractions import Fraction

from codecay.model.model import Model
from codecay.model.processes import ProcessRule
from codecay.model.sector import Distribution, Reaction, Sector, Species, ThermalState, Width


def describe(model: Model, sector: Sector, T_initial: float) -> Iterator[str]:
    yield f"Species (x = {sector.m_ref:g} GeV / T), from T = {T_initial:g} GeV"
    for species in sector.species:
        yield f"  {species.name}: {', '.join(_traits(species))}"
    if model.curves:
        yield "\nTables"
        yield from (f"  {name}: {curve.reading}" for name, curve in model.curves.items())
    yield "\nProcesses"
    for rule in model.processes:
        yield from _process(rule, rule.reactions(sector.reactions))
    decays = [reaction for reaction in sector.reactions if isinstance(reaction.rate, Width)]
    if decays:
        yield "\nTotal widths"
    for parent in dict.fromkeys(decay.legs[0] for decay in decays):
        yield f"  {sector.species[parent].name}: {_width([one for one in decays if one.legs[0] == parent])}"
    if absent := list(_absent_crossings(model)):
        yield "\nCrossed processes that are absent (list those that matter)"
        yield from absent


def _traits(species: Species) -> Iterator[str]:
    yield f"{species.mass:g} GeV"
    yield f"{species.states} state{'s' * (species.states > 1)}"
    if not species.split:
        yield "self-conjugate" if species.self_conjugate else f"and as many of {species.name}~"
    if species.asymmetry:
        yield f"asymmetry {species.asymmetry:g}"
    if species.statistics != "classical":
        yield f"{species.statistics.title()} statistics"
    initial = species.initial
    if species.bath:
        yield "in the bath"
    elif isinstance(initial, ThermalState):
        yield f"starts with Y = {initial.Y:g} at T = {initial.T:g} GeV"
    elif isinstance(initial, Distribution):
        yield "starts from the given f"
    else:
        yield "starts absent" if initial == "absent" else "starts in equilibrium"
    if species.kinetic_equilibrium:
        yield "held at the plasma's temperature"


def _width(decays: list[Reaction]) -> str:
    fixed = sum(decay.weight * decay.rate.scale for decay in decays if decay.rate.thermal == 1.0)
    varying = any(decay.rate.thermal != 1.0 for decay in decays)
    return " and ".join([f"{fixed:g} GeV"] * bool(fixed) + ["a part that depends on T"] * varying)


def _process(rule: ProcessRule, reactions: list[Reaction]) -> Iterator[str]:
    equation, copy = rule.equation, rule.copies[0]
    yield f"  {rule.label}    {equation.rate} = {rule.text}" + "    (zero, so left out)" * (not reactions)
    for relation, relative in list(equation.family().items())[1:]:
        yield f"      added {relation}: {relative.text('->')}"
    if not reactions:
        return
    weight = Fraction(copy.weight).limit_denominator()
    if equation.rate == "width":
        decays = [decay for decay in reactions if decay.reactants == reactions[0].reactants]
        channels = " with its conjugate channel" * (equation.copies()[0].weight > 1)
        yield f"      width{channels}: {_width(decays)}"
    elif equation.rate == "sigma_v":
        first, second = copy.reactants
        counts = (
            "" if any(name.endswith("~") for name in rule.names) else ", where n counts antiparticles too"
        )
        yield f"      events: {weight} <sigma v> n_{first} n_{second}{counts}"
    elif equation.rate == "M2":
        ways = "in all (elastic)" if reactions[0].elastic else "each way"
        yield f"      counting: 1/(S_in S_out) = {Fraction(1, equation.symmetry)} each, {weight} {ways}"


def _absent_crossings(model: Model) -> Iterator[str]:
    seen = {relative.identity for rule in model.processes for relative in rule.equation.family().values()}
    for rule in model.processes:
        for crossed in (
            rule.equation.crossings()
            if len(rule.equation.incoming) == len(rule.equation.outgoing) == 2
            else ()
        ):
            if crossed.identity not in seen:
                seen.update(relative.identity for relative in crossed.family().values())
                yield f"  {crossed}    from {rule.label}"
