"""Reports of usage."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.services.actors import Actor
from admin_api.services.core import Core
from admin_api.services.keys import reading
from admin_api.services.keys.models import KeyView
from admin_api.services.keys.reading import KeyRef
from admin_api.services.usage.models import (
    Counts,
    DayCounts,
    KeyUsage,
    Pace,
    Quota,
    RefusalCount,
    UsageQuery,
    UsageReport,
    UsageRow,
)
from admin_api.store import people, usage
from admin_api.store.rows import Row
from gateway.backends.sql.keys import read_owner
from gateway.domain.errors import Refusal
from gateway.domain.keys import KeyRecord, OwnerRecord
from gateway.domain.limits import Claim, Reading
from gateway.domain.months import month_at
from gateway.domain.rules import Key
from gateway.domain.times import DAY, HOUR, rfc3339

_DEFAULT_DAYS = 30
_RECENT_DAYS = 7
_PACES = {
    "requests_per_minute": "minute_requests",
    "tokens_per_minute": "minute_tokens",
    "concurrent": "in_flight",
}


async def report(core: Core, actor: Actor, query: UsageQuery) -> UsageReport:
    only_owner, now = actor.confined_to("read"), core.clock()
    since = (
        query.since.instant(now) // HOUR * HOUR
        if query.since
        else (now // DAY - _DEFAULT_DAYS + 1) * DAY
    )
    until = query.until.instant(now) if query.until else None

    async def read(connection: AsyncConnection) -> UsageReport:
        asked = {"key_id": query.key, "model": query.model, "upstream": query.upstream}
        equal = {name: it for name, it in asked.items() if it}
        for kind, field, name in (
            (people.USERS, "owner_id", query.owner),
            (people.PROJECTS, "project_id", query.project),
        ):
            if name:  # the id of one that was deleted still finds its usage
                equal[field] = ((await people.find(connection, kind, name)) or {"id": name})["id"]
        if only_owner and equal.setdefault("owner_id", only_owner) != only_owner:
            equal["owner_id"] = ""
        paging = (query.limit, query.offset) if query.format == "json" else (None, 0)
        rows, total = await usage.grouped(connection, query.by, since, until, equal, *paging)
        sums = Counts(**await usage.totals(connection, since, until, equal))
        return UsageReport(
            items=[UsageRow(**row) for row in rows], total=total, sums=sums, since=since
        )

    return await core.read(read)


async def of_key(core: Core, actor: Actor, key: KeyRef) -> KeyUsage:
    async def read(connection: AsyncConnection) -> KeyUsage:
        row, now = await reading.visible(connection, actor, key, "read"), core.clock()
        month, mine = month_at(now, row["created_at"]), {"key_id": row["id"]}
        sums = Counts(**await usage.totals(connection, month.start, None, mine))
        quotas = _quotas("key", row["limits"], sums.requests, sums.total_tokens, month.end)
        if owner := await read_owner(connection, row["owner_id"], now):
            quotas += _quotas(
                "owner", owner.limits, *owner.spent[1:], month_at(now, owner.created_at).end
            )
        days, _ = await usage.grouped(connection, ["day"], month.start, None, mine)
        models, _ = await usage.grouped(connection, ["model"], month.start, None, mine, limit=50)
        refusals = await usage.refusals(connection, row["id"], now - _RECENT_DAYS * DAY)
        return KeyUsage(
            **dict(sums),
            period_start=month.start,
            resets_at=month.end,
            remaining={
                unit: min((it.remaining for it in quotas if it.unit == unit), default=None)
                for unit in ("requests", "tokens")
            },
            quotas=quotas,
            paces=await _paces(core, row, owner, now) if owner else [],
            series=every_day([UsageRow(**it) for it in days], month.start, now),
            models=[UsageRow(**it) for it in models],
            recent_refusals=[RefusalCount(**it) for it in refusals],
        )

    return await core.read(read)


async def requests_this_month(core: Core, visible: Sequence[KeyView]) -> list[int]:
    async def read(connection: AsyncConnection) -> list[int]:
        months = [(it.id, month_at(core.clock(), it.created_at.timestamp())) for it in visible]
        return [
            (await usage.totals(connection, it.start, None, {"key_id": id}))["requests"]
            for id, it in months
        ]

    return await core.read(read)


def every_day(rows: Sequence[UsageRow | DayCounts], since: float, until: float) -> list[DayCounts]:
    """With the quiet days too."""
    by_day = {row.day: dict(row) for row in rows}
    days = [rfc3339(day * DAY)[:10] for day in range(int(since // DAY), int(until // DAY) + 1)]
    return [DayCounts.model_validate(by_day.get(day, {"day": day})) for day in days]


async def _paces(core: Core, key: Row, owner: OwnerRecord, now: float) -> list[Pace]:
    record = KeyRecord(
        id=key["id"], created_at=key["created_at"], limits=key["limits"], owner=owner
    )
    draws = [budget.draw(now) for budget in Key(record).budgets]
    readings: Sequence[Reading | None] = [None] * len(draws)
    if core.limiter and draws:
        with suppress(Refusal):
            readings = (await core.limiter.peek(Claim("", owner.id, draws))).readings
    return [
        Pace(holder=draw.holder, name=name, limit=limit, used=getattr(reading, used, None))
        for draw, reading in zip(draws, readings, strict=True)
        for name, used in _PACES.items()
        if (limit := getattr(draw.limits, name))
    ]


def _quotas(holder: Any, limits: Any, requests: int, tokens: int, resets_at: float) -> list[Quota]:
    return [
        Quota(
            holder=holder,
            unit=unit,
            limit=limit,
            used=used,
            remaining=max(0, limit - used),
            resets_at=resets_at,
        )
        for unit, used in (("requests", requests), ("tokens", tokens))
        if (limit := limits.get(f"{unit}_per_month"))
    ]
