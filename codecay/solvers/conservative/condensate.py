"""A Bose gas with more particles than its energy can keep out of the ground state."""

import numpy as np

from codecay.collisions import gas
from codecay.errors import SolverError
from codecay.model.sector import Species
from codecay.solvers.conservative.window import Window
from codecay.solvers.history import History
from codecay.solvers.initial import thermal_gas

_MARGIN = 1.01  # a massless gas in equilibrium is just critical, to within the errors of a coarse pass


def check(window: Window, state: History) -> None:
    """Raises if this row has such a gas, with the collisions to find its equilibrium."""
    network = window.network
    for i, species in enumerate(network.tracked):
        if species.statistics != "bose" or not state.present[0, i]:
            continue
        rates = window.flows.rates[0, :, 0] * network.elastic * network.member[:, i]
        n, mean = state.N[0, i] * state.density[0], state.energy[0, i] / state.N[0, i]
        critical = _critical(species, state.T[0])[0] if network.held[i] else _at_mean_energy(species, mean)
        # A hotter gas that it scatters on gives it the energy to hold more.
        for partner in set(network.partners[rates > window.N[0, i]].ravel()) - {i}:
            critical = max(critical, _critical(species, state.with_plasma[0, partner])[0])
        if (rates.sum() > window.N[0, i] or network.held[i]) and n > _MARGIN * critical:
            raise SolverError(
                "condensate",
                f"At x = {state.x[0]:.3g}, {species.name} has {n / critical:.3g} times the particles that a "
                "Bose gas of their mean energy can hold, and would form a condensate, which codecay cannot "
                "follow.",
                "Check its initial state, and list any process that changes its number.",
            )


def _critical(species: Species, T: float) -> tuple[float, float]:
    """The density and the mean kinetic energy, with the chemical potential at the mass."""
    K, numbers = thermal_gas(species, T, species.mass / T)
    return float(numbers.sum()), float(np.average(K, weights=numbers))


def _at_mean_energy(species: Species, mean: float) -> float:
    T = float(gas.temperature(species.mass, mean))
    for _ in range(8):
        T *= mean / _critical(species, T)[1]
    return _critical(species, T)[0]
