"""Quota months. Each starts on the day that its key or owner was created, at midnight UTC."""

from calendar import monthrange
from datetime import UTC, datetime
from typing import NamedTuple


class Month(NamedTuple):
    start: int
    end: int


def month_at(now: float, created_at: float) -> Month:
    # A clock that runs behind the admin app's must not open a month before the first.
    now = max(now, created_at)
    day = datetime.fromtimestamp(created_at, UTC).day
    today = datetime.fromtimestamp(now, UTC)
    index = today.year * 12 + today.month - 1
    if now < _start(index, day):
        index -= 1
    return Month(_start(index, day), _start(index + 1, day))


def _start(index: int, day: int) -> int:
    year, month = index // 12, index % 12 + 1
    last_day = monthrange(year, month)[1]
    return int(datetime(year, month, min(day, last_day), tzinfo=UTC).timestamp())
