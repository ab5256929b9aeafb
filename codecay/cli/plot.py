"""codecay plot"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from codecay.cli.console import say, warn
from codecay.cli.options import Quiet
from codecay.errors import CodecayError, InputError, SolverError

if TYPE_CHECKING:
    from codecay.results.figures.runs import Run
    from codecay.results.figures.scans import Columns

_MOST_RUNS = 36


def plot(
    folders: Annotated[list[Path], typer.Argument(metavar="DIR...", help="Run folders, or scan folders.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="By default the folder itself, or figures/ for several runs."),
    ] = None,
    quiet: Quiet = False,
) -> None:
    """Draw runs or scans, as PNG and PDF."""
    from codecay.results.figures import runs, scans
    from codecay.results.figures.style import save
    from codecay.results.folder import SCAN_MANIFEST

    tables = {folder: _columns(folder) for folder in folders if (folder / SCAN_MANIFEST).is_file()}
    others = [folder for folder in dict.fromkeys(folders) if folder not in tables]
    if len(others) > _MOST_RUNS:
        raise InputError(
            f"{len(others)} runs are over the limit of {_MOST_RUNS} a figure. Use `codecay scan`."
        )
    paths = []
    if others:
        figures = runs.figures(_runs(others))
        paths += save(figures, out or (others[0] if len(others) == 1 else Path("figures")))
    for number, (folder, table) in enumerate(tables.items(), start=1):
        crowded = out and len(tables) + len(others) > 1
        paths += save(scans.figures(table), out or folder, f"-scan{number}" if crowded else "")
    if not quiet:
        say("\n".join(map(str, paths)))


def _runs(folders: list[Path]) -> list["Run"]:
    """Failed runs lie among the others in runs/, and must not keep those from being drawn."""
    from codecay.results.figures.runs import Run

    runs, failures = [], {}
    for folder in folders:
        try:
            runs.append(Run.read(folder))
        except SolverError as error:
            failures[folder] = error
    for folder, failure in failures.items():
        if not runs:
            raise failure
        warn(f"{folder} records a failed run ({failure.outcome}), and is left out.")
    return runs


def _columns(folder: Path) -> "Columns":
    import numpy as np

    from codecay.results.figures.scans import Columns
    from codecay.scan.journal import load_scan

    scan, rows = load_scan(folder)
    numbers = np.array([(row.tuned, row.omega_h2, row.omega_h2_MB) for row in rows], dtype=float)
    if np.isnan(numbers).all():
        raise CodecayError(f"{folder}: no point has a number to draw. See the status in its scan.csv.")
    if missing := sum(row.status != "ok" for row in rows):
        warn(f"{folder}: {missing} of {len(rows)} points have no result, and are marked with a cross.")
    tuned, omega_h2, omega_h2_MB = numbers.T
    return Columns(
        dict(zip(scan.varied, np.array(scan.points).T, strict=True)),
        {scan.tuned: tuned} if scan.tuned else {},
        scan.units,
        omega_h2,
        None if scan.method == "thermal" else omega_h2_MB,
    )
