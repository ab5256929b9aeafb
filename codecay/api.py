"""The whole job: from a configuration to a result."""

import logging
import math
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, replace
from functools import cache, partial
from importlib import import_module
from typing import TypeVar

from threadpoolctl import ThreadpoolController

from codecay import ranges, resolved
from codecay._version import __version__
from codecay.cautions import cautions, measured
from codecay.config.generated import GeneratedSection
from codecay.config.overrides import Overrides
from codecay.config.source import ConfigLike
from codecay.cosmology.dof import Array
from codecay.cosmology.dof_file import DofTable
from codecay.errors import SolverError
from codecay.job import Job, Point
from codecay.log import NOTICE, Log, Record, to_logging
from codecay.progress import Progress, silent
from codecay.results.log import RunLog
from codecay.results.result import NUMBERS, Result, Snapshots, Spectra, summary_of
from codecay.solvers.problem import Problem, Solution
from codecay.storage.store import TableStore

logger = Log(__name__)
_Found = TypeVar("_Found")


def run(config: ConfigLike, set: Overrides | None = None) -> Result:
    """Solve a configuration, given as a path or a mapping. `set` overrides its values, as `--set` does.

    Raises InputError for bad input, and SolverError where there is no result to trust.
    """
    return solve(Job(config, set), log=RunLog(_pass_on))


def solve(
    job: Job, store: TableStore | None = None, progress: Progress = silent, log: RunLog | None = None
) -> Result:
    log, store, timings = log or RunLog(), store or TableStore(), dict[str, float]()

    @contextmanager
    def stage(name: str) -> Iterator[None]:
        with log.recording(), _libraries(job.config.solver.method).limit(limits=1, user_api="blas"):
            start = time.perf_counter()
            try:
                yield
            except SolverError as error:
                logger.error("Stopped (%s): %s", error.outcome, error)
                raise
        timings[name] = round(time.perf_counter() - start, 4)

    def snapshots() -> Snapshots:
        with stage("snapshots"):
            return solution.snapshots()

    def rates() -> Mapping[str, Array]:
        with log.recording():
            return solution.rates()

    def spectra() -> Spectra:
        with log.recording():
            try:
                return solution.spectra()
            except SolverError as error:  # which takes nothing from the abundance
                logger.warning("There are no final spectra (%s): %s", error.outcome, error)
                return {}

    with stage("tuning"):
        _introduce(job)
        point = _tuned(job, store, progress, log) if job.tune else job.nominal
    with stage("solving"):
        point = started(job, point, store)
        for caution in cautions(job, point, solving=True):
            logger.warning("%s", caution)
        posed = problem(job, point, store, progress)
        solution = _solver(job)(posed)
        for caution in measured(
            job, point, solution.omega_h2, solution.omega_h2_standard, solution.delta_N_eff
        ):
            logger.warning("%s", caution)
        tuned = point.parameters[job.tune.parameter] if job.tune else math.nan
        ranges.check(job, point, solution, partial(_alike, point, tuned, store))
        figures = _figures(solution)
        if isinstance(job.config.model, GeneratedSection) and solution.omega_h2:
            figures["channels"] = solution.shares()
        _conclude(solution)
        if isinstance(job.dof, DofTable):
            _check_range(job.dof, solution, point.sector.m_ref)
    summary = summary_of(job, "ok", point.parameters) | figures
    T_today = float(posed.cosmology.plasma.temperature(posed.cosmology.entropy_today))
    summary |= {"m_ref": point.sector.m_ref, "T_today": T_today, "timings": timings}
    return Result(summary, solution.yields, snapshots, partial(resolved.files, job), log, rates, spectra)


def started(job: Job, point: Point, store: TableStore) -> Point:
    """With what only a solution can tell of the start: how early it must be, and a fluid's density then."""
    if point.era.measured:
        from codecay.solvers import beginning

        whole = problem(job, point, store)
        whole = replace(whole, x_end=None) if job.tune else whole  # which looks at today's abundance
        T_initial, fluid, error = beginning.measure(
            whole, point.era.movable, job.config.solver.method == "standard"
        )
        return replace(point, era=replace(point.era, T_initial=T_initial, fluid=fluid, error=error))
    return point


def problem(job: Job, point: Point, store: TableStore, progress: Progress = silent) -> Problem:
    solver, output = job.config.solver, job.config.output
    rows = job.within(point, output.x)
    snapshots = None if output.snapshots is None else job.within(point, output.snapshots)
    return Problem(
        point.sector,
        job.expansion.cosmology(point.era, job.dof),
        store,
        solver.accuracy,
        solver.x_start,
        solver.x_end,
        rows,
        snapshots,
        progress,
        error=point.era.error,
    )


def _alike(point: Point, tuned: float, store: TableStore, job: Job) -> Problem:
    """Of another job, at the same point and from the same start."""
    own = job.point(tuned)
    return problem(job, replace(own, era=replace(point.era, hubble_factor=own.era.hubble_factor)), store)


def _solver(job: Job) -> Callable[[Problem], Solution]:
    settings = job.config.solver
    method = import_module(f"codecay.solvers.{settings.method}").solve
    return partial(method, settings=settings.paper) if settings.method == "paper" else method


@cache
def _libraries(method: str) -> ThreadpoolController:
    """Found once the method has loaded them. The matrices are small, so threads only slow BLAS down."""
    import_module(f"codecay.solvers.{method}")
    return ThreadpoolController()


def _tuned(job: Job, store: TableStore, progress: Progress, log: RunLog) -> Point:
    from codecay.solvers import standard, thermal, tuning

    assert job.tune
    # A coupling inside a width needs new tables at every trial, which no later run would read.
    low, high = (
        [reaction.rate.shape for reaction in job.point(end).sector.reactions] for end in job.tune.range
    )
    fleeting = low != high and job.config.solver.method != "paper"
    if fleeting and not store.memory_only:
        store = TableStore(memory_only=True)

    def keep_news_of_tables(record: Record) -> None:
        """The store speaks of each table only once. All else about a trial is no news."""
        if (record.name == TableStore.__module__ and not fleeting) or record.level == NOTICE:
            log.add(record)

    def trial(find: Callable[[Problem], _Found], value: float) -> _Found:
        with RunLog(keep_news_of_tables).recording():
            posed = problem(job, started(job, job.point(value), store), store)
            return find(replace(posed, x_end=None, x_rows=(), x_snapshots=()))

    def in_phase_space(trial: Problem) -> float:
        omega_h2 = _solver(job)(trial).omega_h2
        assert omega_h2 is not None
        return omega_h2

    accuracy, name = job.config.solver.accuracy, job.tune.parameter
    moments = standard if job.tune.against == "standard" else thermal
    abundance, tolerance = (
        (in_phase_space, accuracy / 2)
        if job.tune.against == "phase-space"
        else (moments.abundance, accuracy / 20)
    )
    survey = partial(trial, partial(moments.abundance, roughly=True))
    try:
        value = tuning.tune(
            name, partial(trial, abundance), job.tune.omega_h2, job.tune.range, tolerance, survey, progress
        )
    except SolverError as failure:
        if failure.outcome != "target-unreachable" or len(job.nominal.sector.tracked) < 2:
            raise
        relics = " or ".join(dict.fromkeys(trial(thermal.main_relic, end) for end in job.tune.range))
        raise SolverError(
            failure.outcome, f"{failure.cause} Most of that is {relics}.", failure.remedy
        ) from None
    return job.point(value)


def _introduce(job: Job) -> None:
    solver = job.config.solver
    logger.info("codecay %s, method %s, accuracy %g", __version__, solver.method, solver.accuracy)
    logger.info("Degrees of freedom: %s", job.dof.reading if isinstance(job.dof, DofTable) else job.dof)
    for notice in job.notices:
        logger.info("%s", notice)


def _conclude(solution: Solution) -> None:
    for name, relic in solution.relics.items():
        if relic.departures:
            logger.info("%s leaves %s", name, relic.departures)
    logger.info("The plasma's entropy grows by a factor of %.6g", solution.entropy_growth)


def _check_range(dof: DofTable, solution: Solution, m_ref: float) -> None:
    for name, relic in solution.relics.items():
        if relic.Y and relic.x_chemical and not dof.T[0] <= m_ref / relic.x_chemical <= dof.T[-1]:
            logger.warning(
                "%s freezes out at T = %.3g GeV, outside the table of degrees of freedom (%.3g to %.3g GeV). "
                "There the default fit stands in, scaled to meet it. Extend the table if that will not do.",
                *(name, m_ref / relic.x_chemical, dof.T[0], dof.T[-1]),
            )


def _figures(solution: Solution) -> dict[str, object]:
    """The solution's numbers in plain types. The last guard against a failure that passes for a number."""

    def checked(name: str, value: object) -> object:
        value = value.item() if hasattr(value, "item") else value
        if isinstance(value, float) and not math.isfinite(value):
            raise SolverError("not-finite", f"The solver gave {name} = {value}.", "Please report this case.")
        return value

    def section(values: dict[str, object]) -> dict[str, object]:
        return {name: checked(name, value) for name, value in values.items()}

    return section({name: getattr(solution, name) for name in (*NUMBERS, "entropy_growth")}) | {
        "species": {name: section(asdict(relic)) for name, relic in solution.relics.items()},
        "late_energy": {label: section(one._asdict()) for label, one in solution.late_energy.items()},
        "details": section(dict(solution.details)),
    }


def _pass_on(record: Record) -> None:
    """Warnings and notices reach the program's own handlers, or else standard error."""
    if record.level in (NOTICE, logging.WARNING):
        to_logging(record)
