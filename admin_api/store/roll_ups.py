"""Merges the hourly rows of an old day, so that usage takes less room as it ages."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Table, delete, func, select
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.store import settings
from gateway.backends.sql.tables import COUNTS, usage, usage_parts, usage_refusals
from gateway.backends.sql.usage import add_counts, offset_for
from gateway.domain.times import DAY

_ROLLED_UP_UNTIL = "usage_rolled_up_until"


async def done_until(connection: AsyncConnection) -> float:
    """Usage before this midnight is known only by the day."""
    return float(await settings.get(connection, _ROLLED_UP_UNTIL) or 0)


async def roll_up_a_day(connection: AsyncConnection, before: float) -> bool:
    """Merges the oldest day that ended by `before`. Returns False if there is none."""
    is_left = usage.c.hour > await done_until(connection)
    hour = await connection.scalar(select(func.min(usage.c.hour)).where(is_left))
    if hour is None or (midnight := hour // DAY * DAY) + DAY > before:
        return False
    rows, parts, refusals = [
        await _take_day(connection, table, midnight)
        for table in (usage, usage_parts, usage_refusals)
    ]
    # Rows merge only if they have one owner and one project, so that no total moves.
    first_labels: dict[tuple[str, str], tuple[str, str | None]] = {}
    instants = {}
    for key_id, instant, model, owner_id, project_id, *_ in rows:
        is_first = first_labels.setdefault((key_id, model), (owner_id, project_id)) == (
            owner_id,
            project_id,
        )
        offset = 0 if is_first else offset_for(f"{owner_id} {project_id}")
        instants[key_id, instant, model] = midnight + offset
    for table, taken in ((usage, rows), (usage_parts, parts)):
        moved = [(row[0], instants.get(row[:3], midnight), *row[2:]) for row in taken]
        await add_counts(connection, table, moved, COUNTS)
    moved = [(row[0], midnight, *row[2:]) for row in refusals]
    await add_counts(connection, usage_refusals, moved, ["refusals"])
    await settings.put(connection, _ROLLED_UP_UNTIL, midnight + DAY)
    return True


async def _take_day(connection: AsyncConnection, table: Table, midnight: float) -> Sequence[Any]:
    """What is deleted is what is added again, even if a late batch is being written meanwhile."""
    that_day = (table.c.hour >= midnight) & (table.c.hour < midnight + DAY)
    return (await connection.execute(delete(table).where(that_day).returning(table))).all()
