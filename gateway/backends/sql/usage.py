"""Writes batches of usage, and with them each key's `total_calls` and `last_used_at`."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from sqlalchemy import Double, Table, bindparam, case, update
from sqlalchemy.ext.asyncio import AsyncConnection

from gateway.backends.sql.database import Database
from gateway.backends.sql.dialects import Instant, upsert
from gateway.backends.sql.tables import keys, usage, usage_refusals, usage_writers
from gateway.domain.calls import UsageBatch
from gateway.domain.times import Clock

COUNTS = ("requests", "refusals", "input_tokens", "output_tokens", "estimated_requests")

_USED_AT = bindparam("used_at", type_=Instant)
_ACTIVE_AT = bindparam("active", type_=Double)
_MARK_USED = (
    update(keys)
    .where(keys.c.id == bindparam("key_id"))
    .values(
        total_calls=keys.c.total_calls + bindparam("calls"),
        last_used_at=case((keys.c.last_used_at > _USED_AT, keys.c.last_used_at), else_=_USED_AT),
        active_at=case((keys.c.active_at > _ACTIVE_AT, keys.c.active_at), else_=_ACTIVE_AT),
    )
)


class SqlUsageStore:
    def __init__(self, database: Database, clock: Clock) -> None:
        self._database = database
        self._clock = clock

    async def write(self, batch: UsageBatch) -> None:
        async def write(connection: AsyncConnection) -> None:
            if await _is_new(connection, batch, self._clock()):
                await _add_tallies(connection, batch)
                await _mark_used(connection, batch)

        await self._database.write(write)


async def add_counts(
    connection: AsyncConnection, table: Table, rows: list[dict[str, Any]], counts: Sequence[str]
) -> None:
    """Insert rows, or add their counts to the rows that are there."""
    if not rows:
        return
    identity = table.primary_key.columns.keys()
    insert = upsert(connection, table)
    sums = {name: table.c[name] + insert.excluded[name] for name in counts}
    # Every writer locks rows in the same order, so two cannot deadlock.
    rows.sort(key=lambda row: [row[name] for name in identity])
    await connection.execute(insert.on_conflict_do_update(index_elements=identity, set_=sums), rows)


async def _is_new(connection: AsyncConnection, batch: UsageBatch, now: float) -> bool:
    state = {"last_batch": batch.number, "written_at": now}
    advanced = await connection.execute(
        upsert(connection, usage_writers)
        .values(id=batch.writer, **state)
        .on_conflict_do_update(
            index_elements=["id"], set_=state, where=usage_writers.c.last_batch < batch.number
        )
        .returning(usage_writers.c.id)
    )
    return advanced.first() is not None


async def _add_tallies(connection: AsyncConnection, batch: UsageBatch) -> None:
    rows = []
    by_code: Counter[tuple[str, int, str]] = Counter()
    for slot, tally in batch.tallies.items():
        counts = {name: getattr(tally, name) for name in COUNTS}
        rows.append({**slot._asdict(), **counts})
        for code, count in tally.refusals_by_code.items():
            by_code[slot.key_id, slot.hour, code] += count
    await add_counts(connection, usage, rows, COUNTS)
    refusals = [
        {"key_id": key_id, "hour": hour, "code": code, "refusals": count}
        for (key_id, hour, code), count in by_code.items()
    ]
    await add_counts(connection, usage_refusals, refusals, ["refusals"])


async def _mark_used(connection: AsyncConnection, batch: UsageBatch) -> None:
    by_key: dict[str, dict[str, Any]] = {}
    for slot, tally in batch.tallies.items():
        if tally.requests:
            row = by_key.setdefault(slot.key_id, {"key_id": slot.key_id, "calls": 0, "used_at": 0})
            row["calls"] += tally.requests
            row["used_at"] = row["active"] = max(row["used_at"], tally.last_used_at)
    if by_key:
        await connection.execute(_MARK_USED, [by_key[key_id] for key_id in sorted(by_key)])
