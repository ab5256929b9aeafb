"""A scan's results as arrays."""

import os
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from codecay.errors import InputError
from codecay.results.folder import SCAN_MANIFEST
from codecay.scan import journal


class ScanTable(dict[str, NDArray[Any]]):
    """The columns of scan.csv by name, with NaN where a point has no number. `pandas.DataFrame` takes it."""

    def __init__(self, folder: Path) -> None:
        scan, rows = journal.load_scan(folder)
        self.folder, self.varied, self.tuned = folder, scan.varied, scan.tuned
        self.units, self.method = scan.units, scan.method
        for name, values in journal.columns(scan, rows).items():
            self[name] = np.array(values, dtype=object if name in ("status", "message") else float)

    def result(self, name: str) -> NDArray[Any]:
        """A column of results, even where a parameter has its name."""
        return self[journal.heading(name, self.units)]

    def __repr__(self) -> str:
        counts = ", ".join(f"{count} {status}" for status, count in Counter(self["status"]).items())
        return f"<ScanTable of {', '.join(self.varied)} in {self.folder}: {counts}>"


def load_scan(folder: str | os.PathLike[str]) -> ScanTable:
    """Read a scan's folder, finished or not."""
    path = Path(folder).expanduser()
    if not (path / SCAN_MANIFEST).is_file():
        raise InputError(f"{path}: not a scan, since it has no {SCAN_MANIFEST}. Check the path.")
    return ScanTable(path)
