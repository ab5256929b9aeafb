"""The points of a scan, from `--vary` and `--points`."""

import itertools
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from codecay.config.document import abridged
from codecay.config.numbers import number
from codecay.config.overrides import key_of
from codecay.config.table import read_table
from codecay.config.wording import quoted
from codecay.errors import InputError
from codecay.model.algebra import substitute
from codecay.model.units import Unit, in_unit

MOST_POINTS = 100_000
UnitOf = Callable[[str], Unit]
_NAME = r"[^\W\d_][\w.]*"
_HEADING = re.compile(r"(.*?) *(?:[\[(](.*)[\])])?")


@dataclass(frozen=True)
class Points:
    """A row of values for each point. `origins` says where each name was given."""

    names: tuple[str, ...]
    origins: tuple[str, ...]
    rows: Sequence[tuple[float, ...]]

    def at(self, index: int) -> dict[str, float]:
        return dict(zip(self.names, self.rows[index], strict=True))


def read_points(vary: Sequence[str], file: Path | None, unit_of: UnitOf) -> Points:
    """Every combination of the file's rows and the values of each `--vary`; the last changes fastest."""
    factors = [_from_file(file, unit_of)] if file else []
    factors += [_from_option(text, unit_of) for text in vary]
    if not factors:
        raise InputError(
            "Nothing to scan. Give --vary, such as Gamma_B=log:1e-20:1e-14:25, or --points FILE."
        )
    names = sum((factor.names for factor in factors), ())
    origins = sum((factor.origins for factor in factors), ())
    for index, name in enumerate(names):
        if name in names[:index]:
            raise InputError(f"{origins[index]}: {name} is varied twice. Keep one of them.")
    count = math.prod(len(factor.rows) for factor in factors)
    if count > MOST_POINTS:
        raise InputError(f"The scan has {count} points, over the limit of {MOST_POINTS}. Split it.")
    rows = [sum(parts, ()) for parts in itertools.product(*(factor.rows for factor in factors))]
    return Points(names, origins, rows)


def _name(text: str) -> str:
    if not re.fullmatch(_NAME, text):
        raise ValueError(f"{quoted(text)} is not a name. Give a parameter, or a key such as solver.accuracy.")
    key = key_of(text)
    return str(key[1]) if len(key) == 2 and key[0] == "parameters" else text


def _value(text: str, unit: Unit) -> float:
    if not text.strip():
        raise ValueError("no value. Give one.")
    value = substitute(in_unit(text, unit), {})
    if not (isinstance(value, float) and math.isfinite(value)):
        raise ValueError(f"{quoted(text)} is not a number. Give numbers only, and remove any remarks.")
    return value + 0.0  # not -0.0


def _from_option(text: str, unit_of: UnitOf) -> Points:
    name, equals, values = (part.strip() for part in text.partition("="))
    try:
        if not equals:
            raise ValueError("write NAME=log:FIRST:LAST:COUNT, NAME=lin:FIRST:LAST:COUNT or NAME=a,b,c.")
        name = _name(name)
        axis = (_spaced if ":" in values else _listed)(values, unit_of(name))
        if len(set(axis)) < len(axis):
            raise ValueError("a value comes twice. Give each once, with a decimal point and not a comma.")
    except ValueError as error:
        raise InputError(f"--vary {quoted(text)}: {error}") from None
    return Points((name,), ("--vary",), [(value,) for value in axis])


def _listed(text: str, unit: Unit) -> list[float]:
    return [_value(item, unit) for item in text.split(",")]


def _spaced(text: str, unit: Unit) -> list[float]:
    spacing, *parts = (part.strip() for part in text.split(":"))
    if spacing not in ("lin", "log") or len(parts) != 3:
        raise ValueError("write a range as log:FIRST:LAST:COUNT or lin:FIRST:LAST:COUNT.")
    first, last, count = _value(parts[0], unit), _value(parts[1], unit), number(parts[2])
    if not (count.is_integer() and 1 + (first != last) <= count <= MOST_POINTS):
        raise ValueError(f"the count must be a whole number from 2 to the limit of {MOST_POINTS}.")
    if spacing == "log" and not np.sign(first) * np.sign(last) > 0:
        raise ValueError("a logarithmic range cannot reach or cross zero. Use lin, or a list.")
    axis = (np.geomspace if spacing == "log" else np.linspace)(first, last, int(count))
    # Rounded, so that 1e-18 is 1e-18 and 0 is 0, on every machine.
    noise = 1e-14 * abs(last - first) * (spacing == "lin")
    return [float(f"{value:.13g}") if abs(value) > noise or value in (first, last) else 0.0 for value in axis]


def _from_file(path: Path, unit_of: UnitOf) -> Points:
    table = read_table(path)
    if table.header is None:
        raise InputError(
            f"{table.place(table.rows[0])}: no header above this row. Write the name of each column there."
        )
    origin = table.place(table.header)
    headings = [match.groups("") for match in map(_HEADING.fullmatch, table.header.cells) if match]
    try:
        names = tuple(_name(name) for name, _ in headings)
    except ValueError as error:
        raise InputError(f"{origin}: {error}") from None
    if len(table.rows) > MOST_POINTS:
        raise InputError(f"{path}: {len(table.rows)} points, over the limit of {MOST_POINTS}. Split it.")
    rows, problems = [], []
    for row in table.rows:
        values = []
        for name, (_, unit), cell in zip(names, headings, row.cells, strict=True):
            try:
                values.append(_value(cell and f"{cell} {unit}".strip(), unit_of(name)))
            except ValueError as error:
                problems.append(f"{table.place(row)}: {name}: {error}")
        rows.append(tuple(values))
    if problems:
        raise InputError(*abridged(problems))
    return Points(names, (origin,) * len(names), rows)
