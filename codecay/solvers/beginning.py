"""Warnings for a result that remembers where the run began."""

import numpy as np

from codecay.cosmology.constants import T_HIGHEST
from codecay.errors import SolverError
from codecay.log import Log
from codecay.solvers.evolution import Flows, evolve
from codecay.solvers.history import History, Mask

log = Log(__name__)

_ERASING = 1e3  # events for each particle and e-fold
_REMEDY = "Raise cosmology.T_initial, which is 100 m_ref by default, unless the universe did begin there."


def check(history: History, flows: Flows, tied: Mask) -> None:
    """`tied` says, by row and species, whether processes hold it in equilibrium with the plasma."""
    network, T = history.network, history.T[0]
    warned = False
    for i in np.flatnonzero(~tied.any(axis=0)):
        species = network.tracked[i]
        if species.initial == "equilibrium":
            warned = True
            log.warning(
                "%s is said to start in equilibrium, but no listed process ever holds it there. The result "
                "assumes that something else did, down to cosmology.T_initial = %.3g GeV; if not, raise that "
                "or set `initial`.",
                *(species.name, T),
            )
        elif species.initial == "absent" and _made_earlier(history, int(i)):
            warned = True
            log.warning(
                "The yield of %s leaves out what is made above T_initial = %.3g GeV, where it is taken to be "
                "absent. %s",
                *(species.name, T, _REMEDY),
            )
    # A state that the user gives belongs to its temperature, and cannot be moved to another.
    movable = all(species.initial in ("equilibrium", "absent") for species in network.tracked)
    if movable and not warned and not _forgets(history, flows):
        _compare(history)


def _made_earlier(history: History, i: int) -> bool:
    network = history.network
    heaviest = max((max(channel.masses) for channel in network.channels if i in channel.legs), default=0.0)
    early = np.interp(1.0, history.ln_a, history.N[:, i])
    return bool(5 * heaviest > history.T[0] or early > 3 * network.problem.accuracy * history.N[:, i].max())


def _forgets(history: History, flows: Flows) -> bool:
    """Whether very fast processes, at some time, leave no combination of the numbers conserved."""
    network = history.network
    fast = flows.events.min(axis=2) > _ERASING * (history.N[:, None] * (network.consumed != 0)).max(axis=2)
    return any(
        np.linalg.matrix_rank(network.consumed[chosen]) == network.count
        for chosen in np.unique(fast[fast.any(axis=1)], axis=0)
    )


def _compare(history: History) -> None:
    """With a solution that begins ten times hotter."""
    network, T = history.network, history.T[0]
    if network.problem.x_end is not None or 10 * T > T_HIGHEST:
        return
    try:
        other = evolve(network.beginning_at(10 * T)).omega_h2.sum()
    except SolverError as failure:
        log.warning("The result may depend on T_initial = %.3g GeV. From higher up: %s", T, failure.cause)
        return
    own = history.omega_h2.sum()
    if abs(other - own) > network.problem.accuracy * own:
        log.warning(
            "The result depends on T_initial = %.3g GeV: from ten times that, the MB abundance is %.4g and "
            "not %.4g. Either the run begins too late, or the listed processes conserve a difference of "
            "yields. %s",
            *(T, other, own, _REMEDY),
        )
