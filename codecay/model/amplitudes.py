"""Amplitudes at points of the physical region, and the check that they make sense there."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from codecay.errors import InputError
from codecay.model.formula import Formula, evaluate, variables
from codecay.model.sector import Reaction, Sector, SigmaV, SquaredAmplitude

Array = NDArray[np.float64]

# Rounding must not take s below the threshold, where sqrt(1 - 4 m^2 / s) is undefined.
_LEAST_EXCESS = 1e-14
_NUDGE = 1 + 2e-14


def momentum(kinetic: Any, m1: Any, m2: Any) -> Any:
    """The centre-of-mass momentum of a pair with this kinetic energy, free of cancellation."""
    root_s = kinetic + m1 + m2
    return np.sqrt(kinetic * (kinetic + 2 * m1) * (kinetic + 2 * m2) * (root_s + m1 + m2)) / (2 * root_s)


@dataclass(frozen=True)
class Shape:
    """An amplitude without its overall coupling. Four or five masses for M2, two for sigma_v."""

    label: str
    formula: Formula
    masses: tuple[float, ...]

    @classmethod
    def of(cls, sector: Sector, reaction: Reaction) -> "Shape":
        masses = tuple(sector.species[leg].mass for leg in reaction.legs)
        return cls(reaction.label, reaction.rate.shape, masses)

    @property
    def threshold(self) -> float:
        return max(sum(self.masses[:2]), sum(self.masses[2:]))

    @property
    def isotropic(self) -> bool:
        return not variables(self.formula) & {"t", "u"}

    def sample(self, excess: Array, forward: Array, backward: Array) -> tuple[Array, Array]:
        """Values, and their rounding errors, at sqrt(s) = threshold + excess.

        The angle comes as both 1 - cos and 1 + cos, so that either pole is approached without cancellation.
        """
        point = self._invariants(excess, forward, backward)
        size = np.broadcast_shapes(excess.shape, forward.shape)
        value = np.broadcast_to(evaluate(self.formula, point), size)
        noise = np.zeros(size)
        with np.errstate(invalid="ignore"):
            for name in variables(self.formula):
                nudged = evaluate(self.formula, point | {name: point[name] * _NUDGE})
                noise += np.nan_to_num(np.abs(nudged - value), posinf=0.0)
        bad = ~np.isfinite(value) | (value < -noise)
        if bad.any():
            worst = np.unravel_index(np.argmax(bad), size)
            where = ", ".join(
                f"{name} = {np.broadcast_to(point[name], size)[worst] + 0.0:.6g}"
                + ("" if name == "v_lab" else " GeV^2")
                for name in point
            )
            fault = "negative" if np.isfinite(value[worst]) else "not finite"
            raise InputError(
                f"process {self.label}: the amplitude is {fault} at {where}, in the physical region. "
                "Check its signs, and give each propagator a mass or a width."
            )
        return np.where(value < 0, 0.0, value), noise  # what is left below zero is rounding

    def _invariants(self, excess: Array, forward: Array, backward: Array) -> dict[str, Array]:
        m1, m2, *outgoing = self.masses
        root_s = self.threshold + excess
        point = {"s": (self.threshold + np.maximum(excess, _LEAST_EXCESS * self.threshold)) ** 2}
        kinetic = excess + (self.threshold - (m1 + m2))
        p = momentum(kinetic, m1, m2)
        if not outgoing or "v_lab" in variables(self.formula):
            point["v_lab"] = p * root_s / (m1 * m2 + kinetic * (root_s + m1 + m2) / 2)
        if len(outgoing) != 2:
            return point
        m3, m4 = outgoing
        q = momentum(excess + (self.threshold - (m3 + m4)), m3, m4)
        for name, split, angle in ("t", m3**2 - m4**2, forward), ("u", m4**2 - m3**2, backward):
            point[name] = ((m1**2 - m2**2 - split) / (2 * root_s)) ** 2 - (p - q) ** 2 - 2 * p * q * angle
        return point


def validate(sector: Sector, reaction: Reaction, temperatures: tuple[float, float]) -> None:
    """A quick look for a negative or undefined rate. Tabulation looks far more closely."""
    shape = Shape.of(sector, reaction)
    if isinstance(reaction.rate, SquaredAmplitude | SigmaV):
        forward = np.linspace(0, 2, 9)
        excess = (shape.threshold or sector.m_ref) * np.geomspace(1e-8, 1e4, 97)
        shape.sample(excess[:, None], forward, 2 - forward)
    elif len(reaction.products) == 3:
        density = _checked(reaction.label, "shape", shape.formula, _dalitz_plot(*shape.masses))
        if not density.any():
            raise InputError(f"process {reaction.label}: the shape vanishes everywhere. Check it.")
    _checked(reaction.label, "factor in T", reaction.rate.thermal, {"T": np.geomspace(*temperatures, 1000)})


def _dalitz_plot(parent: float, m1: float, m2: float, m3: float) -> dict[str, Array]:
    inside = (np.arange(40) + 0.5) / 40
    kinetic = (parent - m1 - m2 - m3) * inside[:, None]
    pair = m1 + m2 + kinetic
    p2, p3 = momentum(kinetic, m1, m2), momentum(parent - pair - m3, pair, m3) * parent / pair
    s23 = m2**2 + m3**2 + 2 * (np.hypot(p2, m2) * np.hypot(p3, m3) + p2 * p3 * (2 * inside - 1))
    return {"s12": pair**2, "s13": parent**2 + m1**2 + m2**2 + m3**2 - pair**2 - s23, "s23": s23}


def _checked(label: str, what: str, formula: Formula, point: dict[str, Array]) -> Array:
    value, *places = np.broadcast_arrays(evaluate(formula, point), *point.values())
    if (bad := ~np.isfinite(value) | (value < 0)).any():
        where = ", ".join(f"{name} = {at[bad][0]:.6g}" for name, at in zip(point, places, strict=True))
        fault = "negative" if np.isfinite(value[bad][0]) else "not finite"
        raise InputError(f"process {label}: the {what} is {fault} at {where}. Check it.")
    return value
