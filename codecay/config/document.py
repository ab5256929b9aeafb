"""Nested input that remembers where each value was written, and the problems found in it."""

import numbers
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from codecay.config import limits
from codecay.config.wording import quoted
from codecay.errors import InputError

Key = tuple[str | int, ...]


@dataclass(frozen=True)
class Place:
    source: str
    line: int | None = None
    folder: Path = Path()  # paths written here are relative to it

    def __str__(self) -> str:
        return self.source if self.line is None else f"{self.source}, line {self.line}"


@dataclass
class Document:
    """`data` holds dicts, lists, None and text. Only the schema decides what is a number or a boolean."""

    data: Any
    places: dict[Key, Place]
    problems: dict[Key, str] = field(default_factory=dict)

    def place(self, key: Key) -> Place:
        while key not in self.places:
            key = key[:-1]
        return self.places[key]

    def message(self, key: Key, text: str) -> str:
        name = ".".join(
            part if part.isidentifier() or part.isdigit() else quoted(part) for part in map(str, key)
        )
        return ": ".join(filter(None, [str(self.place(key)), name, text]))

    def report(self, key: Key, text: str) -> None:
        """Note a problem. Only the first at each key counts, since later ones follow from it."""
        if key not in self.problems:
            self.problems[key] = self.message(key, text)

    @contextmanager
    def checking(self, *key: str | int) -> Iterator[None]:
        """Note a ValueError as a problem at `key`, and go on, so that users see all problems at once."""
        try:
            yield
        except ValueError as error:
            self.report(key, str(error))

    def raise_problems(self) -> None:
        """Raise what was noted, in the order of the file, and forget it."""
        if self.problems:
            keys = sorted(self.problems, key=lambda key: (self.place(key).source, self.place(key).line or 0))
            problems = [self.problems.pop(key) for key in keys]
            raise InputError(*abridged(problems))

    def graft(self, key: Key, branch: "Document") -> None:
        """Take the places and problems of a document whose data now stands at `key`."""
        self.places = {at: place for at, place in self.places.items() if at[: len(key)] != key}
        self.places |= {key + at: place for at, place in branch.places.items()}
        self.problems |= {key + at: problem for at, problem in branch.problems.items()}

    def copy(self) -> "Document":
        def copied(value: Any) -> Any:
            if isinstance(value, dict):
                return {name: copied(item) for name, item in value.items()}
            return list(map(copied, value)) if isinstance(value, list) else value

        return Document(copied(self.data), dict(self.places), dict(self.problems))


def abridged(problems: list[str]) -> list[str]:
    more = ["There are more problems. Mend these first."] if len(problems) > limits.PROBLEMS_SHOWN else []
    return problems[: limits.PROBLEMS_SHOWN] + more


def from_python(value: object, place: Place) -> Document:
    """Python's values as a file would give them, so that both meet the same checks."""
    count = 0

    def convert(item: Any, depth: int) -> Any:
        nonlocal count
        count += 1
        if depth > limits.YAML_DEPTH or count > limits.YAML_VALUES:
            raise InputError(f"{place}: nested too deeply, or too large. Does it contain itself?")
        if hasattr(item, "tolist") and not hasattr(item, "unit"):  # NumPy's, but no quantity with a unit
            item = item.tolist()
        if isinstance(item, Mapping):
            return {str(name): convert(entry, depth + 1) for name, entry in item.items()}
        if isinstance(item, list | tuple | range):
            return [convert(entry, depth + 1) for entry in item]
        if isinstance(item, bool):
            return str(item).lower()
        if isinstance(item, str | numbers.Number | os.PathLike):
            return str(item)
        if item is not None:
            raise InputError(f"{place}: cannot use a {type(item).__name__}. Give a number or text.")
        return None

    return Document(convert(value, 0), {(): place})
