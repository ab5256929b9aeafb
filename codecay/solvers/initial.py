"""Thermal gases with their own statistics, and the species' states at the initial temperature."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from codecay.collisions import gas
from codecay.collisions.kinematics import kinetic_of, measure
from codecay.collisions.layout import SIGNS
from codecay.errors import InputError
from codecay.formulas.formula import evaluate
from codecay.numerics.quadrature import Array, composite
from codecay.sector import Distribution, Species, ThermalState
from codecay.solvers.history import History
from codecay.solvers.network import Network

_ROOTS, _STEPS = composite(np.append(0, np.geomspace(0.01, 8, 18)), 6)  # of energy over T; good to 1e-9


def spectrum(species: Species, state: Distribution, T: float) -> tuple[Array, Array]:
    """A user's distribution as momenta, and the densities of particles that they stand for."""
    ln_p, step = np.linspace(np.log(1e-9 * T), np.log(1e4 * T), 60_000, retstep=True)
    p = np.exp(ln_p)
    f = np.broadcast_to(evaluate(state.f, {"p": p, "T": T}), p.shape)
    bad = ~(np.isfinite(f) & (f >= 0) & ((f <= 1) | (species.statistics != "fermi")))
    place = f"species {species.name}: the initial f"
    if bad.any():
        raise InputError(
            f"{place} is {f[bad][0]:.3g} at p = {p[bad][0]:.3g} GeV. It must be finite and not negative, and "
            "at most 1 for a fermion."
        )
    density = species.g / (2 * np.pi**2) * f * p**3 * step
    if not density.any() or not max(density[0] / density.sum(), density[-1] * p[-1] / (density @ p)) < 1e-10:
        raise InputError(
            f"{place} must hold its particles between p = {p[0]:.3g} and {p[-1]:.3g} GeV. "
            "Make it fall off faster, move T_initial nearer to its momenta, or write `initial: absent`."
        )
    return p, density


def occupation(species: Species, kinetic: Array, T: Array | float, potential: Array | float = 0.0) -> Array:
    """In equilibrium, with its own statistics, at a chemical potential over T."""
    classical = np.exp((potential - species.mass / T) - kinetic / T)
    return classical / (1 - SIGNS[species.statistics] * classical)


def thermal_gas(species: Species, T: Array | float, potential: Array | float = 0.0) -> tuple[Array, Array]:
    """Kinetic energies along a last axis, and the densities of particles that they stand for."""
    T = np.asarray(T)[..., None]
    K = T * _ROOTS**2
    return K, species.g * occupation(species, K, T, potential) * measure(
        K, species.mass
    ) * 2 * T * _ROOTS * _STEPS


def equilibrium_of(state: History, i: int) -> tuple[float, float]:
    """The temperature, and the chemical potential over it, that give a species its number and its energy."""
    species, T, n = state.network.tracked[i], float(state.T_baths[0, i]), state.N[0, i] * state.density[0]
    step = last = 0.0
    for _ in range(30):  # the secant method, in logarithms
        T *= float(np.exp(step))
        K, numbers = thermal_gas(species, T, mu := _potential(species, T, n))
        lacking = float(np.log(state.energy[0, i] * state.density[0] / (K @ numbers)))
        if abs(lacking) < 1e-5 or species.kinetic_equilibrium:
            break
        # The energy goes as T to T^4 beside a condensate, and more slowly in a degenerate Fermi gas.
        power = min(max((last - lacking) / step, 0.3), 4) if step else 1 + 3 * (numbers.sum() < 0.999 * n)
        step, last = lacking / power, lacking
    return T, mu


def _potential(species: Species, T: float, density: float) -> float:
    """The chemical potential over T that gives this density; at most the mass, for a boson."""
    rest = species.mass / T
    most = rest if species.statistics == "bose" else np.inf
    found = min(float(rest + np.log(density / (species.g * gas.volume(species.mass, T)))), most)
    for _ in range(40):  # Newton's method
        here, below = np.log(thermal_gas(species, T, found - np.array([[0], [1e-6]]))[1].sum(axis=1))
        found, before = min(float(found + 1e-6 * (np.log(density) - here) / (here - below)), most), found
        if abs(found - before) < 1e-9:
            break
    return found


def entropy(species: Species, T: float) -> float:
    """Its density, in equilibrium with no chemical potential."""
    K, numbers = thermal_gas(species, T)
    return float(numbers @ (K + species.mass + K * (K + 2 * species.mass) / (3 * (K + species.mass))) / T)


@lru_cache(maxsize=4)
def asymmetries(network: Network, statistics: bool) -> Array:
    """By species, its part of the difference from its conjugate, over the plasma's entropy.

    Users refer it to all the entropy, which is what the plasma ends with.
    """
    halves = np.array([species.asymmetry / 2 for species in network.tracked])
    halves[list(network.antiparticles.values())] = -halves[list(network.antiparticles)]
    T, total = network.problem.cosmology.T_initial, network.s_initial
    for one in network.tracked if halves.any() and network.background.backreaction else ():
        if one.initial == "equilibrium":
            total += entropy(one if statistics else replace(one, statistics="classical"), T)
    return halves * (total / network.s_initial)


def potential(network: Network, i: int) -> float:
    """The chemical potential over T that gives a species in equilibrium its asymmetry."""
    species, T = network.tracked[i], network.problem.cosmology.T_initial
    if not (wanted := 2 * asymmetries(network, True)[i] * network.s_initial):
        return 0.0
    from scipy.optimize import brentq

    def missing(ratio: float) -> float:
        return float(
            (thermal_gas(species, T, ratio)[1] - thermal_gas(species, T, -ratio)[1]).sum() - abs(wanted)
        )

    most = species.mass / T + {"bose": 0, "fermi": 10, "classical": 100}[species.statistics]
    if not missing(most) > 0:
        fault = "makes a condensate" if species.statistics == "bose" else "is too degenerate to resolve"
        raise InputError(f"species {species.name}: at T_initial, this asymmetry {fault}. Check its size.")
    return float(np.sign(wanted) * brentq(missing, 0, most, xtol=1e-14))


def initial_state(network: Network) -> History:
    """For the Maxwell-Boltzmann solution, in which equilibrium is classical."""
    T, halves = network.problem.cosmology.T_initial, asymmetries(network, False)
    Y, mean = np.zeros((2, network.count))
    for i, species in enumerate(network.tracked):
        mass, state, half = species.mass, species.initial, halves[i]
        mean[i] = gas.kinetic_energy(mass, T)
        if state == "equilibrium":
            Y[i] = species.g * gas.volume(mass, T) * np.exp(-mass / T) / network.s_initial
            larger = np.hypot(Y[i], half) + abs(half)
            Y[i] = Y[i] ** 2 / larger if half < 0 else larger
        elif state == "absent":
            Y[i] = half + abs(half)
        elif isinstance(state, ThermalState):
            Y[i], mean[i] = state.Y + half, gas.kinetic_energy(mass, state.T)
        else:
            p, density = spectrum(species, state, T)
            Y[i] = density.sum() / network.s_initial + half
            mean[i] = np.average(kinetic_of(p, mass), weights=density)
        if Y[i] < 0:
            raise InputError(f"species {species.name}: the asymmetry exceeds the initial yield. Check both.")
        if species.kinetic_equilibrium:
            mean[i] = gas.kinetic_energy(mass, T)
    return History(network, np.zeros(1), np.concatenate([Y, Y * mean, network.background.initial])[None])


@lru_cache(maxsize=4)  # each window asks
def conserved(network: Network, statistics: bool) -> Array:
    """The values of `Network.charges`, in a solution that has the species' statistics or in a classical one.

    An asymmetry is taken as it was given, and not from a difference.
    """
    if network.antiparticles or not len(network.charges):
        return network.charges @ asymmetries(network, statistics)
    Y, T = initial_state(network).N[0], network.problem.cosmology.T_initial
    for i, species in enumerate(network.tracked):
        if statistics and species.statistics != "classical" and species.initial == "equilibrium":
            Y[i] = thermal_gas(species, T)[1].sum() / network.s_initial
    return network.charges @ Y
