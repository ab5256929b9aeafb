"""The yardstick of `make bench`: the plain way to solve the benchmark, sharing no solver code with codecay.

Populations on 56 fixed nodes at p = 10 GeV sinh(u), outgoing particles spread on cubic Lagrange polynomials
in kinetic energy, dense NumPy contractions, and SciPy's BDF at rtol 1e-7 with its Jacobian, from x = 60 to
5000. The Higgs portal, which does nothing by then, is left out.
"""

import time

import numpy as np
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline

from codecay.cosmology.constants import M_PLANCK
from codecay.cosmology.dof import saikawa_shirai

M_A, M_B, WIDTH, COUPLING, NODES = 200.0, 198.0, 1e-18, 1.32849, 56
P = 10 * np.sinh((np.arange(NODES) + 0.5) * np.arcsinh(20) / NODES)


def spread(mass, energies, weights, rows=0, count=1):
    """The nodes' shares, summed for each row."""
    nodes, result = np.hypot(mass, P), np.zeros((count, NODES))
    first = np.clip(np.searchsorted(nodes, energies) - 2, 0, NODES - 4)
    for k in range(4):
        factors = [
            (energies - nodes[first + m]) / (nodes[first + k] - nodes[first + m]) for m in range(4) if m != k
        ]
        np.add.at(result, (rows, first + k), weights * np.prod(factors, axis=0))
    return result


def table(m1, m2, m3, m4):
    """sigma v of each pair of nodes for M2 = 1, and where its two products go."""
    cos, weights = np.polynomial.legendre.leggauss(32)
    p1, p2, c, z = np.meshgrid(P, P, cos, cos, indexing="ij", sparse=True)
    E1, E2 = np.hypot(m1, p1), np.hypot(m2, p2)
    total = np.sqrt(p1**2 + p2**2 + 2 * p1 * p2 * c)
    root = np.sqrt((E1 + E2) ** 2 - total**2)
    energy = (root**2 + m3**2 - m4**2) / (2 * root)
    size = np.sqrt(np.maximum(energy**2 - m3**2, 0))
    E3 = ((E1 + E2) * energy + total * size * z) / root
    E4 = E1 + E2 - E3
    rate = size / (16 * np.pi * root * E1 * E2) * np.outer(weights, weights) / 4
    rate *= (np.hypot(m3, P[-1]) > E3) & (np.hypot(m4, P[-1]) > E4)
    rows = np.repeat(np.arange(NODES**2), 32**2)
    gains = [spread(m, E.ravel(), rate.ravel(), rows, NODES**2) for m, E in ((m3, E3), (m4, E4))]
    return rate.sum(axis=(2, 3)), *(gain.reshape(NODES, NODES, NODES) for gain in gains)


def solve(yields):
    """Seconds to integrate, with the tables at hand, and Y_A at the end. It starts from these MB yields."""
    A, B, masses = slice(0, NODES), slice(NODES, 2 * NODES), (M_A, M_B)
    # Legs, as species, and events per pair: the counting rule for densities that include antiparticles.
    reactions = [((0, 0, 1, 1), 1 / 8), ((1, 1, 0, 0), 1 / 2), ((0, 1, 0, 1), 1)]
    terms = []
    for legs, weight in reactions:
        rate, third, fourth = (weight * COUPLING**2 * part for part in table(*(masses[leg] for leg in legs)))
        change = np.zeros((NODES, NODES, 2 * NODES))
        one, two, three, four = ((A, B)[leg] for leg in legs)
        change[..., one] -= rate[..., None] * np.eye(NODES)[:, None]
        change[..., two] -= rate[..., None] * np.eye(NODES)
        change[..., three] += third
        change[..., four] += fourth
        terms.append((one, two, change))

    redshift, start, decay = np.zeros((2 * NODES,) * 2), np.zeros(2 * NODES), np.zeros(2 * NODES)
    decay[B] = WIDTH * M_B / np.hypot(M_B, P)
    for name, block, mass in ("A", A, M_A), ("B", B, M_B):
        E = np.hypot(mass, P)
        moved = spread(mass, E - 1e-5 * P**2 / E, 1.0, np.arange(NODES), NODES)
        redshift[block, block] = (moved - np.eye(NODES)).T / 1e-5
        Y, T = (np.exp(CubicSpline(yields["x"], np.log(yields[f"{key}_{name}_MB"]))(60)) for key in "YT")
        p = np.linspace(0, P[-1], 4000)
        weights = p**2 * np.exp(-(np.hypot(mass, p) - mass) / T)
        start[block] = Y * spread(mass, np.hypot(mass, p), weights / weights.sum())[0]

    x = np.geomspace(50, 6000, 300)
    g, h = saikawa_shirai(M_A / x)
    ln_s = CubicSpline(np.log(x), np.log(2 * np.pi**2 / 45 * h * (M_A / x) ** 3))
    ln_H = CubicSpline(np.log(x), np.log(np.sqrt(4 * np.pi**3 * g / 45) * (M_A / x) ** 2 / M_PLANCK))

    def background(ln_x):
        return np.exp(ln_s(ln_x)), np.exp(ln_H(ln_x)), -ln_s(ln_x, 1) / 3

    def rate(ln_x, y):
        s, H, stretch = background(ln_x)
        collisions = sum(y[two] @ np.tensordot(y[one], change, 1) for one, two, change in terms)
        return stretch * (redshift @ y + (s * collisions - decay * y) / H)

    def jacobian(ln_x, y):
        s, H, stretch = background(ln_x)
        matrix = H * redshift - np.diag(decay)
        for one, two, change in terms:
            matrix[:, two] += s * np.tensordot(y[one], change, 1).T
            matrix[:, one] += s * (y[two] @ change).T
        return stretch / H * matrix

    begun, floors = time.process_time(), np.repeat([1e-20, 1e-25], NODES)
    solution = solve_ivp(rate, np.log([60, 5000]), start, "BDF", rtol=1e-7, atol=floors, jac=jacobian)
    assert solution.success, solution.message
    return time.process_time() - begun, solution.y[A, -1].sum()
