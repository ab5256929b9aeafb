"""The two ways in which codecay declines to give a number."""


class CodecayError(Exception):
    """The base of every error that codecay raises on purpose."""


class InputError(CodecayError, ValueError):
    """Bad input. Each of `problems` names a place, a cause and a remedy."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class SolverError(CodecayError, RuntimeError):
    """Valid input without a result to trust. `outcome` is the status that summaries and scans record."""

    def __init__(self, outcome: str, cause: str, remedy: str) -> None:
        super().__init__(outcome, cause, remedy)
        self.outcome = outcome
        self.cause = cause
        self.remedy = remedy

    def __str__(self) -> str:
        return f"{self.cause} {self.remedy}"
