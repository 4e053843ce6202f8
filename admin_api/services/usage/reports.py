"""Reports of usage."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.services.actors import Actor
from admin_api.services.core import Core
from admin_api.services.keys import reading
from admin_api.services.keys.models import KeyView
from admin_api.services.keys.reading import KeyRef
from admin_api.services.usage import budgets, names
from admin_api.services.usage.models import (
    Counts,
    DayCounts,
    Dimension,
    KeyUsage,
    Pace,
    Quota,
    RefusalCount,
    UsageQuery,
    UsageReport,
    UsageRow,
)
from admin_api.store import people, roll_ups, usage
from admin_api.store import rankings as ranking_store
from admin_api.store.rows import Row
from admin_api.store.usage import Selection
from gateway.backends.sql.keys import has_calendar_months, read_principal
from gateway.domain.errors import Refusal
from gateway.domain.limit_status import rate_statuses
from gateway.domain.limits import LIMITS, CounterSet, PrincipalKind, Reading, Reservation
from gateway.domain.periods import FIRST, month_at
from gateway.domain.times import DAY, HOUR, rfc3339

_DEFAULT_DAYS = 30
_LABELS = ("model", "upstream", "end_user", "tool")
_MOST_REFUSED = 3
_RECENT_DAYS = 7
_ABOVE_A_KEY: dict[PrincipalKind, people.Kind] = {"owner": people.USERS, "project": people.PROJECTS}


async def report(core: Core, actor: Actor, query: UsageQuery) -> UsageReport:
    async def read(connection: AsyncConnection) -> UsageReport:
        selection = await _selection(connection, actor, query, core.clock())
        rows, total = await usage.grouped(
            connection, query.by, selection, query.limit, query.offset
        )
        return UsageReport(
            items=await _items(connection, rows),
            total=total,
            sums=Counts(**await usage.totals(connection, selection)),
            since=selection.since,
            until=selection.until,
            currency=core.settings.currency,
        )

    return await core.report(read)


async def rankings(core: Core, actor: Actor, query: UsageQuery) -> dict[Dimension, list[UsageRow]]:
    """Returns the first rows of a report by each dimension alone, with less work than those."""

    async def read(connection: AsyncConnection) -> dict[Dimension, list[UsageRow]]:
        selection = await _selection(connection, actor, query, core.clock())
        found = await ranking_store.by_each(connection, query.by, selection, query.limit)
        return {name: await _items(connection, found[name]) for name in query.by}

    return await core.report(read)


async def export(
    core: Core, actor: Actor, query: UsageQuery, write: Callable[[Sequence[UsageRow]], None]
) -> None:
    """Passes every row of the report to `write`, a batch at a time."""

    async def read(connection: AsyncConnection) -> None:
        selection = await _selection(connection, actor, query, core.clock())
        async for rows in usage.in_batches(connection, query.by, selection):
            write(await _items(connection, list(map(usage.presented, rows))))

    await core.report(read, is_export=True)


async def _selection(
    connection: AsyncConnection, actor: Actor, query: UsageQuery, now: float
) -> Selection:
    """Widens the period to whole hours, or to whole days where usage has been rolled up."""
    only_owner, by_day_until = actor.confined_to("read"), await roll_ups.done_until(connection)
    since = query.since.instant(now) if query.since else (now // DAY - _DEFAULT_DAYS + 1) * DAY
    since -= since % (DAY if since < by_day_until else HOUR)
    until = query.until.instant(now) if query.until else None
    if until is not None:
        until += -until % (DAY if until < by_day_until else HOUR)
    equal = {name: value for name in _LABELS if (value := getattr(query, name))}
    return Selection(since, until, equal | await names.ids_in(connection, query, only_owner))


async def _items(connection: AsyncConnection, rows: Sequence[Row]) -> list[UsageRow]:
    former_names, items = await names.of_the_deleted(connection, rows), []
    for row in rows:
        deleted = [field for field in names.NAMED if row.get(f"{field}_id") and not row[field]]
        named = {field: former_names.get(row[f"{field}_id"]) for field in deleted}
        items.append(UsageRow(**{**row, **named}, deleted=deleted))
    return items


async def of_key(core: Core, actor: Actor, key: KeyRef) -> KeyUsage:
    async def read(connection: AsyncConnection) -> KeyUsage:
        row, now = await reading.visible(connection, actor, key, "read"), core.clock()
        own = await read_principal(connection, "key", row, now)
        month = month_at(now, own.month_anchor)
        mine = Selection(month.start, None, {"key": row["id"]})
        counter_sets = budgets.counters_of("key", own, now)
        for principal_kind, kind in _ABOVE_A_KEY.items():
            if above := await people.find(connection, kind, row[f"{principal_kind}_id"] or ""):
                principal = await read_principal(connection, principal_kind, above, now)
                counter_sets += budgets.counters_of(principal_kind, principal, now)
        sums = await budgets.month_of(core, connection, "key", own, counter_sets, now)
        days, _ = await usage.grouped(connection, ["day"], mine)
        models, _ = await usage.grouped(connection, ["model"], mine, limit=50)
        refusals = await usage.refusals(connection, now - _RECENT_DAYS * DAY, key_id=row["id"])
        latest = await usage.last_refusals(connection, row["id"])
        return KeyUsage(
            **dict(sums),
            remaining={
                unit: min(
                    (
                        int(budget.remaining)
                        for budget in sums.budgets
                        if LIMITS[budget.name].unit == unit and not budget.model
                    ),
                    default=None,
                )
                for unit in ("requests", "tokens")
            },
            quotas=[
                Quota(**dict(budget), unit=LIMITS[budget.name].unit)
                for budget in sums.budgets
                if budget.name in ("requests_per_month", "tokens_per_month")
                and budget.holder != "project"
                and not budget.model
            ],
            paces=await _paces(core, row["owner_id"], counter_sets),
            series=every_day([UsageRow(**day) for day in days], month.start, now),
            models=[UsageRow(**model) for model in models],
            recent_refusals=[
                RefusalCount(**{**latest.get(refusal["code"], {}), **refusal})
                for refusal in refusals
            ],
        )

    return await core.read(read)


async def recent_refusals(core: Core, actor: Actor) -> list[tuple[RefusalCount, list[Row]]]:
    """Returns recent refusals by code, each with the few keys that got it most often."""
    actor.require_admin("read")
    since = core.clock() - _RECENT_DAYS * DAY

    async def read(connection: AsyncConnection) -> list[tuple[RefusalCount, list[Row]]]:
        refused = await usage.most_refused(connection, since, _MOST_REFUSED)
        return [
            (RefusalCount(**refusal), [key for key in refused if key["code"] == refusal["code"]])
            for refusal in await usage.refusals(connection, since)
        ]

    return await core.report(read)


async def requests_this_month(core: Core, visible: Sequence[KeyView]) -> list[int]:
    async def read(connection: AsyncConnection) -> list[int]:
        is_calendar = await has_calendar_months(connection)
        anchors = [FIRST if is_calendar else key.created_at.timestamp() for key in visible]
        months = [
            (key.id, month_at(core.clock(), at)) for key, at in zip(visible, anchors, strict=True)
        ]
        return [
            (await usage.of_principal(connection, "key", id, month.start))["requests"]
            for id, month in months
        ]

    return await core.read(read)


def every_day(rows: Sequence[UsageRow | DayCounts], since: float, until: float) -> list[DayCounts]:
    """Fills in a row of zeros for each day with no usage."""
    by_day = {row.day: dict(row) for row in rows}
    days = [rfc3339(day * DAY)[:10] for day in range(int(since // DAY), int(until // DAY) + 1)]
    return [DayCounts.model_validate(by_day.get(day, {"day": day})) for day in days]


async def _paces(core: Core, owner_id: str, counter_sets: list[CounterSet]) -> list[Pace]:
    counter_sets = [
        counters for counters in counter_sets if any(rate_statuses(counters, Reading()))
    ]
    readings = None
    if core.limiter and counter_sets:
        with suppress(Refusal):
            readings = (await core.limiter.peek(Reservation("", owner_id, counter_sets))).readings
    return [
        Pace(
            holder=status.holder,
            name=status.name,
            model=status.model,
            limit=status.limit,
            used=status.used if readings else None,
        )
        for at, counters in enumerate(counter_sets)
        for status in rate_statuses(counters, readings[at] if readings else Reading())
    ]
