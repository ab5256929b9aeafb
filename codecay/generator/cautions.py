"""Warnings about generated processes."""

import math
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from codecay.amplitude.rational import Rational
from codecay.amplitude.rational_tables import Angles
from codecay.generator.decays import Decays
from codecay.generator.inputs import in_use, particles
from codecay.generator.processes import X_TYPICAL, Process
from codecay.generator.roles import Roles
from codecay.generator.strong import PERTURBATIVE
from codecay.generator.symmetries import stable_species
from codecay.generator.ufo.parameters import listed
from codecay.standard_model.constants import FERMIONS

_FAR = np.array([1e2, 1e3])  # energies over the heaviest mass, between which an amplitude must not grow
_HEAVY = 0.2  # of m_ref: a fermion's mass that changes a rate by percents


def cautions(
    decays: Decays, roles: Roles, processes: Sequence[Process], given: Collection[str], m_ref: float
) -> list[str]:
    return [
        *_without_decay(decays, roles),
        *_light(decays, processes, m_ref),
        *_mixing(decays, roles),
        *_overruled(decays, given),
        *_too_large(decays, processes, m_ref),
    ]


def _without_decay(decays: Decays, roles: Roles) -> Iterator[str]:
    rules = decays.rules
    lasting = [
        one
        for name, one in particles(rules.theory).items()
        if name in roles.tracked and not decays.total(one)
    ]
    stable = stable_species(rules.point)
    if names := [one.name for one in lasting if one.name not in stable and rules.masses[one.name]]:
        yield (
            f"No symmetry keeps {listed(names)} stable, but no tree gives a decay into two or three. "
            "It is taken to be stable. If it decays through a loop, or into four, write that as a process."
        )
    if names := [one.name for one in lasting if one.charge or one.colour != 1]:
        yield f"The relic {listed(names)} has a charge or a colour. Check the order of the masses."


def _light(decays: Decays, processes: Sequence[Process], m_ref: float) -> Iterator[str]:
    rules, legs = decays.rules, {name for process in processes for name in process.equation.species}
    if any("free quarks" in process.rules for process in processes) and m_ref < PERTURBATIVE:
        yield (
            f"Below {PERTURBATIVE:g} GeV light quarks and gluons are a poor guide to hadrons. "
            "If these channels matter, write them as processes."
        )
    known = particles(rules.theory)
    massless = [
        n
        for n, one in FERMIONS.items()
        if n in legs and not rules.masses[known[n].name] and one.mass > _HEAVY * m_ref
    ]
    if massless:
        yield f"The model gives {listed(massless)} no mass, which matters at {m_ref:g} GeV. Give it one."


def _mixing(decays: Decays, roles: Roles) -> Iterator[str]:
    rules, known = decays.rules, particles(decays.rules.theory)
    for one in (known[name] for name in roles.tracked):
        pairs = {tuple(rules.particles[leg].standard for leg in pair) for pair in rules.pairs[one.name]}
        if one.spin == 1 and ("e", "e") in pairs and rules.masses[one.name] < 2 * FERMIONS["e"].mass:
            yield (
                f"{one.name} is light enough to mix with the plasma's photons, on resonance as their thermal "
                "mass passes its own. That is left out, and can be most of a freeze-in. Write it as a `rate`."
            )


def _overruled(decays: Decays, given: Collection[str]) -> Iterator[str]:
    theory = decays.rules.theory
    if idle := sorted(set(given) - in_use(theory)):
        yield f"No mass or coupling depends on {listed(idle)}."
    running = {parameter for parameter, _ in theory.running.values()}
    if (names := sorted(running.intersection(given))) and not decays.strong.tree_level:
        yield f"{listed(names)} is not used, since that coupling runs. `tree_level: true` keeps it."


def _too_large(decays: Decays, processes: Sequence[Process], m_ref: float) -> Iterator[str]:
    """At right angles, since a forward peak rightly has many partial waves."""
    known, masses = particles(decays.rules.theory), decays.rules.masses
    strong, growing = [], []
    for process in processes:
        if not (amplitude := Rational.of(process.rate.shape)):
            continue
        legs = [known[name.removesuffix("_classical")] for name in process.equation.species]
        poles = (math.sqrt(abs(one.offset) * amplitude.unit) for one in amplitude.propagators)
        heaviest = max(*amplitude.masses, *poles, m_ref)
        excess = np.r_[1.5 * max(*amplitude.masses, m_ref) / X_TYPICAL, _FAR * heaviest]
        slow, fast, faster = process.rate.scale * Angles(amplitude).sideways(excess)
        if slow > (16 * math.pi) ** 2 * math.prod(decays.rules.states(one.name) for one in legs):
            strong += [] if amplitude.peaks() else [process.label or str(process.equation)]
        if faster > 30 * fast and any(one.spin == 1 and masses[one.name] for one in legs):
            growing.append(process.label or str(process.equation))
    if strong:
        yield f"{listed(strong[:4])} passes the unitarity limit at freeze-out. Check the couplings."
    if growing:
        yield (
            f"The amplitude of {listed(growing[:4])} grows with the energy. That is right for an "
            "effective operator, or a vector without its Higgs field. Otherwise the masses and mixings "
            "do not fit the couplings: check them."
        )
