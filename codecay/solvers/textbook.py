"""The textbook calculation: every tracked species classical, and at the plasma's temperature."""

from dataclasses import replace
from itertools import compress

import numpy as np

from codecay.errors import SolverError
from codecay.log import Log
from codecay.numerics import settings
from codecay.sector import Sector, Species
from codecay.solvers.evolution import Flows, rough, solved, tolerance_of
from codecay.solvers.history import History
from codecay.solvers.network import Network
from codecay.solvers.problem import Problem

log = Log(__name__)

MEANINGLESS = "no process links the sector to the plasma, so nothing could give it the plasma's temperature"


def meaningful(sector: Sector) -> bool:
    return all(one.kinetic_equilibrium for one in sector.tracked) or any(
        map(sector.touches_plasma, sector.reactions)
    )


def _aloof(problem: Problem) -> list[Species]:
    """Those that start in a state of their own, such as a modulus, and that nothing ever thermalises."""
    tracked = problem.sector.tracked
    own = np.array([not (one.kinetic_equilibrium or isinstance(one.initial, str)) for one in tracked])
    if own.any():
        flows = Flows.along(history := rough(Network(problem)))
        contact = flows.rates.min(axis=2) @ history.network.member > history.N
        own &= ~(contact & history.present).any(axis=0)
    return list(compress(tracked, own))


def assumed(problem: Problem) -> Problem:
    sector, aloof, neutrinos = problem.sector, _aloof(problem), problem.sector.among_neutrinos

    def held(one: Species) -> Species:
        if not (one.bath or one.kinetic_equilibrium or one in aloof):
            one = replace(one, kinetic_equilibrium=True, neutrinos=neutrinos)
        return replace(one, statistics="classical")

    return replace(problem, sector=replace(sector, species=tuple(map(held, sector.species))), textbook=True)


def abundance(thermal: History) -> float | None:
    """Omega h^2 today, to set beside that of this Maxwell-Boltzmann solution."""
    network = thermal.network
    if network.problem.x_end is not None:
        return None
    if network.held.all():
        return float(thermal.omega_h2.sum())
    if not meaningful(network.problem.sector):
        log.info("There is no standard abundance: %s.", MEANINGLESS)
        return None
    try:
        tolerance, whole = settings.CHECK_LOOSER * tolerance_of(network), network.whole
        return float(solved(whole.posed(assumed(whole.problem)), tolerance).omega_h2.sum())
    except SolverError as failure:
        log.warning("There is no standard abundance to compare with. %s", failure.cause)
        return None
