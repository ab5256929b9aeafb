"""The rate of one reaction among thermal gases, up to a constant: what its nodes in T interpolate."""

import numpy as np

from codecay.amplitude.lookup import Amplitude
from codecay.collisions import kinematics
from codecay.model.kinematics import momentum
from codecay.numerics.quadrature import Array, composite
from codecay.sector import Reaction, Sector, Species

_COOLER = 1.4  # of the tracked legs, in the probes
_FLAT, _REACH = 1e-5, 50.0  # in T: the energies below which all count as one, and above which none do
_PANEL, _ORDER = 1.5, 5  # in ln(energy), for a constant amplitude; and the points in any panel


class ThermalRate:
    """Equation (7) for a reaction at fixed masses. An elastic one counts by the momentum that it transfers.

    Beside the rate in equilibrium it gives two probes of the spectrum: the rates of each side, if its tracked
    legs are cooler than the plasma.
    """

    def __init__(self, sector: Sector, reaction: Reaction, amplitude: Amplitude | None, T: float) -> None:
        """`T` is a typical temperature."""
        self.sides = [[sector.species[k] for k in side] for side in (reaction.reactants, reaction.products)]
        before, after = ([leg.mass for leg in side] for side in self.sides)
        self.threshold = max(sum(before), sum(after))
        if amplitude is None:
            self.excess, self.weights = np.zeros(1), np.array([self.threshold**3])
            return
        edges = np.log(T) + np.arange(-24, 24, _PANEL) if amplitude.constant else amplitude.edges
        u, du = composite(edges, _ORDER)
        self.excess = np.exp(u)
        mean = amplitude.means(self.excess)[int(reaction.elastic)]
        self.weights = du * self.excess * (self.excess + self.threshold) ** 3 * mean
        for masses in before, after:
            self.weights *= self._volume(masses or before, flux=not masses)
        if reaction.elastic:
            self.weights *= momentum(self.excess, *before) ** 2

    def _volume(self, masses: list[float], flux: bool) -> Array:
        """Of a side's phase space. For unnamed particles, M2 times that is sigma v times the flux."""
        kinetic = self.excess + (self.threshold - sum(masses))
        if flux:
            return masses[0] * masses[1] + kinetic * (kinetic / 2 + sum(masses))
        if len(masses) == 2:
            return kinematics.pair(kinetic, *masses).volume[..., 0]
        return kinematics.triple(kinetic, tuple(masses), (6, 1)).volume.sum(axis=-1)

    def logarithms(self, T: Array) -> Array:
        """By temperature: of the rate in equilibrium, and of the two probes."""
        from scipy.special import k1e  # slow to load, and few runs come here

        opening = self.excess[np.argmax(self.weights > 0)]
        last = max(int(np.searchsorted(self.excess, opening + _REACH * T.max())), 1)
        first = min(int(np.searchsorted(self.excess, _FLAT * T.min())), last - 1)
        root_s, weights = self.threshold + self.excess[first:last], self.weights[first:last].copy()
        weights[0] += self.weights[:first].sum()
        M = np.array([root_s, *(_cooled(root_s, side) for side in self.sides)]) / T[:, None, None]
        least = M[..., :1]
        return np.log(k1e(M) / M * np.exp(least - M) @ weights + 1e-300) - least[..., 0]


def _cooled(root_s: Array, side: list[Species]) -> Array:
    """M T of equation (7), with a side's tracked legs as one cooler particle, and its others as one."""
    tracked = [leg.mass for leg in side if not leg.bath]
    if len(tracked) in (0, len(side)):
        return root_s * (_COOLER if tracked else 1)
    own, other = sum(tracked), sum(leg.mass for leg in side if leg.bath)
    return np.sqrt(_COOLER * root_s**2 + (_COOLER - 1) * (_COOLER * own**2 - other**2))
