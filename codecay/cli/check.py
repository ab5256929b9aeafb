"""codecay check"""

from codecay.cli.console import note, say, warn
from codecay.cli.options import Assignments, ConfigFile, read_job


def check(config: ConfigFile, assignments: Assignments = None) -> None:
    """Validate without solving, and show the configuration and the processes as understood."""
    from codecay.cosmology.dof_file import DofTable
    from codecay.model.description import describe

    job = read_job(config, assignments)
    point = job.nominal
    say(job.files["config.yaml"])
    if isinstance(job.dof, DofTable):
        say(f"Degrees of freedom\n  {job.dof.reading}\n")
    say("Parameters")
    for name, value in sorted(point.parameters.items()):
        unit = job.model.parameters.unit(name).name
        tuned = job.tune and job.tune.parameter == name
        say(
            f"  {name} = {value:.10g} {unit}".rstrip()
            + "    (to be tuned; a value in its range)" * bool(tuned)
        )
    say("\n" + "\n".join(describe(job.model, point.sector, point.T_initial)))
    for notice in job.notices:
        note(notice)
    for caution in job.cautions(point):
        warn(caution)
    say(f"\n{config} is valid.")
