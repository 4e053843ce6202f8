"""Notices budgets that are nearly or wholly spent.

Reading every budget each time would be too much. So the totals of the last day or two are read for
all principals at once. One is examined only when those have grown enough to pass its next mark.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.services.actors import SYSTEM
from admin_api.services.core import Core, Transaction
from admin_api.services.usage import budgets
from admin_api.store import changes, events, keys, people, usage
from admin_api.store.rows import Row
from gateway.backends.sql.changes import latest_change
from gateway.backends.sql.keys import read_principal
from gateway.domain.changes import EVERYONE
from gateway.domain.events import EventType
from gateway.domain.limit_status import LimitStatus, quota_statuses
from gateway.domain.limits import PrincipalKind, Quota
from gateway.domain.money import UNIT
from gateway.domain.times import DAY, HOUR

_MARKS: dict[EventType, int] = {"budget.warning": 80, "budget.spent": 100}  # percent
_PRINCIPAL_KINDS: tuple[PrincipalKind, ...] = ("key", "owner", "project")
_RECENT = 3 * HOUR  # a call counts in the hour in which it began


class _Alert(NamedTuple):
    event: EventType
    subject: str
    until: int | None
    data: dict[str, Any]


class BudgetWatch:
    def __init__(self, core: Core) -> None:
        self._core = core
        self._latest_change = 0
        self._hour: float | None = None
        self._since = 0.0
        # By principal: the requests, tokens and cost since then at which to look again.
        self._next_marks: dict[str, Sequence[float]] = {}

    async def look(self) -> None:
        core = self._core
        if (hour := core.clock() // HOUR * HOUR) != self._hour:
            # At a start, for what was spent while no admin app ran.
            self._since = hour - (_RECENT if self._hour else 2 * DAY)
            self._hour, self._next_marks = hour, {}
        latest = await core.read(latest_change)
        edited = await core.read(
            lambda connection: changes.limited_since(connection, self._latest_change)
        )
        if EVERYONE in edited:
            self._next_marks = {}
        for principal_kind in _PRINCIPAL_KINDS:
            await self._look_at_all(principal_kind, edited)
        self._latest_change = latest

    async def _look_at_all(self, principal_kind: PrincipalKind, edited: set[str]) -> None:
        recent = await self._core.read(
            lambda connection: usage.of_limited(connection, principal_kind, self._since)
        )
        prefix = "user_" if principal_kind == "owner" else f"{principal_kind}_"
        for id in {*recent, *(edited_id for edited_id in edited if edited_id.startswith(prefix))}:
            used, marks = recent.get(id, (0, 0, 0)), self._next_marks.get(id, (0, 0, 0))
            if id in edited or any(
                amount >= mark for amount, mark in zip(used, marks, strict=True)
            ):
                room = await self._look_at(principal_kind, id)
                self._next_marks[id] = [sum(pair) for pair in zip(used, room, strict=True)]

    async def _look_at(self, principal_kind: PrincipalKind, id: str) -> list[float]:
        """Sends any alerts that are due, and returns the usage left until the next threshold."""
        core = self._core

        async def read(connection: AsyncConnection) -> tuple[list[LimitStatus], list[_Alert]]:
            if (row := await _find(connection, principal_kind, id)) is None:
                return [], []
            principal = await read_principal(connection, principal_kind, row, now := core.clock())
            counter_sets = budgets.counters_of(principal_kind, principal, now)
            statuses = [
                each for counters in counter_sets for each in quota_statuses(counters) if each.limit
            ]
            alerts = [
                alert for each in statuses for alert in _alerts(each, row, core.settings.currency)
            ]
            new = [
                alert for alert in alerts if not await events.is_announced(connection, *alert[1:3])
            ]
            return statuses, new

        async def announce(tx: Transaction) -> None:
            for alert in alerts:
                if await events.announce(tx.connection, alert.subject, alert.until):
                    tx.emit(alert.event, alert.data)

        statuses, alerts = await core.read(read)
        if alerts:
            await core.write(SYSTEM, announce)
        return [
            min(
                (
                    gap
                    for status in statuses
                    if status.unit == unit
                    for gap in _gaps(status).values()
                    if gap > 0
                ),
                default=math.inf,
            )
            for unit in Quota._fields
        ]


async def _find(connection: AsyncConnection, principal_kind: PrincipalKind, id: str) -> Row | None:
    if principal_kind == "key":
        return await keys.find(connection, id=id)
    return await people.find(
        connection, people.USERS if principal_kind == "owner" else people.PROJECTS, id
    )


def _gaps(status: LimitStatus) -> dict[EventType, float]:
    """Returns the usage left until each alert's threshold, in the units that are counted."""
    limit, used = (round(amount * (UNIT if status.unit == "cost" else 1)) for amount in status[2:4])
    return {event: (limit * percent - used * 100) / 100 for event, percent in _MARKS.items()}


def _alerts(status: LimitStatus, row: Row, currency: str) -> Iterator[_Alert]:
    view = budgets.view_of(status).model_dump(mode="json")
    data = {
        **view,
        f"{status.holder}_id": row["id"],
        **{column: row[column] for column in ("owner_id", "project_id") if column in row},
        "name": row.get("name") or row["username"],
        "limit_name": status.name,
        **({"currency": currency} if status.unit == "cost" else {}),
    }
    for event, gap in _gaps(status).items():
        if gap <= 0:
            subject = f"{event}:{row['id']}:{status.name}:{status.limit}"
            subject += f":{status.model}" if status.model else ""
            yield _Alert(event, subject, status.resets_at, data)
