"""What a limiter's verdict means to the client: a refusal, and what is left."""

from collections.abc import Iterator
from math import ceil

from gateway.domain.errors import Allowance, Allowances, Code, Refusal
from gateway.domain.limits import (
    WINDOW_MS,
    CounterSet,
    Period,
    Reading,
    Reservation,
    Verdict,
)
from gateway.domain.money import UNIT, spell_amount
from gateway.domain.times import rfc3339

WHO = {
    "key": "This API key",
    "owner": "This API key's owner",
    "end_user": "This end user",
    "project": "This API key's project",
    "token": "This token",
}


def refusal_for(
    reservation: Reservation, verdict: Verdict, now: float, currency: str = ""
) -> Refusal:
    """Names the limit that lasts longest, so that a client who waits it out meets no other."""
    refusals: list[Refusal] = []
    for counters, reading in zip(reservation.counter_sets, verdict.readings, strict=False):
        who = WHO[counters.holder]
        if counters.model:
            who = f"On the models '{counters.model}', {who[0].lower()}{who[1:]}"
        refusals += _in_requests(who, counters, reading, now)
        if reservation.uses_tokens:
            refusals += _in_tokens(who, counters, reading, now)
        if reservation.cost:
            for period, counts in zip(counters.periods, reading.periods, strict=True):
                amounts = counts[2], reading.reserved_cost, reservation.prompt_cost
                refusals += _in_money(who, period, *amounts, now, currency)
    return max(refusals, key=lambda refusal: (refusal.is_spent, refusal.retry_after))


def _in_requests(who: str, counters: CounterSet, reading: Reading, now: float) -> Iterator[Refusal]:
    limits = counters.limits
    if 0 < limits.requests_per_minute <= reading.minute_requests:
        yield _too_fast(who, f"{limits.requests_per_minute} requests", reading.request_wait_ms)
    if 0 < limits.concurrent <= reading.in_flight:
        message = f"{who} is limited to {limits.concurrent} at once. Retry when a call has ended."
        yield Refusal(Code.TOO_MANY_CONCURRENT, message)
    for period, counts in zip(counters.periods, reading.periods, strict=True):
        if 0 < period.quota.requests <= counts[0]:
            yield _used_up(who, f"{period.quota.requests} requests", period, now)


def _in_tokens(who: str, counters: CounterSet, reading: Reading, now: float) -> Iterator[Refusal]:
    if 0 < (limit := counters.limits.tokens_per_minute) <= reading.minute_tokens:
        yield _too_fast(who, f"{limit} tokens", reading.token_wait_ms)
    yield from _in_reserve(who, limit, reading.minute_tokens, reading)
    for period, counts in zip(counters.periods, reading.periods, strict=True):
        if 0 < period.quota.tokens <= counts[1]:
            yield _used_up(who, f"{period.quota.tokens} tokens", period, now)
        yield from _in_reserve(who, period.quota.tokens, counts[1], reading)


def _too_fast(who: str, limit: str, wait_ms: int) -> Refusal:
    message = f"{who} is limited to {limit} a minute. Wait for Retry-After."
    return Refusal(Code.RATE_LIMITED, message, retry_after=wait_ms / 1000)


def _used_up(who: str, limit: str, period: Period, now: float) -> Refusal:
    message = f"{who} has used its {limit} " + (
        "in total. Ask for a higher quota."
        if period.kind == "total"
        else f"for the {period.kind}. Wait until {rfc3339(period.span.end)} "
        "or ask for a higher quota."
    )
    return _spent(message, period, now)


def _spent(message: str, period: Period, now: float) -> Refusal:
    refusal = Refusal(Code.QUOTA_EXCEEDED, message, retry_after=period.span.end - now)
    refusal.resets_at = None if period.kind == "total" else period.span.end
    return refusal


def _in_reserve(who: str, limit: int, used: int, reading: Reading) -> Iterator[Refusal]:
    if used < limit <= used + reading.reserved_tokens:
        message = f"{who} has reserved its last tokens for calls in flight. Try again shortly."
        yield Refusal(Code.RATE_LIMITED, message)


def _in_money(
    who: str, period: Period, spent: int, reserved: int, prompt_cost: int, now: float, currency: str
) -> Iterator[Refusal]:
    limit, needed = period.quota.cost, max(1, prompt_cost)
    if not 0 <= limit < spent + reserved + needed:
        return
    budget = f"its budget of {spell_amount(limit / UNIT, currency)}"
    if period.kind == "total":
        budget += " in total, which does not reset"
    else:
        budget += f" for the {period.kind}, which resets at {rfc3339(period.span.end)}"
    if spent + needed <= limit:
        message = f"{who} has reserved the rest of {budget}. Try again when its calls have ended."
        yield Refusal(Code.QUOTA_EXCEEDED, message, is_only_reserved=True)
        return
    message = f"{who} has spent {budget}. Ask for a higher one."
    if spent < limit:
        left, cost = (spell_amount(amount / UNIT, currency) for amount in (limit - spent, needed))
        message = (
            f"{who} has {left} left of {budget}. This call's prompt alone would cost about {cost}. "
            "Send less, or ask for a higher budget."
        )
    yield _spent(message, period, now)


def update_counts(reservation: Reservation, verdict: Verdict, now: float) -> Allowances:
    """Stores the verdict's counts. Returns the request and token limits with the least left."""
    requests = tokens = None
    for counters, reading in zip(reservation.counter_sets, verdict.readings, strict=False):
        if limit := counters.limits.requests_per_minute:
            wait = (reading.request_wait_ms or WINDOW_MS) / 1000
            requests = _tighter(requests, limit, reading.minute_requests, wait)
        if limit := counters.limits.tokens_per_minute:
            wait = (reading.token_wait_ms or WINDOW_MS) / 1000
            tokens = _tighter(tokens, limit, reading.minute_tokens + reading.reserved_tokens, wait)
        for number, period in enumerate(counters.periods):
            counts = period.floor = reading.periods[number]
            most_requests, most_tokens, _ = period.quota
            if most_requests:
                requests = _tighter(requests, most_requests, counts[0], period.span.end - now)
            if most_tokens:
                used = counts[1] + reading.reserved_tokens
                tokens = _tighter(tokens, most_tokens, used, period.span.end - now)
    return requests, tokens


def _tighter(known: Allowance | None, limit: int, used: int, wait: float) -> Allowance:
    other = limit - used if used < limit else 0, limit, ceil(wait)
    return other if known is None or other < known else known
