"""What a run gives, and its form as files."""

import json
import os
from collections.abc import Callable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from codecay import resolved
from codecay._version import __version__
from codecay.config.numbers import number
from codecay.cosmology.constants import NOTABLE_RADIATION
from codecay.cosmology.dof import Array
from codecay.errors import InputError, SolverError
from codecay.job import Job
from codecay.results import folder as folders
from codecay.results.columns import as_csv, read_columns
from codecay.results.log import RunLog
from codecay.results.warmth import Warmth, may_be_warm, warmth
from codecay.solvers.problem import Release, Relic, Snapshot, Spectrum

FORMAT_VERSION = 1
Snapshots = Mapping[str, list[Snapshot]]
Spectra = Mapping[str, Spectrum]
NUMBERS = (
    *("omega_h2", "omega_h2_error", "omega_h2_MB", "omega_h2_standard"),
    *("delta_N_eff", "delta_N_eff_error", "delta_N_eff_BBN", "N_eff"),
)
_RATES = "rates.csv"


class Result:
    """A run that can be trusted. The Omegas are None if it stopped at `x_end`."""

    def __init__(
        self,
        summary: dict[str, Any],
        yields: Mapping[str, Array],
        snapshots: Callable[[], Snapshots],
        inputs: Callable[[], Mapping[str, str]],
        log: RunLog,
        rates: Callable[[], Mapping[str, Array]] = dict,
        spectra: Callable[[], Spectra] = dict,
    ) -> None:
        self._summary = summary
        self._snapshots = snapshots
        self._rates = rates
        self._spectra = spectra
        self._inputs = inputs
        self._log = log
        self.omega_h2: float | None = summary["omega_h2"]
        self.omega_h2_error: float | None = summary["omega_h2_error"]
        self.omega_h2_MB: float | None = summary["omega_h2_MB"]
        # Runs of earlier versions lack these.
        self.omega_h2_standard: float | None = summary.get("omega_h2_standard")
        self.delta_N_eff: float | None = summary.get("delta_N_eff")
        self.delta_N_eff_error: float | None = summary.get("delta_N_eff_error")
        self.delta_N_eff_BBN: float | None = summary.get("delta_N_eff_BBN")
        self.N_eff: float | None = summary.get("N_eff")
        self.late_energy = {
            label: Release(**one) for label, one in (summary.get("late_energy") or {}).items()
        }
        self.channels: dict[str, float] = summary.get("channels") or {}
        self.entropy_growth: float | None = summary.get("entropy_growth")
        self.method: str = summary["method"]
        self.tuned: str | None = summary["tuned"]
        self.parameters: dict[str, float] = summary["parameters"]
        self.species = {name: Relic(**relic) for name, relic in summary["species"].items()}
        self.yields = dict(yields)

    def __repr__(self) -> str:
        shown = {name: getattr(self, name) for name in ("omega_h2", "omega_h2_MB", "omega_h2_standard")}
        if abs(self.delta_N_eff or 0) > NOTABLE_RADIATION or not self.omega_h2:
            shown["delta_N_eff"] = self.delta_N_eff
        if self.tuned:
            shown[self.tuned] = self.parameters[self.tuned]
        parts = [f"{name}={value:.5g}" for name, value in shown.items() if value]
        if count := len(self.warnings):
            parts.append(f"{count} warning{'s' * (count > 1)}")
        return f"<Result: {', '.join(parts) or 'no abundance'}>"

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle holds no solver, so it takes the snapshots along."""
        snapshots, inputs, log = dict(self.snapshots), dict(self._inputs()), self._log
        spectra = dict(self.spectra)
        return Result, (
            self._summary,
            self.yields,
            snapshots.copy,
            inputs.copy,
            log,
            self.rates.copy,
            spectra.copy,
        )

    @property
    def in_phase_space(self) -> bool:
        return self.method not in ("thermal", "standard")

    @cached_property
    def rates(self) -> dict[str, Array]:
        """The columns of rates.csv."""
        return dict(self._rates())

    @cached_property
    def snapshots(self) -> Snapshots:
        """For each species, its distribution at some x. The first use may take as long as the run did."""
        return self._snapshots()

    @cached_property
    def spectra(self) -> Spectra:
        """The final distribution of each species that lasts."""
        return self._spectra()

    @cached_property
    def warm(self) -> dict[str, Warmth]:
        """The species that stream freely, and fast enough to be told from cold dark matter."""
        found, T_today = {}, self._summary.get("T_today", 0.0)
        for name, relic in (
            self.species.items() if T_today and self.in_phase_space and self.omega_h2 is not None else ()
        ):
            x, T, T_own = (float(self.yields[column][-1]) for column in ("x", "T", f"T_{name}"))
            if may_be_warm(relic, x, T, T_own, T_today) and name in self.spectra:
                found[name] = warmth(self.spectra[name], relic.mass, T_today)
        return {name: warm for name, warm in found.items() if warm}

    @property
    def warnings(self) -> list[str]:
        return list(self._log.warnings)

    @property
    def summary(self) -> dict[str, Any]:
        """The contents of summary.json."""
        warm = {name: warm._asdict() for name, warm in self.warm.items()}
        return {**self._summary, **({"warm": warm} if warm else {}), "warnings": self.warnings}

    def save(self, folder: str | os.PathLike[str], force: bool = False) -> Path:
        """Write the run folder. Another configuration's result there is replaced only with `force`."""
        path = Path(folder).expanduser()
        folders.write(path, *stored(self), force)
        return path


def stored(result: Result) -> tuple[dict[str, str], dict[str, Any]]:
    """The files of a run folder, and its summary."""
    files, summary = stored_abundance(result, snapshot_files(result) | spectrum_files(result))
    return files, summary | result.summary


def stored_abundance(result: Result, more: Mapping[str, str] = {}) -> tuple[dict[str, str], dict[str, Any]]:
    """The same without the snapshots, and so without any work for them."""
    files = {"yields.csv": as_csv(result.yields), **({_RATES: as_csv(result.rates)} if result.rates else {})}
    summary = result._summary | {"warnings": result.warnings}
    return _with_inputs({**files, **more}, result._inputs(), result._log, summary)


def _spectrum_name(species: str) -> str:
    return f"relic_{species}.csv"


def later_names(result: Result) -> list[str]:
    """Of the files that `stored_abundance` leaves for later."""
    return [file for name in result.species for file in (f"f_{name}.csv", _spectrum_name(name))]


def snapshot_files(result: Result) -> dict[str, str]:
    files = {}
    for name, shots in result.snapshots.items():
        names = ["p", "f", "f_MB"]
        if shots and all(shot.f_error is not None for shot in shots):
            names.append("f_error")
        parts = [(np.full_like(shot.p, shot.x), *(getattr(shot, key) for key in names)) for shot in shots]
        columns = np.hstack([np.empty((1 + len(names), 0)), *parts])
        files[f"f_{name}.csv"] = as_csv(dict(zip(("x", *names), columns, strict=True)))
    return files


def spectrum_files(result: Result) -> dict[str, str]:
    return {
        _spectrum_name(name): as_csv({key: column for key, column in vars(one).items() if column is not None})
        for name, one in result.spectra.items()
    }


def stored_failure(job: Job, error: SolverError, log: RunLog) -> tuple[dict[str, str], dict[str, Any]]:
    known = job.model.parameters.values({})
    summary = summary_of(job, error.outcome, known) | {"message": str(error), "warnings": log.warnings}
    return _with_inputs({}, resolved.files(job), log, summary)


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
        **dict.fromkeys(NUMBERS),
        "parameters": dict(sorted(parameters.items())),
        "tuned": job.tune and job.tune.parameter,
        "method": job.config.solver.method,
        "accuracy": job.config.solver.accuracy,
        "version": __version__,
    }


def _snapshots(columns: Mapping[str, Array]) -> list[Snapshot]:
    x, names = columns["x"], ["p", "f", "f_MB", *["f_error"] * ("f_error" in columns)]
    return [Snapshot(at, *(columns[name][x == at] for name in names)) for at in dict.fromkeys(x.tolist())]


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
        rates = read_columns(paths.pop(_RATES)) if _RATES in paths else {}
        lasting = [name for name in summary["species"] if _spectrum_name(name) in paths]
        tables = {name: read_columns(paths.pop(_spectrum_name(name))) for name in lasting}
        spectra = {name: Spectrum(**table) for name, table in tables.items()}
        files = {name: file.read_text(encoding="utf-8") for name, file in paths.items()}
        if (path / folders.SUMMARY).read_bytes() != before:
            return load(path)  # another run replaced it meanwhile
        if not len(yields["x"]):
            raise ValueError("yields.csv has no rows")
        log = RunLog()
        log.lines, log.warnings = files.pop(folders.LOG).splitlines(), list(summary["warnings"])
        return Result(summary, yields, snapshots.copy, files.copy, log, rates.copy, spectra.copy)
    except InputError:
        raise
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(f"{path}: a damaged run folder ({cause}). Run its config.yaml again.") from None
