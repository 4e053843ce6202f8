"""The installation at a glance."""

from typing import Any

from aiohttp import web

from admin_api.console.charts import daily_charts
from admin_api.console.page_context import PageContext, Pages
from admin_api.services.history import summaries
from admin_api.services.installation import upstreams
from admin_api.services.keys import reading
from admin_api.services.keys.models import KeyQuery, KeyView
from admin_api.services.usage import budgets, reports
from admin_api.services.usage.models import BudgetView, UsageQuery, UsageReport, UsageRow
from admin_api.web.parsing import validate
from gateway.domain.times import rfc3339

pages = Pages()

_SHOWN = 5
_WATCHED = 10  # of the busiest people and projects
_SOON_DAYS = 14
_NEARLY_ALL = 0.8


@pages("GET", "/overview")
async def show_overview(ctx: PageContext) -> web.Response:
    ctx.actor.require_admin("read")
    now = ctx.core.clock()

    async def this_month(by: str, limit: int) -> UsageReport:
        query = {"by": [by], "since": rfc3339(now)[:8] + "01", "limit": limit}
        return await reports.report(*ctx.service_args, validate(UsageQuery, query))

    async def keys_with(**wanted: Any) -> Any:
        return await reading.search(*ctx.service_args, KeyQuery(limit=_SHOWN, **wanted))

    days, owners = await this_month("day", 31), await this_month("owner", _WATCHED)
    projects = await this_month("project", _WATCHED)
    refusals = await reports.recent_refusals(*ctx.service_args)
    nearly_spent = await keys_with(quota_share=_NEARLY_ALL)
    return ctx.render(
        "overview",
        servers=[
            (upstream.name, server)
            for upstream in (await upstreams.search(*ctx.service_args)).items
            for server in upstream.servers
        ],
        served=await summaries.of_upstreams(*ctx.service_args),
        latest_calls=summaries.LATEST_CALLS,
        sums=days.sums,
        charts=daily_charts(
            reports.every_day(days.items, days.since.timestamp(), now), days.currency
        ),
        owners=owners,
        models=(await this_month("model", _SHOWN)).items,
        refusals=sorted(refusals, key=lambda pair: -pair[0].refusals)[:_SHOWN],
        expiring=await keys_with(expiring_within_days=_SOON_DAYS),
        nearly_spent=nearly_spent,
        tight=await _tight_budgets(ctx, [*owners.items, *projects.items], nearly_spent.items),
        shown=_SHOWN,
        soon_days=_SOON_DAYS,
    )


async def _tight_budgets(
    ctx: PageContext, busiest: list[UsageRow], keys: list[KeyView]
) -> list[tuple[str, str, BudgetView]]:
    rows = [row for row in busiest if not row.deleted]
    principals = [
        *((budgets.of_user, "users", row.owner_id, row.owner) for row in rows if row.owner_id),
        *(
            (budgets.of_project, "projects", row.project_id, row.project)
            for row in rows
            if row.project_id
        ),
        *((budgets.of_key, "keys", key.id, key.name) for key in keys),
    ]
    return [
        (name or "", f"/{section}/{id}", budget)
        for read, section, id, name in principals
        for budget in (await read(*ctx.service_args, id)).budgets
        if budget.used >= _NEARLY_ALL * budget.limit
    ]
