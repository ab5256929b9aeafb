"""Warnings for a result that remembers where the run began."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from codecay.cosmology.constants import T_HIGHEST
from codecay.errors import CodecayError
from codecay.log import Log, listening
from codecay.numerics.settings import ERASING, UNMADE
from codecay.solvers.evolution import Flows, evolve
from codecay.solvers.history import History, Mask
from codecay.solvers.network import Network

log = Log(__name__)

_REMEDY = "Raise cosmology.T_initial, which is 100 m_ref by default, unless the universe did begin there."


def check(flows: Flows, tied: Mask) -> None:
    """`tied` says, by row and species, whether processes hold it in equilibrium with the plasma."""
    history, network, T = flows.history, flows.history.network, flows.history.T[0]
    warned = False
    for i in np.flatnonzero(~tied.any(axis=0)):
        species = network.tracked[i]
        if species.antiparticle_of is not None:
            continue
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
    if not warned and not erasing(flows, ERASING[-1]).any():
        compare(
            network,
            "MB abundance",
            float(history.omega_h2.sum()),
            0.0,
            lambda other: evolve(other).omega_h2.sum(),
        )


def _made_earlier(history: History, i: int) -> bool:
    network = history.network
    heaviest = max(
        (max(channel.masses(channel.legs)) for channel in network.channels if i in channel.legs), default=0.0
    )
    early = np.interp(1.0, history.ln_a, history.N[:, i])
    return bool(5 * heaviest > history.T[0] or early > 3 * network.problem.accuracy * history.N[:, i].max())


def erasing(flows: Flows, speed: float) -> Mask:
    """By row: whether processes this fast leave no combination of the numbers free, but for asymmetries.

    A species that is yet to be made has no past to erase.
    """
    history, network = flows.history, flows.history.network
    fast = flows.events.min(axis=2) > speed * (history.N[:, None] * (network.consumed != 0)).max(
        axis=2, initial=0.0
    )
    both = np.hstack([fast, made(history)])
    starts = np.append(True, (both[1:] != both[:-1]).any(axis=1))
    full = []
    for chosen, species in (np.split(row, [len(network.channels)]) for row in both[starts]):
        free = species.sum() - len(network.charges) * bool(network.antiparticles)
        full.append(
            not species.any()
            or (chosen.any() and np.linalg.matrix_rank(network.consumed[chosen][:, species]) == free)
        )
    return np.array(full)[np.cumsum(starts) - 1]


def made(history: History) -> Mask:
    """By row and species: whether any of it has been there yet."""
    return np.maximum.accumulate(history.N) > UNMADE * history.N.max(axis=0)


def compare(
    network: Network, name: str, own: float, error: float, abundance: Callable[[Network], float]
) -> None:
    """With a solution that begins ten times hotter. `error` is what the comparison itself may make."""
    problem, T = network.problem, network.problem.cosmology.T_initial
    # A state that the user gives belongs to its temperature, and cannot be moved to another.
    movable = all(one.initial in ("equilibrium", "absent") and not one.asymmetry for one in network.tracked)
    if not movable or problem.x_end is not None or 10 * T > T_HIGHEST:
        return
    try:
        with listening(lambda _: None):
            other = abundance(
                Network(replace(problem, cosmology=replace(problem.cosmology, T_initial=10 * T)))
            )
    except CodecayError as failure:
        log.warning(
            "The result may depend on T_initial = %.3g GeV. From higher up: %s",
            T,
            getattr(failure, "cause", failure),
        )
        return
    if abs(other - own) > (problem.accuracy + error) * own:
        log.warning(
            "The result depends on T_initial = %.3g GeV: from ten times that, the %s is %.4g and not %.4g. "
            "Either the run begins too late, or the listed processes keep a memory of how it began, such as "
            "a difference of yields. %s",
            *(T, name, other, own, _REMEDY),
        )
