"""Usage over time."""

from typing import Any

from aiohttp import web

from admin_api.console.charts import daily_charts
from admin_api.console.page_context import PageContext, Pages
from admin_api.console.pages import choices
from admin_api.services.usage import reports
from admin_api.services.usage.models import UsageQuery
from admin_api.web.downloads import usage_csv
from admin_api.web.parsing import validate
from gateway.domain.times import DAY, rfc3339

pages = Pages()

_PERIODS = {"7": "7 days", "": "30 days", "90": "90 days"}
_CSV_DIMENSIONS = ["day", "key", "owner", "project", "model"]
_RANKED = ["key", "model", "upstream", "tool"]
_RANKED_BY_COST = ["owner", "project", "key", "model"]
_TOP = 10


def _query(ctx: PageContext, **query: Any) -> UsageQuery:
    filters = ctx.filters
    days = int(filters["days"] if filters["days"] in _PERIODS and filters["days"] else 30)
    query |= {name: filters.text(name) for name in ("owner", "project")}
    query.setdefault("since", rfc3339(ctx.core.clock() - (days - 1) * DAY)[:10])
    return validate(UsageQuery, query)


@pages("GET", "/usage")
async def show_usage(ctx: PageContext) -> web.Response:
    days = await reports.report(*ctx.service_args, _query(ctx, by=["day"]))
    top = await reports.rankings(*ctx.service_args, _query(ctx, by=_RANKED, limit=_TOP))
    since = rfc3339(ctx.core.clock())[:8] + "01"
    this_month = _query(ctx, by=_RANKED_BY_COST, since=since, limit=_TOP // 2)
    most_expensive = {
        name: priced
        for name, rows in (await reports.rankings(*ctx.service_args, this_month)).items()
        if (priced := [row for row in rows if row.cost])
    }
    return ctx.render(
        "usage",
        ctx.filters,
        periods=list(_PERIODS.items()),
        sums=days.sums,
        charts=daily_charts(
            reports.every_day(days.items, days.since.timestamp(), ctx.core.clock()), days.currency
        ),
        top_keys=top["key"],
        top_models=top["model"],
        top_upstreams=[row for row in top["upstream"] if row.requests or row.failed_requests],
        top_tools=[row for row in top["tool"] if row.tool],
        most_expensive=most_expensive,
        projects=await choices.projects(ctx),
        owners=await choices.owners(ctx),
    )


@pages("GET", "/usage.csv")
async def download_usage(ctx: PageContext) -> web.Response:
    return await usage_csv(*ctx.service_args, _query(ctx, by=_CSV_DIMENSIONS))
