"""The textbook calculation: every tracked species classical, and at the plasma's temperature."""

from dataclasses import replace

from codecay.errors import SolverError
from codecay.log import Log
from codecay.numerics import settings
from codecay.solvers.evolution import evolve, tolerance_of
from codecay.solvers.history import History
from codecay.solvers.network import Network
from codecay.solvers.problem import Problem

log = Log(__name__)

MEANINGLESS = "no process links the sector to the plasma, so nothing could give it the plasma's temperature"


def assumed(network: Network) -> Problem | None:
    """The problem under that assumption; None where it has no meaning."""
    problem, sector = network.problem, network.problem.sector
    if not network.held.all() and not any(channel.touches_plasma for channel in network.channels):
        return None
    held = tuple(
        replace(one, kinetic_equilibrium=not one.bath, statistics="classical") for one in sector.species
    )
    inelastic = tuple(reaction for reaction in sector.reactions if not reaction.elastic)
    return replace(problem, sector=replace(sector, species=held, reactions=inelastic))


def abundance(thermal: History) -> float | None:
    """Omega h^2 today, to set beside that of this Maxwell-Boltzmann solution."""
    network = thermal.network
    if network.problem.x_end is not None:
        return None
    if network.held.all():
        return float(thermal.omega_h2.sum())
    if (problem := assumed(network)) is None:
        log.info("There is no standard abundance: %s.", MEANINGLESS)
        return None
    try:
        return float(
            evolve(Network(problem), None, settings.CHECK_LOOSER * tolerance_of(network)).omega_h2.sum()
        )
    except SolverError as failure:
        log.warning("There is no standard abundance to compare with. %s", failure.cause)
        return None
