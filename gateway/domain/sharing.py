"""One object in place of many equal ones.

Most keys have the same rules. With thousands in use, a copy for each would miss the processor's
caches on every call.
"""

from collections.abc import Hashable
from functools import lru_cache
from typing import Any, TypeVar, cast

T = TypeVar("T", bound=Hashable)


def shared(value: T) -> T:
    """For values that never change."""
    return cast(T, _first_seen(value))


@lru_cache(maxsize=4096, typed=True)
def _first_seen(value: Hashable) -> Any:
    return value
