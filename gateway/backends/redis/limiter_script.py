"""One call of `limiter.lua`: the names that it declares, its arguments and its answer."""

import asyncio
import hashlib
from dataclasses import dataclass
from importlib.resources import files
from itertools import starmap
from typing import Any, Literal

import orjson
from redis.exceptions import NoScriptError

from gateway.backends.redis.link import RedisLink
from gateway.domain.limits import Claim, Draw, Reading, Verdict

_SCRIPT = files(__package__).joinpath("limiter.lua").read_bytes()
_SCRIPT_SHA = hashlib.sha1(_SCRIPT, usedforsecurity=False).hexdigest()


@dataclass(slots=True)
class Operation:
    verb: Literal["peek", "reserve", "renew", "settle", "refund"]
    claim: Claim
    amount: int = 0  # the tokens to settle, or a refund's age in ms
    verdict: asyncio.Future[Verdict] | None = None
    cost: int = 0


async def evaluate(link: RedisLink, batch: list[Operation], now_ms: int | None) -> None:
    """Runs the operations, and gives a verdict to those that wait for one."""
    numbers: dict[Draw, int] = {}
    names: list[bytes] = []
    budgets, operations = [], []
    for it in batch:
        claim = it.claim
        operation = [it.verb, claim.id, claim.estimate, claim.cost, it.amount, it.cost]
        operations.append(operation)
        for draw in claim.draws:
            if draw not in numbers:
                own_names, budget = draw.stored_as or _describe(link, claim.owner_id, draw)
                for period in draw.periods:
                    budget += ((*period.quota, period.span.end), period.floor)
                budgets.append(budget)
                numbers[draw] = len(budgets)
                names += own_names
            operation.append(numbers[draw])
    arguments = (len(names), *names, orjson.dumps(budgets), orjson.dumps(operations), now_ms or "")
    try:
        reply = await link.execute_often("EVALSHA", _SCRIPT_SHA, *arguments)
    except NoScriptError:  # which proves that the script did not run
        reply = await link.execute("EVAL", _SCRIPT, *arguments)
    answers = iter(reply)
    for it in batch:
        if it.verdict is not None:
            admitted, *readings = next(answers)
            if not it.verdict.done():
                it.verdict.set_result(Verdict(admitted == 1, [*starmap(Reading, readings)]))


def _describe(link: RedisLink, owner_id: str, draw: Draw) -> tuple[tuple[bytes, ...], Any]:
    """Gateways of every release share these, so neither names nor contents may change."""
    # The hash tag keeps an owner's budgets in one slot. A project's are shared by many owners.
    tag, limits = draw.holder_id if draw.holder == "project" else owner_id, draw.limits
    endings = {
        "requests": limits.requests_per_minute,
        "tokens": limits.tokens_per_minute,
        "leases": limits.needs_lease,
        "reserved": limits.needs_lease,
        "reserved_cost": limits.counts_cost,
        **{f"{it.kind}:{it.span.start}": True for it in draw.periods},
    }
    stem = link.name(f"{{{tag}}}:{draw.holder_id}")
    paces = limits.requests_per_minute, limits.tokens_per_minute, limits.concurrent
    draw.stored_as = (
        tuple(f"{stem}:{it}".encode() for it, is_used in endings.items() if is_used),
        (*paces, limits.needs_lease, limits.counts_cost),
    )
    return draw.stored_as
