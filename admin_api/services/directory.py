"""Finding and naming users, groups, roles and projects."""

from collections.abc import Iterable

from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.services.permissions import PERMISSIONS
from admin_api.services.refusals import conflict, invalid, not_found
from admin_api.store import people
from admin_api.store.people import Kind, Link
from admin_api.store.rows import Row


async def get(
    connection: AsyncConnection, kind: Kind, reference: str, field: str | None = None
) -> Row:
    """Finds one by id or name. If there is none, the refusal names `field`, or else is a 404."""
    row = await people.find(connection, kind, reference)
    if row is None:
        # Named only if it is too short to be a key that was pasted into the wrong field.
        name = f": {reference}" if len(reference) < 24 and reference.isprintable() else ""
        raise (
            invalid(field, f"there is no such {kind.noun}{name}.")
            if field
            else not_found(kind.noun)
        )
    return row


async def ids(
    connection: AsyncConnection, kind: Kind, references: Iterable[str], field: str | None = None
) -> set[str]:
    return {(await get(connection, kind, reference, field))["id"] for reference in references}


async def check_free(
    connection: AsyncConnection, kind: Kind, name: str | None, field: str, own_id: str | None = None
) -> None:
    """Refuses a name or email that already identifies another one."""
    taken = await people.find(connection, kind, name) if name else None
    if taken is not None and taken["id"] != own_id:
        raise conflict(f"{field}: another {kind.noun} has this. Choose a different one.", field)


async def amended(
    connection: AsyncConnection, link: Link, id: str, add: Iterable[str], remove: Iterable[str]
) -> list[str]:
    """The targets that a link would have after adding some and removing others."""
    if kind := link.target_kind:
        add, remove = await ids(connection, kind, add), await ids(connection, kind, remove)
    elif not PERMISSIONS.keys() >= {*add, *remove}:
        raise not_found("permission")
    return sorted((await people.linked_ids(connection, link, id) | set(add)) - set(remove))
