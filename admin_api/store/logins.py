"""Logins that are open, and attempts to open one."""

from collections.abc import Collection

from sqlalchemy import case, delete, insert, literal, select, update
from sqlalchemy.ext.asyncio import AsyncConnection

from gateway.backends.sql.dialects import Instant, upsert
from gateway.backends.sql.tables import invitations, login_attempts, logins


async def add(connection: AsyncConnection, id: str, user_id: str, expires_at: float) -> None:
    await connection.execute(insert(logins).values(id=id, user_id=user_id, expires_at=expires_at))


async def user_of(connection: AsyncConnection, id: str, now: float) -> str | None:
    is_open = (logins.c.id == id) & (logins.c.expires_at > now)
    user_id: str | None = await connection.scalar(select(logins.c.user_id).where(is_open))
    return user_id


async def end(connection: AsyncConnection, **equal: str) -> None:
    await connection.execute(delete(logins).filter_by(**equal))


async def count_attempt(
    connection: AsyncConnection, subject: str, now: float, window: float
) -> tuple[int, float]:
    """The attempts in the subject's window, this one included, and when that window began."""
    row = login_attempts.c
    lapsed = row.since <= now - window
    counted = {
        "attempts": case((lapsed, 1), else_=row.attempts + 1),
        "since": case((lapsed, literal(now, Instant)), else_=row.since),
    }
    statement = (
        upsert(connection.dialect, login_attempts)
        .values(subject=subject, attempts=1, since=now)
        .on_conflict_do_update(index_elements=["subject"], set_=counted)
        .returning(row.attempts, row.since)
    )
    attempts, since = (await connection.execute(statement)).one()
    return attempts, since


async def forgive(connection: AsyncConnection, wholly: str, one_each: Collection[str]) -> None:
    row = login_attempts.c
    await connection.execute(
        update(login_attempts).where(row.subject.in_(one_each)).values(attempts=row.attempts - 1)
    )
    await connection.execute(delete(login_attempts).where(row.subject == wholly))


async def forgive_user(connection: AsyncConnection, user_id: str) -> None:
    await connection.execute(
        delete(login_attempts).where(login_attempts.c.subject.startswith(user_id))
    )


async def invite(connection: AsyncConnection, user_id: str, digest: bytes, until: float) -> None:
    await uninvite(connection, user_id)
    await connection.execute(
        insert(invitations).values(user_id=user_id, digest=digest, expires_at=until)
    )


async def uninvite(connection: AsyncConnection, user_id: str) -> None:
    await connection.execute(delete(invitations).filter_by(user_id=user_id))


async def invited_by(connection: AsyncConnection, digest: bytes, now: float) -> str | None:
    query = select(invitations.c.user_id).filter_by(digest=digest)
    user_id: str | None = await connection.scalar(query.where(invitations.c.expires_at > now))
    return user_id
