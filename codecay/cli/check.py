"""codecay check"""

from codecay.cli.console import note, say, warn
from codecay.cli.options import Assignments, ConfigFile, read_job


def check(config: ConfigFile, assignments: Assignments = None) -> None:
    """Validate a configuration, and show how it is understood."""
    from codecay.checking import checked

    job = read_job(config, assignments)
    found = checked(job)
    say(found.text)
    for notice in job.notices:
        note(notice)
    for warning in found.warnings:
        warn(warning)
    say(f"\n{config} is valid.")
