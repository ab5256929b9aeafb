"""A problem laid out for the solvers: tracked species first, and each reaction as a channel of its kind."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from codecay import sector as model
from codecay.amplitude.lookup import Amplitude
from codecay.amplitude.tables import highest_temperature, tables
from codecay.collisions.annihilation import Annihilation
from codecay.collisions.averages import MomentTerm
from codecay.collisions.channel import Channel
from codecay.collisions.decay import Decay
from codecay.collisions.drag import Drag
from codecay.collisions.relaxation import Relaxation
from codecay.collisions.scattering import Scattering
from codecay.collisions.three_body import ThreeBodyDecay
from codecay.collisions.three_two import ThreeToTwo
from codecay.cosmology.reheating import background
from codecay.numerics.quadrature import Array, Indices
from codecay.solvers import charges, factors
from codecay.solvers.baths import Baths
from codecay.solvers.medium.nodes import roughly
from codecay.solvers.pairings import Pairings
from codecay.solvers.problem import Problem

# By the kind of rate and the number of products.
KINDS: dict[tuple[type[model.Rate], int], type[Channel]] = {
    (model.SquaredAmplitude, 2): Scattering,
    (model.SquaredAmplitude, 3): ThreeToTwo,
    (model.SigmaV, 0): Annihilation,
    (model.Width, 0): Decay,
    (model.Width, 2): Decay,
    (model.Width, 3): ThreeBodyDecay,
    (model.Drag, 1): Drag,
    (model.Relaxation, 0): Relaxation,
}


class Network:
    """Arrays are by channel, then by tracked species."""

    def __init__(self, problem: Problem, whole: "Network | None" = None) -> None:
        sector, cosmology = roughly(problem), problem.cosmology
        order = sorted(range(len(sector.species)), key=lambda i: sector.species[i].bath)
        self.problem, self.plasma, self._whole = problem, cosmology.plasma, whole
        self.species = [sector.species[i] for i in order]
        self.tracked, self.count = sector.tracked, len(sector.tracked)
        self.masses = np.array([species.mass for species in self.tracked])
        self.held = np.array([species.kinetic_equilibrium for species in self.tracked])
        self.antiparticles = {
            order.index(one.antiparticle_of): i
            for i, one in enumerate(self.tracked)
            if one.antiparticle_of is not None
        }
        plasma, self.s_initial = self.plasma, float(self.plasma.entropy(cosmology.T_initial))
        self.varying = np.array([reaction.rate.varying for reaction in sector.reactions], dtype=bool)
        self.touching = np.array([sector.touches_plasma(one) for one in sector.reactions], dtype=bool)
        thermal, paces = factors.of_reactions(problem, sector.reactions)
        timed = [
            *paces,
            *[(plasma.ln_T, f) for f in [cosmology.ln_hubble_factor] if f is not None],
        ]
        self.background = background(cosmology, factors.longest_steps(timed, plasma.ln_T) if timed else None)
        self.channels: list[Channel] = []
        for reaction, table in zip(
            sector.reactions, tables(sector, cosmology.T_initial, problem.store), strict=True
        ):
            reactants, products = (
                tuple(map(order.index, side)) for side in (reaction.reactants, reaction.products)
            )
            self.channels.append(
                KINDS[type(reaction.rate), len(products)](
                    replace(reaction, reactants=reactants, products=products),
                    self.species,
                    None if table is None else Amplitude(table),
                    thermal.get(len(self.channels), ()),
                )
            )
        self._moments: dict[int, list[MomentTerm]] = {}

    def posed(self, problem: Problem) -> "Network":
        """For the same reactions among species that are held otherwise. It shares their thermal averages."""
        other = Network(problem)
        other._moments = self._moments
        return other

    @cached_property
    def whole(self) -> "Network":
        """With every reaction that the sector had before its `reduction`."""
        if not self.problem.whole:
            return self
        return self._whole or Network(replace(self.problem, sector=self.problem.whole, whole=None))

    def moments(self, order: int) -> list[MomentTerm]:
        if order not in self._moments:
            self._moments[order] = [channel.moments(order) for channel in self.channels]
        return self._moments[order]

    def _count(self, sides: list[tuple[int, ...]]) -> NDArray[np.int_]:
        return np.array([[side.count(i) for i in range(self.count)] for side in sides], dtype=int).reshape(
            -1, self.count
        )

    @cached_property
    def member(self) -> NDArray[np.bool_]:
        return self._count([channel.legs for channel in self.channels]) > 0

    @cached_property
    def taken(self) -> NDArray[np.int_]:
        return self._count([channel.reactants for channel in self.channels])

    @cached_property
    def consumed(self) -> NDArray[np.int_]:
        """The net number that one forward event takes."""
        return self.taken - self._count([channel.products for channel in self.channels])

    @cached_property
    def reaching(self) -> NDArray[np.bool_]:
        """Whether the channel takes the species however fast it is, as a resonant one does not."""
        broad = [[one for one in channel.directions if not one.resonant] for channel in self.channels]
        return self._count([sum((one.incoming for one in ways), ()) for ways in broad]) > 0

    @cached_property
    def pairs(self) -> Pairings:
        return Pairings.of(self.channels, self.count)

    @cached_property
    def products(self) -> Indices:
        """Of each tracked leg that comes out: its channel, direction, place, species, and three that go in.

        Those are repeated if there are fewer, and the plasma is `count`.
        """
        found = [
            (c, one.backward, len(channel.reactants) * (not one.backward) + k, leg, *(makers * 3)[:3])
            for c, channel in enumerate(self.channels)
            for one in channel.directions
            for makers in [[min(leg, self.count) for leg in one.incoming] or [self.count]]
            for k, leg in enumerate(one.outgoing)
            if leg < self.count
        ]
        return np.array(found, dtype=np.intp).reshape(-1, 7).T

    @cached_property
    def converts(self) -> NDArray[np.bool_]:
        """Whether two particles turn into two others, with a tracked one on either side."""
        pairs = np.array([isinstance(channel, Scattering) for channel in self.channels], dtype=bool)
        return np.asarray(pairs & ~self.elastic & np.all(self.incoming.any(axis=2), axis=1))

    @cached_property
    def triples(self) -> NDArray[np.bool_]:
        return np.array([isinstance(channel, ThreeToTwo) for channel in self.channels], dtype=bool)

    @cached_property
    def drags(self) -> NDArray[np.bool_]:
        return np.array([isinstance(channel, Drag) for channel in self.channels], dtype=bool)

    @cached_property
    def incoming(self) -> NDArray[np.bool_]:
        """By channel, direction and species: whether it goes in."""
        sides = [side for channel in self.channels for side in (channel.reactants, channel.products)]
        return (self._count(sides) > 0).reshape(-1, 2, self.count)

    @cached_property
    def heating(self) -> Array:
        """The mass that one event gives to the plasma, or takes from it."""
        return np.abs(self.consumed @ self.masses) * self.touching * self.background.backreaction

    @cached_property
    def crosses(self) -> NDArray[np.bool_]:
        """Whether it carries heat between the photons and the neutrinos."""
        return np.asarray(self.baths.crossing.any(axis=1) & self.problem.cosmology.neutrinos_apart)

    @cached_property
    def parents(self) -> NDArray[np.int_]:
        """1 for the species that decays."""
        return self._count([channel.reactants * channel.decays for channel in self.channels])

    @cached_property
    def elastic(self) -> NDArray[np.bool_]:
        return np.array([channel.elastic for channel in self.channels], dtype=bool)

    @cached_property
    def partners(self) -> NDArray[np.int_]:
        """The first two reactants, with `count` for the plasma in any form."""
        pairs = [(*channel.reactants, self.count)[:2] for channel in self.channels]
        return np.minimum(np.array(pairs, dtype=int).reshape(-1, 2), self.count)

    @cached_property
    def apart(self) -> list[int]:
        """Several species of which no two share a reaction, or none."""
        linked, chosen = self.member.T @ self.member, list[int]()
        for i in np.argsort(linked.sum(axis=1), kind="stable").tolist():
            if not (self.held[i] or linked[i, chosen].any()):
                chosen.append(i)
        return chosen * (len(chosen) > 1)

    @cached_property
    def charges(self) -> Array:
        """By row, a difference of numbers that every reaction conserves."""
        return charges.differences(self.consumed, self.antiparticles)

    @cached_property
    def sharing(self) -> bool:
        """Whether an asymmetry can pass from one species to another."""
        return len(self.antiparticles) > max(len(self.charges), 1)

    @cached_property
    def conjugates(self) -> list[int]:
        """By species: its antiparticle if that is followed apart, or else itself."""
        both = self.antiparticles | {anti: one for one, anti in self.antiparticles.items()}
        return [both.get(i, i) for i in range(self.count)]

    @property
    def hottest(self) -> float:
        """Above any temperature that a species can have."""
        T, own = self.problem.cosmology.T_initial, [one.initial for one in self.tracked]
        shaped = 1e3 * T * any(isinstance(state, model.Distribution) for state in own)
        return 10 * max(highest_temperature(self.problem.sector, T), shaped)

    @cached_property
    def alike(self) -> list[list[int]]:
        """Groups of channels that differ only in their legs in the bath, and in their rates.

        There are none where species share an asymmetry, which needs conjugates to have the very same rates.
        """
        groups: dict[object, list[int]] = {}
        for c, channel in enumerate(self.channels):
            legs = [
                (one.statistics, one.neutrinos) if one.bath else leg
                for leg in channel.legs
                for one in [self.species[leg]]
            ]
            if not (self.varying[c] or self.sharing):
                groups.setdefault((type(channel), channel.elastic, channel.neutrinos, *legs), []).append(c)
        return [group for group in groups.values() if len(group) > 2]

    @cached_property
    def baths(self) -> Baths:
        return Baths.of(self.species, self.channels, self.problem.sector.among_neutrinos)

    def is_tracked(self, leg: int) -> bool:
        return leg < self.count

    def ln_s(self, x: float) -> float:
        """The plasma's entropy density at this x, relative to the initial one: the stepper's clock."""
        return float(np.log(self.plasma.entropy(self.problem.sector.m_ref / x) / self.s_initial))

    @cached_property
    def ln_s_end(self) -> float:
        """Where the run ends: at `x_end`, or today."""
        x_end, today = self.problem.x_end, self.problem.cosmology.entropy_today
        return float(np.log(today / self.s_initial)) if x_end is None else self.ln_s(x_end)
