"""Calls `limiter.lua` as this release's gateways did. It imports none of Keyturn's code."""

import json
from pathlib import Path

HOLDERS = ("key", "owner")
LIMITS = (
    "requests_per_minute",
    "requests_per_month",
    "tokens_per_minute",
    "tokens_per_month",
    "concurrent",
)
VERBS = ("peek", "reserve", "renew", "settle")
READS_BEFORE_CHARGING = True
_SCRIPT = Path(__file__).with_suffix(".lua").read_text()


def run(redis, installation_id, now, verb, request, tokens=0, cost=0, age_ms=0):
    """For `peek` and `reserve`, returns whether it is admitted and each holder's counts."""
    prefix = f"keyturn:{installation_id}:{{{request.owner_id}}}"
    stems = [f"{prefix}:{it.id}" for it in request.holders]
    budgets = [
        (*(it.limits.get(name, 0) for name in LIMITS), *request.periods["month"], 0, 0)
        for it in request.holders
    ]
    operations = json.dumps([(verb, request.id, request.tokens, tokens, budgets)])
    reply = json.loads(redis.eval(_SCRIPT, len(stems), *stems, operations, int(now * 1000)))
    if verb not in ("peek", "reserve"):
        return None
    [(is_admitted, *readings)] = reply
    return is_admitted, [_counts(*it) for it in readings]


def _counts(minute_requests, _, requests, minute_tokens, __, tokens, reserved_tokens, in_flight):
    return {
        "minute_requests": minute_requests,
        "minute_tokens": minute_tokens,
        "reserved_tokens": reserved_tokens,
        "in_flight": in_flight,
        "month_requests": requests,
        "month_tokens": tokens,
    }
