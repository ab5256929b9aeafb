"""How a module tells the run's story: `log = Log(__name__)`, then `log.warning(...)` or `log.info(...)`.

Warnings are part of a result, so they must not pass through `logging`, which any program can switch off.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

NOTICE = 25  # for the user to see at once, but no warning about the result


class Record(NamedTuple):
    name: str  # of the module
    level: int  # as in `logging`
    message: str


Listener = Callable[[Record], None]


def to_logging(record: Record) -> None:
    """To the program's own handlers, as far as its settings let it through."""
    level = logging.WARNING if record.level == NOTICE else record.level
    logging.getLogger(record.name).log(level, "%s", record.message)


_listener: ContextVar[Listener] = ContextVar("listener", default=to_logging)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Take this thread's records, and keep them from any outer listener."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


class Log:
    """Messages take %-arguments, as in `logging`."""

    def __init__(self, name: str) -> None:
        self._name = name

    def debug(self, message: str, *arguments: object) -> None:
        if logging.getLogger(self._name).isEnabledFor(logging.DEBUG):
            self._tell(logging.DEBUG, message, arguments)

    def info(self, message: str, *arguments: object) -> None:
        self._tell(logging.INFO, message, arguments)

    def notice(self, message: str, *arguments: object) -> None:
        self._tell(NOTICE, message, arguments)

    def warning(self, message: str, *arguments: object) -> None:
        self._tell(logging.WARNING, message, arguments)

    def error(self, message: str, *arguments: object) -> None:
        self._tell(logging.ERROR, message, arguments)

    def _tell(self, level: int, message: str, arguments: tuple[object, ...]) -> None:
        text = logging.LogRecord(self._name, level, "", 0, message, arguments, None).getMessage()
        _listener.get()(Record(self._name, level, text))
