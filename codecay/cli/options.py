"""Arguments and options that several commands take."""

import os
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from codecay.job import Job

ConfigFile = Annotated[Path, typer.Argument(metavar="CONFIG", help="A configuration, in YAML or JSON.")]
Assignments = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="Override a parameter, or a dotted key such as solver.method. Repeatable.",
    ),
]
Quiet = Annotated[bool, typer.Option("--quiet", help="Print only warnings and errors.")]
Threads = Annotated[
    int | None, typer.Option("--threads", min=1, max=1024, metavar="N", help="Threads for the kernels.")
]


def read_job(config: Path, assignments: list[str] | None) -> "Job":
    from codecay.config.overrides import parse_assignments
    from codecay.job import Job

    return Job(config, parse_assignments(assignments or ()))


def default_name(config: Path, assignments: list[str]) -> str:
    """Safe as one part of a path, whatever the values."""
    settings = (re.sub(r"[^\w.=+-]+", "_", assignment.replace(" ", "")) for assignment in assignments)
    name = "_".join([config.stem, *settings]).encode(errors="replace")[:150].decode(errors="ignore")
    return name.strip("._ ") or "run"


def use_threads(threads: int | None) -> None:
    """OpenMP reads the variable when the first kernel loads; one that is loaded is told directly."""
    if threads:
        os.environ["OMP_NUM_THREADS"] = str(threads)
        if "numpy" in sys.modules:
            from threadpoolctl import threadpool_limits

            threadpool_limits(threads, "openmp")
