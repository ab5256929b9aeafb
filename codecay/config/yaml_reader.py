"""YAML (and so JSON) as a Document.

It is built from the parser's events, because PyYAML's loaders guess types, keep the last of two equal keys
in silence, and expand aliases without limit.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml

from codecay.config import limits
from codecay.config.document import Document, Key, Place, abridged
from codecay.config.text import read_text
from codecay.config.wording import quoted
from codecay.errors import InputError

NULLS = ("", "~", "null", "Null", "NULL")
_PARSED: dict[str, list[Any]] = {}
_LOOKALIKES = str.maketrans("\u00a0\u201c\u201d", ' ""')


def read_yaml(path: Path) -> Document:
    return parse_yaml(read_text(path, limits.YAML_BYTES), Place(str(path), 1, path.absolute().parent))


def parse_yaml(text: str, start: Place) -> Document:
    builder = _Builder(start)
    if not text.lstrip().startswith("{"):  # JSON may be indented in any way
        tabs = [
            f"{builder.place(index)}: a tab in the indentation. YAML allows only spaces there."
            for index, line in enumerate(text.split("\n"))
            if re.match(r" *\t\s*+[^#]", line)
        ]
        if tabs:
            raise InputError(*abridged(tabs))
    try:
        return builder.build(text.replace("\t", " ").translate(_LOOKALIKES))
    except yaml.MarkedYAMLError as error:
        mark, opened = error.problem_mark, error.context_mark
        above = text.split("\n")[: mark.line if mark else 0]
        last = max((index for index, line in enumerate(above) if re.match(r" *[^\s#]", line)), default=None)
        if last is not None and re.match(r" *\w+(:\S| *=)", above[last]):  # YAML notices a line later
            raise InputError(
                f"{builder.place(last)}: not valid YAML. Write `key: value`, with a space after the colon."
            ) from None
        context = f", {error.context} from line {opened.line + 1}" if opened and start.line else ""
        raise InputError(
            f"{builder.place(mark.line if mark else 0)}: not valid YAML: {error.problem}{context}. "
            "Check the indentation, brackets and quotes, and that a space follows each colon. A text with "
            "braces or backslashes needs single quotes."
        ) from None
    except yaml.reader.ReaderError as error:
        place = builder.place(text.count("\n", 0, error.position))
        raise InputError(f"{place}: an unprintable character. Remove it.") from None
    except (OverflowError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{start.source}: not valid YAML: {error}. Check its backslashes.") from None


def _events(text: str) -> Iterator[Any]:
    """Parsing would be a tenth of each call in a loop over one file, so recent texts' events are kept."""
    if text in _PARSED:
        yield from _PARSED[text]
        return
    seen = []
    for event in yaml.parse(text, yaml.BaseLoader):
        seen.append(event)
        yield event
    if len(_PARSED) >= 8:
        _PARSED.clear()
    _PARSED[text] = seen


class _Builder:
    def __init__(self, start: Place) -> None:
        self.start = start
        self.document = Document(None, {(): start})
        self.anchors: dict[str, Any] = {}
        self.values = self.characters = 0

    def place(self, index: int) -> Place:
        return self.start if self.start.line is None else replace(self.start, line=index + 1)

    def at(self, event: Any) -> Place:
        return self.place(event.start_mark.line)

    def refuse(self, event: Any, text: str) -> InputError:
        return InputError(f"{self.at(event)}: {text}")

    def build(self, text: str) -> Document:
        self.events = _events(text)
        for event in self.events:
            if isinstance(event, yaml.NodeEvent) and (value := self.value(event, ())) is not None:
                if self.document.data is not None:
                    raise self.refuse(event, "a second YAML document. Keep one in a file.")
                self.document.data = value
        return self.document

    def count(self, event: Any, depth: int, value: Any) -> None:
        self.values += 1
        self.characters += len(value) if isinstance(value, str) else 0
        if self.characters > limits.YAML_BYTES:
            raise self.refuse(event, f"over the limit of {limits.YAML_BYTES // 1024} kB, aliases included.")
        if depth > limits.YAML_DEPTH:
            raise self.refuse(event, f"nested beyond the limit of {limits.YAML_DEPTH} levels. Flatten it.")
        if self.values > limits.YAML_VALUES:
            raise self.refuse(event, f"over the limit of {limits.YAML_VALUES} values, aliases included.")

    def expanded(self, event: Any, value: Any, depth: int) -> Any:
        self.count(event, depth, value)
        if isinstance(value, dict):
            return {name: self.expanded(event, item, depth + 1) for name, item in value.items()}
        return [self.expanded(event, item, depth + 1) for item in value] if isinstance(value, list) else value

    def value(self, event: Any, key: Key) -> Any:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.refuse(event, f"the alias {quoted(event.anchor)} has no anchor above it. Add one.")
            return self.expanded(event, self.anchors[event.anchor], len(key))
        self.count(event, len(key), getattr(event, "value", None))
        if event.tag and not re.fullmatch(r"tag:yaml.org,2002:(str|int|float|bool|null|map|seq)", event.tag):
            raise self.refuse(event, f"the tag {quoted(event.tag)} is not supported. Remove it.")
        value: Any
        if isinstance(event, yaml.ScalarEvent):
            value = None if not event.style and event.value in NULLS else event.value.strip()
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self.sequence(key)
        else:
            value = self.mapping(key)
        if event.anchor:
            self.anchors[event.anchor] = value
        return value

    def sequence(self, key: Key) -> list[Any]:
        items: list[Any] = []
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            self.document.places[*key, len(items)] = self.at(event)
            items.append(self.value(event, (*key, len(items))))
        return items

    def mapping(self, key: Key) -> dict[str, Any]:
        entries: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        seen: dict[str, Place] = {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise self.refuse(event, "a key must be a plain word. Remove the brackets or the alias.")
            name = event.value.strip()
            if len(name) > limits.KEY_LENGTH:
                raise self.refuse(
                    event, f"a key over the limit of {limits.KEY_LENGTH} characters. Shorten it."
                )
            place = self.document.places[*key, name] = self.at(event)
            if first := seen.get(name):
                where = f", first on line {first.line}" if first.line else ""
                self.document.report((*key, name), f"given twice{where}. Keep one of them.")
            seen.setdefault(name, place)
            value = self.value(next(self.events), (*key, name))
            if name != "<<":
                entries[name] = value
                continue
            for base in value if isinstance(value, list) else [value]:
                if not isinstance(base, dict):
                    raise self.refuse(event, "only a mapping can be merged with <<. Name one.")
                merged = base | merged
        return merged | entries
