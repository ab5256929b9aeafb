"""The one way in which a user's file becomes text."""

import codecs
import re
from pathlib import Path

from codecay.errors import InputError

# The little-endian mark of UTF-32 starts with that of UTF-16, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_PASTED = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013", "-")
    | dict.fromkeys("\u00a0\u2002\u2003\u2009\u202f\f", " ")
    | dict.fromkeys("\ufeff\u200b", "")
)
_CONTROL = re.compile("[\x00-\x08\x0b\x0e-\x1f\x7f]")


def plain(text: str) -> str:
    """Without the look-alike dashes and spaces that come with text pasted from a paper."""
    return text.translate(_PASTED)


def _decode(raw: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if raw.startswith(mark):
            return raw.decode(encoding)
    if raw[:200].count(0) > len(raw[:200]) / 4:  # UTF-16 without its mark
        return raw.decode("utf-16-be" if raw[:200:2].count(0) > raw[1:200:2].count(0) else "utf-16-le")
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        return raw.decode("cp1252", errors="replace")


def read_text(path: Path, most_bytes: int) -> str:
    """The text of a file in any common encoding, with newlines as on Unix."""
    try:
        with path.open("rb") as file:
            raw = file.read(most_bytes + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot read this file ({cause}). Check its path.") from None
    if len(raw) > most_bytes:
        raise InputError(f"{path}: larger than the limit of {most_bytes // 1024} kB. Is it the right file?")
    try:
        text = re.sub("\r\r?\n|\r", "\n", _decode(raw))
    except UnicodeDecodeError:
        raise InputError(f"{path}: not a text file, or cut short. Save it as UTF-8 text.") from None
    text = text.replace("\ufeff", "").rstrip("\x1a")
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(f"{path}, line {line}: {control[0]!r} is not text. Save the file as UTF-8 text.")
    if not text.strip():
        raise InputError(f"{path}: the file is empty. Is it the right file, and was it saved?")
    return text
