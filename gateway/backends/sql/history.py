"""Writes the history: ended calls, running calls, and where keys are used from."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import chain
from zlib import crc32

from sqlalchemy import (
    Dialect,
    Executable,
    Table,
    bindparam,
    case,
    delete,
    func,
    select,
    true,
    tuple_,
    update,
)
from sqlalchemy.ext.asyncio import AsyncConnection

from gateway.backends.sql.database import Database
from gateway.backends.sql.dialects import DatabaseTime, in_batches, sending, sent_rows, upsert
from gateway.backends.sql.tables import calls, gateways, history_size, key_sources, running_calls
from gateway.domain.calls import CallRecord
from gateway.domain.history import RunningCall, Source
from gateway.domain.request_ids import position_of

_ROWS_PER_STEP = 100


@lru_cache(maxsize=8192)
def hash_of(text: str) -> int:
    """Stands for an id or a session in an index, which it makes less than half as large."""
    return crc32(text.encode(errors="replace")) - 2**31


class SqlHistory:
    def __init__(self, database: Database) -> None:
        self._database = database

    async def add_calls(self, records: Sequence[CallRecord]) -> None:
        rows = list(map(_row_of, records))

        async def write(connection: AsyncConnection) -> None:
            await connection.execute(_COUNTING, {"added": await _insert(connection, calls, rows)})

        await self._database.write(write)

    async def add_sources(self, sources: Sequence[Source]) -> None:
        rows = sending(list(map(tuple, sources)))
        await self._database.write(
            lambda connection: connection.execute(_adding_sources(connection.dialect), rows)
        )


class SqlRunningCalls:
    def __init__(self, database: Database, gateway_id: str) -> None:
        self._database, self._gateway_id = database, gateway_id

    async def update(self, gone: Sequence[str] | None, new: Sequence[RunningCall]) -> None:
        rows = [(*_row_of(record), self._gateway_id, state) for record, state in new]
        positions = sending([tuple(position_of(id)) for id in gone or ()])
        is_mine = running_calls.c.gateway_id == self._gateway_id
        beat = update(gateways).filter_by(id=self._gateway_id).values(running_at=DatabaseTime())

        async def write(connection: AsyncConnection) -> None:
            if gone is None:
                await connection.execute(delete(running_calls).where(is_mine))
            elif gone:
                await connection.execute(_removing(connection.dialect), positions)
            if new:
                await _insert(connection, running_calls, rows)
            await connection.execute(beat)  # last, since the gateway's lease is in that row

        await self._database.write(write)


def _row_of(call: CallRecord) -> tuple[object, ...]:
    """In the order of the table's columns."""
    key, usage, queue, first_byte = (
        call.key,
        call.usage,
        call.queue_seconds,
        call.first_byte_seconds,
    )
    assert key is not None
    return (
        *position_of(call.id),
        call.cost,
        usage.input_tokens,
        usage.output_tokens,
        usage.cached_tokens,
        hash_of(key.id),
        hash_of(key.owner.id),
        key.project_id and hash_of(key.project_id),
        call.session and hash_of(call.session),
        queue and queue * 1e3,
        first_byte and first_byte * 1e3,
        call.duration_seconds * 1e3,
        call.status,
        call.tries,
        usage.estimated,
        key.id,
        key.owner.id,
        key.project_id,
        call.session,
        call.shown_end_user,
        call.address,
        call.user_agent,
        call.method,
        call.path,
        call.model,
        None if call.sent_model == call.model else call.sent_model,
        call.upstream,
        call.server,
        call.result,
        call.code,
        call.error,
        call.cause,
        key.token and key.token.id,
    )


_COUNTING = update(history_size).values(calls=history_size.c.calls + bindparam("added"))


async def _insert(connection: AsyncConnection, table: Table, rows: list[tuple[object, ...]]) -> int:
    """Returns how many were new. A row that is there is left, so a batch may be written twice."""
    if connection.dialect.name != "sqlite":
        inserting = _inserting(connection.dialect, table)
        return (await connection.execute(inserting, sending(rows))).rowcount
    # SQLite works in this process, where JSON would cost twice the CPU. A step for each row would
    # wait for the interpreter's lock each time. Repeated rows pad the last step to the same size.
    padded = rows + rows[-1:] * (-len(rows) % _ROWS_PER_STEP)
    steps = [tuple(chain.from_iterable(step)) for step in in_batches(padded, _ROWS_PER_STEP)]
    values = ", ".join([f"({', '.join('?' * len(table.c))})"] * _ROWS_PER_STEP)
    names = ", ".join(table.c.keys())  # since a later schema may have more
    statement = f"INSERT INTO {table.name} ({names}) VALUES {values} ON CONFLICT DO NOTHING"
    return (await connection.exec_driver_sql(statement, steps)).rowcount


@lru_cache(maxsize=8)
def _inserting(dialect: Dialect, table: Table) -> Executable:
    sent = select(sent_rows(dialect, list(table.c)))
    return upsert(dialect, table).from_select(list(table.c), sent).on_conflict_do_nothing()


@lru_cache(maxsize=4)
def _removing(dialect: Dialect) -> Executable:
    sent = select(sent_rows(dialect, list(running_calls.primary_key)))
    return delete(running_calls).where(tuple_(*running_calls.primary_key).in_(sent))


@lru_cache(maxsize=4)
def _adding_sources(dialect: Dialect) -> Executable:
    sent, stored = sent_rows(dialect, list(key_sources.c)).c, key_sources.c
    # Every writer locks rows in the same order, so two cannot deadlock. Without a WHERE, SQLite
    # would take the ON that follows for a join's.
    identity = [sent[column.name] for column in key_sources.primary_key]
    sums = func.min(sent.first_at), func.max(sent.last_at), func.sum(sent.calls)
    new = select(*identity, *sums).where(true()).group_by(*identity).order_by(*identity)
    insert = upsert(dialect, key_sources).from_select(list(stored), new)
    last_at = insert.excluded.last_at
    return insert.on_conflict_do_update(
        index_elements=key_sources.primary_key,
        set_={
            "last_at": case((stored.last_at > last_at, stored.last_at), else_=last_at),
            "calls": stored.calls + insert.excluded.calls,
        },
    )
