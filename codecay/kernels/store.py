"""Tables kept between runs."""

from collections.abc import Callable, Mapping
from typing import Any

from numpy.typing import NDArray

Table = Mapping[str, NDArray[Any]]


class TableStore:
    def __init__(self) -> None:
        self._held: dict[str, Table] = {}

    def get(self, kind: str, key: Mapping[str, object], build: Callable[[], Table], label: str) -> Table:
        """The table of this kind whose numbers depend on `key` alone, built if it is not at hand."""
        name = repr((kind, sorted(key.items())))
        if name not in self._held:
            self._held[name] = build()
        return self._held[name]
