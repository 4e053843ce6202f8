"""The JSON that both databases, every JSON writer and an export can take."""

import math
import re
from typing import Any

DEEPEST = 32
SMALLEST_INTEGER, LARGEST_INTEGER = -(2**63), 2**64 - 1

_UNSTORABLE_TEXT = re.compile(r"[\x00\ud800-\udfff]")


def check_storable(value: Any, levels_left: int = DEEPEST) -> None:
    """Raises `ValueError` for a value that a database or a JSON writer would refuse."""
    if isinstance(value, dict | list):
        if not levels_left:
            raise ValueError(f"must be nested at most {DEEPEST} deep")
        for item in [*value, *value.values()] if isinstance(value, dict) else value:
            check_storable(item, levels_left - 1)
    elif isinstance(value, str) and _UNSTORABLE_TEXT.search(value):
        raise ValueError("must not hold a NUL, or half of a surrogate pair")
    elif isinstance(value, float) and not math.isfinite(value):
        raise ValueError("must not hold NaN or an infinite number")
    elif isinstance(value, int) and not SMALLEST_INTEGER <= value <= LARGEST_INTEGER:
        raise ValueError("must not hold a whole number of over 64 bits")
