"""The kinematics of a threshold."""

import numpy as np

from codecay.standard_model.qcd import Array


def velocity(Q: Array, mass: float | Array) -> Array:
    """Of each particle of a pair with the total energy Q, and 0 below their threshold."""
    return np.sqrt(np.maximum(Q - 2 * mass, 0) * (Q + 2 * mass)) / Q
