"""Warnings, and a refusal, for assumptions that the Maxwell-Boltzmann history shows to fail."""

import numpy as np

from codecay.errors import InputError
from codecay.formulas.formula import evaluate
from codecay.log import Log
from codecay.numerics import settings
from codecay.sector import Distribution
from codecay.solvers import beginning
from codecay.solvers.equilibria import tied_to_plasma
from codecay.solvers.evolution import Flows
from codecay.solvers.history import History, Mask
from codecay.solvers.initial import spectrum

log = Log(__name__)


def check(flows: Flows) -> None:
    _check_heating(flows.history)
    tied = tied_to_plasma(flows)
    beginning.check(flows, tied)
    if not flows.history.network.problem.textbook:
        _check_occupations(flows, tied)


def _check_heating(history: History) -> None:
    """Factors in T are checked and tabulated from the initial temperature down."""
    network, hottest = history.network, history.T.max()
    if network.varying.any() and hottest > np.exp(settings.FACTOR_STEP) * history.T[0]:
        raise InputError(
            f"process {network.channels[network.varying.argmax()].label}: its rate depends on T, and the "
            f"sector heats the plasma to {hottest:.3g} GeV, above T_initial. Begin the run at that "
            "temperature, with the yields that the species have then."
        )


def _check_occupations(flows: Flows, tied: Mask) -> None:
    """A factor 1 +- f acts where a species comes out of a collision, and in an equilibrium at the start."""
    history, network, found = flows.history, flows.history.network, []
    emerging = np.tensordot(flows.rates[..., ::-1], network.incoming, 2)
    felt = emerging > network.problem.accuracy * history.N
    for i, species in enumerate(network.tracked):
        if species.statistics != "classical" or species.antiparticle_of is not None:
            continue
        since = np.flatnonzero(tied[:, i]).max(initial=-1) + 1  # equilibrium forgets what came before
        occupation = history.occupation[:, i] * (np.arange(len(tied)) >= since)
        if isinstance(species.initial, Distribution) and not since:
            p, _ = spectrum(species, species.initial, history.T[0])
            occupation[0] = evaluate(
                species.initial.f, {"p": p[p > 1e-3 * history.T[0]], "T": history.T[0]}
            ).max()
        occupation *= felt[:, i] | (species.initial == "equilibrium")
        if occupation.max() > settings.DILUTE:
            peak = f"f = {occupation.max():.2g} (at x = {history.x[occupation.argmax()]:.3g})"
            found.append(f"{species.name} reaches an occupation of {peak}")
    if found:
        log.warning(
            "%s out of equilibrium with the plasma. Quantum statistics would change rates there by "
            "1 +- f, and the density of a hot gas by +20%% or -10%%. Give %s `statistics: bose` or `fermi`.",
            *(", and ".join(found), "it" if len(found) == 1 else "each"),
        )
