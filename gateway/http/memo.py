"""Remembers answers about input that mostly repeats from one request to the next."""

from collections.abc import Callable
from typing import Any, TypeVar

K = TypeVar("K")
V = TypeVar("V")

_MOST_ENTRIES = 1024
_LARGEST_KEY = 400


class Memo(dict[K, V]):
    """Bounded in size as well as in number, unlike `lru_cache`. A hit runs no Python."""

    __slots__ = ("_compute", "_size_of")

    def __init__(self, compute: Callable[[K], V], size_of: Callable[[Any], int] = len) -> None:
        self._compute = compute
        self._size_of = size_of

    def __missing__(self, key: K) -> V:
        value = self._compute(key)
        if self._size_of(key) <= _LARGEST_KEY:
            if len(self) >= _MOST_ENTRIES:
                self.clear()
            self[key] = value
        return value
