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
_COMMENT = "#%!"
_SAMPLE = 200
_NUMERIC = re.compile("[+-]?" + UNSIGNED.replace(r"\.", "[.,]") + f" *(?:{'|'.join(DECADES)})?")
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}(?![0-9eEdD])")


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


def _split(line: str, separator: str) -> tuple[str, ...]:
    if separator == " ":
        cells = line.split()
    elif '"' in line:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    cells = [cell.strip().strip("\"'").strip() for cell in cells]
    while cells and not cells[-1]:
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
    return next(index for index, count in enumerate(counts) if count > usual / 2)


def _fit(lines: list[str], separator: str) -> tuple[int, bool]:
    """How many lines split into values, and whether a header splits like them."""
    rows = [_split(line, separator) for line in lines]
    start = _first_data(rows)
    clean = sum(0 < _numbers(row) == sum(cell[:1] in set("+-.0123456789") for cell in row) for row in rows)
    return clean, 0 < start < len(rows) and len(rows[start - 1]) == len(rows[start]) > 1


def read_table(path: Path) -> Table:
    everything = plain(read_text(path, limits.TABLE_BYTES)).split("\n", 2 * limits.TABLE_ROWS)
    lines = {
        number: line.partition(" #")[0]
        for number, line in enumerate(everything, start=1)
        if (start := line.lstrip(' \t,;|"')) and start[0] not in _COMMENT and start.strip("-=+:| \t")
    }
    if len(lines) > limits.TABLE_ROWS or len(everything) > 2 * limits.TABLE_ROWS:
        raise InputError(f"{path}: over the limit of {limits.TABLE_ROWS} rows. Split or thin the table.")
    for number, line in enumerate(everything, start=1):
        if len(line) > 50 * limits.TABLE_COLUMNS:
            raise InputError(f"{path}, line {number}: too long for a row of a table. Is it the right file?")
    sample = list(lines.values())[:_SAMPLE]
    separator = max(_SEPARATORS, key=lambda separator: _fit(sample, separator))
    rows = [Row(number, _split(line, separator)) for number, line in lines.items()]
    rows = rows[_first_data([row.cells for row in rows[:_SAMPLE]]) :]
    if not rows:
        raise InputError(f"{path}: no rows of data. Write a header, and one row a line below it.")

    above = {
        number: text
        for number, line in enumerate(everything[: rows[0].line - 1], start=1)
        if (text := line.strip().lstrip(_COMMENT)).strip(' \t,;|"-=+:')
    }
    width = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    # A comment is the header only for want of a plain line.
    candidates = sorted(above, key=lambda number: (number in lines, number))[-1:] + list(above)[-1:]
    headers = (Row(number, _split(above[number], separator)) for number in candidates)
    header = next((row for row in headers if len(row.cells) == width), None)
    if width > limits.TABLE_COLUMNS:
        raise InputError(f"{path}: over the limit of {limits.TABLE_COLUMNS} columns. Is it transposed?")
    if ragged := [row for row in rows if len(row.cells) != width]:
        remedy = f"where other rows have {width}. Complete the row, or start it with # to skip it."
        raise InputError(
            *abridged([f"{path}, line {n}: {len(cells)} values, {remedy}" for n, cells in ragged])
        )
    return _without_padding(Table(path, header, _with_points(path, rows), tuple(above.values())))


def _with_points(path: Path, rows: list[Row]) -> tuple[Row, ...]:
    commas = [(row, cell) for row in rows for cell in row.cells if "," in cell and _NUMERIC.fullmatch(cell)]
    if not commas:
        return tuple(rows)
    points = any("." in cell and _NUMERIC.fullmatch(cell) for row in rows for cell in row.cells)
    doubtful = [(row, cell) for row, cell in commas if _THOUSANDS.match(cell)]
    if points or len(doubtful) == len(commas):
        row, cell = (doubtful or commas)[0]
        raise InputError(
            f"{path}, line {row.line}: in {quoted(cell)} the comma may be a decimal comma or mark thousands. "
            "Write decimal points throughout, and no other separator."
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
