"""Reads JSON columns, so that whatever is stored can be listed and exported.

The admin app refuses what is repaired here, but a database may hold it from before it did.
"""

import json
import math
import re
from typing import Any

import orjson

from gateway.domain.documents import LARGEST_INTEGER, SMALLEST_INTEGER

_DEEPEST = 200  # JSON writers stop at about 255, and a page or an export adds a few levels
_LONG_NUMBER = re.compile(r"[0-9]{19}")


def read_document(text: str | float) -> Any:
    if not isinstance(text, str):  # SQLite stores a bare number as a number
        return text
    if text.count("[") + text.count("{") <= _DEEPEST and not _LONG_NUMBER.search(text):
        try:
            return orjson.loads(text)
        except orjson.JSONDecodeError:
            pass
    return _repaired(json.loads(text), _DEEPEST)


def _repaired(value: Any, levels_left: int) -> Any:
    """Replaces each value that a JSON writer would refuse with its text."""
    if isinstance(value, str):
        return value.encode(errors="backslashreplace").decode()
    if isinstance(value, dict) and levels_left:
        return {
            _repaired(name, 0): _repaired(item, levels_left - 1) for name, item in value.items()
        }
    if isinstance(value, list) and levels_left:
        return [_repaired(item, levels_left - 1) for item in value]
    is_plain = (
        value is None
        or (isinstance(value, int) and SMALLEST_INTEGER <= value <= LARGEST_INTEGER)
        or (isinstance(value, float) and math.isfinite(value))
    )
    return value if is_plain else json.dumps(value)
