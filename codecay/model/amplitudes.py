"""Amplitudes at points of the physical region."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from codecay.errors import InputError
from codecay.model.formula import Formula, evaluate, variables
from codecay.model.sector import Reaction, Sector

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
        point = self.invariants(excess, forward, backward)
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

    def invariants(self, excess: Array, forward: Array, backward: Array) -> dict[str, Array]:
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
