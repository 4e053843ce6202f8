"""Limits, and what a limiter is asked and answers.

A call draws on up to two budgets, its key's and its owner's. A limiter reads both and charges
both or neither, in one step.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from gateway.domain.months import Month, month_at

WINDOW_MS = 60_000
# How long a call keeps its slot and its reserved tokens once its gateway stops renewing them.
LEASE_MS = 30_000
# Far above any real use, and exact in the doubles that Redis scripts count with.
LARGEST_LIMIT = 10**13
# For a count from SQL, which never included a refunded call.
UNKNOWN_REFUNDS = -1


class Limits(NamedTuple):
    """Zero is unlimited."""

    requests_per_minute: int = 0
    requests_per_month: int = 0
    tokens_per_minute: int = 0
    tokens_per_month: int = 0
    concurrent: int = 0

    @property
    def monthly(self) -> bool:
        return bool(self.requests_per_month or self.tokens_per_month)

    @property
    def counts_tokens(self) -> bool:
        return bool(self.tokens_per_minute or self.tokens_per_month)

    @property
    def needs_lease(self) -> bool:
        return bool(self.concurrent or self.tokens_per_minute or self.tokens_per_month)


class Spent(NamedTuple):
    """What is known to have been used in the month that starts at `since`."""

    since: int = 0
    requests: int = 0
    tokens: int = 0


@dataclass(slots=True, eq=False)
class Draw:
    """One budget in one month, shared by the calls that draw on it.

    `requests` and `tokens` are floors: a limiter whose monthly count is lower has lost data,
    and takes these instead. `refunds` is how many the month had seen when `requests` was read, so
    that the floor does not undo later ones.
    """

    holder: Literal["key", "owner"]
    holder_id: str
    limits: Limits
    month: Month
    requests: int
    tokens: int
    refunds: int = UNKNOWN_REFUNDS
    counters: tuple[bytes, ...] = field(default=(), init=False)  # a store's names, once it has any


@dataclass(slots=True)
class Reading:
    """A budget's counts before the call was charged. A wait is until a window has more room."""

    minute_requests: int = 0
    request_wait_ms: int = 0
    month_requests: int = 0
    minute_tokens: int = 0
    token_wait_ms: int = 0
    month_tokens: int = 0
    reserved_tokens: int = 0
    in_flight: int = 0
    refunds: int = 0

    def has_room(self, limits: Limits) -> bool:
        return not (
            0 < limits.requests_per_minute <= self.minute_requests
            or 0 < limits.requests_per_month <= self.month_requests
            or 0 < limits.tokens_per_minute <= self.minute_tokens + self.reserved_tokens
            or 0 < limits.tokens_per_month <= self.month_tokens + self.reserved_tokens
            or 0 < limits.concurrent <= self.in_flight
        )


@dataclass(slots=True, eq=False)
class Claim:
    """One call's demand on its budgets."""

    id: str
    owner_id: str
    draws: Sequence[Draw]
    estimate: int = 0  # tokens
    charged_at: float | None = None
    is_local: bool = False  # charged in this process alone, for want of the shared limiter


@dataclass(slots=True)
class Verdict:
    admitted: bool
    readings: Sequence[Reading]

    def raise_floors(self, draws: Sequence[Draw]) -> None:
        for at, reading in enumerate(self.readings):
            draw = draws[at]
            requests = reading.month_requests + self.admitted
            if requests + reading.refunds >= draw.requests + draw.refunds:
                draw.requests, draw.refunds = requests, reading.refunds
            if reading.month_tokens > draw.tokens:
                draw.tokens = reading.month_tokens


class Budget:
    """A key's or an owner's limits, with the highest monthly counts seen so far."""

    __slots__ = ("_created_at", "_draw")

    def __init__(
        self,
        holder: Literal["key", "owner"],
        holder_id: str,
        limits: Limits,
        created_at: float,
        spent: Spent,
    ) -> None:
        self._created_at = created_at
        month = month_at(spent.since, created_at)
        self._draw = Draw(holder, holder_id, limits, month, spent.requests, spent.tokens)

    def draw(self, now: float) -> Draw:
        if now >= self._draw.month.end:
            month = month_at(now, self._created_at)
            self._draw = replace(self._draw, month=month, requests=0, tokens=0, refunds=0)
        return self._draw
