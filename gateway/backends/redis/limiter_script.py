"""One call of `limiter.lua`: the names that it declares, its arguments and its reply."""

import asyncio
import hashlib
import struct
from dataclasses import dataclass
from importlib.resources import files
from typing import Literal, get_args

import orjson
from redis.exceptions import NoScriptError

from gateway.backends.redis.link import RedisLink
from gateway.domain.limits import CounterSet, Reading, Reservation, Verdict

_SCRIPT = files(__package__).joinpath("limiter.lua").read_bytes()
_SCRIPT_SHA = hashlib.sha1(_SCRIPT, usedforsecurity=False).hexdigest()
_READING, _COUNTS = struct.Struct("<7q"), struct.Struct("<4q")

Verb = Literal["peek", "reserve", "renew", "settle", "refund"]
_VERBS = {verb: number for number, verb in enumerate(get_args(Verb))}


@dataclass(slots=True)
class Operation:
    verb: Verb
    reservation: Reservation
    amount: int = 0  # the tokens to settle, a refund's age in ms, or 1 to reserve no tokens
    verdict: asyncio.Future[Verdict] | None = None
    cost: int = 0  # the cost to settle, or that of the prompt to reserve for
    failures: int = 0  # how often it has been sent in vain


async def evaluate(
    link: RedisLink, batch: list[Operation], now_ms: int | None
) -> list[Reservation]:
    """Runs the operations and gives their verdicts. Returns what was granted too late to use."""
    arguments = *_arguments(link, batch), now_ms or ""
    try:
        reply = await link.execute_often("EVALSHA", _SCRIPT_SHA, *arguments)
    except NoScriptError:  # which proves that the script did not run
        reply = await link.execute("EVAL", _SCRIPT, *arguments)
    return _give_verdicts(batch, reply)


def _arguments(link: RedisLink, batch: list[Operation]) -> tuple[int | bytes, ...]:
    numbers: dict[CounterSet, int] = {}
    names: list[bytes] = []
    budgets: list[bytes] = []
    operations: list[int] = []
    for operation in batch:
        reservation, counter_sets = operation.reservation, operation.reservation.counter_sets
        operations += (
            _VERBS[operation.verb],
            reservation.estimate,
            reservation.cost,
            operation.amount,
            operation.cost,
            len(counter_sets),
        )
        for counters in counter_sets:
            if counters not in numbers:
                numbers[counters] = len(numbers) + 1
                own_names, limits = counters.stored_as or _describe(
                    link, reservation.owner_id, counters
                )
                names += own_names
                budgets.append(limits)
                for period in counters.periods:
                    budgets.append(_COUNTS.pack(*period.floor))
            operations.append(numbers[counters])
    reservation_ids = orjson.dumps([operation.reservation.id for operation in batch])
    return len(names), *names, b"".join(budgets), _packed(operations), reservation_ids


def _packed(numbers: list[int]) -> bytes:
    return struct.pack(f"<{len(numbers)}q", *numbers)


def _give_verdicts(batch: list[Operation], reply: bytes) -> list[Reservation]:
    at, unwanted = 0, []
    for operation in batch:
        if operation.verdict is None:
            continue
        is_admitted, readings, at = reply[at] == 1, [], at + 1
        for counters in operation.reservation.counter_sets:
            reading, at = Reading(*_READING.unpack_from(reply, at)), at + _READING.size
            reading.periods = periods = []
            readings.append(reading)
            for _ in counters.periods:
                periods.append(_COUNTS.unpack_from(reply, at))
                at += _COUNTS.size
        if not operation.verdict.done():
            operation.verdict.set_result(Verdict(is_admitted, readings))
        elif is_admitted and operation.verb == "reserve":
            unwanted.append(operation.reservation)
    return unwanted


def _describe(
    link: RedisLink, owner_id: str, counters: CounterSet
) -> tuple[tuple[bytes, ...], bytes]:
    """Returns a counter set's Redis names and packed limits. Every release must agree on them."""
    # The hash tag keeps an owner's budgets in one slot. A project's are shared by many owners.
    tag, limits = counters.holder_id if counters.holder == "project" else owner_id, counters.limits
    endings = {
        "requests": limits.requests_per_minute,
        "tokens": limits.tokens_per_minute,
        "leases": limits.needs_lease,
        "reserved": limits.needs_lease,
        "reserved_cost": limits.counts_cost,
        **{f"{period.kind}:{period.span.start}": True for period in counters.periods},
    }
    stem = link.name(f"{{{tag}}}:{counters.id}")
    paces = limits.requests_per_minute, limits.tokens_per_minute, limits.concurrent
    quotas = [number for period in counters.periods for number in (*period.quota, period.span.end)]
    counters.stored_as = (
        tuple(f"{stem}:{ending}".encode() for ending, is_used in endings.items() if is_used),
        _packed([*paces, limits.needs_lease, limits.counts_cost, len(counters.periods), *quotas]),
    )
    return counters.stored_as
