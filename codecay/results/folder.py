"""Writing a run folder so that no fault loses an earlier result or leaves half of a new one.

A folder counts as a result only while it has summary.json. New files are first written in full to a hidden
folder inside it. Renaming that to `.incoming` commits them; whoever next holds the lock moves them in, the
summary last.
"""

import hashlib
import itertools
import json
import os
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from codecay.errors import InputError
from codecay.log import Log
from codecay.results.atomic import errors_about, exclusive, write_new

log = Log(__name__)

SUMMARY, SCAN_MANIFEST = "summary.json", "scan.json"
_ALWAYS = (SUMMARY, "config.yaml", "run.log", "yields.csv")
_DERIVED = ("*.pdf", "*.png", "class_*.dat", "class_*.ini")
_INCOMING, _PARTIAL, _REPLACED = ".incoming", ".partial-", ".replaced"


class Occupied(InputError):
    """The folder holds something that must not be replaced."""


def _summary(folder: Path) -> dict[str, Any]:
    """Of the result that the folder holds or is about to hold; empty if there is none that can be read."""
    for path in folder / _INCOMING / SUMMARY, folder / SUMMARY:
        with suppress(OSError, ValueError):
            if isinstance(summary := json.loads(path.read_bytes()), dict):
                return summary
    return {}


def _files(summary: Mapping[str, Any]) -> set[str]:
    listed = summary.get("files")
    return {name for name in listed if isinstance(name, str)} if isinstance(listed, list) else set()


def check_not_a_file(folder: Path) -> None:
    if os.path.lexists(folder) and not folder.is_dir():
        raise Occupied(f"{folder} is a file. Choose a folder.")


def check_free(folder: Path, fingerprint: str, force: bool, names: tuple[str, ...] = _ALWAYS) -> None:
    """Only a failed run, or one of the same configuration, is replaced without `force`."""
    check_not_a_file(folder)
    if (folder / SCAN_MANIFEST).exists():  # the two would share one config.yaml
        raise Occupied(f"{folder} holds a scan, which a run does not replace. Choose another folder.")
    earlier = _summary(folder)
    ours = "fingerprint" in earlier and (
        earlier["fingerprint"] == fingerprint or earlier.get("status") != "ok"
    )
    foreign = [name for name in names if os.path.lexists(folder / name) and name not in _files(earlier)]
    if not force and (foreign or (earlier and not ours)):
        held = "the result of another configuration" if earlier and not ours else f"another {foreign[0]}"
        raise Occupied(f"{folder} holds {held}. Choose another folder, or replace it with --force.")


def check_writable(folder: Path) -> None:
    """Raise OSError now, and not after the work is done."""
    existing = next(path for path in (folder.absolute(), *folder.absolute().parents) if path.exists())
    with errors_about(folder):
        tempfile.TemporaryFile(dir=existing).close()


def numbered(folder: Path) -> Iterator[Path]:
    """`folder`, `folder-2`, `folder-3`, ..."""
    yield folder
    for count in itertools.count(2):
        yield folder.with_name(f"{folder.name}-{count}")


def first_free(folder: Path, fingerprint: str) -> Path:
    """Where `write_beside` would put this configuration's result now."""
    for candidate in numbered(folder):
        with suppress(Occupied):
            check_free(candidate, fingerprint, force=False)
            break
    return candidate


def warn_of_outdated(folder: Path) -> None:
    """Figures and exports outlive a result that is replaced, and would pass for the new one's."""
    if names := sorted(path.name for pattern in _DERIVED for path in folder.glob(pattern)):
        log.warning(
            "%s has files from before its result was replaced: %s. Make them again, or remove them.",
            folder,
            ", ".join(names),
        )


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Sole use of the folder, with any write that was cut short after its commit completed."""
    with exclusive(folder):
        _move_in(folder)
        yield


def recover(folder: Path) -> None:
    if (folder / _INCOMING).is_dir():
        with _locked(folder):
            pass


def _move_in(folder: Path) -> None:
    incoming = folder / _INCOMING
    if (incoming / SUMMARY).exists():
        if (folder / SUMMARY).exists():
            os.replace(folder / SUMMARY, incoming / _REPLACED)
        with suppress(OSError, ValueError, AttributeError):
            stale = _files(json.loads((incoming / _REPLACED).read_bytes())) - _files(_summary(folder))
            for path in folder.iterdir():
                if path.name in stale:
                    path.unlink()
        for path in sorted(incoming.iterdir(), key=lambda path: path.name == SUMMARY):
            if path.name != _REPLACED:
                os.replace(path, folder / path.name)
    shutil.rmtree(incoming, ignore_errors=True)


def write(folder: Path, files: Mapping[str, str], summary: Mapping[str, Any], force: bool) -> None:
    """Files in the folder that are not a run's own, such as figures, stay."""
    names = (*files, SUMMARY)
    files = {**files, SUMMARY: json.dumps({**summary, "files": names}, indent=2, allow_nan=False) + "\n"}
    check_free(folder, summary["fingerprint"], force, names)
    with _locked(folder):
        check_free(folder, summary["fingerprint"], force, names)  # another run may have been quicker
        earlier = _summary(folder)
        if summary["status"] != "ok" and earlier.get("status") == "ok":
            raise Occupied(f"{folder} holds a result, which a failed run does not replace.")
        for abandoned in folder.glob(f"{_PARTIAL}*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        partial = folder / f"{_PARTIAL}{os.urandom(4).hex()}"
        try:
            with errors_about(folder):
                partial.mkdir()
                for name, text in files.items():
                    write_new(partial / name, text)
                partial.rename(folder / _INCOMING)
        finally:
            shutil.rmtree(partial, ignore_errors=True)
            _move_in(folder)
    if earlier and earlier.get("fingerprint") != summary["fingerprint"]:
        warn_of_outdated(folder)


def write_beside(folder: Path, files: Mapping[str, str], summary: Mapping[str, Any]) -> Path:
    """In the first of the `numbered` folders that is free."""
    for candidate in numbered(folder):
        with suppress(Occupied):
            write(candidate, files, summary, force=False)
            break
    return candidate


def fingerprint(inputs: Mapping[str, str]) -> str:
    """Equal for configurations that resolve to the same files."""
    return hashlib.sha256("\0".join(inputs.values()).encode(errors="backslashreplace")).hexdigest()
