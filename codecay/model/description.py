"""A model as it was understood, in words, so that a miscount is seen before it is published."""

from collections.abc import Iterator
from fractions import Fraction

from codecay.model.model import Model
from codecay.model.processes import ProcessRule
from codecay.model.sector import Annihilation, Decay, Distribution, Process, Sector, Species, ThermalState


def describe(model: Model, sector: Sector, T_initial: float) -> Iterator[str]:
    yield f"Species (x = {sector.m_ref:g} GeV / T), from T = {T_initial:g} GeV"
    for species in sector.species:
        yield f"  {species.name}: {', '.join(_traits(species))}"
    yield "\nProcesses"
    active = {process.label: process for process in sector.processes}
    for rule in model.processes:
        yield from _process(rule, active.get(rule.label))
    decays = [process for process in sector.processes if isinstance(process, Decay)]
    if decays:
        yield "\nTotal widths"
    for parent in dict.fromkeys(decay.parent for decay in decays):
        total = sum(decay.width for decay in decays if decay.parent == parent)
        yield f"  {sector.species[parent].name}: {total:g} GeV"
    if absent := list(_absent_crossings(model)):
        yield "\nCrossed processes that are absent (list those that matter)"
        yield from absent


def _traits(species: Species) -> Iterator[str]:
    yield f"{species.mass:g} GeV"
    yield f"{species.states} state{'s' * (species.states > 1)}"
    yield "self-conjugate" if species.self_conjugate else f"and as many of {species.name}~"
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


def _process(rule: ProcessRule, process: Process | None) -> Iterator[str]:
    yield f"  {rule.label}    {rule.key[-1]} = {rule.text}" + ("" if process else "    (zero, so left out)")
    for relation, reaction in list(rule.reaction.family().items())[1:]:
        yield f"      added {relation}: {reaction.text('->')}"
    weight = Fraction(rule.weight)
    if isinstance(process, Decay):
        channels = " with its conjugate channel" * (weight > 1)
        yield f"      width{channels}: {process.width:g} GeV"
    elif isinstance(process, Annihilation):
        first, second = rule.reaction.species
        yield f"      events: {weight} <sigma v> n_{first} n_{second}, where n counts antiparticles too"
    elif process:
        ways = "in all (elastic)" if process.elastic else "each way"
        yield f"      counting: 1/(S_in S_out) = {Fraction(1, rule.reaction.symmetry)} each, {weight} {ways}"


def _absent_crossings(model: Model) -> Iterator[str]:
    seen = {relative.identity for rule in model.processes for relative in rule.reaction.family().values()}
    for rule in model.processes:
        for crossed in rule.reaction.crossings() if len(rule.legs) == 4 else ():
            if crossed.identity not in seen:
                seen.update(relative.identity for relative in crossed.family().values())
                yield f"  {crossed}    from {rule.label}"
