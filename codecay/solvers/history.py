"""The moments of every tracked species along a run, and their values between its steps."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from codecay.collisions import gas
from codecay.cosmology.background import COLUMNS
from codecay.cosmology.dof import Array
from codecay.numerics.interpolation import interpolate
from codecay.numerics.settings import FAINT, LEAST_YIELD
from codecay.solvers.network import Network

Mask = NDArray[np.bool_]
_FAINTEST = 1e-30
RADIATION = 10  # kinetic energy over mass, above which the pressure is within 1% of radiation's


@dataclass(frozen=True)
class History:
    """Rows of `states` are (numbers, kinetic energies, the background's slots): comoving, and over the
    initial entropy.

    The scale factor is 1 at the initial temperature. Arrays by species have the species last.
    """

    network: Network
    ln_a: Array
    states: Array

    def with_moments(self, Y: Array, kinetic: Array) -> "History":
        """In the same background, with these yields and mean kinetic energies."""
        N = self.S[:, None] * Y
        return History(self.network, self.ln_a, np.hstack([N, N * kinetic, self.background]))

    def __getitem__(self, rows: slice | Mask) -> "History":
        part = History(self.network, self.ln_a[rows], self.states[rows])
        known = vars(self).keys() - vars(part).keys()  # what is cached is by row too
        vars(part).update({name: vars(self)[name][rows] for name in known})
        return part

    @property
    def N(self) -> Array:
        return self.states[:, : self.network.count]

    @property
    def energy(self) -> Array:
        return self.states[:, self.network.count : 2 * self.network.count]

    @property
    def background(self) -> Array:
        return self.states[:, 2 * self.network.count :]

    @property
    def S(self) -> Array:
        return self.states[:, -1]

    @cached_property
    def ln_s(self) -> Array:
        return np.log(self.S) - 3 * self.ln_a

    @cached_property
    def _universe(self) -> Array:
        mass = self.N @ self.network.masses
        return self.network.background.along(self.ln_a, self.background, mass + self.energy.sum(axis=1), mass)

    def universe(self, column: str) -> Array:
        """One of the background's `COLUMNS`."""
        return self._universe[:, COLUMNS.index(column)]

    @property
    def T(self) -> Array:
        """Of the photons."""
        return self._universe[:, 0]

    @property
    def T_baths(self) -> Array:
        """By species: of the photons or of the neutrinos, whichever it is in contact with."""
        return self._universe[:, self.network.baths.of_species[: self.network.count]]

    @property
    def T_contacts(self) -> Array:
        """Of the photons; and of the neutrinos, if the sector meets them."""
        return self._universe[:, : 1 + self.network.baths.neutrinos]

    @property
    def x(self) -> Array:
        return self.network.problem.sector.m_ref / self.T

    @property
    def density(self) -> Array:
        """Turns a comoving quantity into a physical density."""
        return self.network.s_initial * np.exp(-3 * self.ln_a)

    @property
    def H(self) -> Array:
        return self.universe("H")

    @cached_property
    def present(self) -> Mask:
        """False where a species is absent, or so far decayed that only the solver's error is left."""
        size = np.abs(self.N)
        faint = size < np.maximum(FAINT * size.sum(axis=1, keepdims=True), _FAINTEST)
        return (size > LEAST_YIELD) & ~(faint & ((self.N < 0) | (self.energy < 0)))

    @cached_property
    def resolved(self) -> Array:
        """`states`, with zeros for the species that are not present."""
        return np.hstack([self.present * self.N, self.present * self.energy, self.background])

    @cached_property
    def Y(self) -> Array:
        return np.where(self.present, self.N, 0.0) / self.S[:, None]

    @cached_property
    def temperatures(self) -> Array:
        """Of the Maxwell-Boltzmann gas with the same mean energy; its bath's for an absent species."""
        own = self.present & ~self.network.held
        kinetic = np.divide(self.energy, self.N, out=np.ones_like(self.N), where=own)
        return np.where(own, gas.temperature(self.network.masses, kinetic), self.T_baths)

    @cached_property
    def with_plasma(self) -> Array:
        """`temperatures`, and then the plasma's."""
        return np.concatenate([self.temperatures, self.T[:, None]], axis=1)

    @property
    def Y_eq(self) -> Array:
        """With classical statistics."""
        T, masses = self.T_baths, self.network.masses
        states = np.array([species.g for species in self.network.tracked])
        return states * gas.volume(masses, T) * np.exp(-masses / T) / (self.S * self.density)[:, None]

    @property
    def occupation(self) -> Array:
        """f at rest, for a Maxwell-Boltzmann distribution."""
        states = np.array([species.g for species in self.network.tracked])
        n = self.Y * (self.S * self.density)[:, None]
        return n / (states * gas.volume(self.network.masses, self.temperatures))

    @property
    def omega_h2(self) -> Array:
        """Of each species, from the last row."""
        return self.network.problem.cosmology.omega_h2_per_gev * self.network.masses * self.Y[-1]

    @property
    def radiation(self) -> Mask:
        """By species, whether it is still radiation in the last row."""
        return self.present[-1] & (self.energy[-1] > RADIATION * self.network.masses * self.N[-1])

    def at(self, ln_s: ArrayLike) -> "History":
        """The rows at these values of `Network.ln_s`, the first time that the plasma cools to each."""
        wanted, lowest = np.atleast_1d(ln_s), np.minimum.accumulate(self.ln_s)
        table, rows = (
            np.column_stack([self.ln_a, self.states]),
            np.empty((len(wanted), 1 + self.states.shape[1])),
        )
        # A sector may reheat the plasma, so each stretch of new lows is interpolated on its own.
        lower = np.concatenate([[False], lowest[1:] < lowest[:-1], [False]])
        stretches = np.flatnonzero(lower[1:] != lower[:-1]).reshape(-1, 2).tolist()
        rows[:] = table[0]
        for first, last in stretches:
            own = (wanted < lowest[first] - 1e-12) | (first == 0)
            rows[own] = interpolate(-self.ln_s[first : last + 1], table[first : last + 1], -wanted[own])
        return History(self.network, rows[:, 0], rows[:, 1:])


def relative(one: Array, other: Array) -> Array:
    return np.abs(one - other) / np.maximum(np.maximum(np.abs(one), np.abs(other)), 1e-300)


def sample(pieces: list[History], ln_s: Array) -> History:
    """Rows from consecutive pieces of one run, each of which takes over where it starts."""
    # A plasma that was reheated has been colder before than where the next piece starts.
    lowest = [
        one.ln_s[one.ln_a < after.ln_a[0]].min(initial=after.ln_s[0]) for one, after in pairwise(pieces)
    ]
    which = np.searchsorted(-np.minimum.accumulate([np.inf, *lowest])[1:], 1e-12 - ln_s)
    parts = [piece.at(ln_s[which == k]) for k, piece in enumerate(pieces) if k in which]
    return History(
        pieces[0].network,
        np.concatenate([part.ln_a for part in parts]),
        np.concatenate([part.states for part in parts]),
    )
