"""The moments of every tracked species along a run, and their values between its steps."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from codecay.cosmology.dof import Array
from codecay.cosmology.plasma import hubble
from codecay.kernels import gas
from codecay.kernels.moments import NEGLIGIBLE
from codecay.solvers.network import Network

Mask = NDArray[np.bool_]
FAINT = 1e-8  # of other species, below which one that decays away is not held to any accuracy
_FAINTEST = 1e-30


@dataclass(frozen=True)
class History:
    """Rows of `states` are (numbers, kinetic energies, entropy): comoving, and over the initial entropy.

    The scale factor is 1 at the initial temperature. Arrays by species have the species last.
    """

    network: Network
    ln_a: Array
    states: Array

    @classmethod
    def point(cls, network: Network, ln_a: float, x: float, Y: Array, kinetic: Array) -> "History":
        """One instant, from each species' yield and mean kinetic energy."""
        S = np.exp(network.ln_s(x) + 3 * ln_a)
        return cls(network, np.array([ln_a]), S * np.r_[Y, Y * kinetic, 1.0][None])

    def __getitem__(self, rows: slice) -> "History":
        return History(self.network, self.ln_a[rows], self.states[rows])

    @property
    def N(self) -> Array:
        return self.states[:, : self.network.count]

    @property
    def energy(self) -> Array:
        return self.states[:, self.network.count : -1]

    @property
    def S(self) -> Array:
        return self.states[:, -1]

    @cached_property
    def ln_s(self) -> Array:
        return np.log(self.S) - 3 * self.ln_a

    @cached_property
    def T(self) -> Array:
        """Of the plasma."""
        return self.network.plasma.temperature(self.network.s_initial * np.exp(self.ln_s))

    @property
    def x(self) -> Array:
        return self.network.problem.sector.m_ref / self.T

    @property
    def density(self) -> Array:
        """Turns a comoving quantity into a physical density."""
        return self.network.s_initial * np.exp(-3 * self.ln_a)

    @property
    def H(self) -> Array:
        dark = (self.N @ self.network.masses + self.energy.sum(axis=1)) * self.density
        return hubble(self.network.plasma.energy(self.T) + dark * self.network.universe.backreaction)

    @cached_property
    def present(self) -> Mask:
        """False where a species is absent, or so far decayed that only the solver's error is left."""
        size = np.abs(self.N)
        faint = size < np.maximum(FAINT * size.sum(axis=1, keepdims=True), _FAINTEST)
        return (size > NEGLIGIBLE) & ~(faint & ((self.N < 0) | (self.energy < 0)))

    @property
    def resolved(self) -> Array:
        """`states`, with zeros for the species that are not present."""
        return np.c_[np.tile(self.present, 2) * self.states[:, :-1], self.S]

    @property
    def Y(self) -> Array:
        return np.where(self.present, self.N, 0.0) / self.S[:, None]

    @cached_property
    def temperatures(self) -> Array:
        """Of the Maxwell-Boltzmann gas with the same mean energy; the plasma's for an absent species."""
        own = self.present & ~np.array([species.kinetic_equilibrium for species in self.network.tracked])
        kinetic = np.divide(self.energy, self.N, out=np.ones_like(self.N), where=own)
        return np.where(own, gas.temperature(self.network.masses, kinetic), self.T[:, None])

    @property
    def Y_eq(self) -> Array:
        T, masses = self.T[:, None], self.network.masses
        states = np.array([species.g for species in self.network.tracked])
        return states * gas.volume(masses, T) * np.exp(-masses / T) / self.network.plasma.entropy(T)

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

    def at(self, ln_s: ArrayLike) -> "History":
        """The rows at these values of `Network.ln_s`, the first time that the plasma cools to each."""
        first = np.r_[True, np.diff(np.minimum.accumulate(self.ln_s)) < 0]
        rows = interpolate(-self.ln_s[first], np.c_[self.ln_a, self.states][first], -np.atleast_1d(ln_s))
        return History(self.network, rows[:, 0], rows[:, 1:])


def ln_s_end(network: Network) -> float:
    """Where the run ends: at `x_end`, or today."""
    x_end, today = network.problem.x_end, network.problem.cosmology.entropy_today
    return float(np.log(today / network.s_initial)) if x_end is None else network.ln_s(x_end)


def sample(pieces: list[History], ln_s: Array) -> History:
    """Rows from consecutive pieces of one run, each of which takes over where it starts."""
    which = np.searchsorted([-piece.ln_s[0] for piece in pieces[1:]], -ln_s)
    parts = [piece.at(ln_s[which == k]) for k, piece in enumerate(pieces) if k in which]
    return History(
        pieces[0].network,
        np.concatenate([part.ln_a for part in parts]),
        np.concatenate([part.states for part in parts]),
    )


def interpolate(times: Array, values: Array, wanted: Array) -> Array:
    """Polynomials through up to six steps, passing over clusters of short ones, which would amplify noise."""
    if len(times) == 1:
        return np.repeat(values, len(wanted), axis=0)
    left = np.clip(np.searchsorted(times, wanted, side="right") - 1, 0, len(times) - 2)
    gap = 0.3 * (times[left + 1] - times[left])
    stencil = [left, left + 1]
    for _ in range(3):
        low, high = (times[np.clip(end, 0, len(times) - 1)] for end in (stencil[0], stencil[-1]))
        below = np.where(stencil[0] < 0, -1, np.searchsorted(times, low - gap) - 1)
        stencil = [below, *stencil, np.searchsorted(times, high + gap, side="right")]
    index = np.array(stencil).T
    used = (index >= 0) & (index < len(times))
    used[:, 0] &= ~used[:, -2]  # the outermost two stand in where the other side has run out
    used[:, -1] &= ~used[:, 1]
    index = np.where(used, index, 0)
    nodes = times[index]
    pairs = used[:, :, None] & used[:, None, :] & ~np.eye(len(stencil), dtype=bool)
    spans = nodes[:, :, None] - nodes[:, None, :]
    factors = np.divide((wanted[:, None] - nodes)[:, None, :], spans, out=np.ones_like(spans), where=pairs)
    return np.einsum("ws,wsv->wv", factors.prod(axis=2) * used, values[index])
