"""Values between the steps of a solution."""

import numpy as np

from codecay.numerics.quadrature import Array


def interpolate(times: Array, values: Array, wanted: Array) -> Array:
    """Polynomials through up to six steps, passing over clusters of short ones, which would amplify noise."""
    if len(times) == 1:
        return np.repeat(values, len(wanted), axis=0)
    left = np.clip(np.searchsorted(times, wanted, side="right") - 1, 0, len(times) - 2)
    gap = 0.3 * (times[left + 1] - times[left])
    stencil = [left, left + 1]
    for _ in range(3):
        low, high = (times[np.clip(end, 0, len(times) - 1)] for end in (stencil[0], stencil[-1]))
        below = np.where(stencil[0] < 0, -1, np.searchsorted(times, low - gap) - 1)
        stencil = [below, *stencil, np.searchsorted(times, high + gap, side="right")]
    index = np.array(stencil).T
    used = (index >= 0) & (index < len(times))
    used[:, 0] &= ~used[:, -2]  # the outermost two stand in where the other side has run out
    used[:, -1] &= ~used[:, 1]
    index = np.where(used, index, 0)
    nodes = times[index]
    pairs = used[:, :, None] & used[:, None, :] & ~np.eye(len(stencil), dtype=bool)
    spans = nodes[:, :, None] - nodes[:, None, :]
    factors = np.divide((wanted[:, None] - nodes)[:, None, :], spans, out=np.ones_like(spans), where=pairs)
    return np.einsum("ws,wsv->wv", factors.prod(axis=2) * used, values[index])
