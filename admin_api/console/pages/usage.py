"""Usage over time."""

from typing import Any

from aiohttp import web

from admin_api.console.charts import daily_charts
from admin_api.console.pages import choices
from admin_api.console.visit import Pages, Visit
from admin_api.services.usage import reports
from admin_api.services.usage.models import UsageQuery, UsageReport, UsageRow
from admin_api.web.parsing import validate
from admin_api.web.usage_csv import usage_csv
from gateway.domain.times import DAY, rfc3339

pages = Pages()

_PERIODS = {"7": "7 days", "": "30 days", "90": "90 days"}
_CSV_DIMENSIONS = ["day", "key", "owner", "project", "model"]
_TOP = 10


async def _report(visit: Visit, **query: Any) -> UsageReport:
    filters = visit.filters
    days = int(filters["days"] if filters["days"] in _PERIODS and filters["days"] else 30)
    query |= {name: filters.text(name) for name in ("owner", "project")}
    query.setdefault("since", rfc3339(visit.core.clock() - (days - 1) * DAY)[:10])
    return await reports.report(*visit.on, validate(UsageQuery, query))


async def _dearest_this_month(visit: Visit) -> dict[str, list[UsageRow]]:
    since, dearest = rfc3339(visit.core.clock())[:8] + "01", {}
    for name in ("owner", "project", "key", "model"):
        report = await _report(visit, by=[name], since=since, limit=_TOP // 2)
        if not report.sums.cost:
            break
        dearest[name] = [row for row in report.items if row.cost]
    return dearest


@pages("GET", "/usage")
async def show_usage(visit: Visit) -> web.Response:
    days = await _report(visit, by=["day"])
    return visit.page(
        "usage",
        visit.filters,
        periods=list(_PERIODS.items()),
        sums=days.sums,
        charts=daily_charts(
            reports.every_day(days.items, days.since.timestamp(), visit.core.clock()), days.currency
        ),
        top_keys=(await _report(visit, by=["key"], limit=_TOP)).items,
        top_models=(await _report(visit, by=["model"], limit=_TOP)).items,
        top_upstreams=[
            row for row in (await _report(visit, by=["upstream"])).items if row.requests
        ],
        top_tools=[
            row for row in (await _report(visit, by=["tool"], limit=_TOP)).items if row.tool
        ],
        dearest=await _dearest_this_month(visit),
        projects=await choices.projects(visit),
        owners=await choices.owners(visit),
    )


@pages("GET", "/usage.csv")
async def download_usage(visit: Visit) -> web.Response:
    report = await _report(visit, by=_CSV_DIMENSIONS, format="csv")
    return usage_csv(report, _CSV_DIMENSIONS)
