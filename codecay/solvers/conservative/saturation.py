"""How near a Bose gas is to condensing, by its number and its energy."""

from functools import cache

import numpy as np

from codecay.collisions import gas
from codecay.numerics.quadrature import Array
from codecay.sector import Species
from codecay.solvers.history import History
from codecay.solvers.initial import thermal_gas


@cache
def _critical() -> Array:
    """At mu = m: ln(T / m) and f at rest, of a classical gas with the same moments."""
    K, numbers = thermal_gas(
        Species("", 1.0, statistics="bose"), T := np.geomspace(1e-3, 1e3, 61), 1 / T[:, None]
    )
    T = gas.temperature(1.0, np.average(K, axis=1, weights=numbers))
    return np.array([np.log(T), numbers.sum(axis=1) / gas.volume(1.0, T)])


def of(rows: History) -> Array:
    """By row and species: its density over what a Bose gas of that mean energy holds; 0 for any other."""
    bosons = [species.statistics == "bose" for species in rows.network.tracked]
    if not any(bosons):
        return np.zeros(rows.N.shape)
    warmth = np.log(rows.temperatures / (rows.network.masses + 1e-200))
    return np.asarray(rows.occupation / np.interp(warmth, *_critical()) * bosons)


def excited(rows: History) -> History:
    """Without their condensates, which would pass for a gas far colder than the rest is."""
    for _ in range(10):
        if (excess := np.maximum(of(rows), 1)).max() < 1.01:
            break
        N = rows.N / excess ** np.where(rows.network.held, 1, 0.3)  # at one energy, it goes as N^2.5 to N^4
        rows = History(rows.network, rows.ln_a, np.hstack([N, rows.energy, rows.background]))
    return rows
