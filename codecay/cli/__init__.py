"""The command line. Each command imports what it needs when it runs, so that starting is quick."""

import gc
import os
from typing import Annotated

import typer

from codecay._version import __version__
from codecay.cli import check, derive, export, init, plot, run, scan, tabulate
from codecay.cli.console import reporting_errors

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(reporting_errors(run.run))
app.command()(reporting_errors(tabulate.tabulate_w))
app.command()(reporting_errors(init.init))
app.command()(reporting_errors(check.check))
app.command()(reporting_errors(derive.derive))
app.command()(reporting_errors(plot.plot))
app.command()(reporting_errors(scan.scan))
app.command()(reporting_errors(export.export))


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"codecay {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Relic abundances of dark sectors from the full Boltzmann equations.

    Start with: codecay init && codecay run bench.yaml
    """


def main() -> None:
    # Before NumPy loads: the matrices are small, and a pool of BLAS threads only costs time.
    for variable in "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS":
        os.environ[variable] = "1"
    os.environ.setdefault("OMP_WAIT_POLICY", "passive")  # spinning threads starve each other on busy cores
    gc.set_threshold(100_000)  # collecting while the libraries load would take a tenth of a run
    app(prog_name="codecay")
