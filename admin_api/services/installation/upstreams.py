"""The upstreams, as all the running gateways together see them."""

from collections.abc import Sequence

from pydantic import Field
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.services.actors import Actor
from admin_api.services.core import Core
from admin_api.services.fields import Page, View
from admin_api.store import changes
from gateway.domain.models import Models
from gateway.domain.patterns import ANYTHING
from gateway.domain.upstreams import REPORT_INTERVAL, Offer, ServerReport, UpstreamReport

_FRESH_FOR = 3 * REPORT_INTERVAL


class ServerView(View):
    url: str
    healthy: bool = Field(description="To every gateway that has it")
    checked: bool = Field(description="False if it is only assumed to be healthy")
    cause: str | None = Field(description="Why it is not healthy")
    in_flight: int
    queued: int
    max_concurrent: int | None = Field(description="Of all the gateways together")


class UpstreamView(View):
    name: str
    models: list[str]
    servers: list[ServerView]


async def search(core: Core, actor: Actor) -> Page[UpstreamView]:
    actor.require_admin("read")
    items = await core.read(read)
    return Page[UpstreamView](items=items, total=len(items))


async def offers_to(core: Core, actor: Actor) -> list[Offer]:
    """The models that the actor's own rules allow, of those that the gateways know of."""
    gateways = await core.read(lambda connection: changes.upstream_reports(connection, _FRESH_FOR))
    allowed = Models((actor.user and actor.user.rules.get("models")) or [ANYTHING])
    offers: dict[str, Offer] = {}
    for report in (report for gateway in gateways for report in gateway):
        offers = {offer["model"]: offer for offer in report.get("offers", ())} | offers
    return [offers[model] for model in sorted(offers) if model in allowed]


async def read(connection: AsyncConnection) -> list[UpstreamView]:
    by_name: dict[str, list[UpstreamReport]] = {}
    for gateway in await changes.upstream_reports(connection, _FRESH_FOR):
        for report in gateway:
            by_name.setdefault(report["name"], []).append(report)
    return [_upstream(name, reports) for name, reports in by_name.items()]


def _upstream(name: str, reports: Sequence[UpstreamReport]) -> UpstreamView:
    by_url: dict[str, list[ServerReport]] = {}
    for server in (server for report in reports for server in report["servers"]):
        by_url.setdefault(server["url"], []).append(server)
    return UpstreamView(
        name=name,
        models=list(dict.fromkeys(model for report in reports for model in report["models"])),
        servers=[_server(url, some) for url, some in by_url.items()],
    )


def _server(url: str, reports: Sequence[ServerReport]) -> ServerView:
    return ServerView(
        url=url,
        healthy=all(report["healthy"] for report in reports),
        checked=any(report.get("checked", True) for report in reports),
        cause=next((report["cause"] for report in reports if report["cause"]), None),
        in_flight=sum(report["in_flight"] for report in reports),
        queued=sum(report["queued"] for report in reports),
        max_concurrent=sum(report["max_concurrent"] or 0 for report in reports) or None,
    )
