"""The table of limits, and the types that a limiter takes and returns.

A call counts against the budgets of its key, its owner, its end user, its project and its
child token, and against those of them that are for its model. A limiter reads them all, and
charges all or none.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from hashlib import blake2b
from typing import Literal, NamedTuple, Self

from gateway.domain.money import in_units
from gateway.domain.periods import NEVER, PeriodKind, Span, span_at

WINDOW_MS = 60_000
# How long a call keeps its slot and what it has reserved once its gateway stops renewing them.
LEASE_MS = 30_000
# A refund takes a moment to arrive. Taken from too early a second, it only counts for less.
REFUND_MARGIN_MS = 50
# Far above any real use, and exact in the doubles that Redis scripts count with.
LARGEST_LIMIT = 10**13
ANY_COST = -1  # since a limit of zero means no spending

PrincipalKind = Literal["key", "owner", "end_user", "project", "token"]
StoredLimits = Mapping[str, int | float]  # by name, with amounts in the currency


class LimitField(NamedTuple):
    unit: Literal["requests", "tokens", "cost"]
    period: PeriodKind | Literal["minute"] | None  # None counts calls in flight
    since: int  # the release that first enforces it
    label: str
    help: str

    @property
    def is_cost(self) -> bool:
        return self.unit == "cost"


# The table of limits, by the name of their field and flag. See docs/architecture.md.
LIMITS = {
    "requests_per_minute": LimitField(
        "requests", "minute", 1, "Requests per minute", "Requests in any 60 seconds."
    ),
    "requests_per_day": LimitField("requests", "day", 2, "Requests per day", "Requests in a day."),
    "requests_per_month": LimitField(
        "requests", "month", 1, "Requests per month", "Requests in a month."
    ),
    "tokens_per_minute": LimitField(
        "tokens", "minute", 1, "Tokens per minute", "Tokens in any 60 seconds."
    ),
    "tokens_per_day": LimitField("tokens", "day", 2, "Tokens per day", "Tokens in a day."),
    "tokens_per_month": LimitField("tokens", "month", 1, "Tokens per month", "Tokens in a month."),
    "cost_per_day": LimitField("cost", "day", 2, "Cost per day", "Spending in a day."),
    "cost_per_month": LimitField("cost", "month", 2, "Cost per month", "Spending in a month."),
    "cost_total": LimitField("cost", "total", 2, "Cost in total", "Spending in all."),
    "concurrent": LimitField("requests", None, 1, "Concurrent calls", "Calls in flight."),
}


class Quota(NamedTuple):
    """The limits of one period."""

    requests: int = 0
    tokens: int = 0
    cost: int = ANY_COST


class Limits(NamedTuple):
    """Stored limits in the form that a limiter takes. A count of zero is unlimited."""

    requests_per_minute: int
    tokens_per_minute: int
    concurrent: int
    quotas: Mapping[PeriodKind, Quota]
    counts_tokens: bool
    counts_cost: bool

    @classmethod
    def of(cls, stored: StoredLimits) -> Self:
        quotas: dict[PeriodKind, Quota] = {}
        for name, value in stored.items():
            unit, period = LIMITS[name][:2]
            if period and period != "minute":
                amount = in_units(value) if unit == "cost" else int(value)
                quotas[period] = quotas.get(period, Quota())._replace(**{unit: amount})
        return cls(
            int(stored.get("requests_per_minute", 0)),
            int(stored.get("tokens_per_minute", 0)),
            int(stored.get("concurrent", 0)),
            {period: quota for period, quota in sorted(quotas.items()) if quota != Quota()},
            counts_tokens=any(stored[name] and LIMITS[name].unit == "tokens" for name in stored),
            counts_cost=any(LIMITS[name].is_cost for name in stored),
        )

    @property
    def needs_lease(self) -> bool:
        return bool(self.concurrent) or self.counts_tokens or self.counts_cost


class Spent(NamedTuple):
    """What is known to have been used in the period that starts at `since`."""

    since: int = 0
    requests: int = 0
    tokens: int = 0
    cost: int = 0


def spent_name(period: PeriodKind, model: str = "") -> str:
    """The name under which a principal's record has a `Spent`."""
    return f"{period}:{model}" if model else period


# Of one period: requests, tokens, cost, and how many requests have been refunded.
Counts = Sequence[int]
_UNKNOWN_REFUNDS = -1  # for counts from SQL, which never included a refunded call


@dataclass(slots=True, eq=False)
class Period:
    """One period's quota. `floor` is the latest counts known; a limiter with less lost data.

    It then takes these, less any refunds that it has made since they were read.
    """

    kind: PeriodKind
    span: Span
    quota: Quota
    floor: Counts = (0, 0, 0, 0)


@dataclass(slots=True, eq=False)
class CounterSet:
    """One budget in its present periods, shared by the calls that count against it."""

    holder: PrincipalKind
    holder_id: str
    limits: Limits
    periods: Sequence[Period]
    model: str = ""  # the name or pattern of the models that it is for, if not for all
    id: str = field(init=False)
    # A store's own way to name and describe it, once that has been worked out.
    stored_as: tuple[tuple[bytes, ...], bytes] | None = field(default=None, init=False)

    def __post_init__(self) -> None:
        digest = self.model and ":" + blake2b(self.model.encode(), digest_size=12).hexdigest()
        self.id = self.holder_id + digest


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

    def has_room(self, counters: CounterSet, reservation: "Reservation") -> bool:
        needed, uses_tokens = max(1, reservation.prompt_cost), reservation.uses_tokens
        for period, (requests, tokens, cost, _) in zip(counters.periods, self.periods, strict=True):
            quota = period.quota
            if (
                0 < quota.requests <= requests
                or (uses_tokens and 0 < quota.tokens <= tokens + self.reserved_tokens)
                or (reservation.cost and 0 <= quota.cost < cost + self.reserved_cost + needed)
            ):
                return False
        limits, tokens = counters.limits, self.minute_tokens + self.reserved_tokens
        return not (
            0 < limits.requests_per_minute <= self.minute_requests
            or (uses_tokens and 0 < limits.tokens_per_minute <= tokens)
            or 0 < limits.concurrent <= self.in_flight
        )


@dataclass(slots=True, eq=False)
class Reservation:
    """One call's demand on its budgets. A project's come last."""

    id: str
    owner_id: str
    counter_sets: Sequence[CounterSet]
    estimate: int = 0  # tokens
    cost: int = 0  # likewise an estimate. With none, no limit on cost applies.
    prompt_cost: int = 0  # the part of that which is certain, and so has to fit
    uses_tokens: bool = True  # otherwise no limit on tokens applies
    is_charged_locally: bool = False  # because the shared limiter gave no verdict in time


@dataclass(slots=True)
class Verdict:
    admitted: bool
    readings: Sequence[Reading]  # after a refusal, a project's may be missing


class Budget:
    """The limits of one holder, such as a key or a project, with the latest counts seen."""

    __slots__ = ("_counters", "_month_anchor", "limits", "model", "until")

    def __init__(
        self,
        holder: PrincipalKind,
        holder_id: str,
        limits: Limits,
        month_anchor: float,
        spent: Mapping[str, Spent],
        model: str = "",
        ends_at: int = NEVER,
    ) -> None:
        """`ends_at` is when its holder ends, after which a limiter may forget its total."""
        self._month_anchor, self.limits, self.model = month_anchor, limits, model
        periods = []
        for kind, quota in limits.quotas.items():
            since, *counts = spent.get(spent_name(kind, model), Spent())
            span = span_at(kind, since, month_anchor)
            span = Span(0, ends_at) if kind == "total" else span
            periods.append(Period(kind, span, quota, (*counts, _UNKNOWN_REFUNDS)))
        self._counters = CounterSet(holder, holder_id, limits, periods, model)
        self.until = min((period.span.end for period in periods), default=NEVER)

    def counters(self, now: float) -> CounterSet:
        if now >= self.until:
            periods = [
                period
                if now < period.span.end
                else Period(
                    period.kind, span_at(period.kind, now, self._month_anchor), period.quota
                )
                for period in self._counters.periods
            ]
            self._counters = replace(self._counters, periods=periods)
            self.until = min(period.span.end for period in periods)
        return self._counters
