"""The periods that quotas count in.

A month starts on the day of the month of its anchor, which is a principal's creation or `FIRST`.
"""

from calendar import monthrange
from datetime import UTC, datetime
from typing import Literal, NamedTuple

from gateway.domain.times import DAY

PeriodKind = Literal["day", "month", "total"]
MonthStart = Literal["first", "creation"]
FIRST = 0.0  # the epoch, which was the first of a month
NEVER = 2**40  # the end of `total`


class Span(NamedTuple):
    start: int
    end: int


def span_at(kind: PeriodKind, now: float, anchor: float) -> Span:
    """Returns the period that contains `now`. Each starts at midnight UTC."""
    if kind == "day":
        return Span(midnight := int(now // DAY * DAY), midnight + DAY)
    return month_at(now, anchor) if kind == "month" else Span(0, NEVER)


def month_at(now: float, anchor: float) -> Span:
    # A clock that runs behind the admin app's must not open a month before the first.
    now = max(now, anchor)
    day = datetime.fromtimestamp(anchor, UTC).day
    today = datetime.fromtimestamp(now, UTC)
    index = today.year * 12 + today.month - 1
    if now < _start(index, day):
        index -= 1
    return Span(_start(index, day), _start(index + 1, day))


def _start(index: int, day: int) -> int:
    year, month = index // 12, index % 12 + 1
    last_day = monthrange(year, month)[1]
    return int(datetime(year, month, min(day, last_day), tzinfo=UTC).timestamp())
