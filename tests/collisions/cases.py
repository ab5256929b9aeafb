"""One reaction of every kind, with its legs in every role, laid out in a plasma at T = 1."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import cycle

import numpy as np

from codecay import api
from codecay.collisions.grid import Grid, bulk
from codecay.collisions.layout import Layout
from codecay.job import Job
from codecay.solvers.network import Network
from codecay.storage.store import TableStore

MASSES = {"X": 6.0, "a": 3.0, "b": 1.0, "c": 1.6, "d": 0.4, "z": 0.0, "A": 100.0, "B": 103.0}
STATES = {"X": 3, "a": 2, "b": 1, "c": 3, "d": 2, "z": 2, "A": 2, "B": 1}
SIGNS = {"classical": 0, "bose": 1, "fermi": -1}
TOP = 30.0  # of a grid, in kinetic energy: it cuts off less than 1e-8 of any gas here
FUNCTIONS = np.ones_like, lambda K: K, lambda K: np.exp(-K / 2), np.square  # whose sums are compared
_GAUSS = np.polynomial.legendre.leggauss(10)
ACCURACY = 1e-3  # that the default resolution is meant for
STORE = TableStore(memory_only=True)


def network(species, processes, T=1.0, **cosmology):
    model = {"m_ref": 1, "species": species, "processes": processes}
    job = Job({"model": model, "cosmology": {"T_initial": T, **cosmology}})
    return Network(api.problem(job, job.nominal, STORE))


@dataclass(frozen=True, eq=False)
class Process:
    """`twin` is the rate in Python: of s and t, or of s12, s13 and s23.

    Each of `mixes` has a letter for each species, in the order written: gridded, held or bath.
    """

    reaction: str
    rate: dict
    twin: Callable
    mixes: str
    depth: float = 0.0  # the energy that its threshold or its peak draws on
    # The density of nodes and the order of quadrature; by default those of a run's second pass.
    resolution: tuple[float, int] = (1.04, 4)

    @property
    def peak(self):
        """Its place and its half width, in s."""
        return (36, 0.1**0.5) if self.twin is _pole else None

    @property
    def sides(self):
        return [[name for name in side.split() if name != "bath"] for side in self.reaction.split("<->")]


def _flat(*_):
    return 1.0


def _pole(s, t):
    return 1 / ((s - 36) ** 2 + 0.1)


_POLE = "1 / ((s - 36)^2 + 0.1)"
PROCESSES = {
    "conversion": Process("a b <-> c d", {"M2": 1}, _flat, "gggg gbgb hggh hhgg gggb gbbb gbhb", 2),
    "pairs": Process("b b <-> c c", {"M2": "s"}, lambda s, t: s, "gg gb hg hb", 1.2),
    # It draws on the tail, to which a run would add nodes.
    "cold": Process("A A <-> B B", {"M2": 1}, _flat, "gg hg", 6, (1.35, 4)),
    "angular": Process(
        "a b <-> c d", {"M2": "s / (t - 9)^2"}, lambda s, t: s / (t - 9) ** 2, "gggg bggh ghbg ggbb gbhb", 2
    ),
    "resonant": Process("a b <-> c z", {"M2": _POLE}, _pole, "gggg ggbb hggb", 4.4),
    "elastic": Process("a b <-> a b", {"M2": 1}, _flat, "gg gb hg"),
    "cold-elastic": Process("z A <-> z A", {"M2": "-t"}, lambda s, t: -t, "bg"),
    "self-scattering": Process("b b <-> b b", {"M2": "t^2 + u^2"}, lambda s, t: t**2 + (4 - s - t) ** 2, "g"),
    "forward": Process("a z <-> a z", {"M2": "1 / (t - 1)^2"}, lambda s, t: 1 / (t - 1) ** 2, "gg gb bg"),
    "resonant-elastic": Process("a b <-> a b", {"M2": _POLE}, _pole, "gg gb", 2),
    "annihilation": Process("a a <-> bath", {"sigma_v": "s GeV^-2"}, lambda s, t: s, "g h"),
    "resonant-annihilation": Process("a b <-> bath", {"sigma_v": f"{_POLE} GeV^-2"}, _pole, "gg hg gb", 2),
    "decay-to-plasma": Process("a <-> bath", {"width": 1e-3}, _flat, "g h"),
    "relaxation": Process("a <-> bath", {"rate": "p^2 / (1 + p^2)"}, lambda p: p * p / (1 + p * p), "g h"),
    "decay": Process("X <-> a d", {"width": 1e-3}, _flat, "ggg gbb bgg hgb ghg", 2.6),
    "decay-to-pair": Process("a <-> b b", {"width": 1e-3}, _flat, "gg gh bg", 1),
    "three-body": Process(
        "X <-> b c z",
        {"width": 1e-3, "shape": "s12 * s23"},
        lambda s12, s13, s23: s12 * s23,
        "gggg gbbb bggb hghg gbgb",
        3.4,
        (1.04, 5),  # its events have four dimensions, and take one more refinement
    ),
    "cannibal": Process("b b b <-> b b", {"M2": 1}, _flat, "g h", 1),
    "three-to-two": Process("b c d <-> a d", {"M2": "s"}, lambda s, t: s, "gggg ggbg hgbg bbbg", 0.4),
    "drag": Process("a bath <-> a bath", {"drag": "1e-3 * T^4"}, _flat, "g", resolution=(1.35, 5)),
}


@dataclass(frozen=True)
class Case:
    name: str
    mix: str
    gases: str  # one statistics for all; or `mixed`; or `bath`, for classical species in a quantum bath

    def __str__(self):
        return f"{self.name}-{self.mix}-{self.gases}"

    @property
    def process(self):
        return PROCESSES[self.name]

    @property
    def roles(self):
        incoming, outgoing = self.process.sides
        return dict(zip(dict.fromkeys(incoming + outgoing), self.mix, strict=True))

    @property
    def statistics(self):
        if self.gases == "bath":
            kinds = cycle(("bose", "fermi"))
            return {name: next(kinds) if role == "b" else "classical" for name, role in self.roles.items()}
        kinds = ("fermi", "classical", "bose") if self.gases == "mixed" else (self.gases,)
        return dict(zip(self.roles, cycle(kinds)))

    @cached_property
    def network(self):
        species = {
            name: {"mass": MASSES[name], "states": STATES[name], "statistics": self.statistics[name]}
            | {"g": {}, "h": {"kinetic_equilibrium": True}, "b": {"bath": True}}[role]
            for name, role in self.roles.items()
        }
        return network(species, [{"reaction": self.process.reaction, **self.process.rate}])

    @property
    def gains(self):
        """By tracked species, the particles that one event makes."""
        incoming, outgoing = self.process.sides
        return np.array([outgoing.count(one.name) - incoming.count(one.name) for one in self.network.tracked])

    @cached_property
    def default(self):
        return self.laid_out(*self.process.resolution)

    def laid_out(self, density, order):
        return Laid(self.network, density, order, self.process.depth)


CASES = [
    Case(name, mix, gases)
    for name, process in PROCESSES.items()
    for mix in process.mixes.split()
    for gases in [*SIGNS, "mixed", "bath"][: 3 + (len(mix) > 1) + ("b" in mix)]
]


def radial_rule(mass, grid=None):
    """Kinetic energies and their d^3p / (2 pi)^3: cell by cell, since shares jump at the edges."""
    nodes, weights = _GAUSS
    edges = grid.edges if grid else np.linspace(0, np.sqrt(TOP), 20)
    widths = np.diff(edges)[:, None]
    q = (edges[:-1, None] + widths * (1 + nodes) / 2).ravel()
    K = q * q
    return K, (weights * widths).ravel() * q * np.sqrt(K * (K + 2 * mass)) * (K + mass) / (2 * np.pi**2)


def thermal(name, statistics, potential=0.0, T=1.0):
    """The occupation as a function of the kinetic energy."""
    return lambda K: 1 / (np.exp((MASSES[name] + K) / T - potential) - SIGNS[statistics])


def far_from_equilibrium(case):
    """Gridded species get a hollow peak, of occupations up to 0.5; held ones a chemical potential."""

    def hollow(k):
        return lambda K: (0.1 + 0.05 * k + (1.2 + 0.3 * k) * K * K) * np.exp(-(1.3 + 0.15 * k) * K)

    return {
        name: hollow(k)
        if role == "g"
        else thermal(name, case.statistics[name], (MASSES[name] - 0.7) * (role == "h"))
        for k, (name, role) in enumerate(case.roles.items())
    }


class Laid:
    """A network's terms on thermal grids."""

    def __init__(self, network, density, order, depth=0.0, T=1.0, cooling=1.0, top=TOP):
        self.network, species = network, network.species
        grids = [
            None
            if one.bath or one.kinetic_equilibrium
            else Grid(one.mass, top, [bulk(one.mass, 1.0, density)], 1.0)
            for one in species
        ]
        occupations = [float(one.statistics != "classical") for one in species]
        self.layout = Layout(species, grids, T, [depth] * len(species), occupations, order, cooling=cooling)

    @cached_property
    def terms(self):
        return [term for one in self.network.channels for term in one.terms(self.layout, one.directions)]

    def state(self, occupations):
        """The densities of the slots, from each tracked species' f(K)."""
        parts = []
        for one, grid in zip(self.network.tracked, self.layout.grids, strict=False):
            K, volumes = radial_rule(one.mass, grid)
            numbers = one.g * volumes * occupations[one.name](K)
            parts.append(grid.populate(K, numbers) if grid else [numbers.sum(), numbers @ K])
        return np.concatenate(parts)

    def jacobian(self, y):
        return sum(term.jacobian(self.layout.conditions, y, 1.0) for term in self.terms)

    def change(self, y, T=1.0):
        return sum(term.change(self.layout.conditions, y, T) for term in self.terms)

    def moments(self, change, functions=FUNCTIONS):
        """By tracked species, the sums of these functions of K. A held one has only the first: its number."""
        found = {}
        for i, one in enumerate(self.network.tracked):
            own, grid = change[self.layout.slots(i)], self.layout.grids[i]
            found[one.name] = np.array([own @ f(grid.kinetic) for f in functions]) if grid else own[:1]
        return found
