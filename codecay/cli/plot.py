"""codecay plot"""

from pathlib import Path
from typing import Annotated

import typer

from codecay.cli.console import say
from codecay.cli.options import Quiet


def plot(
    folders: Annotated[list[Path], typer.Argument(metavar="DIR...", help="Run folders, or scan folders.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="By default the folder itself, or figures/ for several together."),
    ] = None,
    quiet: Quiet = False,
) -> None:
    """Draw runs or scans, as PNG and PDF."""
    from codecay import drawing
    from codecay.results.figures.scans import comparable
    from codecay.results.figures.style import save

    tables = {folder: drawing.columns(folder) for folder in folders if drawing.is_scan(folder)}
    runs = [folder for folder in dict.fromkeys(folders) if folder not in tables]
    together, paths = out or Path("figures"), []
    if runs:
        paths += save(drawing.of_runs(runs), out or (runs[0] if len(runs) == 1 else together))
    for number, (folder, table) in enumerate(tables.items(), start=1):
        crowded = out and len(tables) + len(runs) > 1
        paths += save(drawing.of_scans([table]), out or folder, f"-scan{number}" if crowded else "")
    if len(tables) > 1 and comparable(scans := list(tables.values())):
        paths += save(drawing.of_scans(scans), together, "-scans")
    if not quiet:
        say("\n".join(map(str, paths)))
