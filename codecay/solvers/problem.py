"""What every solver takes, and what it gives back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from codecay.cosmology.dof import Array
from codecay.cosmology.plasma import Cosmology
from codecay.progress import Progress, silent
from codecay.sector import Sector
from codecay.storage.store import TableStore


@dataclass(frozen=True)
class Problem:
    sector: Sector
    cosmology: Cosmology
    store: TableStore
    accuracy: float = 1e-3
    x_start: float | None = None
    x_end: float | None = None
    x_rows: tuple[float, ...] = ()
    x_snapshots: tuple[float, ...] | None = None  # None leaves the choice to the solver
    progress: Progress = silent
    textbook: bool = False  # whether the species are classical by the method's definition
    error: float = 0.0  # relative: what posing the sector has cost already
    whole: Sector | None = None  # as it was before its `reduction`, if there was any

    @property
    def temperatures(self) -> tuple[float, float]:
        """The plasma's lowest and highest."""
        cosmology = self.cosmology
        today = float(cosmology.plasma.temperature(cosmology.entropy_today))
        return self.sector.m_ref / self.x_end if self.x_end else today, cosmology.T_initial


@dataclass(frozen=True)
class Snapshot:
    """One species' occupation at one x, on physical momenta in GeV."""

    x: float
    p: Array
    f: Array
    f_MB: Array
    f_error: Array | None = None  # absolute


@dataclass(frozen=True)
class Spectrum:
    """The final occupation of one state, on q = p / T with the plasma's temperature today."""

    q: Array
    f: Array
    f_error: Array | None = None  # absolute


@dataclass(frozen=True)
class Relic:
    """What is left of one species at the end. The Omegas are None if the run stops at `x_end`."""

    mass: float
    g: int
    Y: float
    Y_MB: float
    omega_h2: float | None
    omega_h2_MB: float | None
    x_free: float | None = None  # from here on it only streams; None if it never does
    x_chemical: float | None = None  # where it leaves chemical equilibrium, if it does
    x_kinetic: float | None = None  # the same for kinetic equilibrium

    @property
    def departures(self) -> str:
        """In words, the equilibria that it leaves, in order."""
        found = [(x, kind) for x, kind in [(self.x_chemical, "chemical"), (self.x_kinetic, "kinetic")] if x]
        return ", ".join(f"{kind} equilibrium at x = {x:.3g}" for x, kind in sorted(found))


class Release(NamedTuple):
    """The energy that one process gives the plasma once nucleosynthesis has begun."""

    energy: float  # in GeV for each unit of the plasma's entropy, as m Y is
    fraction: float  # of the plasma's energy at each moment, summed
    to_neutrinos: float  # its share
    T: float  # by which half of it is out
    seconds: float  # the age of the universe then


@dataclass(frozen=True)
class Solution:
    """A result that can be trusted; anything less is a SolverError.

    `snapshots` may solve again, on finer grids, so it is called only when they are wanted. Solvers tell their
    story through a `codecay.log.Log`, whose warnings become the result's.
    """

    omega_h2: float | None
    omega_h2_error: float | None
    omega_h2_MB: float | None
    relics: Mapping[str, Relic]
    yields: Mapping[str, Array]  # the columns of yields.csv, in order
    snapshots: Callable[[], Mapping[str, list[Snapshot]]] = dict
    details: Mapping[str, float | int | str] = field(default_factory=dict)  # a method's own figures
    omega_h2_standard: float | None = None  # None also where the textbook assumption has no meaning
    delta_N_eff: float | None = None
    delta_N_eff_error: float | None = None
    rates: Callable[[], Mapping[str, Array]] = dict  # the columns of rates.csv, in order
    spectra: Callable[[], Mapping[str, Spectrum]] = dict  # of the species that last
    entropy_growth: float = 1.0
    delta_N_eff_BBN: float | None = None
    N_eff: float | None = None
    late_energy: Mapping[str, Release] = field(default_factory=dict)  # by process
    shares: Callable[[], Mapping[str, float]] = dict  # of the processes that set the abundance
