"""The momentum of a pair, for numbers and for arrays. It needs no NumPy, which keeps `check` quick."""

from typing import Any


def momentum(kinetic: Any, m1: Any, m2: Any) -> Any:
    """In the centre-of-mass frame, with this kinetic energy there; free of cancellation."""
    root_s = kinetic + m1 + m2
    return (kinetic * (kinetic + 2 * m1) * (kinetic + 2 * m2) * (root_s + m1 + m2)) ** 0.5 / (2 * root_s)
