"""A sum over nodes that stays of high order across a threshold.

Above a threshold a pair's rate rises as the 3/2 power of the distance, times a smooth function. Summed over
nodes, that errs as the 5/2 power of their spacing, and swings as the threshold moves between them. Navot's
extension of the Euler-Maclaurin formula gives the error, in Hurwitz zeta functions, and new weights for the
first nodes above the threshold remove it.
"""

from math import gamma

import numpy as np

from codecay.cosmology.dof import Array

_POWERS = 1.5 + np.arange(3)
_HARMONICS = np.arange(1, 65)[:, None]
_AMPLITUDES = (
    2 * np.array([gamma(power + 1) for power in _POWERS]) / (2 * np.pi * _HARMONICS) ** (_POWERS + 1)
)


def weights(nodes: Array, onsets: Array, ends: Array) -> Array:
    """By node and partner, for rates that follow that law from each onset to each end. All three are in q."""
    count = len(_POWERS)
    result = np.ones((len(nodes), len(onsets)))
    place = np.interp(onsets, nodes, np.arange(len(nodes)))
    first = place.astype(int) + 1
    partners = np.flatnonzero((place > 1) & (first + count < np.searchsorted(nodes, ends)))
    distances = np.maximum(first - place, 1e-6)[partners, None] + np.arange(count)
    phases = np.pi / 2 * (_POWERS + 1) - 2 * np.pi * _HARMONICS * distances[:, :1, None]
    zeta = (_AMPLITUDES * np.cos(phases)).sum(axis=1)
    change = np.linalg.solve(distances[:, None, :] ** _POWERS[:, None], -zeta[..., None])[..., 0]
    result[first[partners, None] + np.arange(count), partners[:, None]] += change
    return result
