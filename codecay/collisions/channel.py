"""A reaction as the solvers take it. Each kind of collision term is a subclass, in a module of its own."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from codecay.amplitude import rational_tables
from codecay.amplitude.lookup import Amplitude
from codecay.amplitude.rational import Rational
from codecay.collisions.averages import Average, MomentTerm
from codecay.collisions.factor import Factor
from codecay.collisions.kinematics import Side, invariant
from codecay.collisions.layout import Layout
from codecay.collisions.term import Term
from codecay.numerics import settings
from codecay.numerics.quadrature import Array, composite
from codecay.sector import Reaction, Species

_LN_ENERGIES = np.log([1e-50, 1e-22, 1e21])  # GeV: below any cold relic's, any radiation's, and above all


def _panels(edges: Array, order: int) -> tuple[Array, Array, Array]:
    """Between these edges in ln(energy): by panel and point, energies and their d ln; and the edges'."""
    u, du = (one.reshape(-1, order) for one in composite(edges, order))
    return np.exp(u), du, np.exp(edges)


@cache
def _even_panels(lowest: float, order: int) -> tuple[Array, Array, Array]:
    return _panels(np.arange(lowest, _LN_ENERGIES[2], settings.AVERAGE_PANEL), order)


class Channel(ABC):
    """Legs are indices into `species`. `thermal` is (ln T, the logarithm of the rate's factor in T)."""

    def __init__(
        self,
        reaction: Reaction,
        species: list[Species],
        amplitude: Amplitude | None = None,
        thermal: tuple[Array, Array] | tuple[()] = (),
    ) -> None:
        self.reaction, self.species, self.amplitude, self.thermal = reaction, species, amplitude, thermal
        self.label, self.elastic, self.legs = reaction.label, reaction.elastic, reaction.legs
        self.reactants, self.products = reaction.reactants, reaction.products
        self.neutrinos = set(self.contacts) == {True}  # whether theirs is the temperature that it sees
        ln_T, logs = thermal or ((), ())
        self.factor = Factor(reaction.weight * reaction.rate.scale * self.states, ln_T, logs, self.neutrinos)

    @cached_property
    def angular(self) -> Amplitude | None:
        """The amplitude with its rule in angle, which only phase space needs."""
        generated, means = Rational.of(self.reaction.rate.shape), self.amplitude
        if not (generated and means) or generated.isotropic:
            return means
        series = rational_tables.with_rule(generated, tuple(means.edges.tolist()))
        return Amplitude({"edges": means.edges, "breaks": means.breaks, "series": series})

    @property
    def contacts(self) -> list[bool]:
        """For each leg in the plasma, whether it is a neutrino."""
        if self.reaction.unnamed:
            return [self.reaction.neutrinos]
        return [self.species[leg].neutrinos for leg in self.legs if self.species[leg].bath]

    @property
    def states(self) -> int:
        """The states that the rate was averaged over, where M2 is summed over them."""
        return 1

    @property
    def pruned(self) -> tuple[int, ...]:
        """The legs whose rarest combinations of nodes are left out, by `Layout.weights`."""
        return ()

    @property
    def decays(self) -> bool:
        return len(self.reactants) == 1 and not self.elastic

    def masses(self, legs: tuple[int, ...]) -> tuple[float, ...]:
        return tuple(self.species[leg].mass for leg in legs)

    @abstractmethod
    def moments(self, order: int) -> MomentTerm:
        """For Maxwell-Boltzmann gases, with so many points in each panel of a quadrature."""

    @abstractmethod
    def terms(self, layout: Layout, wanted: list["Direction"]) -> list[Term]:
        """In phase space, for at least these directions."""

    def events(self, layout: Layout, direction: "Direction", densities: Array, T: float) -> float:
        """Of a direction that is left out, per volume and time, if its thermal average may miss them."""
        return 0.0

    @cached_property
    def directions(self) -> list["Direction"]:
        return [Direction(self, backward) for backward in (False, True)[: 2 - self.elastic]]

    def _moment_term(
        self, weights: Array, *sides: Side, rise: Array | None = None, dot: Any = 0.0
    ) -> MomentTerm:
        """Equation (7), from the reactants' side and any products' side.

        `weights` is ds / (2 pi) times s / (4 pi^2) times the amplitude, and `dot` the mean product of the
        first reactant's momentum with the first product's.
        """
        reach = settings.THERMAL_REACH[bool(self.amplitude and not self.amplitude.constant)]
        masses, averages = self.masses(self.legs), []
        for incoming, outgoing in zip(sides, sides[::-1], strict=True):
            backward, count = incoming is not sides[0], len(incoming.masses)
            rows = [[incoming.between(i, j) for j in range(count)] for i in range(count)]
            volume = 1.0
            if outgoing is not incoming:
                volume = outgoing.volume.sum(axis=-1, keepdims=True)
                means = [(K * outgoing.volume).sum(axis=-1, keepdims=True) / volume for K in outgoing.kinetic]
                for i, (K, mass) in enumerate(zip(incoming.kinetic, incoming.masses, strict=True)):
                    across = [
                        invariant(K, mass, mean, outgoing.masses[j], dot if i == j else -dot)
                        for j, mean in enumerate(means)
                    ]
                    rows[i] = across + rows[i] if backward else rows[i] + across
            total = weights * volume * incoming.volume
            edges = np.zeros(2) if rise is None else rise
            averages.append(Average(masses, backward * len(self.reactants), total, rows, edges, reach))
        return MomentTerm(self.reactants, self.products, self.factor, *averages)

    def _thermal_triple(self, dalitz: Callable[[int], Side], angles: int) -> Side:
        """The three products, from their Dalitz plot for a choice of the third leg.

        How legs of one temperature share their energy does not change its weight, so that is summed here.
        """
        kinds = [-1 if self.species[leg].bath else leg for leg in self.products]
        side = dalitz(min(range(3), key=lambda place: kinds.count(kinds[place])))
        return side.lumped({1: side.volume.shape[-1], 2: angles, 3: 1}[len(set(kinds))])

    def _energy_rule(self, order: int) -> tuple[Array, Array, Array]:
        """By panel and point, energies above threshold and their ds s / (8 pi^3); and the panels' edges in s.

        The panels are the amplitude's own, so they resolve whatever its table does.
        """
        assert self.amplitude
        threshold = max(sum(self.masses(self.reactants)), sum(self.masses(self.products)))
        lowest = _LN_ENERGIES[int(not threshold)]
        if self.amplitude.constant:
            excess, du, ends = _even_panels(lowest, order)
        else:
            # A rate that opens at a step far above T is all in a thin layer behind it.
            edges, breaks = self.amplitude.edges, np.log(self.amplitude.breaks)
            behind = breaks[np.diff(breaks, append=np.inf) > 1, None] + np.array([0.02, 0.08, 0.3])
            excess, du, ends = _panels(np.union1d(edges[edges >= lowest], behind), order)
        return excess, du * excess * (excess + threshold) ** 3 / (4 * np.pi**3), ends * (ends + 2 * threshold)


@dataclass(frozen=True, eq=False)
class Direction:
    """A channel as written, or backward."""

    channel: Channel
    backward: bool

    @cached_property
    def incoming(self) -> tuple[int, ...]:
        return self.channel.products if self.backward else self.channel.reactants

    @cached_property
    def outgoing(self) -> tuple[int, ...]:
        return self.channel.reactants if self.backward else self.channel.products

    @property
    def places(self) -> range:
        """Of the incoming legs, among the channel's."""
        first = self.backward * len(self.channel.reactants)
        return range(first, first + len(self.incoming))

    @property
    def reverse(self) -> "Direction":
        return self.channel.directions[not self.backward]

    @cached_property
    def release(self) -> float:
        """The mass that turns into motion."""
        return sum(self.channel.masses(self.incoming)) - sum(self.channel.masses(self.outgoing))

    @cached_property
    def resonant(self) -> bool:
        """Whether the particles that react must meet at one energy, as in a resonance or an inverse decay."""
        amplitude = self.channel.amplitude
        return len(self.incoming) > 1 and (len(self.outgoing) == 1 or bool(amplitude and amplitude.sharp))

    @cached_property
    def selective(self) -> bool:
        """Whether that, or a threshold, picks them out."""
        return self.resonant or (len(self.incoming) > 1 and self.release < 0)

    @cached_property
    def endothermic(self) -> bool:
        """Whether two tracked particles make a heavier pair."""
        tracked = not any(self.channel.species[leg].bath for leg in self.incoming)
        return tracked and self.release < 0 and len(self.incoming) == len(self.outgoing) == 2

    @cached_property
    def from_plasma(self) -> bool:
        """Whether all that goes in is in equilibrium, so that detailed balance gives it from the reverse."""
        return all(self.channel.species[leg].bath for leg in self.incoming)
