"""Spend against budget, for a key, a user and a project."""

from collections.abc import Awaitable, Callable

from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.services import directory
from admin_api.services.actors import Actor
from admin_api.services.core import Core
from admin_api.services.keys import reading
from admin_api.services.people import users
from admin_api.services.usage.models import AllowanceView, BudgetView, MonthUsage, UserUsage
from admin_api.store import people, usage
from admin_api.store.rows import Row
from gateway.backends.sql.keys import read_principal
from gateway.domain.keys import OwnerRecord, Principal
from gateway.domain.limit_status import LimitStatus, quota_statuses
from gateway.domain.limits import CounterSet, PrincipalKind
from gateway.domain.periods import month_at


async def of_key(core: Core, actor: Actor, key: str) -> MonthUsage:
    """Returns a key's usage this month, with its own budgets only."""
    return await _read(
        core, "key", lambda connection: reading.visible(connection, actor, key, "read")
    )


async def of_user(core: Core, actor: Actor, user: str) -> UserUsage:
    id = (await users.get(core, actor, user)).id

    async def read(connection: AsyncConnection) -> UserUsage:
        row, now = await directory.get(connection, people.USERS, id), core.clock()
        owner = await read_principal(connection, "owner", row, now)
        assert isinstance(owner, OwnerRecord)
        month = await month_of(
            core, connection, "owner", owner, counters_of("owner", owner, now), now
        )
        allowances = [AllowanceView(**allowance._asdict()) for allowance in owner.allowances]
        return UserUsage(**dict(month), allowances=allowances)

    return await core.read(read)


async def of_project(core: Core, actor: Actor, project: str) -> MonthUsage:
    actor.require_admin("read")
    return await _read(
        core, "project", lambda connection: directory.get(connection, people.PROJECTS, project)
    )


async def _read(
    core: Core, kind: PrincipalKind, find: Callable[[AsyncConnection], Awaitable[Row]]
) -> MonthUsage:
    async def read(connection: AsyncConnection) -> MonthUsage:
        now = core.clock()
        principal = await read_principal(connection, kind, await find(connection), now)
        return await month_of(
            core, connection, kind, principal, counters_of(kind, principal, now), now
        )

    return await core.read(read)


def counters_of(kind: PrincipalKind, principal: Principal, now: float) -> list[CounterSet]:
    """Returns the counters of a key, a user or a project, with the counts stored in SQL."""
    return [budget.counters(now) for budget in principal.budgets(kind)]


async def month_of(
    core: Core,
    connection: AsyncConnection,
    kind: PrincipalKind,
    principal: Principal,
    counter_sets: list[CounterSet],
    now: float,
) -> MonthUsage:
    month = month_at(now, principal.month_anchor)
    return MonthUsage(
        **await usage.of_principal(connection, kind, principal.id, month.start),
        period_start=month.start,
        resets_at=month.end,
        currency=core.settings.currency,
        budgets=[
            view_of(status) for counters in counter_sets for status in quota_statuses(counters)
        ],
    )


def view_of(status: LimitStatus) -> BudgetView:
    return BudgetView.model_validate(status, from_attributes=True)
