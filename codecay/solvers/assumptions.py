"""Warnings, and one refusal, for assumptions that the Maxwell-Boltzmann history shows to fail."""

import numpy as np

from codecay.errors import SolverError
from codecay.log import Log
from codecay.model.formula import evaluate
from codecay.model.sector import Distribution
from codecay.solvers import beginning
from codecay.solvers.evolution import Flows
from codecay.solvers.history import History, Mask
from codecay.solvers.initial import spectrum
from codecay.solvers.network import NO_LEG

log = Log(__name__)

_DEGENERATE = 0.1  # an occupation at which 1 +- f is no longer 1
_T_NUCLEOSYNTHESIS = 1e-3
_T_THERMALISATION = 1e-6
_SLOWEST_DECAY = 5e-41  # GeV: thirty lifetimes fit into the age of the universe
_HARMLESS = 1e-14  # GeV: decays that release less than this for each unit of entropy escape all bounds


def check(history: History, flows: Flows) -> None:
    network, tied = history.network, _tied_to_plasma(history, flows)
    beginning.check(history, flows, tied)
    for i, species in enumerate(network.tracked):
        since = np.flatnonzero(tied[:, i]).max(initial=-1) + 1  # equilibrium forgets what came before
        occupation = history.occupation[:, i] * (np.arange(len(tied)) >= since)
        if isinstance(species.initial, Distribution) and not since:
            p, _ = spectrum(species, species.initial, history.T[0])
            occupation[0] = evaluate(
                species.initial.f, {"p": p[p > 1e-3 * history.T[0]], "T": history.T[0]}
            ).max()
        if occupation.max() > _DEGENERATE:
            log.warning(
                "%s reaches an occupation of f = %.2g (at x = %.3g) out of equilibrium with the plasma. "
                "Quantum statistics matter there, and codecay neglects them.",
                species.name,
                occupation.max(),
                history.x[occupation.argmax()],
            )
    _check_decays(history, flows)
    _check_today(history)


def _check_today(history: History) -> None:
    """Past T = 1 keV, decay products do not thermalise; and near today, H lacks baryons and dark energy."""
    network = history.network
    if network.problem.x_end is not None:
        return
    accuracy, late = network.problem.accuracy, history.S[history.T < _T_THERMALISATION]
    heated = late.size and late[-1] / late[0] - 1 > accuracy
    dying = [
        channel.label
        for channel in network.channels
        if channel.table is None
        and network.is_tracked(channel.legs[0])
        and 0.1 * accuracy * history.H[-1] < channel.strength < _SLOWEST_DECAY
    ]
    if heated or dying:
        cause = (
            f"{dying[0]} has a lifetime too near the age of the universe"
            if dying
            else "Decays or annihilations heat the plasma below T = 1 keV"
        )
        raise SolverError(
            "late-decay",
            f"{cause}, where codecay's cosmology does not hold.",
            "Stop earlier with solver.x_end; or, for the abundance before a decay, set its width to 0.",
        )


def _tied_to_plasma(history: History, flows: Flows) -> Mask:
    """By row and species: whether a chain of balanced processes, each faster than H, leads to the plasma."""
    network = history.network
    tied = np.zeros(history.N.shape, dtype=bool)
    balanced = flows.events.min(axis=2)
    near = history.present & (np.abs(history.Y - history.Y_eq) <= 0.1 * history.Y_eq)
    for _ in range(network.count):
        for c, channel in enumerate(network.channels):
            change = {leg: channel.legs[2:].count(leg) - channel.legs[:2].count(leg) for leg in channel.legs}
            changed = [leg for leg in change if network.is_tracked(leg) and change[leg]]
            for leg in changed:
                others = [other for other in changed if other != leg]
                anchored = tied[:, others].all(axis=1) | all(change[o] * change[leg] > 0 for o in others)
                tied[:, leg] |= anchored & near[:, leg] & (balanced[:, c] >= history.N[:, leg])
    return tied


def _check_decays(history: History, flows: Flows) -> None:
    network = history.network
    late = history.T < _T_NUCLEOSYNTHESIS
    for c, channel in enumerate(network.channels):
        parent = channel.legs[0]
        if channel.legs[1] != NO_LEG or not network.is_tracked(parent):
            continue
        net = (flows.events[:, c, 0] - flows.events[:, c, 1]) / history.S
        decayed = np.trapezoid(net[late], history.ln_a[late])
        # A trickle, made by residual annihilation and gone at once, is no late decay.
        waiting = history.Y[late, parent].max(initial=0.0)
        if min(decayed, waiting) * channel.masses[0] > _HARMLESS:
            log.warning(
                "%s decays after nucleosynthesis begins (%s: Y = %.2g below T = 1 MeV). Check it against "
                "the light elements and the CMB; codecay takes the products to thermalise at once.",
                network.species[parent].name,
                channel.label,
                min(decayed, waiting),
            )
