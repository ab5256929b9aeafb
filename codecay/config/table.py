"""Delimited tables as programs, spreadsheets and people write them."""

import csv
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from codecay.config import limits
from codecay.config.document import abridged
from codecay.config.numbers import DECADES, UNSIGNED
from codecay.config.text import plain, read_text
from codecay.config.wording import quoted
from codecay.errors import InputError

_SEPARATORS = (";", "|", "\t", ",", " ")  # where two fit equally well, the earlier wins
_HASH = r"#(?!DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|##+[,;\t])"  # a spreadsheet's errors are no comments
_SKIPPED = re.compile(rf'[ \t,;|"]*(?:{_HASH}|%|!|```)|[ \t,;|"=+:-]*$')  # comments, rules and empty rows
_REMARK = re.compile(f" {_HASH}.*")
_SAMPLE = 200
_NUMERIC = re.compile("[+-]?" + UNSIGNED.replace(r"\.", "(?:[.]|,(?=[0-9]))") + f" *(?:{'|'.join(DECADES)})?")
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}(?![0-9]|[eEdD][-+0-9])")


class Row(NamedTuple):
    line: int
    cells: tuple[str, ...]


@dataclass(frozen=True)
class Table:
    """Rows of equal width, as text, with decimal commas turned to points.

    `header` is the line above the data, if it has a cell for each column. `above` is every line above the
    data, comments included, for formats that describe their columns in prose.
    """

    path: Path
    header: Row | None
    rows: tuple[Row, ...]
    above: tuple[str, ...]

    def place(self, row: Row) -> str:
        return f"{self.path}, line {row.line}"


def _split(line: str, separator: str, width: int = 0) -> tuple[str, ...]:
    """The cells, without empty ones at the end beyond `width`."""
    if separator == " ":
        cells = line.split()
    elif '"' in line:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    cells = [cell.strip().strip("\"'").strip() for cell in cells]
    while len(cells) > width and not cells[-1]:
        cells.pop()
    # Tabs also align columns, so a run of them is one separator; a missing cell then shortens the row.
    return tuple(filter(None, cells) if separator == "\t" else cells)


def _numbers(cells: tuple[str, ...]) -> int:
    return sum(_NUMERIC.fullmatch(cell) is not None for cell in cells)


def _first_data(rows: list[tuple[str, ...]]) -> int:
    """A title may hold a number, but not as many as most of a row of data."""
    counts = list(map(_numbers, rows))
    if not any(counts):
        return 1
    usual = Counter(filter(None, reversed(counts))).most_common(1)[0][0]
    first = next(index for index, count in enumerate(counts) if count > usual / 2)
    while (
        first > 1 and counts[first - 1] and len(rows[first - 2]) == len(rows[first - 1]) == len(rows[first])
    ):
        first -= 1  # a damaged row under the header
    return first


def _fit(lines: list[str], separator: str) -> tuple[int, bool]:
    """How many lines split into values, and whether a header splits like them."""
    rows = [_split(line, separator) for line in lines]
    start = _first_data(rows)
    clean = sum(0 < _numbers(row) == sum(cell[:1] in set("+-.0123456789") for cell in row) for row in rows)
    width = len(rows[start - 1]) if 0 < start < len(rows) else 0
    return clean, width > 1 and len(_split(lines[start], separator, width)) == width


def _lines(path: Path) -> list[str]:
    lines = plain(read_text(path, limits.TABLE_BYTES)).rstrip("\n").split("\n", limits.TABLE_LINES)
    if len(lines) > limits.TABLE_LINES:
        raise InputError(f"{path}: over the limit of {limits.TABLE_LINES} lines. Split or thin the table.")
    for number, line in enumerate(lines, start=1):
        if len(line) > limits.TABLE_LINE_LENGTH:
            raise InputError(
                f"{path}, line {number}: over the limit of {limits.TABLE_LINE_LENGTH} characters. "
                "Write one row a line."
            )
    return lines


def read_table(path: Path) -> Table:
    everything = dict(enumerate(_lines(path), start=1))
    lines = {number: _REMARK.sub("", line) for number, line in everything.items() if not _SKIPPED.match(line)}
    sample = list(lines.values())[:_SAMPLE]
    separator = max(_SEPARATORS, key=lambda separator: _fit(sample, separator))
    cells = [_split(line, separator) for line in sample]
    start = _first_data(cells)
    if start >= len(cells):
        raise InputError(f"{path}: no rows of data. Write a header, and one row a line below it.")
    numbers = list(lines)
    above = {
        number: text
        for number in range(1, numbers[start])
        if (text := everything[number].strip().lstrip("#%!")).strip(' \t,;|"`=+:-')
    }

    width = Counter(map(len, cells[start:])).most_common(1)[0][0]
    headers = [Row(numbers[start - 1], cells[start - 1])] if start else []
    headers += [Row(number, _split(above[number], separator)) for number in list(above)[-1:]]  # a comment
    widest = max(width, len(_split(sample[start], separator, len(sample[start]) + 1)))  # with empty cells
    header = next((row for row in headers if width <= len(row.cells) <= widest), None)
    width = len(header.cells) if header else width
    if width * (len(numbers) - start) > limits.TABLE_CELLS:
        raise InputError(f"{path}: over the limit of {limits.TABLE_CELLS} values. Split or thin the table.")
    rows, ragged = [], []
    for number in numbers[start:]:
        rows.append(Row(number, found := _split(lines[number], separator, width)))
        if len(found) != width:
            ragged.append(
                f"{path}, line {number}: {len(found)} values in a table of {width} columns. "
                "Correct the row, or start it with # to skip it."
            )
        if len(ragged) > limits.PROBLEMS_SHOWN:
            break
    if ragged:
        raise InputError(*abridged(ragged))
    return _without_padding(Table(path, header, _with_points(path, rows), tuple(above.values())))


def _with_points(path: Path, rows: list[Row]) -> tuple[Row, ...]:
    if not any("," in cell for row in rows for cell in row.cells):
        return tuple(rows)
    numeric = [(row, cell) for row in rows for cell in row.cells if _NUMERIC.fullmatch(cell)]
    marks = {mark for _, cell in numeric for mark in ".," if mark in cell}
    decimal = {mark for _, cell in numeric for mark in ".," if mark in cell and not _THOUSANDS.match(cell)}
    doubtful = next(((row, cell) for row, cell in numeric if _THOUSANDS.match(cell)), None)
    if doubtful and "," in marks and not marks == decimal == {","}:
        raise InputError(
            f"{path}, line {doubtful[0].line}: {quoted(doubtful[1])} is ambiguous, since a decimal comma and "
            "a mark of thousands look alike. Write decimal points throughout, and no other separator."
        )
    return tuple(
        Row(line, tuple(cell.replace(",", ".") if _NUMERIC.fullmatch(cell) else cell for cell in cells))
        for line, cells in rows
    )


def _without_padding(table: Table) -> Table:
    """Without empty columns, and without the unnamed row numbers that pandas and R put first."""
    columns = list(zip(*(row.cells for row in table.rows), strict=True))
    names = table.header.cells if table.header else ("?",) * len(columns)
    kept = [
        index
        for index, (name, column) in enumerate(zip(names, columns, strict=True))
        if (any(column) or (table.header and name)) and (name or index or not all(map(str.isdigit, column)))
    ]

    def trimmed(row: Row) -> Row:
        return Row(row.line, tuple(row.cells[index] for index in kept))

    return Table(
        table.path, table.header and trimmed(table.header), tuple(map(trimmed, table.rows)), table.above
    )
