"""Durations and instants as people write them. Inside, both are seconds."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime

Clock = Callable[[], float]

MINUTE = 60
HOUR = 3600
DAY = 86400

_UNIT_NAMES = {
    0.001: "ms millisecond milliseconds",
    1: "s sec secs second seconds",
    MINUTE: "m min mins minute minutes",
    HOUR: "h hr hrs hour hours",
    DAY: "d day days",
    7 * DAY: "w week weeks",
    30 * DAY: "mo month months",
    365 * DAY: "y yr year years",
}
_UNITS = {name: seconds for seconds, names in _UNIT_NAMES.items() for name in names.split()}
_NUMBER = r"([0-9]{1,12}(?:\.[0-9]+)?)"
_TERM = re.compile(rf"{_NUMBER}\s*([a-z]+)\s*")
_LONGEST = 1000 * 365 * DAY


def parse_duration(text: str) -> float:
    """Read `90d`, `90 days`, `1h30m` or a bare number of seconds."""
    if re.search(r"[0-9]\s*M\b", text):
        raise ValueError("'M' could be minutes or months; write 'min' or 'months'")
    text = text.strip().lower()
    if re.fullmatch(_NUMBER, text):
        text += "s"
    terms = _TERM.findall(text)
    if not terms or _TERM.sub("", text) or any(unit not in _UNITS for _, unit in terms):
        raise ValueError("expected a duration such as 30s, 15m, 90d or '1 year'")
    seconds = sum(float(amount) * _UNITS[unit] for amount, unit in terms)
    if seconds > _LONGEST:
        raise ValueError("expected a duration of at most 1000 years")
    return seconds


def spell_duration(seconds: float) -> str:
    """Formats a duration in a form that `parse_duration` reads back."""
    for unit, size in (("d", DAY), ("h", HOUR), ("m", MINUTE)):
        if seconds % size == 0:
            return f"{seconds // size:.0f}{unit}"
    return f"{seconds:.3f}".rstrip("0").rstrip(".") + "s"


def rfc3339(instant: float, precision: str = "seconds") -> str:
    return datetime.fromtimestamp(instant, UTC).isoformat(timespec=precision)[:-6] + "Z"


def parse_retry_after(header: str, now: float) -> float | None:
    """Returns the seconds to wait, from a header that gives them or a date."""
    if re.fullmatch(r"[0-9]+(\.[0-9]+)?", header := header.strip()):
        return float(header)
    with suppress(ValueError, OverflowError):
        date = parsedate_to_datetime(header)
        return date.replace(tzinfo=date.tzinfo or UTC).timestamp() - now
    return None
