"""One call of `limiter.lua`: the names that it declares, its arguments and its answer."""

import asyncio
import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.resources import files
from itertools import starmap
from typing import Literal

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


async def evaluate(link: RedisLink, batch: list[Operation], now_ms: int | None) -> None:
    """Runs the operations, and gives a verdict to those that wait for one."""
    numbers: dict[Draw, int] = {}
    names: list[bytes] = []
    budgets, operations = [], []
    for it in batch:
        claim = it.claim
        operations.append(operation := [it.verb, claim.id, claim.estimate, it.amount])
        for draw in claim.draws:
            if draw not in numbers:
                month = draw.month.end, draw.requests, draw.tokens, draw.refunds
                budgets.append(draw.limits + month)
                numbers[draw] = len(budgets)
                draw.counters = draw.counters or tuple(_names(link, claim.owner_id, draw))
                names += draw.counters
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


def _names(link: RedisLink, owner_id: str, draw: Draw) -> Iterator[bytes]:
    """Gateways of every release share these, so neither they nor their contents may change."""
    # The hash tag keeps an owner's budgets in one slot.
    stem, limits = link.name(f"{{{owner_id}}}:{draw.holder_id}").encode(), draw.limits
    if limits.requests_per_minute:
        yield stem + b":requests"
    if limits.tokens_per_minute:
        yield stem + b":tokens"
    if limits.monthly:
        yield stem + b":month:%d" % draw.month.start
    if limits.needs_lease:
        yield stem + b":leases"
        yield stem + b":reserved"
