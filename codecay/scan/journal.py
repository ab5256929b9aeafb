"""A scan's folder. docs/how-to/scan.md gives the format.

scan.json says what the scan is, and journal.jsonl gains a line as each point ends. scan.csv is made from the
two, and replaced in one step.
"""

import json
import os
import re
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from codecay._version import __version__
from codecay.errors import CodecayError
from codecay.results.atomic import replace_file
from codecay.results.folder import Occupied

FORMAT_VERSION = 1
MANIFEST, TABLE, _JOURNAL = "scan.json", "scan.csv", "journal.jsonl"
RESULT_COLUMNS = ("omega_h2", "omega_h2_error", "omega_h2_MB", "status", "message")


@dataclass(frozen=True)
class Scan:
    """What scan.json holds. `points` has the values of `varied`, in the `units` of each name."""

    fingerprint: str
    method: str
    varied: list[str]
    tuned: str | None
    units: dict[str, str]
    points: Sequence[Sequence[float]]
    version: str = __version__


@dataclass(frozen=True)
class Row:
    """How one point ended. Only the status "ok" comes with numbers; its message holds the warnings."""

    status: str
    message: str = ""
    tuned: float | None = None
    omega_h2: float | None = None
    omega_h2_error: float | None = None
    omega_h2_MB: float | None = None

    @property
    def settled(self) -> bool:
        """False if another attempt may end otherwise."""
        return self.status not in ("pending", "crashed", "error")


PENDING = Row("pending")


def load_scan(folder: Path) -> tuple[Scan, list[Row]]:
    """The scan, and a row for each of its points."""
    scan = _read_manifest(folder)
    rows = [PENDING] * len(scan.points)
    with suppress(FileNotFoundError), (folder / _JOURNAL).open("rb") as journal:
        for line in journal:
            with suppress(ValueError, TypeError, LookupError, AttributeError):  # cut short: solved again
                entry = json.loads(line)
                index = entry.pop("point")
                rows[index] = Row(**entry)
    return scan, rows


def _read_manifest(folder: Path) -> Scan:
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        version = manifest.pop("format_version")
        if version == FORMAT_VERSION:
            return Scan(**manifest)
        cause = f"format {version!r} is unknown here. Upgrade codecay"
    except (ValueError, TypeError, KeyError, AttributeError):
        cause = "damaged. Scan again"
    raise Occupied(f"{folder / MANIFEST}: {cause}, or use another folder.")


def check_free(folder: Path, scan: Scan, files: Mapping[str, str]) -> None:
    """Raise Occupied unless the folder is this scan's own, or has nothing that it would replace."""
    if not folder.is_dir() and os.path.lexists(folder):
        raise Occupied(f"{folder} is a file. Choose a folder.")
    if not (folder / MANIFEST).exists():
        for name in TABLE, _JOURNAL, *files:
            if os.path.lexists(folder / name):
                raise Occupied(f"{folder} holds a {name} that is not a scan's. Choose another folder.")
    elif _read_manifest(folder).fingerprint != scan.fingerprint:
        raise Occupied(
            f"{folder} holds a scan with other points, another configuration or another version of codecay. "
            "Choose another folder, or replace it with --force."
        )


class Journal:
    """The rows of a scan whose folder this process holds."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.scan, self.rows = load_scan(folder)
        self._unsaved, self._due = True, 0.0
        path = folder / _JOURNAL
        self._line_open = path.exists() and path.read_bytes()[-1:] not in (b"", b"\n")

    def add(self, index: int, row: Row) -> None:
        line = json.dumps({"point": index, **asdict(row)}, allow_nan=False)
        with (self._folder / _JOURNAL).open("a", encoding="ascii") as file:
            file.write("\n" * self._line_open + line + "\n")
        self.rows[index], self._line_open, self._unsaved = row, False, True

    def update_table(self, now: bool = False) -> None:
        """Bring scan.csv up to date, but spend little of the scan's time on it."""
        if self._unsaved and (now or time.monotonic() >= self._due):
            start = time.monotonic()
            replace_file(self._folder / TABLE, _table(self.scan, self.rows))
            self._unsaved, self._due = False, start + 100 * (time.monotonic() - start)


@contextmanager
def opened(folder: Path, scan: Scan, files: Mapping[str, str], force: bool) -> Iterator[Journal]:
    """Sole use of the folder. `files` are the configuration, and `force` discards an earlier scan."""
    from filelock import FileLock, Timeout

    replacing = force and (folder / MANIFEST).exists()
    if not replacing:
        check_free(folder, scan, files)
    folder.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        try:
            with suppress(NotImplementedError):  # a file system without locks
                stack.enter_context(FileLock(folder / ".scan.lock", timeout=0))
        except Timeout:
            raise CodecayError(
                f"Another scan is at work in {folder}. Wait, or choose another folder."
            ) from None
        if replacing:
            for name in TABLE, _JOURNAL:
                (folder / name).unlink(missing_ok=True)
        else:
            check_free(folder, scan, files)  # another scan may have been quicker
        manifest = json.dumps({"format_version": FORMAT_VERSION, **vars(scan)})
        for name, text in {MANIFEST: manifest + "\n", **files}.items():
            replace_file(folder / name, text)
        journal = Journal(folder)
        journal.update_table()
        try:
            yield journal
        finally:
            journal.update_table(now=True)


def _table(scan: Scan, rows: list[Row]) -> str:
    lines = [[*scan.varied, *filter(None, [scan.tuned]), *RESULT_COLUMNS]]
    for point, row in zip(scan.points, rows, strict=True):
        numbers = [*point, *[row.tuned] * bool(scan.tuned), row.omega_h2, row.omega_h2_error, row.omega_h2_MB]
        cells = ["" if value is None else repr(value) for value in numbers]
        lines.append([*cells, row.status, _cell(row.message)])
    return "".join(",".join(line) + "\n" for line in lines)


def _cell(text: str) -> str:
    """Text that needs no quotes, which NumPy does not read, and that no spreadsheet takes for a formula."""
    text = " ".join(re.sub("[,;]", "; ", text.replace('"', "'")).split())
    return re.sub(r"(^|; )(?=[-+=@])", r"\1'", text)
