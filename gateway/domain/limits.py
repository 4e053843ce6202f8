"""Limits, and what a limiter is asked and answers.

A call draws on up to four budgets: its key's, its owner's, its end user's and its project's. A
limiter reads them all, and charges all or none.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, Self

from gateway.domain.money import in_units
from gateway.domain.periods import NEVER, PeriodKind, Span, span_at
from gateway.domain.sharing import shared

WINDOW_MS = 60_000
# How long a call keeps its slot and what it has reserved once its gateway stops renewing them.
LEASE_MS = 30_000
# A refund takes a moment to arrive. Taken from too early a second, it only counts for less.
REFUND_MARGIN_MS = 50
# Far above any real use, and exact in the doubles that Redis scripts count with.
LARGEST_LIMIT = 10**13
ANY_COST = -1  # since a limit of zero means no spending

HolderKind = Literal["key", "owner", "end_user", "project"]
StoredLimits = Mapping[str, int | float]  # by name, with amounts in the currency


class Quota(NamedTuple):
    """The limits of one period."""

    requests: int = 0
    tokens: int = 0
    cost: int = ANY_COST


class Limits(NamedTuple):
    """A count of zero is unlimited."""

    requests_per_minute: int = 0
    requests_per_month: int = 0
    tokens_per_minute: int = 0
    tokens_per_month: int = 0
    concurrent: int = 0
    requests_per_day: int = 0
    tokens_per_day: int = 0
    cost_per_day: int = ANY_COST
    cost_per_month: int = ANY_COST
    cost_total: int = ANY_COST

    @classmethod
    def of(cls, stored: StoredLimits) -> Self:
        return cls(**{n: in_units(it) if n in COST_LIMITS else int(it) for n, it in stored.items()})

    @property
    def quotas(self) -> dict[PeriodKind, Quota]:
        every: dict[PeriodKind, Quota] = {
            "day": Quota(self.requests_per_day, self.tokens_per_day, self.cost_per_day),
            "month": Quota(self.requests_per_month, self.tokens_per_month, self.cost_per_month),
            "total": Quota(cost=self.cost_total),
        }
        return {kind: it for kind, it in every.items() if it != Quota()}

    @property
    def counts_tokens(self) -> bool:
        return bool(self.tokens_per_minute or self.tokens_per_day or self.tokens_per_month)

    @property
    def counts_cost(self) -> bool:
        return max(self.cost_per_day, self.cost_per_month, self.cost_total) != ANY_COST

    @property
    def needs_lease(self) -> bool:
        return bool(self.concurrent) or self.counts_tokens or self.counts_cost


COST_LIMITS = tuple(it for it in Limits._fields if it.startswith("cost"))
FIRST_RELEASES_LIMITS = Limits._fields[:5]


class Spent(NamedTuple):
    """What is known to have been used in the period that starts at `since`."""

    since: int = 0
    requests: int = 0
    tokens: int = 0
    cost: int = 0


# Of one period: requests, tokens, cost, and how many requests have been refunded.
Counts = Sequence[int]
_UNKNOWN_REFUNDS = -1  # for counts from SQL, which never included a refunded call


@dataclass(slots=True, eq=False)
class Period:
    """`floor` is the latest counts known. A limiter whose own are lower has lost data.

    It then takes these, less any refunds that it has made since they were read.
    """

    kind: PeriodKind
    span: Span
    quota: Quota
    floor: Counts = (0, 0, 0, 0)


@dataclass(slots=True, eq=False)
class CounterSet:
    """One budget in its present periods, shared by the calls that draw on it."""

    holder: HolderKind
    holder_id: str
    limits: Limits
    periods: Sequence[Period]
    # A store's own way to name and describe it, once that has been worked out.
    stored_as: tuple[tuple[bytes, ...], bytes] | None = field(default=None, init=False)


@dataclass(slots=True)
class Reading:
    """A budget's counts, with the call's if it was charged. A wait is until there is more room."""

    minute_requests: int = 0
    request_wait_ms: int = 0
    minute_tokens: int = 0
    token_wait_ms: int = 0
    reserved_tokens: int = 0
    reserved_cost: int = 0
    in_flight: int = 0
    periods: Sequence[Counts] = ()

    def has_room(self, counters: CounterSet, spends: bool) -> bool:
        for period, (requests, tokens, cost, _) in zip(counters.periods, self.periods, strict=True):
            quota = period.quota
            if (
                0 < quota.requests <= requests
                or 0 < quota.tokens <= tokens + self.reserved_tokens
                or (spends and 0 <= quota.cost <= cost + self.reserved_cost)
            ):
                return False
        limits = counters.limits
        return not (
            0 < limits.requests_per_minute <= self.minute_requests
            or 0 < limits.tokens_per_minute <= self.minute_tokens + self.reserved_tokens
            or 0 < limits.concurrent <= self.in_flight
        )


@dataclass(slots=True, eq=False)
class Reservation:
    """One call's demand on its budgets. A project's comes last."""

    id: str
    owner_id: str
    counter_sets: Sequence[CounterSet]
    estimate: int = 0  # tokens
    cost: int = 0  # likewise an estimate. With none, no limit on cost applies.


@dataclass(slots=True)
class Verdict:
    admitted: bool
    readings: Sequence[Reading]  # after a refusal, a project's may be missing


class Budget:
    """A holder's limits, with the latest counts seen."""

    __slots__ = ("_counters", "_created_at", "until")

    def __init__(
        self,
        holder: HolderKind,
        holder_id: str,
        limits: Limits,
        created_at: float,
        spent: Mapping[str, Spent],
    ) -> None:
        self._created_at = created_at
        periods = []
        for kind, quota in limits.quotas.items():
            since, *counts = spent.get(kind, Spent())
            span = shared(span_at(kind, since, created_at))
            periods.append(Period(kind, span, shared(quota), (*counts, _UNKNOWN_REFUNDS)))
        self._counters = CounterSet(holder, holder_id, shared(limits), periods)
        self.until = min((it.span.end for it in periods), default=NEVER)

    def counters(self, now: float) -> CounterSet:
        if now >= self.until:
            periods = [
                it
                if now < it.span.end
                else Period(it.kind, span_at(it.kind, now, self._created_at), it.quota)
                for it in self._counters.periods
            ]
            self._counters = replace(self._counters, periods=periods)
            self.until = min(it.span.end for it in periods)
        return self._counters
