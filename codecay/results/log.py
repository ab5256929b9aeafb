"""The story of one run: the lines of run.log, and the result's warnings."""

import logging
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import TextIO

from codecay.log import NOTICE, Listener, Record, listening


class RunLog:
    """`echo` hears of each record, except a warning that has come before."""

    _file: TextIO | None = None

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
        level = "NOTICE" if record.level == NOTICE else logging.getLevelName(record.level)
        self.lines.append(f"{time.time() - self._start:8.3f} s  {level:7} {record.message}")
        if self._file:
            with suppress(OSError):  # a full disk shows when the result is saved
                print(self.lines[-1], file=self._file, flush=True)
        if self._echo:
            self._echo(record)

    @property
    def text(self) -> str:
        return "".join(f"{line}\n" for line in self.lines)

    @contextmanager
    def copied_to(self, path: Path) -> Iterator[None]:
        """Append each line to this file as it comes."""
        self._file = path.open("a", encoding="utf-8", errors="backslashreplace")
        try:
            yield
        finally:
            with suppress(OSError):
                self._file.close()
            self._file = None

    def recording(self) -> AbstractContextManager[None]:
        return listening(self.add)
