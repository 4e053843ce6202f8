"""Reports of usage."""

import csv
import io
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Annotated, Any, Literal

from pydantic import AliasChoices, BeforeValidator, Field, computed_field
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.services import keys
from admin_api.services.actors import Actor
from admin_api.services.core import Core
from admin_api.services.fields import Moment, Name, Since, Spec, View
from admin_api.services.key_models import KeyView
from admin_api.services.keys import KeyRef
from admin_api.store import people, usage
from admin_api.store.rows import Row
from gateway.backends.sql.keys import read_owner
from gateway.domain.errors import StoreUnavailable
from gateway.domain.keys import KeyRecord, OwnerRecord
from gateway.domain.limits import Claim, Reading
from gateway.domain.months import month_at
from gateway.domain.rules import Key
from gateway.domain.times import DAY, HOUR, rfc3339

Dimension = Literal["key", "owner", "project", "model", "day", "hour"]

_DEFAULT_DAYS = 30
_RECENT_DAYS = 7
_PACES = {
    "requests_per_minute": "minute_requests",
    "tokens_per_minute": "minute_tokens",
    "concurrent": "in_flight",
}
_FORMULA_START = re.compile(r"(^|;)(?=\s*[-=+@])")
_COLUMNS = {
    "key": ("key_id", "key"),
    "owner": ("owner_id", "owner"),
    "project": ("project_id", "project"),
}


def _split(text: object) -> object:
    return (
        list(dict.fromkeys(it.strip() for it in text.split(","))) if isinstance(text, str) else text
    )


class UsageQuery(Spec):
    by: Annotated[list[Dimension], BeforeValidator(_split)] = Field(
        ["key"],
        min_length=1,
        validation_alias=AliasChoices("by", "group_by"),
        description="Comma-separated",
    )
    since: Since | None = Field(None, description="By default, the last 30 days")
    until: Since | None = None
    key: Name | None = None
    owner: Name | None = None
    project: Name | None = None
    model: Name | None = None
    format: Literal["json", "csv"] = "json"
    limit: Annotated[int, Field(ge=1, le=10_000, description="CSV has every row")] = 1000
    offset: Annotated[int, Field(ge=0, le=2**31 - 1)] = 0


class Counts(View):
    requests: int = 0
    refusals: int = 0
    input_tokens: int = 0
    output_tokens: int = 0
    estimated_requests: int = Field(0, description="Requests whose tokens were estimated")

    @computed_field  # type: ignore[prop-decorator]
    @property
    def total_tokens(self) -> int:
        return self.input_tokens + self.output_tokens


class UsageRow(Counts):
    """A dimension that was not asked for is null, and so is the name of what has been deleted."""

    key_id: str | None = None
    key: str | None = None
    owner_id: str | None = None
    owner: str | None = None
    project_id: str | None = None
    project: str | None = None
    model: str | None = None
    day: str | None = None
    hour: Moment | None = None


class UsageReport(View):
    items: list[UsageRow]
    total: int
    sums: Counts
    since: Moment


class DayCounts(Counts):
    day: str


class Quota(View):
    holder: Literal["key", "owner"]
    unit: Literal["requests", "tokens"]
    limit: int
    used: int
    remaining: int
    resets_at: Moment


class Pace(View):
    """A limit that is not monthly, as it stands this moment."""

    holder: Literal["key", "owner"]
    name: str
    limit: int
    used: int | None = Field(description="Null if the gateways' limiter cannot be asked")


class RefusalCount(View):
    code: str
    refusals: int
    last_hour: Moment


class KeyUsage(Counts):
    """For the key's current month."""

    period_start: Moment
    resets_at: Moment
    remaining: dict[Literal["requests", "tokens"], int | None] = Field(
        description="Null is unlimited"
    )
    quotas: list[Quota]
    paces: list[Pace]
    series: list[DayCounts]
    models: list[UsageRow]
    recent_refusals: list[RefusalCount] = Field(description="In the last seven days")


async def report(core: Core, actor: Actor, query: UsageQuery) -> UsageReport:
    only_owner, now = actor.confined_to("read"), core.clock()
    since = (
        query.since.instant(now) // HOUR * HOUR
        if query.since
        else (now // DAY - _DEFAULT_DAYS + 1) * DAY
    )
    until = query.until.instant(now) if query.until else None

    async def read(connection: AsyncConnection) -> UsageReport:
        equal = {name: it for name, it in (("key_id", query.key), ("model", query.model)) if it}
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
        row, now = await keys.visible(connection, actor, key, "read"), core.clock()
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


def as_csv(report: UsageReport, by: Sequence[str]) -> str:
    columns = [column for name in by for column in _COLUMNS.get(name, (name,))]
    columns += Counts().model_dump()
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(columns)
    for item in report.items:
        row = item.model_dump(mode="json")
        writer.writerow(_inert(row[column]) for column in columns)
    return text.getvalue()


async def _paces(core: Core, key: Row, owner: OwnerRecord, now: float) -> list[Pace]:
    record = KeyRecord(
        id=key["id"], created_at=key["created_at"], limits=key["limits"], owner=owner
    )
    draws = [budget.draw(now) for budget in Key(record).budgets]
    readings: Sequence[Reading | None] = [None] * len(draws)
    if core.limiter and draws:
        with suppress(StoreUnavailable):
            readings = (await core.limiter.peek(Claim("", owner.id, draws))).readings
    return [
        Pace(holder=draw.holder, name=name, limit=limit, used=getattr(reading, used, None))
        for draw, reading in zip(draws, readings, strict=True)
        for name, used in _PACES.items()
        if (limit := getattr(draw.limits, name))
    ]


def _inert(value: Any) -> Any:
    """A spreadsheet runs text that starts like a formula, and in some locales splits at `;`."""
    return _FORMULA_START.sub(r"\1'", value) if isinstance(value, str) else value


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
