"""What a run gives, and its form as files."""

import json
import os
from collections.abc import Callable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from codecay._version import __version__
from codecay.config.numbers import number
from codecay.cosmology.dof import Array
from codecay.errors import InputError, SolverError
from codecay.job import Job
from codecay.results import folder as folders
from codecay.results.columns import as_csv, read_columns
from codecay.results.log import RunLog
from codecay.solvers.problem import Relic, Snapshot

FORMAT_VERSION = 1
Snapshots = Mapping[str, list[Snapshot]]


class Result:
    """A run that can be trusted. The Omegas are None if it stopped at `x_end`."""

    def __init__(
        self,
        summary: dict[str, Any],
        yields: Mapping[str, Array],
        snapshots: Callable[[], Snapshots],
        inputs: Callable[[], Mapping[str, str]],
        log: RunLog,
    ) -> None:
        self._summary = summary
        self._snapshots = snapshots
        self._inputs = inputs
        self._log = log
        self.omega_h2: float | None = summary["omega_h2"]
        self.omega_h2_error: float | None = summary["omega_h2_error"]
        self.omega_h2_MB: float | None = summary["omega_h2_MB"]
        self.parameters: dict[str, float] = summary["parameters"]
        self.species = {name: Relic(**relic) for name, relic in summary["species"].items()}
        self.yields = dict(yields)

    def __repr__(self) -> str:
        return f"<Result: omega_h2={self.omega_h2}, omega_h2_MB={self.omega_h2_MB}>"

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle holds no solver, so it takes the snapshots along."""
        snapshots, inputs, log = dict(self.snapshots), dict(self._inputs()), self._log
        return Result, (self._summary, self.yields, snapshots.copy, inputs.copy, log)

    @cached_property
    def snapshots(self) -> Snapshots:
        """For each species, its distribution at some x. The first use may take as long as the run."""
        return self._snapshots()

    @property
    def warnings(self) -> list[str]:
        return list(self._log.warnings)

    @property
    def summary(self) -> dict[str, Any]:
        """The contents of summary.json."""
        return {**self._summary, "warnings": self.warnings}

    def save(self, folder: str | os.PathLike[str], force: bool = False) -> Path:
        """Write the run folder. Another configuration's result there is replaced only with `force`."""
        path = Path(folder).expanduser()
        folders.write(path, *stored(self), force)
        return path


def stored(result: Result) -> tuple[dict[str, str], dict[str, Any]]:
    """The files of a run folder, and its summary."""
    return stored_abundance(result, snapshot_files(result))


def stored_abundance(result: Result, more: Mapping[str, str] = {}) -> tuple[dict[str, str], dict[str, Any]]:
    """The same without the snapshots, and so without any work for them."""
    files = {"yields.csv": as_csv(result.yields), **more}
    return _with_inputs(files, result._inputs(), result._log, result.summary)


def snapshot_name(species: str) -> str:
    return f"f_{species}.csv"


def snapshot_files(result: Result) -> dict[str, str]:
    files = {}
    for name, snapshots in result.snapshots.items():
        parts = [(np.full_like(shot.p, shot.x), shot.p, shot.f, shot.f_MB) for shot in snapshots]
        columns = np.hstack([np.empty((4, 0)), *parts])
        files[snapshot_name(name)] = as_csv(dict(zip(("x", "p", "f", "f_MB"), columns, strict=True)))
    return files


def stored_failure(job: Job, error: SolverError, log: RunLog) -> tuple[dict[str, str], dict[str, Any]]:
    known = job.model.parameters.values({})
    summary = summary_of(job, error.outcome, known) | {"message": str(error), "warnings": log.warnings}
    return _with_inputs({}, job.files, log, summary)


def _with_inputs(
    files: dict[str, str], inputs: Mapping[str, str], log: RunLog, summary: dict[str, Any]
) -> tuple[dict[str, str], dict[str, Any]]:
    files = {**files, **inputs, folders.LOG: log.text}
    return files, summary | {"fingerprint": folders.fingerprint(inputs)}


def summary_of(job: Job, status: str, parameters: Mapping[str, float]) -> dict[str, Any]:
    """What every summary holds, with no abundance yet."""
    return {
        "format_version": FORMAT_VERSION,
        "status": status,
        "omega_h2": None,
        "omega_h2_error": None,
        "omega_h2_MB": None,
        "parameters": dict(sorted(parameters.items())),
        "tuned": job.tune and job.tune.parameter,
        "method": job.config.solver.method,
        "accuracy": job.config.solver.accuracy,
        "version": __version__,
    }


def _snapshots(columns: Mapping[str, Array]) -> list[Snapshot]:
    x = columns["x"]
    return [
        Snapshot(at, *(columns[name][x == at] for name in ("p", "f", "f_MB")))
        for at in dict.fromkeys(x.tolist())
    ]


def load(folder: str | os.PathLike[str]) -> Result:
    """Read a run folder back. One that records a failure raises that SolverError."""
    path = Path(folder).expanduser()
    folders.recover(path)
    if not (path / folders.SUMMARY).is_file():
        inner = next(path.glob(f"*/{folders.SUMMARY}"), None)
        remedy = f"Name a folder within it, such as {inner.parent}." if inner else "Check the path."
        raise InputError(f"{path}: not a finished run, since it has no {folders.SUMMARY}. {remedy}")
    try:
        summary = json.loads(before := (path / folders.SUMMARY).read_bytes(), parse_constant=number)
        if summary["format_version"] != FORMAT_VERSION:
            raise InputError(
                f"{path}: format {summary['format_version']!r} is unknown here. Upgrade codecay."
            )
        if summary["status"] != "ok":
            raise SolverError(summary["status"], f"{path} records a failed run:", summary["message"])
        paths = {name: path / Path(name).name for name in summary.pop("files") if name != folders.SUMMARY}
        yields = read_columns(paths.pop("yields.csv"))
        shots = [name for name in paths if name.startswith("f_")]
        snapshots = {name[2:-4]: _snapshots(read_columns(paths.pop(name))) for name in shots}
        files = {name: file.read_text(encoding="utf-8") for name, file in paths.items()}
        if (path / folders.SUMMARY).read_bytes() != before:
            return load(path)  # another run replaced it meanwhile
        if not len(yields["x"]):
            raise ValueError("yields.csv has no rows")
        log = RunLog()
        log.lines, log.warnings = files.pop(folders.LOG).splitlines(), list(summary["warnings"])
        return Result(summary, yields, snapshots.copy, files.copy, log)
    except InputError:
        raise
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(f"{path}: a damaged run folder ({cause}). Run its config.yaml again.") from None
