"""From results and scans to their figures."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from codecay.errors import CodecayError, InputError, SolverError
from codecay.job import Job
from codecay.log import Log
from codecay.results.figures import runs, scans
from codecay.results.figures.run import Run
from codecay.results.figures.scan import Columns
from codecay.results.figures.style import Figures, finished
from codecay.results.folder import SCAN_MANIFEST
from codecay.results.result import Result
from codecay.scan.table import ScanTable, load_scan

log = Log(__name__)

Source = Result | ScanTable | str | os.PathLike[str]
_MOST_RUNS = 36


def is_scan(source: Source) -> bool:
    if isinstance(source, Result | ScanTable):
        return isinstance(source, ScanTable)
    return (Path(source).expanduser() / SCAN_MANIFEST).is_file()


def figures(*sources: Source) -> dict[str, Figure]:
    """The figures of `codecay plot` by name, for results or for scans, or their folders."""
    for source in sources:
        if not isinstance(source, Result | ScanTable | str | os.PathLike):
            raise InputError(
                f"figures() takes results, scans or their folders, not a {type(source).__name__}."
            )
    if len(set(map(is_scan, sources))) != 1:
        raise InputError("figures() draws runs together, or scans together. Give one or more of one kind.")
    if not is_scan(sources[0]):
        return dict(of_runs(sources))
    tables = list(map(columns, sources))
    if len(tables) > 1 and not scans.comparable(tables):
        raise InputError("Scans are drawn together only if each varies the same one parameter. Give one.")
    return dict(of_scans(tables))


def of_runs(sources: Sequence[Source]) -> Figures:
    """Failed runs lie among the others in runs/, and must not keep those from being drawn."""
    if len(sources) > _MOST_RUNS:
        raise InputError(
            f"{len(sources)} runs are over the limit of {_MOST_RUNS} a figure. Use `codecay scan`."
        )
    found, failures = [], []
    for number, source in enumerate(sources, start=1):
        assert not isinstance(source, ScanTable)
        try:
            found.append(
                Run.of(source, f"run {number}") if isinstance(source, Result) else Run.read(Path(source))
            )
        except SolverError as error:
            failures.append((source, error))
    for source, failure in failures:
        if not found:
            raise failure
        log.warning("%s records a failed run (%s), and is left out.", source, failure.outcome)
    return finished(runs.figures(found))


def of_scans(tables: Sequence[Columns]) -> Figures:
    return finished(scans.figures(*tables))


def columns(source: Source) -> Columns:
    assert not isinstance(source, Result)
    table = source if isinstance(source, ScanTable) else load_scan(source)
    failed = table["status"] != "ok"
    numbers = {name: table.result(name) for name in ("omega_h2", "omega_h2_MB", "omega_h2_standard")}
    tuned, delta_N_eff = {table.tuned: table[table.tuned]} if table.tuned else {}, table.result("delta_N_eff")
    if np.isnan([*numbers.values(), *tuned.values(), delta_N_eff]).all():
        raise CodecayError(f"{table.folder}: no point has a number to draw. See the status in its scan.csv.")
    if failed.any():
        text = "%s: %d of %d points have no result, and are marked with a cross."
        log.warning(text, table.folder, failed.sum(), failed.size)
    job = None
    with suppress(InputError):  # it only gives the labels
        job = Job(table.folder / "config.yaml")
    return Columns(
        {name: table[name] for name in table.varied},
        tuned,
        table.units,
        numbers["omega_h2"],
        None if table.method in ("thermal", "standard") else numbers["omega_h2_MB"],
        None if table.method == "standard" else numbers["omega_h2_standard"],
        delta_N_eff,
        table.method,
        job,
        table.folder.resolve().name,
    )
