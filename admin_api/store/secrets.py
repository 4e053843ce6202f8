"""The digests of keys' secrets, and their encrypted copies."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import delete, func, insert, select, update
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.store import rows
from admin_api.store.keys import is_live
from admin_api.store.rows import Row
from gateway.backends.sql.dialects import in_batches
from gateway.backends.sql.keys import stored_digests
from gateway.backends.sql.tables import key_secrets, keys
from gateway.domain.identities import NO_SECRET

IMPORTED = "sha256:"  # starts `hashed_with` until the secret is first seen

_IS_CURRENT = key_secrets.c.expires_at.is_(None)


async def add(connection: AsyncConnection, values: list[dict[str, Any]]) -> None:
    await connection.execute(insert(key_secrets), values)


async def imported_before(connection: AsyncConnection, digests: Sequence[bytes]) -> set[bytes]:
    return await stored_digests(connection, digests, key_secrets.c.imported_digest)


async def retire(
    connection: AsyncConnection,
    key_id: str,
    now: float,
    until: float,
    keep: int,
    first: Sequence[bytes],
) -> None:
    """End all of a key's secrets by `until`, and all but `keep` now: `first`, then the newest."""
    of_key, ends = key_secrets.c.key_id == key_id, key_secrets.c.expires_at
    later = _IS_CURRENT | (ends > until)
    await connection.execute(
        update(key_secrets).where(of_key, later).values(expires_at=until, encrypted_copy=None)
    )
    newest = (
        select(key_secrets.c.digest)
        .where(of_key)
        .order_by(key_secrets.c.digest.in_(first).desc(), key_secrets.c.created_at.desc())
        .limit(keep)
    )
    kept = (await connection.scalars(newest)).all()
    await connection.execute(
        delete(key_secrets).where(of_key, (ends <= now) | key_secrets.c.digest.not_in(kept))
    )


async def end_overlaps(connection: AsyncConnection, key_id: str) -> None:
    await connection.execute(
        delete(key_secrets).where(key_secrets.c.key_id == key_id, ~_IS_CURRENT)
    )


async def may_have_twin(connection: AsyncConnection, key_ids: Sequence[str]) -> bool:
    """Whether one of these has an imported SHA-256 that could be another key's secret."""
    ours, theirs = key_secrets.c, key_secrets.alias().c
    others = select(theirs.key_id).where(theirs.key_id != ours.key_id)
    has_twin = (
        others.where(theirs.imported_digest == ours.digest).exists()
        | others.where(theirs.imported_digest.is_(None)).exists()
    )
    query = select(ours.key_id).where(ours.hashed_with.startswith(IMPORTED), has_twin).limit(1)
    for some in in_batches(key_ids):
        if await connection.scalar(query.where(ours.key_id.in_(some))):
            return True
    return False


async def remove_twins(connection: AsyncConnection, key_id: str) -> list[str]:
    """Deletes other keys' imports of this key's secrets, and returns those keys."""
    ours = key_secrets.alias().c
    imports = select(ours.imported_digest).where(ours.key_id == key_id)
    twins = delete(key_secrets).where(
        key_secrets.c.digest.in_(imports), key_secrets.c.key_id != key_id
    )
    return list(await connection.scalars(twins.returning(key_secrets.c.key_id)))


async def current(connection: AsyncConnection, key_id: str) -> Row | None:
    return await rows.first(
        connection, select(key_secrets).where(key_secrets.c.key_id == key_id, _IS_CURRENT)
    )


async def encrypted_copies(connection: AsyncConnection) -> Sequence[Row]:
    copies = select(key_secrets.c.digest, key_secrets.c.encrypted_copy)
    return await rows.every(connection, copies.where(key_secrets.c.encrypted_copy.is_not(None)))


async def set_copy(connection: AsyncConnection, digest: bytes, encrypted: str) -> None:
    await connection.execute(
        update(key_secrets).where(key_secrets.c.digest == digest).values(encrypted_copy=encrypted)
    )


async def live_keys_by_hash(
    connection: AsyncConnection, other_than: str, now: float
) -> dict[str, int]:
    hashed_with = key_secrets.c.hashed_with
    counts = select(hashed_with, func.count(keys.c.id.distinct())).join(keys).group_by(hashed_with)
    valid = _IS_CURRENT | (key_secrets.c.expires_at > now)
    result = await connection.execute(
        counts.where(hashed_with.not_in((other_than, NO_SECRET)), valid, is_live(now))
    )
    return dict(result.all())
