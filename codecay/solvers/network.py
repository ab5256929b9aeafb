"""A problem laid out for the kernels: tracked species first, and every process in one form."""

from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from codecay.cosmology.constants import M_PLANCK
from codecay.errors import InputError
from codecay.kernels.physics import CrossSection, Universe
from codecay.model.sector import Drag, Sector, SigmaV, Width
from codecay.solvers.problem import Problem
from codecay.tables.amplitudes import tables

NO_LEG = -1


@dataclass(frozen=True, eq=False)
class Channel:
    """Legs 0 and 1 go in, and legs 2 and 3 come out.

    A decay has no leg 1 and no table, and its strength is its width. Unnamed plasma particles have no legs.
    """

    label: str
    legs: tuple[int, ...]
    masses: tuple[float, ...]
    strength: float
    table: CrossSection | None

    @property
    def elastic(self) -> bool:
        return self.legs[:2] == self.legs[2:]


@dataclass(frozen=True)
class Direction:
    """A channel as written, or backward. `index` is the channel's place in its network."""

    channel: Channel
    index: int
    backward: bool

    @property
    def reverse(self) -> "Direction":
        return Direction(self.channel, self.index, not self.backward)

    @cached_property
    def legs(self) -> tuple[int, ...]:
        return (self.channel.legs * 2)[2 * self.backward :][:4]

    @cached_property
    def masses(self) -> tuple[float, ...]:
        return (self.channel.masses * 2)[2 * self.backward :][:4]

    @cached_property
    def incoming(self) -> tuple[int, ...]:
        """Unnamed plasma particles are one NO_LEG."""
        return self.legs[: 1 if self.legs[1] == NO_LEG else 2]

    @property
    def outgoing(self) -> tuple[int, ...]:
        return self.legs[2:]

    @property
    def barrier(self) -> float:
        """The kinetic energy that the incoming particles must bring."""
        return max(sum(self.masses[2:]) - sum(self.masses[:2]), 0.0)

    @property
    def resonant(self) -> bool:
        return self.channel.table is not None and self.channel.table.sharp

    @property
    def selective(self) -> bool:
        """Whether a threshold or a resonance picks out the particles that react."""
        return self.legs[0] != NO_LEG and (self.barrier > 0 or self.resonant)


def _refuse_unsupported(sector: Sector) -> None:
    refused = [one.name for one in sector.species if one.split or one.statistics != "classical"]
    refused += [
        reaction.label
        for reaction in sector.reactions
        if len(reaction.products) == 3 or isinstance(reaction.rate, Drag) or reaction.rate.thermal != 1.0
    ]
    if refused:
        raise InputError(
            f"{', '.join(refused)}: the solver does not take quantum statistics, an asymmetry, "
            "three particles on a side, a drag, or T in a rate."
        )


class Network:
    def __init__(self, problem: Problem) -> None:
        sector, cosmology = problem.sector, problem.cosmology
        _refuse_unsupported(sector)
        order = sorted(range(len(sector.species)), key=lambda i: sector.species[i].bath)
        self.species = [sector.species[i] for i in order]
        self.tracked = sector.tracked
        self.count = len(self.tracked)
        self.masses = np.array([species.mass for species in self.tracked])
        self.plasma = cosmology.plasma
        self._begin(problem)
        self.channels: list[Channel] = []
        found = tables(sector, cosmology.T_initial, problem.store)
        for process, table in zip(sector.reactions, found, strict=True):
            legs, strength = process.legs, process.weight * process.rate.scale
            if isinstance(process.rate, SigmaV):
                strength *= sector.species[legs[0]].g * sector.species[legs[1]].g
            elif isinstance(process.rate, Width):
                legs = (legs[0], NO_LEG, *process.products)
            masses = [0.0 if leg == NO_LEG else sector.species[leg].mass for leg in legs]
            indices = [leg if leg == NO_LEG else order.index(leg) for leg in legs]
            self.channels.append(
                Channel(
                    process.label,
                    (*indices, NO_LEG, NO_LEG)[:4],
                    (*masses, 0.0, 0.0)[:4],
                    strength,
                    None if table is None else CrossSection(table),
                )
            )

    def _begin(self, problem: Problem) -> None:
        plasma, cosmology = self.plasma, problem.cosmology
        self.problem, self.s_initial = problem, float(plasma.entropy(cosmology.T_initial))
        self.universe = Universe(
            plasma.ln_s, plasma.ln_T, plasma.ln_rho, self.s_initial, M_PLANCK, cosmology.backreaction
        )

    def beginning_at(self, T_initial: float) -> "Network":
        """With the same tables, which reach far above the problem's own temperature."""
        other = copy(self)
        other._begin(replace(self.problem, cosmology=replace(self.problem.cosmology, T_initial=T_initial)))
        return other

    @cached_property
    def legs(self) -> NDArray[np.int_]:
        """By channel, its four legs."""
        return np.array([channel.legs for channel in self.channels], dtype=int).reshape(-1, 4)

    @cached_property
    def consumed(self) -> NDArray[np.int_]:
        """By channel and tracked species, the net number that one forward event takes."""
        return [1, 1, -1, -1] @ (self.legs[:, :, None] == np.arange(self.count))

    @cached_property
    def directions(self) -> list[Direction]:
        return [
            Direction(channel, index, backward)
            for index, channel in enumerate(self.channels)
            for backward in (False, True)[: 1 if channel.elastic else 2]
        ]

    def is_tracked(self, leg: int) -> bool:
        return 0 <= leg < self.count

    def ln_s(self, x: float) -> float:
        """The plasma's entropy density at this x, relative to the initial one: the stepper's clock."""
        return float(np.log(self.plasma.entropy(self.problem.sector.m_ref / x) / self.s_initial))
