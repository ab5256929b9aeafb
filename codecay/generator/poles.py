"""The rules for a process's propagators: widths, mass shells that decays stand for, and screening."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import lru_cache

from codecay.generator.decays import Decays
from codecay.generator.roles import species_of
from codecay.generator.rounding import rounded
from codecay.generator.squaring import Pole, Squared, Treatment, exact
from codecay.generator.traces import S
from codecay.generator.vertices import Particle
from codecay.standard_model import qcd
from codecay.standard_model.constants import ALPHA_EM, FERMIONS

_HOLE = 0.2  # of what a decay releases, in squared masses
_NEAR = 30  # widths below a threshold, at which a pole still needs its own
_NARROWEST = 1e-10  # a width over a mass
_BESIDE = 1, 0, 3, 2  # by leg, the other one on its side
EXCESS_OVER_T = 2.5  # exp(psi(3)): the logarithmic mean of a massless partner's energy


@lru_cache(maxsize=64)
def thermal_mass_squared(boson: bool, coloured: bool, T: float) -> float:
    """Over T^2: Debye's for a boson, the asymptotic one for a fermion. By QCD, or else by QED."""
    light = [one for one in FERMIONS.values() if one.mass < max(3 * T, 1e-3)]
    if coloured:
        strength = 4 * math.pi * float(qcd.alpha_s(2 * math.pi * T))
        return strength * (1 + sum(one.colours == 3 for one in light) / 6 if boson else 1 / 3)
    charges = sum(one.colours * one.charge**2 for one in light if one.mass < 3 * T) or 1.0
    return 4 * math.pi * ALPHA_EM * (charges / 3 if boson else 1 / 4)


class Poles:
    """Of one process, whose first two legs come in. `T` is typical of it, and sets the plasma's couplings."""

    def __init__(
        self, decays: Decays, resonances: Collection[str], legs: Sequence[Particle], T: float
    ) -> None:
        self._decays, self._resonances, self._legs, self._T = decays, resonances, legs, T
        self._masses = masses = [decays.rules.masses[leg.name] for leg in legs]
        self.threshold = max(sum(masses[:2]), sum(masses[2:]))
        self._screening: dict[tuple[int, float], float] = {}
        self._holes: dict[float, float] = {}  # by the mass of a pole in s
        self._parents: set[int] = set()  # the legs whose decay products absorb the leg beside them
        self.peaks: list[float] = []  # the masses of the resonances that it reaches
        self.rules: dict[str, None] = {}

    def treat(self, particle: Particle, channel: int) -> Treatment:
        mass = self._decays.rules.masses[particle.name]
        if channel == 1:
            return self._in_s(particle, mass)
        for vertex in (0, channel), (1, 5 - channel):
            for quantum, line in vertex, vertex[::-1]:
                parent, absorbs = _BESIDE[quantum], species_of(self._legs[line]) == species_of(particle)
                if absorbs and self._masses[parent] > self._masses[line] + self._masses[_BESIDE[line]]:
                    self._parents.add(parent)
        a, b, c, d = self._masses if channel == 2 else (*self._masses[:2], *self._masses[:1:-1])
        for (first, rest), (second, other) in ((a, c), (d, b)), ((c, a), (b, d)):
            if first > rest + mass and second > other + mass:  # two decays, which the pole stands for
                self.rules[f"no {particle.name} on its shell"] = None
                released = max(first**2 - (rest + mass) ** 2, second**2 - (other + mass) ** 2)
                return Treatment(hole=_HOLE * released)
        if not mass or particle.standard in FERMIONS:
            self.rules["screened"] = None
            squared = thermal_mass_squared(particle.spin % 1 == 0, particle.colour != 1, self._T)
            key = channel, mass
            self._screening[key] = max(squared / EXCESS_OVER_T**2, self._screening.get(key, 0.0))
        return Treatment()

    def only_in_s(self, particle: Particle, channel: int) -> Treatment:
        """And with no hole, until `with_holes`."""
        if channel > 1:
            return Treatment()
        found = self.treat(particle, channel)
        self._holes[self._decays.rules.masses[particle.name]] = found.hole
        return found._replace(hole=0.0)

    def with_holes(self, amplitude: Squared) -> Squared:
        holes = (self._holes.get(rounded(pole.mass), 0.0) * (pole.channel == 1) for pole in amplitude.poles)
        poles = (pole._replace(hole=exact(hole)) for pole, hole in zip(amplitude.poles, holes, strict=True))
        return replace(amplitude, poles=tuple(poles))

    def _in_s(self, particle: Particle, mass: float) -> Treatment:
        if not mass or species_of(particle) in map(species_of, self._legs):
            return Treatment()
        width = self._decays.total(particle, False)
        if mass < self.threshold - _NEAR * width:
            return Treatment()
        if mass > self.threshold and species_of(particle) not in self._resonances:
            self.rules[f"no {particle.name} on its shell"] = None
            return Treatment(hole=max(_HOLE * (mass**2 - self.threshold**2), mass * width))
        if mass > self.threshold:
            if width < _NARROWEST * mass:
                raise ValueError(
                    f"{particle.name} is too narrow for a resonance, with a width of {width:.3g} GeV. "
                    "Add it to `tracked`, so that its decays are followed."
                )
            self.rules[f"{particle.name} resonance"] = None
            self.peaks.append(mass)
        # A fixed width would spoil the cancellations among longitudinal vectors at high energies.
        fading = any(leg.spin == 1 and m for leg, m in zip(self._legs, self._masses, strict=True))
        return Treatment(width, fading, running=True)

    def with_parents(self, amplitude: Squared) -> Squared:
        """The same, over the propagator of a parent that lacks one for `soften`, as a neutral one does."""
        for mass in (amplitude.masses[leg] for leg in sorted(self._parents)):
            if (pole := Pole(1, mass)) not in amplitude.poles:
                numerator = amplitude.numerator * (S - mass**2) ** 2
                amplitude = replace(amplitude, numerator=numerator, poles=(*amplitude.poles, pole))
        return amplitude

    def soften(self, pole: Pole) -> tuple[float, float]:
        """A quantum much softer than what a decay releases is part of that decay, and no further process."""
        mass = rounded(pole.mass)
        if pole.channel > 1:
            return 0.0, self._screening.get((pole.channel, mass), 0.0)
        for side, other in (self._masses[:2], self._masses[2:]), (self._masses[2:], self._masses[:2]):
            if mass in side and mass > sum(other) and not (pole.width or pole.hole):
                self.rules["no soft quanta"] = None
                return mass**2 - sum(other) ** 2, 0.0
        return 0.0, 0.0
