"""How early a run must begin, and warnings for a result that remembers where it did."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from codecay.cosmology import reheating
from codecay.cosmology.constants import T_HIGHEST
from codecay.cosmology.fluid import Fluid
from codecay.errors import CodecayError, InputError
from codecay.log import Log, listening
from codecay.numerics.quadrature import Array
from codecay.numerics.settings import ERASING
from codecay.sector import Species
from codecay.solvers import initial, textbook
from codecay.solvers.equilibria import erasing, made, tied_to_plasma
from codecay.solvers.evolution import Flows, evolve, rough
from codecay.solvers.history import History, Mask
from codecay.solvers.network import Network
from codecay.solvers.problem import Problem

log = Log(__name__)

_MISSED = 0.1  # of the accuracy: the share of a species that may be made before the start
# Likewise, beside a species that starts in equilibrium. It may remember the start, which then should not
# move with the accuracy.
_UNMOVED = 1e-5
_RETREAT = 1e3  # in T, if the rates have no meaning as high up


def measure(problem: Problem, movable: bool, standard: bool) -> tuple[float, Fluid | None, float]:
    """The initial temperature, the fluid as it is then, and the share of the result that is made before."""
    tracked = problem.sector.tracked
    problem = replace(textbook.assumed(problem) if standard else problem, x_rows=(), x_snapshots=())
    T, fluid, missed = problem.cosmology.T_initial, problem.cosmology.fluid, 0.0
    if not problem.cosmology.reheated and any(one.initial == "absent" for one in tracked):
        T, missed = _early_enough(problem, movable)
    if fluid and fluid.T_equal and fluid.T_equal < T and problem.cosmology.backreaction:
        cosmology = replace(problem.cosmology, T_initial=T, fluid=replace(fluid, width=0.0))
        before = replace(problem, cosmology=cosmology, x_end=problem.sector.m_ref / fluid.T_equal)
        fluid = replace(fluid, inherited=_inherited(evolve(Network(before)), tracked))
    return T, fluid, missed


def _inherited(history: History, tracked: Sequence[Species]) -> float:
    """The plasma's growth in entropy, had those that left it theirs begun with their own statistics."""
    growth, T = float(history.S[-1]), float(history.T[0])
    for one, first, last in zip(tracked, history.N[0], history.N[-1], strict=True):
        if one.initial == "equilibrium" and last < first:
            excess = initial.entropy(one, T) - initial.entropy(replace(one, statistics="classical"), T)
            growth += excess / history.network.s_initial * (1 - last / first)
    return growth


def _early_enough(problem: Problem, movable: bool) -> tuple[float, float]:
    """The first guess, or so many decades above it. Raises InputError if no start will do."""
    guess, tracked = problem.cosmology.T_initial, problem.sector.tracked
    if not (history := _survey(problem)):
        return guess, 0.0
    flows, network = Flows.along(history), history.network
    sources = flows.events[..., 0] @ np.maximum(-network.consumed, 0)
    sources += flows.events[..., 1] @ np.maximum(network.consumed, 0)
    starts = guess * 10.0 ** np.arange(np.log10(history.T[0] / guess) + 1e-9)
    rows = np.searchsorted(-history.T, -starts).clip(0, len(history.T) - 1)
    memory = _memory(flows, sources, None if movable else rough(Network(problem)), rows[0])
    shares = np.array([np.interp(-np.log(starts), -np.log(history.T), one) for one in memory.T]).T
    shares *= [one.initial == "absent" for one in tracked]
    enough = shares.max(axis=1) < _MISSED * problem.accuracy
    if movable and any(one.initial == "equilibrium" for one in tracked):
        enough = ample if (ample := enough & (shares.max(axis=1) < _UNMOVED)).any() else enough
    name, first = tracked[shares[0].argmax()].name, int(enough.argmax())
    if not (enough[0] or movable):
        if shares[0].max() < problem.accuracy:
            return guess, float(shares[0].max())
        raise InputError(
            f"cosmology.T_initial: missing. What is made above the default of {guess:.3g} GeV would add "
            f"{shares[0].max():.2g} of itself to {name}, and the initial state that is given belongs to one "
            "temperature. Give that temperature."
        )
    # One that a rising rate would bring into equilibrium forgets the start only if that is late enough.
    rising = (sources[0] > sources[rows[first]]) & (shares[0] >= _MISSED * problem.accuracy)
    if not enough.any() or (rising & tied_to_plasma(flows)[rows[first]]).any():
        raise InputError(
            f"cosmology.T_initial: missing. {name} starts absent, and is made the faster the hotter the "
            f"plasma is, up to {history.T[0]:.3g} GeV. So its abundance depends on the reheating "
            "temperature. Give that as cosmology.T_initial, with or without a cosmology.fluid that "
            "reheats."
        )
    log.info(
        "The run starts at %.3g GeV, above which %.1g of %s is made", starts[first], shares[first].max(), name
    )
    return float(starts[first]), float(shares[first].max())


def _survey(problem: Problem) -> History | None:
    """Of the species that can start anywhere, from as high up as their rates hold."""
    species = tuple(
        replace(one, initial="equilibrium" if one.initial == "equilibrium" else "absent", asymmetry=0.0)
        for one in problem.sector.species
    )
    guess, hottest, cause = problem.cosmology.T_initial, reheating.hottest(problem.cosmology), None
    problem = replace(problem, sector=replace(problem.sector, species=species), accuracy=0.1)
    while hottest >= guess:
        try:
            with listening(lambda _: None):
                found = rough(
                    Network(replace(problem, cosmology=replace(problem.cosmology, T_initial=hottest)))
                )
        except CodecayError as failure:
            hottest, cause = max(hottest / _RETREAT, guess * (hottest > guess)), failure
            continue
        if cause:
            log.warning("What is made above T = %.3g GeV is not known, and is left out: %s", hottest, cause)
        return found
    return None  # the run itself fails, and says why


def _memory(flows: Flows, sources: Array, actual: History | None, row: int) -> Array:
    """By row and species: the share of its particles, or of their heat, that a start there would miss.

    Equilibrium with the plasma erases that. With an `actual` run, the share is of that run's particles.
    """
    history = flows.history
    N, heat = history.N * history.present, history.energy * history.present * np.exp(history.ln_a)[:, None]
    N = np.maximum(N, np.minimum(sources[0], history.Y_eq[0]))  # stands for all that came before
    share = np.maximum(*(one / (np.maximum.accumulate(one[::-1])[::-1] + 1e-300) for one in (N, heat)))
    if actual:
        share = N / history.S[row] / (actual.N.max(axis=0) + 1e-300)
    balanced = flows.events.min(axis=2) @ np.abs(history.network.consumed) / (N + 1e-300)
    erased = balanced * tied_to_plasma(flows) * np.diff(history.ln_a, prepend=0)[:, None]
    return share * np.exp(-np.cumsum(erased[::-1], axis=0)[::-1] + erased)


def check(flows: Flows, tied: Mask) -> None:
    """`tied` says, by row and species, whether processes hold it in equilibrium with the plasma."""
    history, network = flows.history, flows.history.network
    problem, T = network.problem, history.T[0]
    begun = [one for one in network.tracked if one.initial == "equilibrium" and one.antiparticle_of is None]
    loose = [one.name for one in begun if not tied[:, network.tracked.index(one)].any()]
    for name in loose:
        log.warning(
            "%s is said to start in equilibrium, but no listed process ever holds it there. The result "
            "assumes that something else did, down to cosmology.T_initial = %.3g GeV; if not, set `initial`.",
            *(name, T),
        )
    # A state that the user gives belongs to its temperature, and cannot be moved to another.
    movable = all(isinstance(one.initial, str) for one in network.tracked) and not problem.cosmology.reheated
    if begun and movable and not (loose or problem.x_end or erasing(flows, ERASING[-1], made(history)).any()):
        _compare(history, min(10 * T, T_HIGHEST))


def _compare(history: History, hotter: float) -> None:
    problem, T, own = history.network.problem, history.T[0], history.omega_h2.sum()
    problem = replace(problem, cosmology=replace(problem.cosmology, T_initial=hotter))
    try:
        with listening(lambda _: None):
            other = evolve(Network(problem)).omega_h2.sum()
    except CodecayError as failure:
        cause = getattr(failure, "cause", failure)
        log.warning("The result may depend on T_initial = %.3g GeV. From higher up: %s", T, cause)
        return
    if abs(other - own) > problem.accuracy * own:
        log.warning(
            "The result depends on T_initial = %.3g GeV: from ten times that, the MB abundance is %.4g and "
            "not %.4g. The listed processes keep a memory of how the run began, such as a difference of "
            "yields. Add those that erase it, or give the reheating temperature as cosmology.T_initial.",
            *(T, other, own),
        )
