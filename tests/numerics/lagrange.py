"""The basis in plain NumPy."""

import numpy as np


def _polynomials(nodes, stencil, q):
    """Lagrange's, with the nodes mirrored below zero."""
    own = np.where(stencil < 0, -stencil - 1, stencil)
    x = np.where(stencil < 0, -1, 1) * nodes[own]
    values = [np.prod((q - np.delete(x, k)) / (x[k] - np.delete(x, k))) for k in range(len(x))]
    return np.bincount(own, values, len(nodes))


def shares(nodes, edges, kinetic):
    """By particle and node. The stencil turns from centred to leaning down, and shrinks at the top."""
    found = np.zeros((len(kinetic), len(nodes)))
    for row, q in zip(found, np.sqrt(kinetic), strict=True):
        cell = min(max(np.searchsorted(edges, q) - 1, 0), len(nodes) - 1)
        room = len(nodes) - 1 - cell
        row += _polynomials(nodes, cell + np.arange(-min(4, room + 2), min(2, room) + 1), q)
        if room > 2:
            row += (1 - np.tanh(np.sinh((cell + 0.5) / 10) ** 3)) * (
                _polynomials(nodes, cell + np.arange(-3, 4), q) - row
            )
    return found
