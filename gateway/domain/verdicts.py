"""What a limiter's verdict means to the client: a refusal, and what is left."""

from collections.abc import Iterator
from typing import NamedTuple

from gateway.domain.errors import Code, Refusal
from gateway.domain.limits import WINDOW_MS, Claim, Draw, Reading, Verdict
from gateway.domain.times import rfc3339


class Allowance(NamedTuple):
    remaining: int
    limit: int
    reset: float  # seconds until more is allowed


def refusal_for(claim: Claim, verdict: Verdict, now: float) -> Refusal:
    """The obstacle that lasts longest, so that a client who waits it out meets no other."""
    obstacles = [
        refusal
        for draw, reading in zip(claim.draws, verdict.readings, strict=True)
        for refusal in _obstacles(draw, reading, now)
    ]
    return max(obstacles, key=lambda it: (it.code is Code.QUOTA_EXCEEDED, it.retry_after))


def _obstacles(draw: Draw, reading: Reading, now: float) -> Iterator[Refusal]:
    limits = draw.limits
    who = "This API key" if draw.holder == "key" else "This API key's owner"
    for unit, limit, used in (
        ("requests", limits.requests_per_month, reading.month_requests),
        ("tokens", limits.tokens_per_month, reading.month_tokens),
    ):
        if 0 < limit <= used:
            message = (
                f"{who} has used its {limit} {unit} for the month. "
                f"Wait until {rfc3339(draw.month.end)} or ask for a higher quota."
            )
            yield Refusal(Code.QUOTA_EXCEEDED, message, retry_after=draw.month.end - now)
    for unit, limit, used, wait_ms in (
        ("requests", limits.requests_per_minute, reading.minute_requests, reading.request_wait_ms),
        ("tokens", limits.tokens_per_minute, reading.minute_tokens, reading.token_wait_ms),
    ):
        if 0 < limit <= used:
            message = f"{who} is limited to {limit} {unit} a minute. Wait for Retry-After."
            yield Refusal(Code.RATE_LIMITED, message, retry_after=wait_ms / 1000)
    for limit, used in (
        (limits.tokens_per_minute, reading.minute_tokens),
        (limits.tokens_per_month, reading.month_tokens),
    ):
        if used < limit <= used + reading.reserved_tokens:
            message = f"{who} has reserved its last tokens for calls in flight. Try again shortly."
            yield Refusal(Code.RATE_LIMITED, message)
    if 0 < limits.concurrent <= reading.in_flight:
        message = f"{who} is limited to {limits.concurrent} at once. Retry when a call has ended."
        yield Refusal(Code.TOO_MANY_CONCURRENT, message)


def allowances(claim: Claim, verdict: Verdict, now: float) -> dict[str, Allowance]:
    """For `requests` and `tokens`, the limit with the least left after this call."""
    tightest: dict[str, Allowance] = {}

    def consider(unit: str, limit: int, used: int, reset: float) -> None:
        allowance = Allowance(max(0, limit - used), limit, reset)
        if unit not in tightest or allowance < tightest[unit]:
            tightest[unit] = allowance

    requests = int(verdict.admitted)
    for draw, reading in zip(claim.draws, verdict.readings, strict=True):
        limits, month_reset = draw.limits, draw.month.end - now
        tokens = reading.reserved_tokens + claim.estimate * requests
        if limit := limits.requests_per_minute:
            reset = (reading.request_wait_ms or WINDOW_MS) / 1000
            consider("requests", limit, reading.minute_requests + requests, reset)
        if limit := limits.requests_per_month:
            consider("requests", limit, reading.month_requests + requests, month_reset)
        if limit := limits.tokens_per_minute:
            reset = (reading.token_wait_ms or WINDOW_MS) / 1000
            consider("tokens", limit, reading.minute_tokens + tokens, reset)
        if limit := limits.tokens_per_month:
            consider("tokens", limit, reading.month_tokens + tokens, month_reset)
    return tightest
