"""The names in a report and in its filters, which outlive what they named."""

import re
from collections.abc import Sequence

from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.services.refusals import invalid
from admin_api.store import audit, keys, people
from admin_api.store.rows import Row
from gateway.domain.errors import Code, Refusal

NAMED = {"key": "key", "owner": "user", "project": "project"}
_LONGEST_SHOWN = 40  # a longer one could be a secret


async def ids_in(
    connection: AsyncConnection, query: object, only_owner: str | None
) -> dict[str, str]:
    """Resolves a query's `key`, `owner` and `project`, and confines it to the one owner, if any."""
    ids = {
        field: await _id_of(connection, field, reference, only_owner)
        for field in NAMED
        if (reference := getattr(query, field))
    }
    if only_owner and ids.setdefault("owner", only_owner) != only_owner:
        ids["owner"] = ""  # which matches nothing
    return ids


async def _id_of(
    connection: AsyncConnection, field: str, reference: str, only_owner: str | None
) -> str:
    """Resolves a filter's name to an id. An unknown one is refused, or a typo would go unseen."""
    noun = NAMED[field]
    if field == "key":
        owned = {"owner_id": only_owner} if only_owner else {}
        found = await keys.ids(connection, name=reference, **owned)
    else:
        row = await people.find(
            connection, people.USERS if noun == "user" else people.PROJECTS, reference
        )
        found = [row["id"]] if row else []
    if re.fullmatch(f"{noun}_[0-9a-f]{{16}}", reference) or (
        only_owner and field != "key" and not found
    ):
        return reference  # a user may not learn who else there is
    if not (found or only_owner):
        found = [*await audit.names_of_deleted(connection, noun, name=reference)][-1:]
    if len(found) > 1:
        raise invalid(
            field, f"several keys have this name. Give an id, such as {' or '.join(found[:3])}."
        )
    if not found:
        shown = f"the name '{reference}'" if len(reference) < _LONGEST_SHOWN else "this name"
        raise Refusal(Code.NOT_FOUND, f"{field}: no {noun} has {shown}.", param=field)
    return found[0]


async def of_the_deleted(connection: AsyncConnection, rows: Sequence[Row]) -> dict[str, str]:
    """Finds, by id, the last names of the keys, owners and projects that rows have no name for."""
    found: dict[str, str] = {}
    for field, noun in NAMED.items():
        ids = {id for row in rows if (id := row.get(f"{field}_id")) and not row[field]}
        found |= await audit.names_of_deleted(connection, noun, [*ids])
    return found
