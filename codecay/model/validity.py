"""Checks that a rate makes sense wherever a run needs it."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from codecay.amplitude.shape import Array, Sampler, Shape
from codecay.config import limits
from codecay.errors import InputError
from codecay.formulas.formula import Formula, evaluate
from codecay.formulas.rounding import precisely
from codecay.model import medium
from codecay.model.kinematics import momentum
from codecay.sector import Rate, Reaction, Relaxation, Sector, Species

_FORWARD = np.linspace(0, 2, 9)


def check_amplitude(sector: Sector, reaction: Reaction) -> None:
    """A quick look for a negative or undefined amplitude. Tabulation looks far more closely."""
    if not medium.varies(sector, reaction):  # `check_medium` knows the temperatures
        shape = Shape.of(sector, reaction)
        _check_shape(shape, shape.threshold or sector.m_ref)


@lru_cache(maxsize=limits.REMEMBERED)
def _check_shape(shape: Shape, scale: float) -> None:
    excess = scale * np.geomspace(1e-8, 1e4, 97)
    values = evaluate(shape.formula, shape.point(excess[:, None], _FORWARD, 2 - _FORWARD))
    suspect = np.broadcast_to(~((values >= 0) & (values < np.inf)), (excess.size, _FORWARD.size)).any(axis=1)
    if suspect.any():  # which rounding alone may cause
        if shape.isotropic:
            shape.sample(excess[suspect])
        else:
            means = shape.sample(excess[suspect, None], _FORWARD[1:-1]).mean(axis=1)
            Sampler(shape, excess[suspect]).at_poles(means, means)


def never_negative(term: Rate, legs: tuple[Species, ...]) -> bool:
    """Whether both factors of a term seem so, at any temperature."""
    found = [evaluate(term.thermal, {"T": np.geomspace(1e-13, 1e16, 300)})]
    for T in np.geomspace(1e-12, 1e15, 10 if any(leg.thermal_mass for leg in legs) else 1).tolist():
        shape = Shape.between("", term.shape, [medium.species_at(leg, T) for leg in legs])
        excess = (shape.threshold or 1.0) * np.geomspace(1e-3, 1e3, 25)
        point = shape.point(excess[:, None], _FORWARD[1:-1], 2 - _FORWARD[1:-1])
        found.append(evaluate(term.shape, point | {"T": np.geomspace(1e-12, 1e15, 10)[:, None, None]}))
    return not any((values < 0).any() for values in found)


def check_thermal_mass(species: Species, temperatures: tuple[float, float]) -> None:
    T = np.geomspace(*temperatures, 1000)
    mass = evaluate(species.thermal_mass or species.mass, {"T": T})
    if (bad := ~((mass >= 0) & (mass < np.inf))).any():
        fault = "its square is negative" if np.isnan(mass[bad][0]) else f"it is {mass[bad][0]:.3g} GeV"
        raise ValueError(
            f"{fault} at T = {T[bad][0]:.4g} GeV, which the run passes. Give the mass in both phases, with "
            "`max` or `step`."
        )


def check_medium(sector: Sector, reaction: Reaction, temperatures: tuple[float, float]) -> None:
    """An amplitude that depends on T, at some temperatures of the run. Tabulation looks at more."""
    for T in np.geomspace(*temperatures, 8).tolist():
        frozen = medium.sector_at(replace(sector, reactions=(reaction,)), T)
        try:
            for one in frozen.reactions:
                if len(one.reactants) == 2 and one.rate.shape != 1.0:
                    check_amplitude(frozen, one)
                elif len(one.reactants) == 1 and len(one.products) == 3:
                    _check_dalitz(frozen, one)
        except InputError as error:
            raise InputError(f"at T = {T:.4g} GeV, in {error}") from None


def check_factors(sector: Sector, reaction: Reaction, temperatures: tuple[float, float]) -> None:
    """All that depends on T, and a Dalitz density."""
    _check_factor(reaction.label, reaction.rate.thermal, temperatures)
    if medium.varies(sector, reaction):
        check_medium(sector, reaction, temperatures)
    elif isinstance(reaction.rate, Relaxation):
        _check_relaxation(sector, reaction, temperatures)
    elif len(reaction.reactants) == 1 and len(reaction.products) == 3:
        _check_dalitz(sector, reaction)


@lru_cache(maxsize=limits.REMEMBERED)
def _check_factor(label: str, factor: Formula, temperatures: tuple[float, float]) -> None:
    _checked(label, "factor in T", factor, {"T": np.geomspace(*temperatures, 1000)})


def _check_dalitz(sector: Sector, reaction: Reaction) -> None:
    shape = Shape.of(sector, reaction)
    if not _checked(reaction.label, "shape", shape.formula, _dalitz_plot(*shape.masses)).any():
        raise InputError(f"process {reaction.label}: the shape vanishes everywhere. Check it.")


def _check_relaxation(sector: Sector, reaction: Reaction, temperatures: tuple[float, float]) -> None:
    T = np.geomspace(*temperatures, 200)[:, None]
    p = np.sqrt(T * (T + 2 * sector.species[reaction.legs[0]].mass)) * np.geomspace(1e-4, 50, 60)
    _checked(reaction.label, "rate", reaction.rate.shape, {"p": p, "T": T})


def _dalitz_plot(parent: float, m1: float, m2: float, m3: float) -> dict[str, Array]:
    inside = (1 - np.cos(np.pi * (np.arange(40) + 0.5) / 40)) / 2
    kinetic = (parent - m1 - m2 - m3) * inside[:, None]
    pair = m1 + m2 + kinetic
    p2, p3 = momentum(kinetic, m1, m2), momentum(parent - pair - m3, pair, m3) * parent / pair
    s23 = m2**2 + m3**2 + 2 * (np.hypot(p2, m2) * np.hypot(p3, m3) + p2 * p3 * (2 * inside - 1))
    return {"s12": pair**2, "s13": parent**2 + m1**2 + m2**2 + m3**2 - pair**2 - s23, "s23": s23}


def _checked(label: str, what: str, formula: Formula, point: dict[str, Array]) -> Array:
    value, *places = np.broadcast_arrays(precisely(formula, point), *point.values())
    if (bad := ~np.isfinite(value) | (value < 0)).any():
        where = ", ".join(f"{name} = {at[bad][0]:.6g}" for name, at in zip(point, places, strict=True))
        fault = "negative" if np.isfinite(value[bad][0]) else "not finite"
        raise InputError(f"process {label}: the {what} is {fault} at {where}. Check it.")
    return value
