"""`--set KEY=VALUE`, and its twin in Python."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from codecay.config import limits
from codecay.config.document import Document, Key, Place, from_python
from codecay.config.schema import Config
from codecay.config.wording import quoted
from codecay.config.yaml_reader import NULLS, parse_yaml
from codecay.errors import InputError

Overrides = Mapping[str, object]


def parse_assignments(assignments: Iterable[str]) -> dict[str, str]:
    overrides: dict[str, str] = {}
    problems = []
    for assignment in assignments:
        name, equals, value = (part.strip() for part in assignment.partition("="))
        if not (name and equals and value):
            problems.append(f"--set {quoted(assignment)}: write KEY=VALUE, such as Gamma_B=1e-17.")
        elif name in overrides:
            problems.append(f"--set {quoted(name)}: given twice. Keep one of them.")
        else:
            overrides[name] = value
    if problems:
        raise InputError(*problems)
    return overrides


def key_of(name: str) -> Key:
    """A bare name is a parameter's, unless it names a section."""
    parts = tuple(int(part) if part.isdecimal() and len(part) < 9 else part for part in name.split("."))
    return parts if len(parts) > 1 or name in Config.model_fields else ("parameters", name)


def apply(document: Document, name: str, value: object) -> None:
    """Put the value in the document. Null removes the key."""
    if len(name) > limits.KEY_LENGTH:
        raise InputError(
            f"--set {quoted(name)}: over the limit of {limits.KEY_LENGTH} characters. Shorten it."
        )
    place = Place("--set", folder=Path.cwd())
    if isinstance(value, str) and value.lstrip().startswith(("[", "{", "'", '"')):
        branch = parse_yaml(value, replace(place, source=f"--set {name}"))
    else:
        branch = from_python(None if isinstance(value, str) and value and value in NULLS else value, place)
    key = key_of(name)
    holder: Any = document.data
    for depth, part in enumerate(key, start=1):
        if isinstance(holder, list):
            if not (isinstance(part, int) and part < len(holder)):
                raise InputError(f"--set {name}: no such entry. Count them from 0 to {len(holder) - 1}.")
        else:
            part = str(part)
            holder.setdefault(part, None)
        if depth < len(key):
            if not isinstance(holder[part], dict | list):
                holder[part] = {}
                document.places[key[:depth]] = place
            holder = holder[part]
        elif branch.data is None and key[0] == "parameters" and depth == 2 and holder[part] is not None:
            del holder[part]
        else:
            holder[part] = branch.data
    document.graft(key, branch)
