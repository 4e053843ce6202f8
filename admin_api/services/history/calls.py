"""Lists, reads and cancels calls. Someone else's call is not found."""

import asyncio
from collections.abc import Callable, Sequence
from time import monotonic

from pydantic import BaseModel
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.services.actors import Actor
from admin_api.services.core import Core, Transaction, Written
from admin_api.services.fields import Page
from admin_api.services.history.models import (
    CallPage,
    CallQuery,
    CallView,
    Cancellation,
    RunningQuery,
    SessionSums,
)
from admin_api.services.refusals import conflict
from admin_api.services.usage import names
from admin_api.store import calls
from admin_api.store.calls import END_OF_TIME, Selection
from admin_api.store.rows import Row
from gateway.domain.errors import Code, Refusal
from gateway.domain.money import UNIT
from gateway.domain.request_ids import Position, id_at, is_request_id, microseconds, position_of
from gateway.domain.scopes import Action

_LABELS = ("model", "upstream", "session", "end_user", "address", "outcome")
_KNOWN_AT_THE_END = (
    "status",
    "input_tokens",
    "output_tokens",
    "cached_tokens",
    "estimated",
    "cost",
)
_EXPORT_PAGE, _EXPORT_PAGES = 1000, 100
_SECONDS_TO_APPEAR = 2.0
_NOT_FOUND = (
    "No call with this id is on record for you. The history has no call that had no known key, "
    "and none that is older than its retention."
)


async def search(core: Core, actor: Actor, query: CallQuery) -> CallPage:
    async def read(connection: AsyncConnection) -> CallPage:
        selection, sums = await _selection(core, connection, actor, query), None
        before = position_of(query.before) if query.before else None
        found = await calls.newest(connection, selection, before, query.limit + 1)
        items = await _views(connection, actor, found[: query.limit], core.clock())
        if query.session:
            totals = await calls.sums(connection, selection)
            sums = SessionSums(**{**totals, "cost": totals["cost"] / UNIT})
        next = items[-1].id if found[query.limit :] else None
        return CallPage(items=items, next=next, sums=sums, currency=core.settings.currency)

    return await core.report(read)


async def export(
    core: Core, actor: Actor, query: CallQuery, write: Callable[[Sequence[CallView]], None]
) -> None:
    """Passes the newest matching calls to `write`, a batch at a time."""

    async def read(connection: AsyncConnection) -> None:
        selection = await _selection(core, connection, actor, query)
        before = position_of(query.before) if query.before else None
        for _ in range(_EXPORT_PAGES):
            if not (found := await calls.newest(connection, selection, before, _EXPORT_PAGE)):
                return
            write(await _views(connection, actor, found, core.clock()))
            before = _position(found[-1])

    await core.report(read, is_export=True)


async def running(core: Core, actor: Actor, query: RunningQuery) -> Page[CallView]:
    async def read(connection: AsyncConnection) -> Page[CallView]:
        equal = await _filters(connection, actor, query)
        found, total = await calls.running(connection, equal, query.limit, query.offset)
        items = await _views(connection, actor, found, core.clock())
        return Page[CallView](items=items, total=total)

    return await core.read(read)


async def get(core: Core, actor: Actor, id: str, action: Action = "read") -> CallView:
    """A call that began a moment ago is waited for, since gateways write calls in batches."""
    only_owner, id = actor.confined_to(action), id.strip().lower()
    if not is_request_id(id):
        raise Refusal(Code.NOT_FOUND, "This is not a request id. Copy it from x-request-id.")
    position, deadline = position_of(id), monotonic() + _SECONDS_TO_APPEAR

    async def read(connection: AsyncConnection) -> CallView | None:
        row = await calls.find(connection, position)
        if row is None or only_owner not in (None, row["owner_id"]):
            return None
        return (await _views(connection, actor, [row], core.clock()))[0]

    while (call := await core.read(read)) is None:
        age = core.clock() - position.started_us / 1e6
        if abs(age) > 2 * _SECONDS_TO_APPEAR or monotonic() > deadline:
            raise Refusal(Code.NOT_FOUND, _NOT_FOUND)
        await asyncio.sleep(0.1)
    return call


async def cancel(core: Core, actor: Actor, id: str) -> Written[Cancellation]:
    call = await get(core, actor, id, "write")
    if call.state == "ended":
        raise conflict("This call has already ended.")

    async def write(tx: Transaction) -> None:
        about = call.model_dump(include={"key_id", "key_name", "owner", "model", "state"})
        tx.audit("call.cancel", call.id, about)
        tx.changed("cancel", call.id)

    propagated = (await core.write(actor, write)).propagated
    return Written(Cancellation(id=call.id, propagated=propagated), propagated)


async def _selection(
    core: Core, connection: AsyncConnection, actor: Actor, query: CallQuery
) -> Selection:
    now = core.clock()
    return Selection(
        await _filters(connection, actor, query),
        microseconds(query.since.instant(now)) if query.since else 0,
        microseconds(query.until.instant(now)) if query.until else END_OF_TIME,
    )


async def _filters(connection: AsyncConnection, actor: Actor, query: BaseModel) -> dict[str, str]:
    ids = await names.ids_in(connection, query, actor.confined_to("read"))
    labels = {name: value for name in _LABELS if (value := getattr(query, name, None))}
    return {f"{field}_id": id for field, id in ids.items()} | labels


async def _views(
    connection: AsyncConnection, actor: Actor, found: Sequence[Row], now: float
) -> list[CallView]:
    former_names, views = await names.of_the_deleted(connection, found), []
    for row in found:
        named = {field: row[field] or former_names.get(row[f"{field}_id"]) for field in names.NAMED}
        fields = {**row, **named, "key_name": named["key"], "id": id_at(_position(row))}
        fields |= {
            "started_at": row["started_us"] / 1e6,
            "cost": row["cost"] and row["cost"] / UNIT,
        }
        if row["tries"]:
            fields["sent_model"] = row["sent_model"] or row["model"]
        if fields.setdefault("state", "ended") != "ended":
            fields |= dict.fromkeys(_KNOWN_AT_THE_END)
            fields["duration_ms"] = max(0, now - fields["started_at"]) * 1e3
        for name in ("queue_ms", "first_byte_ms", "duration_ms"):
            fields[name] = fields[name] and round(fields[name], 2)
        if not actor.is_admin("read"):
            fields["server"] = fields["cause"] = None
        views.append(CallView(**fields))
    return views


def _position(row: Row) -> Position:
    return Position(row["started_us"], row["nonce"])
