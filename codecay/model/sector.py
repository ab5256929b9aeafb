"""A secluded sector as the solvers see it: numbers in GeV, with all counting already done.

There is no asymmetry, so a particle and its antiparticle are one species with one distribution f.
Densities n count both. Processes refer to species by their index in `Sector.species`.
"""

from dataclasses import dataclass
from typing import Literal

from codecay.model.formula import Formula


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
    name: str
    mass: float
    states: int = 1
    self_conjugate: bool = True
    bath: bool = False
    kinetic_equilibrium: bool = False
    initial: Literal["equilibrium", "absent"] | ThermalState | Distribution = "equilibrium"

    @property
    def g(self) -> int:
        """States of the particle and its antiparticle together."""
        return self.states * (1 if self.self_conjugate else 2)


@dataclass(frozen=True)
class Amplitude:
    """`scale * shape`. The shape has no free parameter and no overall coupling, so it keys the tables.

    A constant amplitude has the shape 1.0. The scale is not negative.
    """

    scale: float
    shape: Formula = 1.0


@dataclass(frozen=True)
class Scattering:
    """1 2 <-> 3 4, with `M2` in s, t = (p1 - p3)^2 and u.

    Events 1 2 -> 3 4 per volume and time are `weight` times the integral of
    dPi_1 .. dPi_4 (2 pi)^4 delta^4 M2 f1 f2, and likewise 3 4 -> 1 2. The weight holds the symmetry factors
    and the charge-conjugate copies. An elastic process has legs (a, b, a, b), in this order, and is its own
    reverse: the one integral counts all its events.
    """

    label: str
    legs: tuple[int, int, int, int]
    M2: Amplitude
    weight: float

    @property
    def elastic(self) -> bool:
        return self.legs[:2] == self.legs[2:]


@dataclass(frozen=True)
class Annihilation:
    """1 2 <-> unnamed plasma particles, with `sigma_v` in s and v_lab, in GeV^-2.

    Events per volume and time are `weight` <sigma v> n1 n2.
    """

    label: str
    legs: tuple[int, int]
    sigma_v: Amplitude
    weight: float


@dataclass(frozen=True)
class Decay:
    """parent <-> two named products, or <-> unnamed plasma particles if there are none.

    `width` includes the conjugate channel: events per volume and time are width <m/E> n_parent.
    """

    label: str
    parent: int
    products: tuple[int, int] | tuple[()]
    width: float


Process = Scattering | Annihilation | Decay


@dataclass(frozen=True)
class Sector:
    species: tuple[Species, ...]
    processes: tuple[Process, ...]
    m_ref: float

    @property
    def tracked(self) -> tuple[Species, ...]:
        return tuple(species for species in self.species if not species.bath)
