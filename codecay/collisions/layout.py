"""The species as collision terms see them for a while: on a grid, or thermal at the plasma's temperature."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from codecay.collisions.grid import Grid
from codecay.collisions.kinematics import measure
from codecay.collisions.points import Points
from codecay.collisions.products import Products
from codecay.collisions.term import Conditions
from codecay.numerics import settings
from codecay.numerics.quadrature import Array, composite
from codecay.sector import Species

SIGNS = {"classical": 0, "bose": 1, "fermi": -1}
_ROUGH_PRUNING = 4.0  # of each of three nodes' shares


class Ground(NamedTuple):
    """The lowest level of a Bose gas, which holds any condensate."""

    kinetic: float
    volume: float  # its d^3p / (2 pi)^3


class Needs(NamedTuple):
    """What a window asks of one channel's terms."""

    rough: bool = False  # its rate may err by percents
    balancing: bool = False  # it must balance event by event
    lopsided: bool = False  # one way outruns the other, with no balance
    crossing: bool = False  # it passes a held gas's heat to another bath
    depth: float = np.inf  # the kinetic energy that goes in, up to which even the rarest particles meet
    hot: float = np.inf  # likewise, above which none of its gases is thermal


@dataclass(frozen=True)
class Layout:
    """Tracked species come first. A gridded one has a slot of the state for each node, and a last for any
    ground state. One in kinetic equilibrium has two, for its number and its kinetic energy. One in the bath
    has none.
    """

    species: list[Species]
    grids: list[Grid | None]
    T: float  # the plasma's highest
    depths: list[float]  # for a thermal species, the energy from which reactions draw it
    occupations: list[float]  # a species' largest f, or 0 if its factors 1 +- f do not matter
    order: int  # of the quadratures
    smooth: bool = False  # whether f itself is wanted: the noise of few values of s shows only in that
    # By gridded species, the nodes' largest shares of its particles, scaled so that a triple below 1 is
    # negligible
    weights: dict[int, Array] = field(default_factory=dict)
    cooling: float = 1.0  # the plasma's highest temperature over its lowest
    grounds: dict[int, Ground] = field(default_factory=dict)  # by species
    bulks: list[float] = field(default_factory=list)  # by species, the energy above which particles are rare
    asked: dict[Hashable, Needs] = field(default_factory=dict)  # by channel
    gaps: dict[int, float] = field(default_factory=dict)  # (m - mu) / T, where a ground state is yet to fill
    hot: bool | None = None  # if given, pairs have only their `hot_share` of events, or only the rest
    # What building terms leaves behind, until `forget`: for their cost, and by direction for their events
    emitters: list[Products] = field(default_factory=list)
    tabulated: dict[Hashable, Callable[[Array, float], float]] = field(default_factory=dict)

    @property
    def coldest(self) -> float:
        return self.T / self.cooling

    def needs(self, channel: Hashable) -> Needs:
        return self.asked.get(channel, Needs())

    def has_hot(self, channel: Hashable, legs: tuple[int, ...]) -> bool:
        """Whether a grid reaches far above a thermal gas, as it does only for hot particles."""
        return any(
            grid and grid.top > 2 * self.needs(channel).hot for grid in (self.grids[leg] for leg in legs)
        )

    def hot_share(self, channel: Hashable, kinetic: Array) -> Array:
        """Of the events with this energy above threshold, the part that counts as that of hot particles."""
        rise = np.clip(kinetic / self.needs(channel).hot - 1, 0, 1)
        return np.asarray(rise**3 * (10 - 15 * rise + 6 * rise**2))

    def for_events(self, channel: Hashable) -> "Layout":
        """With the rules that its events need. They balance on any, as two tables do not."""
        return self._coarse if self.needs(channel).rough else self

    @cached_property
    def _coarse(self) -> "Layout":
        weights = {leg: own / _ROUGH_PRUNING for leg, own in self.weights.items()}
        return replace(self, order=self.order - 1, weights=weights)

    def forget(self) -> None:
        self.emitters.clear()
        self.tabulated.clear()

    @cached_property
    def held(self) -> list[bool]:
        """By species, whether it is in kinetic equilibrium."""
        return [not (grid or one.bath) for one, grid in zip(self.species, self.grids, strict=True)]

    def size(self, leg: int) -> int:
        grid = self.grids[leg]
        return grid.size + (leg in self.grounds) if grid else 2 * self.held[leg]

    @cached_property
    def bounds(self) -> list[int]:
        return list(accumulate(map(self.size, range(len(self.species))), initial=0))

    def slots(self, leg: int) -> slice:
        """Without that of a ground state."""
        grid = self.grids[leg]
        return slice(self.bounds[leg], self.bounds[leg] + grid.size if grid else self.bounds[leg + 1])

    def with_ground(self, leg: int, populations: Array) -> Array:
        """Its slots, along the last axis, with nothing in any ground state."""
        empty = np.zeros((*populations.shape[:-1], self.size(leg) - populations.shape[-1]))
        return np.concatenate([populations, empty], axis=-1)

    def offset(self, leg: int) -> int:
        """Of the first slot that an event changes; -1 if there is none."""
        return -1 if leg < 0 or self.species[leg].bath else self.bounds[leg]

    def by_slot(
        self,
        values: list[Array | None],
        held: tuple[float, float] = (0.0, 0.0),
        ground: Callable[[Ground], float] = lambda _: 0.0,
    ) -> Array:
        """One array from those of the grids, and the values for the other kinds of slot."""
        parts: list[ArrayLike] = []
        for i, value in enumerate(values):
            parts += [held] * self.held[i] if value is None else [value]
            parts += [[ground(self.grounds[i])]] if value is not None and i in self.grounds else []
        return np.concatenate(parts)

    @property
    def fineness(self) -> int:
        """Of the rules whose single points would show in f as ripples, though not in its moments."""
        return 1 + self.smooth

    def stimulated(self, leg: int) -> bool:
        """Whether it is a Bose gas whose factors 1 + f matter."""
        return self.quantum((leg,)) and self.species[leg].statistics == "bose"

    def amplifies(self, legs: tuple[int, ...]) -> bool:
        """Whether one is a Bose gas on a grid, so dense that it would amplify any imbalance."""
        return any(
            self.grids[leg] and self.stimulated(leg) and self.occupations[leg] >= settings.DILUTE
            for leg in legs
        )

    def quantum(self, legs: tuple[int, ...]) -> bool:
        return any(self.occupations[leg] for leg in legs)

    @cached_property
    def kinetic(self) -> Array:
        return self.by_slot(
            [grid and grid.kinetic for grid in self.grids], (0.0, 1.0), lambda one: one.kinetic
        )

    @cached_property
    def counted(self) -> Array:
        """1 for the slots that hold particles."""
        return self.by_slot([grid and np.ones(grid.size) for grid in self.grids], (1.0, 0.0), lambda _: 1.0)

    @cached_property
    def conditions(self) -> Conditions:
        return Conditions(
            [one.mass for one in self.species],
            [one.g for one in self.species],
            [SIGNS[one.statistics] for one in self.species],
            self.bounds[:-1],
            self.bounds[1:],
            self.kinetic,
            self.by_slot([grid and grid.volumes for grid in self.grids]),
            self.by_slot(
                [grid and 1 / grid.capacities for grid in self.grids], ground=lambda one: 1 / one.volume
            ),
            self.by_slot([grid and grid.references for grid in self.grids], ground=lambda _: 1.0),
            self.held,
            [one.neutrinos for one in self.species],
            [self.grounds[i].volume if i in self.grounds else 0.0 for i in range(len(self.species))],
        )

    def panels(self, depth: float) -> Array:
        """In the root of a thermal particle's energy, for a reaction that draws it from this one."""
        edges = np.array(settings.THERMAL_PANELS)
        more = np.arange(0, np.sqrt(min(depth / self.T, 4 * settings.DEEPEST_TAIL)) - 2, edges[2])
        return np.concatenate([edges[:2], edges[2] + more, edges[2:] + len(more) * edges[2]]) * self.T**0.5

    def rule(self, leg: int, order: int) -> tuple[Array, Array]:
        """Kinetic energies and their d^3p / (2 pi)^3: the nodes, or so many points in each thermal panel."""
        if grid := self.grids[leg]:
            return grid.kinetic, grid.node_volumes
        q, dq = composite(self.panels(self.depths[leg]), order)
        return q * q, 2 * q * measure(q * q, self.species[leg].mass) * dq

    def thermal(self, leg: int, densities: Array, T: float, kinetic: Array) -> Array:
        """The classical f of a species without a grid, at these energies."""
        one, (K, volumes) = self.species[leg], self.rule(leg, self.order)
        number = 0 if one.bath else densities[self.bounds[leg]]
        fugacity = np.exp(-one.mass / T) if one.bath else number / (one.g * volumes @ np.exp(-K / T))
        return np.asarray(fugacity * np.exp(-kinetic / T))

    def points(self, leg: int, kinetic: Array | None = None) -> Points:
        """At these energies, or else at the nodes."""
        grid = self.grids[leg]
        if kinetic is None:
            assert grid
            return Points(leg, grid.kinetic, grid.basis, grid.references, nodes=True)
        if grid is None:
            return Points(leg, kinetic)
        return Points(leg, kinetic, grid.basis, grid.reference(kinetic))

    def levels(self, leg: int) -> Points:
        """The nodes of a gridded species, and then its ground state; of any other, that alone."""
        grid = self.grids[leg]
        scale = np.append(grid.references, 1.0) if grid else np.array([1 / self.grounds[leg].volume])
        return Points(
            leg, self.kinetic[self.bounds[leg] :][: min(len(scale), self.size(leg))], None, scale, nodes=True
        )
