"""The gateway's one bounded cache. When it is full, the entry written longest ago is evicted."""

from collections import OrderedDict
from collections.abc import Callable
from typing import Any, TypeVar

K = TypeVar("K")
V = TypeVar("V")

_BYTES_PER_ENTRY = 200
_MEMO_BYTES = 512 * 1024  # of keys. Their values may be some times larger.
_LARGEST_MEMO_KEY = 4096


class BoundedCache(OrderedDict[K, V]):
    """A dict of at most `capacity` entries. A read runs no Python."""

    def __init__(self, capacity: int) -> None:
        super().__init__()
        self._capacity = capacity
        self._extra_weight = 0

    def __setitem__(self, key: K, value: V) -> None:
        if key in self:
            self.move_to_end(key)
        else:
            self._extra_weight += self._extra_weight_of(key)
        super().__setitem__(key, value)
        while len(self) + self._extra_weight > self._capacity:
            self._extra_weight -= self._extra_weight_of(self.popitem(last=False)[0])

    def _extra_weight_of(self, key: K) -> int:
        """How many more entries a large key counts as."""
        return 0


class Memo(BoundedCache[K, V]):
    """Caches a function of clients' input. Unlike `lru_cache`, it is bounded in bytes."""

    def __init__(self, compute: Callable[[K], V], size_of: Callable[[Any], int] = len) -> None:
        super().__init__(_MEMO_BYTES // _BYTES_PER_ENTRY)
        self._compute, self._size_of = compute, size_of

    def __missing__(self, key: K) -> V:
        value = self._compute(key)
        if self._size_of(key) <= _LARGEST_MEMO_KEY:
            self[key] = value
        return value

    def _extra_weight_of(self, key: K) -> int:
        return self._size_of(key) // _BYTES_PER_ENTRY
