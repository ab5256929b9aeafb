"""codecay run"""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from codecay.atomic import Busy
from codecay.cli.console import echoing_log, note, progress_bar, say, show_table, warn
from codecay.cli.options import Assignments, ConfigFile, Quiet, Threads, default_name, read_job, use_threads
from codecay.errors import SolverError
from codecay.log import Log
from codecay.results.log import RunLog

if TYPE_CHECKING:
    from codecay.results.result import Result

_NO_SNAPSHOTS = (
    "The abundance is finished, but the run has not saved its snapshots. If it has ended, run it again."
)


def run(
    config: ConfigFile,
    assignments: Assignments = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The run folder. By default runs/<the file's name>.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Let --out replace another result.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print the summary alone, as JSON.")] = False,
    quiet: Quiet = False,
    threads: Threads = None,
) -> None:
    """Solve a configuration and write a run folder."""
    use_threads(threads)
    job = read_job(config, assignments)

    from codecay import api
    from codecay.results import folder as folders
    from codecay.results.result import snapshot_name, stored_abundance, stored_failure

    folder = out or Path("runs", default_name(config, assignments or []))
    fingerprint = folders.fingerprint(job.files)
    if out:
        folders.check_free(out, fingerprint, force)
    live = folders.new_log(out or folders.first_free(folder, fingerprint))  # fails now, not after the work
    for notice in job.notices if not quiet else ():
        note(notice)
    log = echoing_log(tables=not quiet)
    try:
        with log.copied_to(live), progress_bar(quiet) as progress:
            result = api.solve(job, progress=progress, log=log)
    except SolverError as error:
        files, summary = stored_failure(job, error, log)
        if as_json:
            say(json.dumps(summary, indent=2))
        try:
            note(f"The log is in {folders.write_beside(folder.resolve() if out else folder, files, summary)}")
            folders.drop_log(live)
        except (OSError, Busy) as fault:
            warn(f"The failure could not be saved: {getattr(fault, 'strerror', fault)}.")
        raise
    files, summary = stored_abundance(result)
    unfinished = summary | {"warnings": [*result.warnings, _NO_SNAPSHOTS]}
    later = list(map(snapshot_name, result.species))
    try:
        if not (quiet or as_json):
            _show(result)  # first, so that a full disk does not cost the numbers
    finally:  # nor a closed pipe the files
        if out:
            folders.write(out, files, unfinished, force, later)
        else:
            folder = folders.write_beside(folder, files, unfinished, later)
        folders.drop_log(live)
        with log.copied_to(folder / folders.LOG), progress_bar(quiet) as progress:
            progress("Snapshots", 0.0)
            files = _snapshots(result, log)
        summary = folders.extend(folder, files | {folders.LOG: log.text}, summary | result.summary)
    if as_json:
        say(json.dumps(summary, indent=2))
    if not quiet:
        (note if as_json else say)(f"Saved in {folder}")


def _snapshots(result: "Result", log: RunLog) -> dict[str, str]:
    """Their failure takes nothing from an abundance that is finished."""
    from codecay.results.result import snapshot_files

    try:
        return snapshot_files(result)
    except SolverError as error:
        with log.recording():
            Log(__name__).warning("There are no snapshots (%s): %s", error.outcome, error)
        return {}


def _figure(value: Any) -> str:
    return "-" if value is None else f"{value:.6g}"


def _show(result: "Result") -> None:
    summary = result.summary
    thermal = summary["method"] == "thermal"
    columns = {"mass": "Mass [GeV]", "Y": "Final Y", "omega_h2": "Omega h^2"}
    columns |= {} if thermal else {"Y_MB": "Final Y (MB)", "omega_h2_MB": "Omega h^2 (MB)"}
    rows = ([name, *(_figure(relic[key]) for key in columns)] for name, relic in summary["species"].items())
    show_table(["Species", *columns.values()], rows)
    lines = {}
    if result.omega_h2 is None:
        lines["Omega h^2"] = "not computed, since the run ends at x_end"
    else:
        error = "" if result.omega_h2_error is None else f" +- {result.omega_h2_error:.2g}"
        lines["Omega h^2"] = f"{result.omega_h2:.6g}{error}" + " (Maxwell-Boltzmann)" * thermal
        if result.omega_h2_MB and not thermal:
            ratio = result.omega_h2 / result.omega_h2_MB
            lines["Omega h^2 (MB)"] = f"{result.omega_h2_MB:.6g}; full / MB = {ratio:.4f}"
    if tuned := summary["tuned"]:
        lines[tuned] = f"{result.parameters[tuned]:.6g} (tuned)"
    if result.warnings:
        lines["Warnings"] = f"{len(result.warnings)}, shown above and kept in summary.json"
    say("\n" + "\n".join(f"{name:15} {text}" for name, text in lines.items()))
