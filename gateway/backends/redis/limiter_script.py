"""One call of `limiter.lua`: the names that it declares, its arguments and its answer."""

import asyncio
import hashlib
from collections.abc import Iterable, Iterator
from importlib.resources import files
from typing import Any, Literal, NamedTuple

import orjson
from redis.exceptions import NoScriptError

from gateway.backends.redis.link import RedisLink
from gateway.domain.limits import Claim, Draw, Verdict

_SCRIPT = files(__package__).joinpath("limiter.lua").read_bytes()
_SCRIPT_SHA = hashlib.sha1(_SCRIPT, usedforsecurity=False).hexdigest()


class Operation(NamedTuple):
    verb: Literal["peek", "reserve", "renew", "settle"]
    claim: Claim
    tokens: int = 0
    verdict: asyncio.Future[Verdict] | None = None


async def evaluate(link: RedisLink, batch: Iterable[Operation], now_ms: int | None) -> Any:
    numbers: dict[int, int] = {}  # by the draw's identity
    names: list[str] = []
    budgets, operations = [], []
    for verb, claim, tokens, _ in batch:
        operations.append(operation := [verb, claim.id, claim.estimate, tokens])
        for draw in claim.draws:
            if id(draw) not in numbers:
                budgets.append((*draw.limits, *draw.month, draw.requests, draw.tokens))
                numbers[id(draw)] = len(budgets)
                # The hash tag keeps an owner's budgets in one slot.
                names += _names(link.name(f"{{{claim.owner_id}}}:{draw.holder_id}"), draw)
            operation.append(numbers[id(draw)])
    arguments = (len(names), *names, orjson.dumps(budgets), orjson.dumps(operations), now_ms or "")
    try:
        reply = await link.execute("EVALSHA", _SCRIPT_SHA, *arguments)
    except NoScriptError:  # which proves that the script did not run
        reply = await link.execute("EVAL", _SCRIPT, *arguments)
    return orjson.loads(reply)


def _names(stem: str, draw: Draw) -> Iterator[str]:
    """Gateways of every release share these, so neither they nor their contents may change."""
    limits = draw.limits
    if limits.requests_per_minute:
        yield stem + ":requests"
    if limits.tokens_per_minute:
        yield stem + ":tokens"
    if limits.monthly:
        yield f"{stem}:month:{draw.month.start}"
    if limits.needs_lease:
        yield stem + ":leases"
        yield stem + ":reserved"
