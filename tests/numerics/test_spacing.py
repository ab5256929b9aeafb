"""The layout of nodes, against the differential equation that it stands for."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.ndimage import gaussian_filter1d

from codecay.numerics.spacing import lay_out

BULK = [0.0, 1.0, 0.2, 0.15, 0.0, np.inf]
DEMANDS = {
    "bulk": [BULK],
    "peak": [BULK, [4.0, 4.2, 0.03, 0.3, 0.0, np.inf]],
    "energy": [BULK, [0.0, 8.0, 0.1, 0.3, 5.0, np.inf]],
    "bent": [[0.0, 1.0, 0.2, 0.05, 0.0, 4.0]],
}


@pytest.mark.parametrize("demands", DEMANDS.values(), ids=DEMANDS)
def test_the_map_is_the_smoothed_solution_of_its_equation(demands):
    """The kernel takes four midpoint steps a cell, and places a kink to a few hundredths of a cell."""
    low, high, own, growth, knee, bend = np.array(demands).T

    def allowed(_, q):
        inside = own * np.hypot(1, knee / (np.minimum(q, high) + 1e-3 * high))
        outside = np.maximum(np.maximum(low - q, q - high), 0) + 2 * np.maximum(q - bend, 0)
        return (inside + growth * outside).min()

    nodes, edges, spacing = lay_out(np.array(demands), 20.0, 14, 400)
    index = np.arange(4 * len(nodes) + 21) / 4
    path = solve_ivp(allowed, index[[0, -1]], [0.0], t_eval=index, rtol=1e-8, max_step=0.5).y[0]
    smooth = gaussian_filter1d(np.r_[-path[:0:-1], path], 4, radius=20)[len(path) - 1 : -20]
    assert np.abs((nodes - smooth[2::4]) / spacing).max() < 0.05
    assert np.abs((edges[1:] - smooth[4::4]) / spacing).max() < 0.05
    assert edges[0] == 0 and edges[-1] >= 20


@pytest.mark.parametrize("demands", DEMANDS.values(), ids=DEMANDS)
def test_the_midpoint_rule_is_of_high_order(demands):
    """One of the second order would be off by a few 1e-3."""
    nodes, _, spacing = lay_out(np.array(demands), 20.0, 14, 400)
    assert spacing @ (nodes**2 * np.exp(-(nodes**2) / 8)) == pytest.approx(4 * np.sqrt(2 * np.pi), rel=1e-5)


def test_the_number_of_nodes_is_bounded():
    assert len(lay_out(np.array([BULK]), 0.1, 14, 400)[0]) == 14
    assert lay_out(np.array([BULK]), 1e30, 14, 400) is None
