"""How long work reports itself without knowing who listens."""

from collections.abc import Callable

Progress = Callable[[str, float], None]
"""Takes the name of a stage and the fraction of it that is done."""


def silent(stage: str, fraction: float) -> None:
    """Report to no one."""
