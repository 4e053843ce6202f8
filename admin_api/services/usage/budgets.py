"""Spend against budget, for a key, a user and a project."""

from collections.abc import Awaitable, Callable

from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.services import directory
from admin_api.services.actors import Actor
from admin_api.services.core import Core
from admin_api.services.keys import reading
from admin_api.services.people import users
from admin_api.services.usage.models import BudgetView, MonthUsage
from admin_api.store import people, usage
from admin_api.store.rows import Row
from gateway.backends.sql.ledger import read_spent
from gateway.domain.limit_status import LimitStatus, quota_statuses
from gateway.domain.limits import Budget, CounterSet, Limits, PrincipalKind
from gateway.domain.periods import month_at


async def of_key(core: Core, actor: Actor, key: str) -> MonthUsage:
    """Returns a key's usage this month, with its own budgets only."""
    return await _read(
        core, "key", lambda connection: reading.visible(connection, actor, key, "read")
    )


async def of_user(core: Core, actor: Actor, user: str) -> MonthUsage:
    id = (await users.get(core, actor, user)).id
    return await _read(
        core, "owner", lambda connection: directory.get(connection, people.USERS, id)
    )


async def of_project(core: Core, actor: Actor, project: str) -> MonthUsage:
    actor.require_admin("read")
    return await _read(
        core, "project", lambda connection: directory.get(connection, people.PROJECTS, project)
    )


async def _read(
    core: Core, kind: PrincipalKind, find: Callable[[AsyncConnection], Awaitable[Row]]
) -> MonthUsage:
    async def read(connection: AsyncConnection) -> MonthUsage:
        row, now = await find(connection), core.clock()
        counter_sets = [await counters_of(connection, kind, row, now)]
        return await month_of(core, connection, counter_sets, row, now)

    return await core.read(read)


async def counters_of(
    connection: AsyncConnection, kind: PrincipalKind, row: Row, now: float
) -> CounterSet:
    """Returns the counters of a key, a user or a project, with the counts stored in SQL."""
    spent = await read_spent(connection, kind, row["id"], row["limits"], row["created_at"], now)
    return Budget(kind, row["id"], Limits.of(row["limits"]), row["created_at"], spent).counters(now)


async def month_of(
    core: Core, connection: AsyncConnection, counter_sets: list[CounterSet], row: Row, now: float
) -> MonthUsage:
    """Returns this month's usage of the principal in `row`, whose counter set is the first."""
    month = month_at(now, row["created_at"])
    return MonthUsage(
        **await usage.of_principal(connection, counter_sets[0].holder, row["id"], month.start),
        period_start=month.start,
        resets_at=month.end,
        currency=core.settings.currency,
        budgets=[
            view_of(status) for counters in counter_sets for status in quota_statuses(counters)
        ],
    )


def view_of(status: LimitStatus) -> BudgetView:
    return BudgetView.model_validate(status, from_attributes=True)
