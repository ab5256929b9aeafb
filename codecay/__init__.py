"""Relic abundances of dark sectors from the full Boltzmann equations.

The names in `__all__` are the public interface. The modules behind them may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from codecay._version import __version__
from codecay.errors import CodecayError, InputError, SolverError

if TYPE_CHECKING:
    from codecay.api import run
    from codecay.checking import check
    from codecay.drawing import figures
    from codecay.generated import amplitudes
    from codecay.results.result import Result, load
    from codecay.scan.running import run_scan
    from codecay.scan.table import ScanTable, load_scan

__all__ = [
    "CodecayError",
    "InputError",
    "Result",
    "ScanTable",
    "SolverError",
    "__version__",
    "amplitudes",
    "check",
    "figures",
    "load",
    "load_scan",
    "run",
    "run_scan",
]

# Imported on first use, so that the command line starts quickly.
_LATE = {
    "run": "codecay.api",
    "load": "codecay.results.result",
    "Result": "codecay.results.result",
    "amplitudes": "codecay.generated",
    "check": "codecay.checking",
    "figures": "codecay.drawing",
    "run_scan": "codecay.scan.running",
    "load_scan": "codecay.scan.table",
    "ScanTable": "codecay.scan.table",
}


def __getattr__(name: str) -> object:
    if name not in _LATE:
        raise AttributeError(f"module 'codecay' has no attribute {name!r}")
    return getattr(import_module(_LATE[name]), name)


def __dir__() -> list[str]:
    return __all__
