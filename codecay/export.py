"""From a run folder to a species' distribution today."""

from pathlib import Path

from codecay import api
from codecay.config.wording import quoted, suggestion
from codecay.errors import InputError, SolverError
from codecay.job import Job
from codecay.progress import Progress, silent
from codecay.results.class_input import ClassInput, class_input
from codecay.results.log import RunLog
from codecay.results.result import Result, load


def for_class(
    folder: Path, species: str | None, progress: Progress = silent, log: RunLog | None = None
) -> tuple[str, ClassInput]:
    """Of this species, or else of the one that is most of the dark matter.

    A run's own snapshots end before the species streams freely, so its configuration is solved again.
    """
    stored = load(folder)
    name = _choose(folder, stored, species)
    relic, tuned = stored.species[name], stored.summary["tuned"]
    overrides = {"output.snapshots": [relic.x_free]} | ({tuned: stored.parameters[tuned]} if tuned else {})
    config = folder / "config.yaml"
    job = Job(config, overrides)
    again = api.solve(job, progress=progress, log=log)
    Y = again.species[name].Y if name in again.species else 0.0
    if not abs(Y / relic.Y - 1) <= stored.summary["accuracy"]:
        raise SolverError(
            "not-reproduced",
            f"{config} now gives Y = {Y:.6g} for {name}, not {relic.Y:.6g}.",
            "It was edited, or run by another version of codecay. Run it again, and export that run.",
        )
    if not again.snapshots.get(name):
        raise SolverError(
            "not-resolved",
            f"The final distribution of {name} is not resolved.",
            "Run it again with a smaller solver.accuracy, and export that run.",
        )
    snapshot, yields = again.snapshots[name][-1], again.yields
    row = abs(yields["x"] - snapshot.x).argmin()
    cosmology = api.cosmology(job, job.nominal)
    density = yields[f"Y_{name}"][row] * cosmology.plasma.entropy(yields["T"][row])
    return name, class_input(snapshot, float(density), relic, cosmology.entropy_today)


def _choose(folder: Path, run: Result, name: str | None) -> str:
    if run.omega_h2 is None:
        raise InputError(f"{folder}: the run ends at solver.x_end, before today. Run it without.")
    if run.summary["method"] != "conservative":
        raise InputError(
            f"{folder}: the method {run.summary['method']} does not follow a distribution until it streams "
            "freely. Run it with --set solver.method=conservative."
        )
    name = name or max(run.species, key=lambda name: (run.species[name].omega_h2, run.species[name].Y))
    if name not in run.species:
        raise InputError(f"--species: {folder} tracks no {quoted(name)}. {suggestion(name, run.species)}")
    if not run.species[name].Y > 0:
        raise InputError(f"{folder}: nothing is left of {name} today. Choose another with --species.")
    if run.species[name].x_free is None:
        raise InputError(
            f"{folder}: {name} never streams freely, as CLASS would take it to. "
            "If it has kinetic_equilibrium, give it an elastic process instead."
        )
    return name
