"""The story of one run, gathered from the logger "codecay"."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Echo = Callable[[logging.LogRecord], None]


class RunLog:
    def __init__(self, echo: Echo | None = None) -> None:
        self.lines: list[str] = []
        self.warnings: list[str] = []
        self._echo = echo
        self._start = time.time()

    def add(self, record: logging.LogRecord) -> None:
        message = record.getMessage()
        if record.levelno == logging.WARNING:
            if message in self.warnings:
                return
            self.warnings.append(message)
        self.lines.append(f"{record.created - self._start:8.3f} s  {record.levelname:7} {message}")
        if self._echo:
            self._echo(record)

    @contextmanager
    def recording(self) -> Iterator[None]:
        """Take this thread's records, and keep them from any outer log and from other handlers."""
        token = _current.set(self)
        try:
            with _router.attached():
                yield
        finally:
            _current.reset(token)


class _Router(logging.Handler):
    """Sits on the logger only while some run is recorded, so that importing codecay configures nothing."""

    def __init__(self) -> None:
        super().__init__()
        self._logger = logging.getLogger("codecay")
        self._users = 0
        self._guard = threading.Lock()

    def emit(self, record: logging.LogRecord) -> None:
        if log := _current.get():
            log.add(record)
        elif record.levelno >= logging.WARNING:
            logging.getLogger().handle(record)

    @contextmanager
    def attached(self) -> Iterator[None]:
        logger = self._logger
        with self._guard:
            self._users += 1
            if self._users == 1:
                self._before = logger.level, logger.propagate
                logger.addHandler(self)
                logger.setLevel(min(logger.level or logging.INFO, logging.INFO))
                logger.propagate = False
        try:
            yield
        finally:
            with self._guard:
                self._users -= 1
                if not self._users:
                    logger.removeHandler(self)
                    logger.setLevel(self._before[0])
                    logger.propagate = self._before[1]


_current: ContextVar[RunLog | None] = ContextVar("log", default=None)
_router = _Router()
