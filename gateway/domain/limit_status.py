"""How far each of a budget's limits has been used."""

from collections.abc import Iterator
from typing import NamedTuple

from gateway.domain.limits import ANY_COST, Draw, HolderKind, Quota, Reading
from gateway.domain.money import UNIT
from gateway.domain.periods import NEVER, Span

_PACES = {
    "requests_per_minute": "minute_requests",
    "tokens_per_minute": "minute_tokens",
    "concurrent": "in_flight",
}


class Standing(NamedTuple):
    holder: HolderKind
    name: str
    limit: int | float  # an amount is in the currency
    used: int | float
    span: Span | None  # None for the limits on a minute or a moment

    @property
    def unit(self) -> str:
        return self.name.partition("_")[0]

    @property
    def remaining(self) -> int | float:
        return max(0, round(self.limit - self.used, 9))

    @property
    def resets_at(self) -> int | None:
        return self.span.end if self.span and self.span.end != NEVER else None


def quota_standings(draw: Draw) -> Iterator[Standing]:
    """By the latest counts that the draw knows."""
    for period in draw.periods:
        for unit, limit, used in zip(Quota._fields, period.quota, period.floor, strict=False):
            name = "cost_total" if period.kind == "total" else f"{unit}_per_{period.kind}"
            if unit == "cost" and limit != ANY_COST:
                yield Standing(draw.holder, name, limit / UNIT, used / UNIT, period.span)
            elif limit > 0:
                yield Standing(draw.holder, name, limit, used, period.span)


def pace_standings(draw: Draw, reading: Reading) -> Iterator[Standing]:
    for name, count in _PACES.items():
        if limit := getattr(draw.limits, name):
            yield Standing(draw.holder, name, limit, getattr(reading, count), None)
