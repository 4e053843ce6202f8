"""How far each of a budget's limits has been used."""

from collections.abc import Iterator
from typing import NamedTuple

from gateway.domain.limits import ANY_COST, LIMITS, CounterSet, PrincipalKind, Quota, Reading
from gateway.domain.money import UNIT
from gateway.domain.periods import Span

_NAMES: dict[tuple[str, str | None], str] = {
    (limit.unit, limit.period): name for name, limit in LIMITS.items()
}
_RATE_LIMITS = {
    "requests_per_minute": "minute_requests",
    "tokens_per_minute": "minute_tokens",
    "concurrent": "in_flight",
}


class LimitStatus(NamedTuple):
    holder: PrincipalKind
    name: str
    limit: int | float  # an amount is in the currency
    used: int | float
    span: Span | None  # None for the limits on a minute or a moment
    model: str | None = None  # the entry of `model_limits` that it belongs to

    @property
    def unit(self) -> str:
        return LIMITS[self.name].unit

    @property
    def remaining(self) -> int | float:
        return max(0, round(self.limit - self.used, 9))

    @property
    def resets_at(self) -> int | None:
        return self.span.end if self.span and LIMITS[self.name].period != "total" else None


def quota_statuses(counters: CounterSet) -> Iterator[LimitStatus]:
    """Yields the status of each quota, by the latest counts in the counter set."""
    holder, model = counters.holder, counters.model or None
    for period in counters.periods:
        for unit, limit, used in zip(Quota._fields, period.quota, period.floor, strict=False):
            name = _NAMES.get((unit, period.kind), "")
            if unit == "cost" and limit != ANY_COST:
                yield LimitStatus(holder, name, limit / UNIT, used / UNIT, period.span, model)
            elif limit > 0:
                yield LimitStatus(holder, name, limit, used, period.span, model)


def rate_statuses(counters: CounterSet, reading: Reading) -> Iterator[LimitStatus]:
    for name, count in _RATE_LIMITS.items():
        if limit := getattr(counters.limits, name):
            used, model = getattr(reading, count), counters.model or None
            yield LimitStatus(counters.holder, name, limit, used, None, model)
