"""A configuration as it was understood, without solving it."""

from collections.abc import Iterator
from dataclasses import dataclass

from codecay.config.overrides import Overrides
from codecay.config.source import ConfigLike
from codecay.cosmology.dof_file import DofTable
from codecay.job import Job
from codecay.model.description import describe


@dataclass(frozen=True, repr=False)
class Check:
    """What `codecay check` prints."""

    text: str
    parameters: dict[str, float]
    warnings: list[str]

    def __repr__(self) -> str:
        return "\n".join([self.text, *(f"Warning: {warning}" for warning in self.warnings)])


def check(config: ConfigLike, set: Overrides | None = None) -> Check:
    """Validate a configuration, as `run` takes it. Raises InputError with every problem."""
    return checked(Job(config, set))


def checked(job: Job) -> Check:
    return Check("\n".join(_lines(job)), dict(job.nominal.parameters), job.cautions(job.nominal))


def _lines(job: Job) -> Iterator[str]:
    point = job.nominal
    yield job.files["config.yaml"]
    if isinstance(job.dof, DofTable):
        yield f"Degrees of freedom\n  {job.dof.reading}\n"
    yield "Parameters"
    for name, value in sorted(point.parameters.items()):
        unit = job.model.parameters.unit(name).name
        remark = "    (to be tuned; a value in its range)" if job.tune and job.tune.parameter == name else ""
        yield f"  {name} = {value:.10g} {unit}".rstrip() + remark
    yield ""
    yield from describe(job.model, point.sector, point.T_initial)
