"""Degrees of freedom from a user's table."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise

from codecay.config import limits
from codecay.config.document import abridged
from codecay.config.numbers import DECADES, number, shifted
from codecay.config.table import Table
from codecay.config.wording import quoted
from codecay.cosmology import checks
from codecay.errors import InputError

_SPELLINGS = {
    "T": "t temp temperature",
    "g": "g geff grho gstarrho ge geffe geffrho genergy",
    "h": "h heff gs gstars geffs gentropy hstar",
    "sqrt_gstar": "sqrtgstar gstar12 gstar05",
    "sqrt_g": "sqrtg sqrtgeff g12 geff12",
    "g_star": "gstar",  # beside g_*s, the energy's
}
_MEANINGS = {spelling: name for name, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_UNIT = re.compile(rf"(?:(?<![A-Za-z])|(?<=^T))({'|'.join(DECADES)})\b")
_LOGARITHM = re.compile(r"(?<![a-z])(?:log|ln|lg)", re.IGNORECASE)
_SOURCES_OF_G = "g", "sqrt_gstar", "sqrt_g", "g_star"  # by preference
_OTHER_ROOT = {"sqrt_gstar": "sqrt_g", "sqrt_g": "sqrt_gstar"}
_KINK = 0.3  # a change in dln h / dln T from one interval to the next
_ASK = (
    "Name each column, as in `columns: [T, h, g]` or `[T/MeV, h, g]`; "
    "use sqrt_g or sqrt_gstar for a root, and skip for any other."
)


@dataclass(frozen=True)
class DofTable:
    """Ascending in T, in GeV."""

    T: tuple[float, ...]
    h: tuple[float, ...]
    g: tuple[float, ...]
    reading: str = field(compare=False)  # how the file was understood

    def cautions(self) -> list[str]:
        return [
            f"In the table of degrees of freedom {doubt}. Check cosmology.dof.columns."
            for doubt in checks.doubts(self.T, self.h, self.g)
        ]

    def csv(self) -> str:
        rows = zip(self.T, self.h, self.g, strict=True)
        return "T,h,g\n" + "".join(f"{T!r},{h!r},{g!r}\n" for T, h, g in rows)


def _meaning(label: str) -> str:
    """A key of _SPELLINGS, or nothing."""
    bare = re.sub(r"[\[(/_ ]*(?:in )?[kMGTP]?eV[\])]?$", "", label.strip()[:100])
    bare = bare.lower().replace("*", "star").replace("ρ", "rho").replace("√", "sqrt").replace("\\rm", "")
    return _MEANINGS.get(re.sub(r"[\W_]", "", bare), "")


def _labels(table: Table) -> Sequence[str] | None:
    """The columns' names from the last line above the data that has one for each."""
    width = len(table.rows[0].cells)
    listed = [
        match[1] for line in table.above if (match := re.match(r"\s*(?:[Cc]ol\w* )?\d+[.:)] +(.*)", line))
    ]
    candidates: list[Sequence[str]] = [table.header.cells] if table.header else []
    for line in reversed(table.above[-50:]):
        candidates.append(re.split(r"(?:^|\s)\d+[.:)]\s", line.rstrip(",; "))[1:])  # 1. T [GeV]  2. g_*s
        words = re.findall(r"[^\s,;|\"]+(?: +[\[(][^\])]*[\])])?", line)  # T [GeV]  heff  geff
        candidates += [words, words[1:]]
    candidates.append(listed)
    for labels in candidates:
        if len(labels) == width and len(set(map(_meaning, labels)) - {""}) >= 2:
            return [label.strip(' \t,;"') for label in labels]
    return None


def _physical(name: str, text: str) -> float:
    value = number(text)
    low, high = (0, 1e30) if name == "T" else limits.DOF_RANGE
    if not low <= value <= high:
        raise ValueError(f"{name} = {value:g} is not physical. Correct the row, or the columns' names.")
    return value


def _from_values(table: Table) -> list[str] | None:
    """Three columns without names are plain if they pass through the Standard Model's values.

    Below 50 keV, h = 3.9 and g = 3.4. At a few MeV both are near 10.7, which shows that T is in GeV.
    """
    if len(table.rows[0].cells) != 3:
        return None
    rows = sorted(table.values(dict.fromkeys(range(3), number)))
    cold = [(round(a, 1), round(b, 1)) for T, a, b in rows if T < 5e-5]
    warm = [a for T, a, _ in rows if 5e-4 < T < 1e-2]
    if not (cold and warm and all(9.5 < a < 11.5 for a in warm)):
        return None
    return {(3.9, 3.4): ["T", "h", "g"], (3.4, 3.9): ["T", "g", "h"]}.get(cold[0])


def _columns(table: Table, given: Sequence[str | None] | None) -> tuple[list[str], str, str]:
    """What each column means, the unit of T, and how that is known."""
    width = len(table.rows[0].cells)
    own = _labels(table)
    if given is not None:
        labels: Sequence[str] | None = [label or "skip" for label in given]
        if len(given) != width:
            raise InputError(f"{table.path} has {width} columns, but `columns` names {len(given)}. {_ASK}")
        if unknown := [
            label for label in given if label and label not in ("skip", "_", "-") and not _meaning(label)
        ]:
            raise InputError(f"{quoted(unknown[0])} in `columns` is unknown. {_ASK}")
    else:
        labels = own or _from_values(table)
    meanings = list(map(_meaning, labels or ()))
    named = list(filter(None, meanings))
    if not (labels and {"T", "h"} < set(named) and len(named) == len(set(named))):
        raise InputError(
            f"{table.place(table.header or table.rows[0])}: cannot tell which of the {width} columns are "
            f"T, h, and g or sqrt(g*). {_ASK}"
        )
    index = meanings.index("T")
    for column, title in enumerate(own or (table.header.cells if table.header else ())):
        if meanings[column] and _LOGARITHM.search(title):
            raise InputError(
                f"{table.path}: the column headed {quoted(title)} is a logarithm, and cannot stand for "
                f"{meanings[column]}. Give the values themselves."
            )
    unit = _UNIT.search(labels[index]) or _UNIT.search(own[index] if own else "")
    if not unit and (given or own) and (stated := table.unit_in_prose()):
        raise InputError(
            f"{table.place(table.header or table.rows[0])}: T has no unit, but the text above the data "
            f"speaks of {stated}. Give the unit with the column's name: T/{stated} or T/GeV."
        )
    basis = "`columns`" if given else "its header" if own else "its values at low T"
    return meanings, unit[1] if unit else "GeV", basis


def _g_from_sqrt_gstar(T: Sequence[float], h: Sequence[float], root: Sequence[float]) -> tuple[float, ...]:
    """By sqrt(g*) = (h / sqrt g) (1 + dln h / dln T / 3).

    At a step that the rows do not resolve, the slope is unknown and this would be wrong by half. There g / h,
    which stays smooth, is interpolated from the rows on either side.
    """
    import numpy as np

    ln_T, ln_h = np.log(T), np.log(h)
    ratio = np.array(h) * ((1 + np.gradient(ln_h, ln_T) / 3) / root) ** 2
    resolved = np.r_[True, np.abs(np.diff(np.diff(ln_h) / np.diff(ln_T))) < _KINK, True]
    return tuple((np.interp(ln_T, ln_T[resolved], ratio[resolved]) * h).tolist())


def _g(meaning: str, T: Sequence[float], h: Sequence[float], column: Sequence[float]) -> tuple[float, ...]:
    if meaning == "sqrt_gstar":
        return _g_from_sqrt_gstar(T, h, column)
    return tuple(value**2 if meaning == "sqrt_g" else value for value in column)


def read_dof(table: Table, columns: Sequence[str | None] | None) -> DofTable:
    meanings, unit, basis = _columns(table, columns)
    names = "T", "h", next(name for name in _SOURCES_OF_G if name in meanings)
    values = table.values({meanings.index(name): partial(_physical, name) for name in names})
    numbered = zip((row.line for row in table.rows), values, strict=True)
    usable = [(line, row) for line, row in numbered if row[0] > 1e-30]  # T = 0 has no logarithm
    rows = sorted(usable, key=lambda entry: entry[1])
    problems = [
        f"{table.path}, line {line}: T = {row[0]:g} is also on line {earlier}, with other values. Keep one."
        for (earlier, before), (line, row) in pairwise(rows)
        if row != before and math.isclose(row[0], before[0], rel_tol=1e-12)
    ]
    distinct = list(dict.fromkeys(row for _, row in rows))
    if len(distinct) < 2:
        problems.append(
            f"{table.path}: it needs two temperatures above 0. For constants, write {{g: 80, h: 80}}."
        )
    if problems:
        raise InputError(*abridged(problems))
    T, h, column = zip(*distinct, strict=True)
    g = _g(names[2], T, h, column)
    if not all(limits.DOF_RANGE[0] <= value <= limits.DOF_RANGE[1] for value in g):
        raise InputError(f"{table.path}: h and sqrt(g*) give a g that is not physical. {_ASK}")
    T = tuple(shifted(value, DECADES[unit]) for value in T) if unit != "GeV" else T
    other = _OTHER_ROOT.get(names[2])
    if (
        other
        and (doubt := checks.g_against_h(T, h, g))
        and not checks.g_against_h(T, h, _g(other, T, h, column))
    ):
        raise InputError(
            f"{table.path}: with a column read as {names[2]}, {doubt}. Read as {other} it fits: "
            "name it so in `columns`, or give g itself."
        )
    understood = ", ".join(
        f"T [{unit}]" if name == "T" else name if name in names else "skip" for name in meanings
    )
    reading = (
        f"{table.path}: columns {understood}, by {basis}; {len(T)} rows from {T[0]:g} to {T[-1]:g} GeV. "
        + "g follows from sqrt(g*) and h. " * (names[2] == "sqrt_gstar")
        + "Past its ends the default fit goes on, scaled to meet it."
    )
    return DofTable(T, h, g, reading)
