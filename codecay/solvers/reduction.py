"""A sector with fewer reactions and the same solution. `rates.csv` still has them all."""

from dataclasses import replace

import numpy as np

from codecay.errors import SolverError
from codecay.log import Log
from codecay.numerics import settings
from codecay.sector import Reaction
from codecay.solvers import merging
from codecay.solvers.evolution import Flows, evolve
from codecay.solvers.network import Network
from codecay.solvers.problem import Problem

log = Log(__name__)

_FEW = 5  # reactions, as it takes to stand for a group through a whole run
_SPACING = 0.25  # in ln a, of the rows at which their rates are fitted


def without_idle(problem: Problem) -> Problem:
    """Scattering changes nothing where all have one temperature."""
    sector = problem.sector
    neutrinos = [one.neutrinos for one in sector.species] + [one.neutrinos for one in sector.reactions]
    if any(neutrinos) or not all(one.kinetic_equilibrium for one in sector.tracked):
        return problem
    return _with(problem, [one for one in sector.reactions if not one.elastic])


def merged(network: Network) -> Network:
    """Where most reactions differ only in their legs in the bath, a few of them stand for the rest.

    Decays stay apart, since `late_energy` names each.
    """
    problem = network.problem
    groups = [group for group in network.alike if len(group) > _FEW and not network.channels[group[0]].decays]
    if 2 * sum(len(group) - _FEW for group in groups) <= len(network.channels):
        return network
    try:
        rough = evolve(network, None, settings.ROUGH_TOLERANCE)
    except SolverError:
        return network  # shorter steps may get through
    flows = Flows.along(rough[np.diff(rough.ln_a // _SPACING, prepend=-1) > 0])
    lasting = rough.present[-1] & (network.parents.sum(axis=0) == 0)
    faint = settings.FAINT * rough.N[-1, lasting].min(initial=rough.N.max()) + settings.LEAST_YIELD
    rarest = np.where(network.member, np.maximum(flows.history.N, faint)[:, None], np.inf).min(axis=2)
    allowed = settings.ERROR_BUDGET.merged * problem.accuracy
    shares = flows.rates / rarest[..., None]
    rows = shares[:, np.concatenate(groups)].sum(axis=(1, 2)) > allowed / _FEW
    weights = merging.weights(flows[rows], shares[rows], allowed / _FEW, groups).tolist()
    kept = [
        replace(one, weight=one.weight * weight)
        for one, weight in zip(problem.sector.reactions, weights, strict=True)
        if weight
    ]
    log.info(
        "%d reactions stand for all %d. That adds %.2g to the error bar", len(kept), len(weights), allowed
    )
    fewer = replace(_with(problem, kept), accuracy=problem.accuracy - allowed, error=problem.error + allowed)
    return Network(fewer, None if problem.whole else network)


def _with(problem: Problem, reactions: list[Reaction]) -> Problem:
    sector = problem.sector
    return replace(problem, sector=replace(sector, reactions=tuple(reactions)), whole=problem.whole or sector)
