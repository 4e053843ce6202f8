"""How long a response asks its client to wait."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import UTC
from email.utils import parsedate_to_datetime


def seconds_to_wait(header_values: Callable[[bytes], Sequence[bytes]], now: float) -> float:
    """Reads `retry-after-ms`, or else `Retry-After` as seconds or a date. Zero if it has neither."""
    for name, per_second in ((b"retry-after-ms", 1000), (b"retry-after", 1)):
        for value in header_values(name)[:1]:
            with suppress(ValueError):
                if math.isfinite(wait := float(value) / per_second):
                    return max(0, wait)
            with suppress(ValueError, OverflowError):
                date = parsedate_to_datetime(value.decode("latin-1"))
                return max(0, date.replace(tzinfo=date.tzinfo or UTC).timestamp() - now)
    return 0
