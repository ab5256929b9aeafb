"""The basis in plain NumPy."""

import numpy as np


def shares(nodes, edges, kinetic):
    """By particle and node: Lagrange's polynomials from four nodes below its cell to two above.

    Nodes are mirrored below zero, and the stencil shrinks at the top.
    """
    found = np.zeros((len(kinetic), len(nodes)))
    for row, q in zip(found, np.sqrt(kinetic), strict=True):
        cell = min(max(np.searchsorted(edges, q) - 1, 0), len(nodes) - 1)
        above = min(2, len(nodes) - 1 - cell)
        stencil = np.arange(cell - min(4, above + 2), cell + above + 1)
        own = np.where(stencil < 0, -stencil - 1, stencil)
        x = np.where(stencil < 0, -1, 1) * nodes[own]
        for k, node in enumerate(own):
            others = np.delete(x, k)
            row[node] += np.prod((q - others) / (x[k] - others))
    return found
