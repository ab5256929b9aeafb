"""A secluded sector as the solvers see it: numbers in GeV, with all counting already done.

Without an asymmetry, a particle and its antiparticle are one species with one distribution f, and densities n
count both. With one, each tracked pair is two species. Reactions name species by index in `Sector.species`.
"""

from dataclasses import dataclass, field
from typing import Literal

from codecay.cosmology.constants import T_MUONS
from codecay.formulas.formula import Formula, variables

Statistics = Literal["classical", "bose", "fermi"]


@dataclass(frozen=True)
class ThermalState:
    """A Maxwell-Boltzmann distribution of yield Y and temperature T."""

    Y: float
    T: float


@dataclass(frozen=True)
class Distribution:
    """The occupation of one state, in the variables p and T (the plasma's)."""

    f: Formula


@dataclass(frozen=True)
class Species:
    """A `split` species is a particle alone or an antiparticle alone, each with half of an initial Y.

    `asymmetry` is n - n_anti over all the entropy at T_initial, stated on the particle. It is not yet part
    of `initial`.
    """

    name: str
    mass: float
    states: int = 1
    self_conjugate: bool = True
    bath: bool = False
    kinetic_equilibrium: bool = False
    initial: Literal["equilibrium", "absent"] | ThermalState | Distribution = "equilibrium"
    statistics: Statistics = "classical"
    label: str | None = None
    asymmetry: float = 0.0
    antiparticle_of: int | None = None
    split: bool = False
    neutrinos: bool = False  # in the bath or in kinetic equilibrium, but at the neutrinos' temperature
    exact_mass: Formula | None = field(default=None, compare=False)  # its arithmetic, not yet rounded
    thermal_mass: Formula | None = None  # in T, of a bath species. `mass` is then its limit at T = 0

    @property
    def g(self) -> int:
        """The states that its density counts."""
        return self.states * (1 if self.self_conjugate or self.split else 2)


@dataclass(frozen=True)
class Rate:
    """`scale * shape(kinematics) * thermal(T)`, with no factor negative.

    The shape has no free parameter and no overall coupling, so it keys the tables. A constant one is 1.0.
    It has T only where that is no overall factor. Its constants are not worked out, so that
    `rounding.precisely` can still see what cancels.
    """

    scale: float
    shape: Formula = 1.0
    thermal: Formula = 1.0

    @property
    def varying(self) -> bool:
        """Whether it depends on T, so that it may come in a burst."""
        return self.thermal != 1.0 or "T" in variables(self.shape)


@dataclass(frozen=True)
class SquaredAmplitude(Rate):
    """M2 of 1 2 <-> 3 4, in s, t = (p1 - p3)^2, u and v_lab of 1 2; or of 1 2 <-> 3 4 5, in s.

    Events 1 2 -> 3 4 per volume and time are the reaction's weight times the integral of
    dPi_1 .. dPi_4 (2 pi)^4 delta^4 M2 f1 f2, and likewise 3 4 -> 1 2. An elastic reaction is its own reverse:
    the one integral counts all its events.
    """


@dataclass(frozen=True)
class SigmaV(Rate):
    """Of 1 2 <-> unnamed plasma particles, in s and v_lab, in GeV^-2. Events are weight <sigma v> n1 n2."""


@dataclass(frozen=True)
class Width(Rate):
    """Of a decay to 0, 2 or 3 products. Events are weight * scale * thermal(T) <m/E> n_parent.

    For three products, the shape is the Dalitz density in s12, s13 and s23, not normalised.
    """


@dataclass(frozen=True)
class Drag(Rate):
    """The rate, in GeV, at which a slow particle loses momentum to the plasma."""


@dataclass(frozen=True)
class Relaxation(Rate):
    """Of df/dt = rate (f_eq - f) for one species, in GeV. All its dependence on p and T is in the shape."""


@dataclass(frozen=True)
class Reaction:
    """Runs both ways. Empty products stand for unnamed plasma particles.

    The weight holds the symmetry factors and the charge-conjugate copies. A rate that is a sum of terms with
    different factors in T is one reaction for each term, all with one label.
    """

    label: str
    reactants: tuple[int, ...]
    products: tuple[int, ...]
    rate: Rate
    weight: float
    neutrinos: bool = False  # the unnamed particles are those, and not photons and electrons

    @property
    def legs(self) -> tuple[int, ...]:
        return self.reactants + self.products

    @property
    def unnamed(self) -> bool:
        """Whether particles of the plasma that are no species take part."""
        return not self.products or len(self.legs) == 2

    @property
    def elastic(self) -> bool:
        """The products of an elastic reaction stand in the order of its reactants."""
        return self.reactants == self.products


@dataclass(frozen=True)
class Sector:
    species: tuple[Species, ...]
    reactions: tuple[Reaction, ...]
    m_ref: float

    @property
    def tracked(self) -> tuple[Species, ...]:
        return tuple(species for species in self.species if not species.bath)

    @property
    def among_neutrinos(self) -> bool:
        """Whether they are all of the plasma that it meets, once they have a temperature of their own."""
        contacts = {one.neutrinos for one in self.tracked if one.kinetic_equilibrium}
        for reaction in self.reactions:
            named = [self.species[leg] for leg in reaction.legs if self.species[leg].bath]
            if reaction.unnamed:
                contacts.add(reaction.neutrinos)
            elif all(one.mass < T_MUONS for one in named):
                contacts.update(one.neutrinos for one in named)
        return contacts == {True}

    def touches_plasma(self, reaction: Reaction) -> bool:
        """Whether it has unnamed particles, or a leg in the bath or at its temperature."""
        legs = [self.species[leg] for leg in reaction.legs]
        return reaction.unnamed or any(one.bath or one.kinetic_equilibrium for one in legs)
