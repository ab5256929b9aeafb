"""One side of a reaction in its centre-of-mass frame, in forms that are free of cancellation.

Energies are kinetic. The invariant of two legs is p_a.p_b - m_a m_b, which vanishes when they move together.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from codecay.model.kinematics import momentum
from codecay.numerics.quadrature import Array, gauss


def kinetic_of(p: Any, mass: Any) -> Any:
    return p * p / (mass + np.hypot(mass, p))


def momentum_of(kinetic: Any, mass: Any) -> Any:
    return np.sqrt(kinetic * (kinetic + 2 * mass))


def measure(kinetic: Array, mass: float) -> Array:
    """d^3p / (2 pi)^3, over the differential of the energy."""
    return momentum_of(kinetic, mass) * (kinetic + mass) / (2 * np.pi**2)


def invariant(K1: Any, m1: Any, K2: Any, m2: Any, dot: Any = 0.0) -> Any:
    """`dot` is the product of the two momenta."""
    return K1 * K2 + m1 * K2 + m2 * K1 - dot


def excess_of(invariant: Any, mass: Any) -> Any:
    """The kinetic energy that a pair, of this invariant and these masses together, has in its own frame."""
    return 2 * invariant / (np.sqrt(mass * mass + 2 * invariant) + mass + 1e-300)


def share(kinetic: Any, m1: Any, m2: Any) -> Any:
    """The first particle's part of a pair's kinetic energy."""
    return kinetic * (kinetic + 2 * m2) / (2 * (kinetic + m1 + m2))


@dataclass(frozen=True)
class Side:
    """Configurations along the last axis. `volume` is their Lorentz-invariant phase space."""

    masses: tuple[float, ...]
    kinetic: list[Any]
    invariants: dict[tuple[int, int], Any]  # of legs a < b
    volume: Array

    def between(self, a: int, b: int) -> Any:
        return 0.0 if a == b else self.invariants[min(a, b), max(a, b)]

    def lumped(self, count: int) -> "Side":
        """With each run of so many configurations as one, at their mean."""

        def total(values: Array) -> Array:
            return (values * self.volume).reshape(*self.volume.shape[:-1], -1, count).sum(axis=-1)

        volume = total(np.ones(1))
        kinetic = [total(K) / (volume + 1e-300) for K in self.kinetic]
        invariants = {legs: total(values) / (volume + 1e-300) for legs, values in self.invariants.items()}
        return Side(self.masses, kinetic, invariants, volume)


def at_rest(mass: float) -> Side:
    """One particle, as the limit of a narrow peak in s: its volume is integrated over ds / (2 pi)."""
    return Side((mass,), [0.0], {}, np.ones((1, 1, 1)))


def pair(kinetic: Array, m1: float, m2: float) -> Side:
    Q = kinetic[..., None]
    volume = momentum(Q, m1, m2) / (4 * np.pi * (Q + m1 + m2))
    return Side((m1, m2), [share(Q, m1, m2), share(Q, m2, m1)], {(0, 1): Q * (Q / 2 + m1 + m2)}, volume)


def triple(kinetic: Array, masses: tuple[float, ...], orders: tuple[int, int], third: int = 2) -> Side:
    """Over the Dalitz plot: the energy of two legs in their own frame, then their angle to the `third`."""
    legs = [leg for leg in range(3) if leg != third] + [third]
    (m1, m2, m3), Q = (masses[leg] for leg in legs), kinetic[..., None]
    (turn, by_turn), (side, by_side) = gauss(orders[0]), gauss(orders[1])
    angle, cosine = np.repeat(turn * np.pi / 2, orders[1]), np.tile(2 * side - 1, orders[0])
    weights = np.outer(by_turn, by_side).ravel() * np.pi / 2 * np.sin(2 * angle) * Q
    inner, root_s = Q * np.sin(angle) ** 2, Q + m1 + m2 + m3
    joint = inner + m1 + m2
    p, p3 = momentum(inner, m1, m2), momentum(Q * np.cos(angle) ** 2, joint, m3)
    seen = p3 * root_s / joint  # the third's momentum in the frame of the first two
    K3, dot = kinetic_of(seen, m3), p * seen * cosine
    d = {
        (0, 1): inner * (inner / 2 + m1 + m2),
        (0, 2): invariant(share(inner, m1, m2), m1, K3, m3, dot),
        (1, 2): invariant(share(inner, m2, m1), m2, K3, m3, -dot),
    }
    d = {(min(legs[a], legs[b]), max(legs[a], legs[b])): values for (a, b), values in d.items()}
    own = [(sum(d[key] for key in d if leg in key) - masses[leg] * Q) / root_s for leg in range(3)]
    return Side(masses, own, d, weights * p * p3 / (16 * np.pi**3 * root_s))
