"""The change log as the admin app writes it, and the gateways that have yet to read it."""

from collections.abc import Collection, Sequence

from sqlalchemy import delete, func, insert, select, update
from sqlalchemy.ext.asyncio import AsyncConnection

from gateway.backends.sql.dialects import DatabaseTime
from gateway.backends.sql.tables import change_counter, changes, gateways
from gateway.domain.changes import RETAINED_CHANGES, Change
from gateway.domain.upstreams import UpstreamReport


async def lock(connection: AsyncConnection) -> int:
    """Take the one lock that orders all admin writes. Returns the latest change's number."""
    touch = update(change_counter).values(id=1).returning(change_counter.c.latest)
    return int((await connection.execute(touch)).scalar_one())


async def append(connection: AsyncConnection, new: Sequence[Change]) -> None:
    latest = new[-1].number
    await connection.execute(insert(changes), [change._asdict() for change in new])
    await connection.execute(update(change_counter).values(latest=latest))
    await connection.execute(delete(changes).where(changes.c.number <= latest - RETAINED_CHANGES))


async def upstream_reports(
    connection: AsyncConnection, within: float
) -> list[list[UpstreamReport]]:
    """Returns the upstream reports of each gateway that has reported recently."""
    query = select(gateways.c.upstreams).where(gateways.c.reported_at + within > DatabaseTime())
    return list(await connection.scalars(query.order_by(gateways.c.id)))


async def oldest_gateway_release(connection: AsyncConnection) -> int | None:
    """The newest release whose rules every running gateway knows. None if none is running."""
    is_running = gateways.c.lease_until > DatabaseTime()
    oldest: int | None = await connection.scalar(
        select(func.min(gateways.c.knows_rules)).where(is_running)
    )
    return oldest


async def limited_since(connection: AsyncConnection, number: int) -> set[str]:
    """Returns the ids of the keys, users and projects whose limits changed after `number`."""
    edits = select(changes.c.subject).where(changes.c.number > number, changes.c.kind == "limits")
    return set(await connection.scalars(edits))


async def anyone_behind(
    connection: AsyncConnection, number: int, also: Collection[str], lapsed_within: float
) -> bool:
    """Whether a gateway that holds a lease, or is named in `also`, has not confirmed `number`."""
    counts = (gateways.c.lease_until + lapsed_within > DatabaseTime()) | gateways.c.id.in_(also)
    behind = select(gateways.c.id).where(gateways.c.applied < number, counts).limit(1)
    return await connection.scalar(behind) is not None
