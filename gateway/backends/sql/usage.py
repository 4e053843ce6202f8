"""Writes batches of usage, and with them each key's `total_calls` and `last_used_at`."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from operator import eq
from typing import Any
from zlib import crc32

from sqlalchemy import (
    ColumnElement,
    Dialect,
    Executable,
    Table,
    case,
    func,
    select,
    true,
    type_coerce,
    update,
)
from sqlalchemy.ext.asyncio import AsyncConnection

from gateway.backends.sql.database import Database
from gateway.backends.sql.dialects import Instant, instant_at, sending, sent_rows, upsert
from gateway.backends.sql.tables import (
    ALL_TIME,
    COUNTS,
    end_users,
    keys,
    last_refusals,
    model_totals,
    usage,
    usage_parts,
    usage_refusals,
    usage_writers,
)
from gateway.config.schema import DEFAULT_UPSTREAM
from gateway.domain.calls import UsageBatch
from gateway.domain.times import DAY, HOUR, Clock

_NEEDS_NO_PART = None, DEFAULT_UPSTREAM, "", ""
_USAGE_LOCK = 0x7573616765  # which the triggers take too


class SqlUsageStore:
    def __init__(self, database: Database, clock: Clock) -> None:
        self._database = database
        self._clock = clock

    async def write(self, batch: UsageBatch) -> None:
        async def write(connection: AsyncConnection) -> None:
            if await _is_new(connection, batch, self._clock()):
                await _add_tallies(connection, batch)

        await self._database.write(write)


async def add_counts(
    connection: AsyncConnection, table: Table, rows: list[tuple[Any, ...]], counts: Sequence[str]
) -> None:
    """Insert rows, or add their counts to the rows that are there. Each has every column."""
    if rows:
        await connection.execute(_adding(connection.dialect, table, *counts), sending(rows))


@lru_cache(maxsize=16)  # building it costs as much as a thousand rows
def _adding(dialect: Dialect, table: Table, *counts: str) -> Executable:
    sent, identity = sent_rows(dialect, list(table.c)), table.primary_key.columns.keys()
    columns = [
        column
        if column.name in identity
        else func.sum(column)
        if column.name in counts
        else _if_in_all(column)
        for column in sent.c
    ]
    # A statement may change a row only once. Every writer locks rows in the same order, so two
    # cannot deadlock. Without a WHERE, SQLite would take the ON that follows for a join's.
    order = [sent.c[name] for name in identity]
    new = select(*columns).where(true()).group_by(*order).order_by(*order)
    insert = upsert(dialect, table).from_select(list(table.c), new)
    if not counts:
        return insert.on_conflict_do_nothing()
    sums = {name: table.c[name] + insert.excluded[name] for name in counts}
    if table is usage:
        sums["project_id"] = case((insert.excluded.project_id.is_not(None), usage.c.project_id))
    return insert.on_conflict_do_update(index_elements=table.primary_key, set_=sums)


def _if_in_all(label: ColumnElement[Any]) -> ColumnElement[Any]:
    """The label's value, or NULL if any row lacks it, as for a key that joined a project."""
    return case((func.count(label) == func.count(), func.max(label)))


async def _is_new(connection: AsyncConnection, batch: UsageBatch, now: float) -> bool:
    state = {"last_batch": batch.number, "written_at": now}
    advanced = await connection.execute(
        upsert(connection.dialect, usage_writers)
        .values(id=batch.writer, **state)
        .on_conflict_do_update(
            index_elements=["id"], set_=state, where=usage_writers.c.last_batch < batch.number
        )
        .returning(usage_writers.c.id)
    )
    return advanced.first() is not None


def offset_for(owner: str) -> float:
    """A row has one owner. If a key changes hands, the other's row is this far into the hour."""
    return (1 + crc32(owner.encode()) % (HOUR * 1000 - 1)) / 1000


async def _stored_owners(connection: AsyncConnection, batch: UsageBatch) -> dict[Any, str]:
    """Finds the stored rows that belong to another owner than the batch has for them."""
    if connection.dialect.name == "postgresql":  # so that no other writer adds one meanwhile
        await connection.execute(select(func.pg_advisory_xact_lock(_USAGE_LOCK)))
    sent = sending([slot[:4] for slot in batch.tallies])
    return {
        row[:3]: row[3] for row in await connection.execute(_other_owners(connection.dialect), sent)
    }


@lru_cache(maxsize=4)
def _other_owners(dialect: Dialect) -> Executable:
    sent = sent_rows(dialect, [*usage.primary_key, usage.c.owner_id])
    identity = [sent.c[column.name] for column in usage.primary_key]
    stored = select(usage.c.owner_id).where(*map(eq, usage.primary_key, identity)).scalar_subquery()
    return select(identity[0], type_coerce(identity[1], Instant), identity[2], stored).where(
        stored != sent.c.owner_id
    )


async def _add_tallies(connection: AsyncConnection, batch: UsageBatch) -> None:
    rows, parts, uses, names = [], [], [], set()
    of_entries: list[tuple[Any, ...]] = []
    owners = await _stored_owners(connection, batch)
    by_code: Counter[tuple[str, int, str]] = Counter()
    for slot, tally in batch.tallies.items():
        refusals = 0
        if tally.refusals_by_code:
            refusals = sum(tally.refusals_by_code.values())
            by_code.update({(*slot[:2], code): n for code, n in tally.refusals_by_code.items()})
        counts = (
            tally.requests,
            refusals,
            tally.input_tokens,
            tally.output_tokens,
            tally.estimated_requests,
            tally.cached_tokens,
            tally.cache_write_tokens,
            tally.cost,
            tally.requests - tally.unpriced_requests,
            tally.failed_requests,
        )
        key_id, hour, model, owner_id, project_id, *labels = slot
        at = (
            hour
            if owners.setdefault(slot[:3], owner_id) == owner_id
            else hour + offset_for(owner_id)
        )
        rows.append((key_id, at, model, owner_id, project_id, *counts))
        if slot[4:] != _NEEDS_NO_PART:
            parts.append((key_id, at, model, project_id or "", *labels, *counts))
        for entry, used in (tally.by_entry or {}).items():
            of_entries += [(*entry, day, *used) for day in (hour // DAY, ALL_TIME)]
        if tally.end_user_month:
            names.add((key_id, tally.end_user_month, slot[6]))
        if tally.requests:
            uses.append((slot[0], tally.requests, tally.last_used_at))
    await add_counts(connection, usage, rows, COUNTS)
    await add_counts(connection, usage_parts, parts, COUNTS)
    await add_counts(connection, model_totals, of_entries, ["requests", "tokens", "cost"])
    refusal_rows = [(*identity, count) for identity, count in by_code.items()]
    await add_counts(connection, usage_refusals, refusal_rows, ["refusals"])
    await add_counts(connection, end_users, list(names), [])
    if by_code:
        await _note_last_refusals(connection, batch)
    if uses:
        await connection.execute(_marking_used(connection.dialect), sending(uses))


async def _note_last_refusals(connection: AsyncConnection, batch: UsageBatch) -> None:
    every = [
        (slot[0], code, *last)
        for slot, tally in batch.tallies.items()
        for code, last in (tally.last_refusals or {}).items()
    ]
    latest = {
        row[:2]: row for row in sorted(every, key=lambda row: row[:3])
    }  # in every writer's order
    names, insert = last_refusals.c.keys(), upsert(connection.dialect, last_refusals)
    newer = insert.on_conflict_do_update(
        index_elements=last_refusals.primary_key,
        set_={name: insert.excluded[name] for name in names[2:]},
        where=last_refusals.c.at <= insert.excluded.at,
    )
    if latest:
        await connection.execute(
            newer, [dict(zip(names, row, strict=True)) for row in latest.values()]
        )


@lru_cache(maxsize=4)
def _marking_used(dialect: Dialect) -> Executable:
    sent = sent_rows(dialect, (keys.c.id, keys.c.total_calls, keys.c.active_at))
    sums = func.sum(sent.c.total_calls).label("calls"), func.max(sent.c.active_at).label("at")
    by_key, locked = select(sent.c.id, *sums).group_by(sent.c.id).subquery(), keys.alias()
    used = (
        select(by_key)
        .join(locked, locked.c.id == by_key.c.id)
        .order_by(locked.c.id)
        .with_for_update(of=locked, key_share=True)
        .subquery()
    )
    times = {keys.c.active_at: used.c.at, keys.c.last_used_at: instant_at(dialect, used.c.at)}
    later = {column: case((column > new, column), else_=new) for column, new in times.items()}
    return (
        update(keys)
        .where(keys.c.id == used.c.id)
        .values({**later, keys.c.total_calls: keys.c.total_calls + used.c.calls})
    )
