"""The story of one run: the lines of run.log, and the result's warnings."""

import logging
import time
from contextlib import AbstractContextManager

from codecay.log import Listener, Record, listening


class RunLog:
    """`echo` hears of each record once its line is the last of `lines`."""

    def __init__(self, echo: Listener | None = None) -> None:
        self.lines: list[str] = []
        self.warnings: list[str] = []
        self._echo = echo
        self._start = time.time()

    def add(self, record: Record) -> None:
        if record.level == logging.WARNING:
            if record.message in self.warnings:
                return
            self.warnings.append(record.message)
        level = logging.getLevelName(record.level)
        self.lines.append(f"{time.time() - self._start:8.3f} s  {level:7} {record.message}")
        if self._echo:
            self._echo(record)

    def recording(self) -> AbstractContextManager[None]:
        return listening(self.add)
