"""Remembers answers about input that mostly repeats from one request to the next."""

from collections.abc import Callable
from typing import Any, TypeVar

K = TypeVar("K")
V = TypeVar("V")

_ROOM = 512 * 1024  # for keys, whose answers may be some times larger
_LARGEST_KEY = 4096
_SMALLEST_ENTRY = 200


class Memo(dict[K, V]):
    """Bounded in bytes, unlike `lru_cache`. A hit runs no Python."""

    __slots__ = ("_compute", "_room", "_size_of")

    def __init__(self, compute: Callable[[K], V], size_of: Callable[[Any], int] = len) -> None:
        self._compute = compute
        self._size_of = size_of
        self._room = _ROOM

    def __missing__(self, key: K) -> V:
        value = self._compute(key)
        if (size := self._size_of(key)) <= _LARGEST_KEY:
            if self._room < 0:
                self.clear()
                self._room = _ROOM
            self._room -= size + _SMALLEST_ENTRY
            self[key] = value
        return value
