"""What a limiter's verdict means to the client: a refusal, and what is left."""

from collections.abc import Iterator
from math import ceil

from gateway.domain.errors import Code, Refusal
from gateway.domain.limits import WINDOW_MS, Claim, Draw, Reading, Verdict
from gateway.domain.times import rfc3339

# What is left, the limit, and the seconds until more is allowed.
Allowance = tuple[int, int, int]
# For requests and for tokens.
Allowances = tuple[Allowance | None, Allowance | None]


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


def allowances(claim: Claim, verdict: Verdict, now: float) -> Allowances:
    """Of each kind, the limit with the least left after this call."""
    requests = tokens = None
    taken = 1 if verdict.admitted else 0
    for at, draw in enumerate(claim.draws):
        per_minute, per_month, tokens_per_minute, tokens_per_month = draw.limits[:4]
        reading, month_wait = verdict.readings[at], draw.month.end - now
        if per_minute:
            wait = (reading.request_wait_ms or WINDOW_MS) / 1000
            requests = _tighter(requests, per_minute, reading.minute_requests + taken, wait)
        if per_month:
            requests = _tighter(requests, per_month, reading.month_requests + taken, month_wait)
        held = reading.reserved_tokens + claim.estimate * taken
        if tokens_per_minute:
            wait = (reading.token_wait_ms or WINDOW_MS) / 1000
            tokens = _tighter(tokens, tokens_per_minute, reading.minute_tokens + held, wait)
        if tokens_per_month:
            tokens = _tighter(tokens, tokens_per_month, reading.month_tokens + held, month_wait)
    return requests, tokens


def _tighter(known: Allowance | None, limit: int, used: int, wait: float) -> Allowance:
    other = limit - used if used < limit else 0, limit, ceil(wait)
    return other if known is None or other < known else known
