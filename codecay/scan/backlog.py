"""Which worker gets which point next."""

from collections import deque
from collections.abc import Iterable


class Backlog:
    """Points in groups that share tables.

    A worker keeps a group to its end, then takes one that nobody has begun. When there is none it takes half
    of the longest share, so that no worker idles and the share of a lost one is not forgotten.
    """

    def __init__(self, groups: Iterable[Iterable[int]]) -> None:
        self._free = deque(sorted(filter(None, map(deque, groups)), key=len, reverse=True))
        self._shares: dict[str, deque[int]] = {}

    def __bool__(self) -> bool:
        return bool(self._free) or any(self._shares.values())

    def take(self, worker: str) -> int:
        if not self._shares.get(worker):
            self._shares[worker] = self._free.popleft() if self._free else self._split()
        return self._shares[worker].popleft()

    def put_back(self, point: int) -> None:
        self._free.append(deque([point]))

    def _split(self) -> deque[int]:
        longest = max(self._shares.values(), key=len)
        half: deque[int] = deque()
        while len(half) < len(longest):
            half.appendleft(longest.pop())
        return half
