"""Reads the history of calls, and removes its oldest rows."""

from collections.abc import AsyncIterator, Mapping, Sequence
from contextlib import asynccontextmanager
from ipaddress import ip_network
from typing import Any, NamedTuple

from sqlalchemy import (
    ColumnElement,
    Table,
    case,
    delete,
    func,
    or_,
    select,
    text,
    tuple_,
    update,
)
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.store import rows
from admin_api.store.rows import NAME_COLUMNS, Query, Row
from gateway.backends.sql.dialects import DatabaseTime
from gateway.backends.sql.history import hash_of
from gateway.backends.sql.ledger import sum_of
from gateway.backends.sql.tables import (
    IS_NOT_OK,
    calls,
    gateways,
    history_size,
    running_calls,
)
from gateway.domain.history import RUNNING_INTERVAL
from gateway.domain.request_ids import Position
from gateway.domain.times import HOUR

END_OF_TIME = 2**62
_HASHED = {
    "session": calls.c.session_hash,
    "key_id": calls.c.key_hash,
    "project_id": calls.c.project_hash,
    "owner_id": calls.c.owner_hash,
}
# A gateway that has been silent for longer has probably died, and its calls with it.
_IS_CURRENT = running_calls.c.gateway_id.in_(
    select(gateways.c.id).where(gateways.c.running_at > DatabaseTime() - 4 * RUNNING_INTERVAL)
)
# For this transaction only. PostgreSQL 10 has no `jit`.
_PLANNER_SETTINGS = text("""
    SELECT set_config(name, coalesce(:value, reset_val), true) FROM pg_settings
    WHERE name IN ('enable_sort', 'jit')
""")


class Selection(NamedTuple):
    equal: Mapping[str, str]  # by column
    since_us: int = 0
    until_us: int = END_OF_TIME


async def newest(
    connection: AsyncConnection, selection: Selection, before: Position | None, limit: int
) -> Sequence[Row]:
    if before is None:
        query = _newest_first(selection)
    else:
        until_us = min(selection.until_us, before.started_us + 1)
        is_after = (calls.c.started_us != before.started_us) | (calls.c.nonce < before.nonce)
        query = _newest_first(selection._replace(until_us=until_us)).where(is_after)
    async with _in_index_order(connection):
        return await rows.every(connection, _with_names(query, calls).limit(limit))


async def find(connection: AsyncConnection, position: Position) -> Row | None:
    """Finds a call that has ended, or else one that is running."""
    ended = select(calls).filter_by(**position._asdict())
    running = select(running_calls).filter_by(**position._asdict()).where(_IS_CURRENT)
    found = await rows.first(connection, _with_names(ended, calls))
    return found or await rows.first(connection, _with_names(running, running_calls))


async def running(
    connection: AsyncConnection, equal: Mapping[str, str], limit: int, offset: int
) -> tuple[Sequence[Row], int]:
    query = select(running_calls).filter_by(**equal).where(_IS_CURRENT)
    query = _with_names(query, running_calls).order_by(*running_calls.primary_key)
    return await rows.page(connection, query, limit, offset)


async def sums(connection: AsyncConnection, selection: Selection) -> Row:
    """Takes a selection that has a session."""
    call, (equal, since_us, until_us) = calls.c, selection
    query = select(calls).where(
        call.session_hash == hash_of(equal["session"]),
        call.started_us.between(since_us, until_us - 1),
        *(_matches(name, value) for name, value in equal.items()),
    )
    query = query.with_only_columns(
        func.count().label("calls"),
        func.count(case((call.outcome == "failed", 1))).label("failed_requests"),
        (func.count() - func.count(call.cost)).label("unpriced_requests"),
        *map(sum_of, (call.input_tokens, call.output_tokens, call.cached_tokens, call.cost)),
    )
    return (await connection.execute(query)).mappings().one()


async def latest_at_upstreams(
    connection: AsyncConnection, since_us: int, limit: int
) -> Sequence[tuple[str, str, float | None]]:
    """Returns the upstream, the outcome and the server's time to first byte of the latest calls."""
    call = calls.c
    waited = (call.first_byte_ms - func.coalesce(call.queue_ms, 0)).label("waited")
    latest = _newest_first(Selection({}, since_us)).limit(limit)
    latest = latest.with_only_columns(call.upstream, call.outcome, waited, call.tries)
    found = latest.subquery().c
    query = select(found.upstream, found.outcome, found.waited).where(found.tries > 0)
    return [(upstream, outcome, ms) for upstream, outcome, ms in await connection.execute(query)]


async def count_expired(
    connection: AsyncConnection, before_us: int, max_calls: int, limit: int
) -> int:
    """How many of the oldest calls are too old or too many, up to `limit`."""
    excess = await connection.scalar(select(history_size.c.calls - max_calls)) or 0
    too_old = select(calls.c.started_us).where(calls.c.started_us < before_us).limit(limit)
    return min(limit, max(excess, await rows.count(connection, too_old)))


async def remove_expired(
    connection: AsyncConnection, before_us: int, max_calls: int, limit: int
) -> None:
    # Admin apps take turns, or each would remove the same excess.
    await connection.execute(select(history_size).with_for_update())
    count = await count_expired(connection, before_us, max_calls, limit)
    oldest = select(calls.c.started_us).order_by(calls.c.started_us).limit(count).subquery()
    newest_of_them = await connection.scalar(select(func.max(oldest.c.started_us))) or -1
    removal = await connection.execute(delete(calls).where(calls.c.started_us <= newest_of_them))
    left = history_size.c.calls - (removal.rowcount if removal.rowcount else count)
    await connection.execute(update(history_size).values(calls=left))


async def remove_stale_running(connection: AsyncConnection) -> None:
    """Removes what was listed by gateways that have since died."""
    recent = select(gateways.c.id).where(gateways.c.running_at > DatabaseTime() - HOUR)
    await connection.execute(delete(running_calls).where(running_calls.c.gateway_id.not_in(recent)))


@asynccontextmanager
async def _in_index_order(connection: AsyncConnection) -> AsyncIterator[None]:
    """PostgreSQL cannot tell how many rows a range of an index has.

    It may then sort them all, or spend longer compiling the query than running it.
    """
    if connection.dialect.name != "postgresql":
        yield
        return
    await connection.execute(_PLANNER_SETTINGS, {"value": "off"})
    yield
    await connection.execute(_PLANNER_SETTINGS, {"value": None})


def _newest_first(selection: Selection) -> Query:
    """Written as a range of one index, which alone can give the rows in this order."""
    equal, since_us, until_us = selection
    tests = {name: _matches(name, value) for name, value in equal.items()}
    query, started = select(calls).where(*tests.values()), calls.c.started_us
    order = started.desc(), calls.c.nonce.desc()
    hashed = next((name for name in _HASHED if name in equal), None)
    column: ColumnElement[Any]
    value: str | int
    if equal.get("outcome", "ok") != "ok" and hashed != "session":
        column, value = calls.c.outcome, equal["outcome"]
        del tests["outcome"]
        query = select(calls).where(text(IS_NOT_OK), *tests.values())
    elif hashed:
        column, value = _HASHED[hashed], hash_of(equal[hashed])
        query = query.where(column.is_not(None))
    else:
        return query.where(started >= since_us, started < until_us).order_by(*order)
    place = tuple_(column, started)
    query = query.where(place >= (value, since_us), place <= (value, until_us - 1))
    return query.order_by(column.desc(), *order)


def _matches(name: str, value: str) -> ColumnElement[bool]:
    """An `address` may be a network. Its addresses begin with its first three groups."""
    if name != "address" or "/" not in value:
        return calls.c[name] == value
    first = ip_network(value).network_address
    if first.version == 4:
        return calls.c.address.startswith(str(first).removesuffix("0"))
    whole = "".join(f"{int(group, 16):x}:" for group in first.exploded.split(":")[:3])
    # Zeros among them may be written as `::`.
    return or_(*map(calls.c.address.startswith, {whole, str(first)}))


def _with_names(query: Query, table: Table) -> Query:
    return query.add_columns(
        *(
            select(name).where(name.table.c.id == table.c[f"{field}_id"]).label(field)
            for field, name in NAME_COLUMNS.items()
        )
    )
