"""The differences of particle numbers that a set of reactions conserves, in exact arithmetic."""

from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from codecay.numerics.quadrature import Array


def differences(consumed: NDArray[np.int_], antiparticles: dict[int, int]) -> Array:
    """Rows of charges by species. With antiparticles, they are those that are odd under conjugation.

    A charge of one sign is left out: a sum of yields is as well controlled as they are.
    """
    basis = np.eye(consumed.shape[1], dtype=int)
    if antiparticles:
        basis = basis[list(antiparticles)] - basis[list(antiparticles.values())]
    found = _null_space(consumed @ basis.T) @ basis
    return found[(found.min(axis=1) < 0) & (found.max(axis=1) > 0)]


def _null_space(matrix: NDArray[np.int_]) -> Array:
    """By Gauss-Jordan elimination, so that each vector is as sparse as can be and mixes no two scales."""
    size = matrix.shape[1]
    if matrix.size and np.linalg.matrix_rank(matrix) == size:
        return np.zeros((0, size))
    reduced: dict[int, list[Fraction]] = {}  # by pivot
    for numbers in matrix.tolist():
        row = [Fraction(number) for number in numbers]
        for pivot, other in reduced.items():
            row = [a - row[pivot] * b for a, b in zip(row, other, strict=True)]
        if any(row):
            new = next(k for k, entry in enumerate(row) if entry)
            row = [entry / row[new] for entry in row]
            reduced = {
                pivot: [a - other[new] * b for a, b in zip(other, row, strict=True)]
                for pivot, other in reduced.items()
            }
            reduced[new] = row
    free = [k for k in range(size) if k not in reduced]
    vectors = [[-reduced[k][own] if k in reduced else k == own for k in range(size)] for own in free]
    return np.array(vectors, dtype=float).reshape(-1, size)
