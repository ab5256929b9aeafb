"""Relic abundances of secluded dark sectors from the full Boltzmann equations.

The names in `__all__` are the public interface. The modules behind them may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from codecay._version import __version__
from codecay.errors import CodecayError, InputError, SolverError

if TYPE_CHECKING:
    from codecay.api import run
    from codecay.results.result import Result, load

__all__ = ["CodecayError", "InputError", "Result", "SolverError", "__version__", "load", "run"]

# Imported on first use, so that the command line starts quickly.
_LATE = {"run": "codecay.api", "load": "codecay.results.result", "Result": "codecay.results.result"}


def __getattr__(name: str) -> object:
    if name not in _LATE:
        raise AttributeError(f"module 'codecay' has no attribute {name!r}")
    return getattr(import_module(_LATE[name]), name)


def __dir__() -> list[str]:
    return __all__
