"""Calls `limiter.lua` as this release's gateways did. It imports none of Keyturn's code."""

import hashlib
import json
import struct
from pathlib import Path

HOLDERS = ("key", "owner", "end_user", "project")
LIMITS = (
    "requests_per_minute",
    "requests_per_month",
    "tokens_per_minute",
    "tokens_per_month",
    "concurrent",
    "requests_per_day",
    "tokens_per_day",
    "cost_per_day",
    "cost_per_month",
    "cost_total",
)
VERBS = ("peek", "reserve", "renew", "settle", "refund")  # in the order of their numbers
READS_BEFORE_CHARGING = False
_SCRIPT = Path(__file__).with_suffix(".lua").read_text()
_BILLIONTHS = 10**9
_NO_QUOTA = (0, 0, -1)
_NO_FLOOR = (0, 0, 0, -1)
_TOTAL = (0, 2**40)
_COUNTS = (
    "minute_requests",
    "request_wait_ms",
    "minute_tokens",
    "token_wait_ms",
    "reserved_tokens",
    "reserved_cost",
    "in_flight",
)
_PERIOD_COUNTS = ("requests", "tokens", "cost", "refunds")


def run(redis, installation_id, now, verb, request, tokens=0, cost=0, age_ms=0):
    """For `peek` and `reserve`, returns whether it is admitted and each holder's counts."""
    names, budgets = [], []
    for holder in request.holders:
        endings, numbers = _describe(holder.limits, {**request.periods, "total": _TOTAL})
        names += [f"keyturn:{installation_id}:{_stem(request, holder)}:{it}" for it in endings]
        budgets += numbers
    count, amount = len(request.holders), age_ms if verb == "refund" else tokens
    operation = [VERBS.index(verb), request.tokens, request.cost, amount, cost, count]
    arguments = _packed(budgets), _packed([*operation, *range(1, count + 1)])
    reply = redis.eval(
        _SCRIPT, len(names), *names, *arguments, json.dumps([request.id]), int(now * 1000)
    )
    if verb not in ("peek", "reserve"):
        return None
    numbers = (it for (it,) in struct.iter_unpack("<q", reply[1:]))
    return reply[0] == 1, [
        {name: next(numbers) for name in _count_names(it.limits)} for it in request.holders
    ]


def _stem(request, holder):
    if holder.kind == "end_user":
        digest = hashlib.blake2b(holder.end_user.encode(), digest_size=12).hexdigest()
        return f"{{{request.owner_id}}}:{holder.id}:{digest}"
    return f"{{{holder.id if holder.kind == 'project' else request.owner_id}}}:{holder.id}"


def _describe(limits, periods):
    quotas = _quotas(limits)
    counts_cost = any(it.startswith("cost") for it in limits)
    has_leases = any(not it.startswith("requests") for it in limits)
    paces = [limits.get(it, 0) for it in ("requests_per_minute", "tokens_per_minute", "concurrent")]
    endings = {
        "requests": paces[0],
        "tokens": paces[1],
        "leases": has_leases,
        "reserved": has_leases,
        "reserved_cost": counts_cost,
        **{f"{kind}:{periods[kind][0]}": True for kind in quotas},
    }
    numbers = [*paces, has_leases, counts_cost, len(quotas)]
    for kind, quota in quotas.items():
        numbers += *quota, periods[kind][1]
    return [it for it, is_used in endings.items() if is_used], [*numbers, *_NO_FLOOR * len(quotas)]


def _quotas(limits):
    quotas = {}
    for kind, ending in (("day", "per_day"), ("month", "per_month"), ("total", "total")):
        counts = (limits.get(f"{unit}_{ending}", 0) for unit in ("requests", "tokens"))
        cost = limits.get(f"cost_{ending}")
        quotas[kind] = (*counts, -1 if cost is None else round(cost * _BILLIONTHS))
    return {kind: it for kind, it in quotas.items() if it != _NO_QUOTA}


def _count_names(limits):
    return [*_COUNTS, *(f"{kind}_{it}" for kind in _quotas(limits) for it in _PERIOD_COUNTS)]


def _packed(numbers):
    return struct.pack(f"<{len(numbers)}q", *numbers)
