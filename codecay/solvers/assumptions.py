"""Warnings for assumptions that the Maxwell-Boltzmann history shows to fail."""

import logging

import numpy as np

from codecay.solvers.evolution import Flows
from codecay.solvers.history import History, Mask
from codecay.solvers.network import NO_LEG

log = logging.getLogger(__name__)

_DEGENERATE = 0.1  # an occupation at which 1 +- f is no longer 1
_T_NUCLEOSYNTHESIS = 1e-3
_HARMLESS = 1e-14  # GeV: decays that release less than this for each unit of entropy escape all bounds


def check(history: History, flows: Flows) -> None:
    tied = _tied_to_plasma(history, flows)
    occupation = np.where(tied, 0.0, history.occupation)
    for i, species in enumerate(history.network.tracked):
        if species.initial == "equilibrium" and not tied[:, i].any():
            log.warning(
                "%s is said to start in equilibrium, but no listed process ever holds it there. The result "
                "assumes that something else did, down to T_initial; if not, set its `initial`.",
                species.name,
            )
        row = occupation[:, i].argmax()
        if occupation[row, i] > _DEGENERATE:
            log.warning(
                "%s reaches an occupation of f = %.2g (at x = %.3g) out of equilibrium with the plasma. "
                "Quantum statistics matter there, and codecay neglects them.",
                species.name,
                occupation[row, i],
                history.x[row],
            )
    _check_decays(history, flows)


def _tied_to_plasma(history: History, flows: Flows) -> Mask:
    """By row and species: whether a chain of balanced processes, each faster than H, leads to the plasma."""
    network = history.network
    tied = np.zeros(history.N.shape, dtype=bool)
    balanced = flows.events.min(axis=2)
    near = np.abs(history.Y - history.Y_eq) <= 0.1 * history.Y_eq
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
