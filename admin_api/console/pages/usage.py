"""Usage over time."""

from typing import Any

from aiohttp import web

from admin_api.console.charts import daily_charts
from admin_api.console.page_context import PageContext, Pages
from admin_api.console.pages import choices
from admin_api.services.usage import reports
from admin_api.services.usage.models import UsageQuery, UsageReport, UsageRow
from admin_api.web.parsing import validate
from admin_api.web.usage_csv import usage_csv
from gateway.domain.times import DAY, rfc3339

pages = Pages()

_PERIODS = {"7": "7 days", "": "30 days", "90": "90 days"}
_CSV_DIMENSIONS = ["day", "key", "owner", "project", "model"]
_TOP = 10


async def _report(ctx: PageContext, **query: Any) -> UsageReport:
    filters = ctx.filters
    days = int(filters["days"] if filters["days"] in _PERIODS and filters["days"] else 30)
    query |= {name: filters.text(name) for name in ("owner", "project")}
    query.setdefault("since", rfc3339(ctx.core.clock() - (days - 1) * DAY)[:10])
    return await reports.report(*ctx.service_args, validate(UsageQuery, query))


async def _most_expensive_this_month(ctx: PageContext) -> dict[str, list[UsageRow]]:
    since, most_expensive = rfc3339(ctx.core.clock())[:8] + "01", {}
    for name in ("owner", "project", "key", "model"):
        report = await _report(ctx, by=[name], since=since, limit=_TOP // 2)
        if not report.sums.cost:
            break
        most_expensive[name] = [row for row in report.items if row.cost]
    return most_expensive


@pages("GET", "/usage")
async def show_usage(ctx: PageContext) -> web.Response:
    days = await _report(ctx, by=["day"])
    return ctx.render(
        "usage",
        ctx.filters,
        periods=list(_PERIODS.items()),
        sums=days.sums,
        charts=daily_charts(
            reports.every_day(days.items, days.since.timestamp(), ctx.core.clock()), days.currency
        ),
        top_keys=(await _report(ctx, by=["key"], limit=_TOP)).items,
        top_models=(await _report(ctx, by=["model"], limit=_TOP)).items,
        top_upstreams=[row for row in (await _report(ctx, by=["upstream"])).items if row.requests],
        top_tools=[row for row in (await _report(ctx, by=["tool"], limit=_TOP)).items if row.tool],
        most_expensive=await _most_expensive_this_month(ctx),
        projects=await choices.projects(ctx),
        owners=await choices.owners(ctx),
    )


@pages("GET", "/usage.csv")
async def download_usage(ctx: PageContext) -> web.Response:
    report = await _report(ctx, by=_CSV_DIMENSIONS, format="csv")
    return usage_csv(report, _CSV_DIMENSIONS)
