"""The species' states at the initial temperature."""

import numpy as np

from codecay.cosmology.dof import Array
from codecay.errors import InputError
from codecay.kernels import gas
from codecay.model.formula import evaluate
from codecay.model.sector import Distribution, Species, ThermalState
from codecay.solvers.history import History
from codecay.solvers.network import Network


def kinetic(p: Array, mass: float) -> Array:
    return p * p / (mass + np.hypot(mass, p))


def spectrum(species: Species, state: Distribution, T: float) -> tuple[Array, Array]:
    """A user's distribution as momenta, and the densities of particles that they stand for."""
    ln_p, step = np.linspace(np.log(1e-9 * T), np.log(1e4 * T), 60_000, retstep=True)
    p = np.exp(ln_p)
    f = np.broadcast_to(evaluate(state.f, {"p": p, "T": T}), p.shape)
    bad = ~(np.isfinite(f) & (f >= 0))
    place = f"species {species.name}: the initial f"
    if bad.any():
        raise InputError(
            f"{place} is {f[bad][0]:.3g} at p = {p[bad][0]:.3g} GeV. It must be finite and not negative."
        )
    density = species.g / (2 * np.pi**2) * f * p**3 * step
    if not density.any() or not max(density[0] / density.sum(), density[-1] * p[-1] / (density @ p)) < 1e-10:
        raise InputError(
            f"{place} must hold its particles between p = {p[0]:.3g} and {p[-1]:.3g} GeV. "
            "Make it fall off faster, move T_initial nearer to its momenta, or write `initial: absent`."
        )
    return p, density


def initial_state(network: Network) -> History:
    T = network.problem.cosmology.T_initial
    Y, mean = np.zeros((2, network.count))
    for i, species in enumerate(network.tracked):
        mass, state = species.mass, species.initial
        mean[i] = gas.kinetic_energy(mass, T)
        if state == "equilibrium":
            Y[i] = species.g * gas.volume(mass, T) * np.exp(-mass / T) / network.s_initial
        elif isinstance(state, ThermalState):
            Y[i], mean[i] = state.Y, gas.kinetic_energy(mass, state.T)
        elif isinstance(state, Distribution):
            p, density = spectrum(species, state, T)
            Y[i], mean[i] = density.sum() / network.s_initial, np.average(kinetic(p, mass), weights=density)
        if species.kinetic_equilibrium:
            mean[i] = gas.kinetic_energy(mass, T)
    return History(network, np.zeros(1), np.r_[Y, Y * mean, 1.0][None])
