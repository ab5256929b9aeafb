"""Which new particles are followed, and how a state on its mass shell is counted: once."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

import numpy as np

from codecay.cosmology.dof import saikawa_shirai
from codecay.generator.decays import Decay, Decays
from codecay.generator.vertices import Particle

# A width over the energy that a decay releases. The second is for freeze-in, where a decay has its parent's
# statistics and a resonance has not.
_NARROW = 1e-3, 1e-2
_FEEBLE = 1e-3  # a branching ratio that leaves a parent in equilibrium
_PROMPT = 1e-6  # a width over a mass: faster than any process among relics at freeze-out
_SLIGHT = 0.05  # of the plasma's entropy
_FAR_HEAVIER = 10  # than every relic: one that decays promptly has gone long before they freeze out
_NEVER_MADE = 100  # a mass over the highest temperature
_HEAVIER = 0.7  # of a mediator's mass: a lighter relic freezes out long after it last made pairs of it


@dataclass(frozen=True)
class Roles:
    """By the names of species. A resonance has a width in propagators, and no decays among the processes."""

    tracked: list[str]
    bath: list[str]  # of the new ones
    resonances: frozenset[str]


def species_of(particle: Particle) -> str:
    return particle.species.removesuffix("~")


def assign(
    decays: Decays,
    new: Iterable[Particle],
    in_bath: Collection[str],
    fixed: Collection[str],
    absent: Collection[str],
    hottest: float,
) -> Roles:
    """Of the `new` particles, the user has put some `in_bath`, and has `fixed` others as tracked.

    Of those, some start `absent`.
    """
    masses = decays.rules.masses
    named = {species_of(one): one for one in new}
    tracked, bath, resonances = [name for name in named if name not in in_bath], list(in_bath), set[str]()

    def dark(parent: Particle) -> list[Decay]:
        return [one for one in decays.into_two(parent) if any(species_of(p) in tracked for p in one.products)]

    def broad(parent: Particle) -> bool:
        releases = (masses[parent.name] - sum(masses[p.name] for p in one.products) for one in dark(parent))
        freezes_in = all(any(species_of(p) in absent for p in one.products) for one in dark(parent))
        return decays.total(parent, False) > _NARROW[freezes_in] * min(releases, default=float("inf"))

    def slight(one: Particle) -> bool:
        """Beside the plasma's entropy as it goes, which has none of a particle in the bath."""
        states = decays.rules.states(one.name) * (2 - one.self_conjugate)
        return bool(states < _SLIGHT * saikawa_shirai(np.array([masses[one.name] / 3]))[1][0])

    def needed(name: str) -> bool:
        """As a leg: by a decay of another, or by the annihilation of a heavy relic."""
        for other in (named[one] for one in tracked if one != name):
            own = decays.of(other)
            if any(name in map(species_of, decay.products) for decay in own):
                return True
            if not own and masses[other.name] > _HEAVIER * masses[named[name].name]:
                return True
        return False

    made = max([_NEVER_MADE * hottest, *(masses[named[name].name] for name in tracked if name in fixed)])
    tracked = [name for name in tracked if masses[named[name].name] <= made] or tracked
    lasting = (masses[named[name].name] for name in tracked if not decays.into_two(named[name]))
    relic = max(lasting, default=0.0)
    for name in sorted(set(tracked) - set(fixed), key=lambda name: -masses[named[name].name]):
        one, own = named[name], decays.into_two(named[name])
        visible = sum(decay.width for decay in own if decay.standard)
        hidden = sum(decay.width for decay in own if not decay.standard)
        paired = any(decay.products[0].antiparticle == decay.products[-1].name for decay in dark(one))
        if len(tracked) == 1:
            break
        gone = not fixed and visible + hidden > _PROMPT * masses[one.name] > _PROMPT * _FAR_HEAVIER * relic
        if (gone or ((visible or paired) and broad(one))) and not needed(name):
            tracked.remove(name)
        elif visible > _PROMPT * masses[one.name] and hidden < _FEEBLE * visible and slight(one):
            tracked.remove(name)
            bath.append(name)
    for one in decays.rules.particles.values():
        name = species_of(one)
        if name in tracked:
            continue
        if not (one.standard or name in bath):
            resonances.add(name)
        elif own := dark(one):
            visible = sum(decay.width for decay in decays.into_two(one) if decay.standard)
            disturbed = name not in in_bath and sum(decay.width for decay in own) > _FEEBLE * visible
            if visible and (broad(one) or disturbed):
                resonances.add(name)
    return Roles(tracked, bath, frozenset(resonances))
