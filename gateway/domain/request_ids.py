"""Request ids. One spells the microsecond at which its request began, and a random number.

So the history finds a call by its id, and lists calls by time, with a single index.
"""

import os
import re
from typing import NamedTuple

_FORM = re.compile(r"[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-a[0-9a-f]{3}-[0-9a-f]{12}")


class Position(NamedTuple):
    """The two numbers in an id."""

    started_us: int
    nonce: int


def microseconds(instant: float) -> int:
    return round(instant * 1e6)


def new_request_id(now: float) -> str:
    return _as_uuid(f"{microseconds(now):015x}{os.urandom(8).hex()}")


def id_at(position: Position) -> str:
    return _as_uuid(f"{position.started_us:015x}{position.nonce:015x}")


def position_of(id: str) -> Position:
    digits = id.replace("-", "")
    return Position(int(digits[:12] + digits[13:16], 16), int(digits[17:], 16))


def is_request_id(text: str) -> bool:
    return bool(_FORM.fullmatch(text))


def find_request_id(pasted: str) -> str | None:
    """Finds the id in a header's line, a log line or an error's body."""
    found = _FORM.search(pasted.lower())
    return found and found[0]


def _as_uuid(digits: str) -> str:
    """In the form of version 4, since llama-cpp-python refuses any other `X-Request-Id`."""
    return f"{digits[:8]}-{digits[8:12]}-4{digits[12:15]}-a{digits[15:18]}-{digits[18:30]}"
