"""Writing files so that a fault, or a second writer, never leaves half of one or a mix of old and new."""

import os
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

_ABANDONED_SECONDS = 600


@contextmanager
def errors_about(path: Path) -> Iterator[None]:
    """An OSError names the path that the user knows, and not a hidden one or none."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None


@contextmanager
def exclusive(folder: Path, lock: str = ".lock", wait: bool = True) -> Iterator[None]:
    """Make the folder, and take turns in it. Without `wait`, raise TimeoutError if it is another's turn."""
    from filelock import FileLock

    folder.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        with suppress(NotImplementedError):  # a file system without locks
            stack.enter_context(FileLock(folder / lock, timeout=-1 if wait else 0))
        yield


def write_new(path: Path, content: str | bytes) -> None:
    """Through to the disk, since some file systems report a full one only then."""
    with path.open("xb") as file:
        file.write(content.encode(errors="backslashreplace") if isinstance(content, str) else content)
        file.flush()
        os.fsync(file.fileno())


def replace_files(folder: Path, files: Mapping[str, str | bytes], discard: Sequence[str] = ()) -> None:
    """Files that belong together. Nothing changes until all are written, so a full disk costs no old one.

    Then `discard` and the old files go, the first by being replaced, and the new take their names in order.
    """
    for stray in folder.glob(".*.????????.partial"):  # of a writer that was killed, and not of one at work
        with suppress(OSError):
            old = time.time() - stray.stat().st_mtime > _ABANDONED_SECONDS
            if old and stray.name[1:].rsplit(".", 2)[0] in files:
                stray.unlink()
    partials = {name: folder / f".{name}.{os.urandom(4).hex()}.partial" for name in files}

    def move_in() -> None:
        waiting = [name for name in files if partials[name].exists()]
        if len(waiting) == len(files):
            for name in *discard, *waiting[1:]:
                (folder / name).unlink(missing_ok=True)
        for name in waiting:
            with errors_about(folder / name):
                partials[name].replace(folder / name)

    try:
        for name, content in files.items():
            with errors_about(folder / name):
                write_new(partials[name], content)
        try:
            move_in()
        except KeyboardInterrupt:  # too late to go back
            move_in()
            raise
    finally:
        for partial in partials.values():
            with suppress(OSError):
                partial.unlink()
