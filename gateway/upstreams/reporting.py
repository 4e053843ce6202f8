"""Tells the admin app how the upstreams are, through the database that they share."""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress

from gateway.domain.errors import StoreUnavailable
from gateway.domain.ports import ChangeLog
from gateway.domain.upstreams import REPORT_INTERVAL, UpstreamReport
from gateway.llm.pricing.prices import PriceList
from gateway.upstreams.manager import UpstreamManager
from gateway.upstreams.offers import offers_of

_MIN_INTERVAL = 1.0


async def report_forever(
    upstreams: UpstreamManager, prices: Callable[[], PriceList], store: ChangeLog, gateway_id: str
) -> None:
    def with_offers(report: UpstreamReport) -> UpstreamReport:
        offers = offers_of(report, upstreams.catalogue, prices(), time.time())
        return {**report, "offers": list(offers)}

    reported, due = None, 0.0
    while True:
        if (report := upstreams.report()) != reported or time.monotonic() >= due:
            with suppress(StoreUnavailable):
                await store.report(gateway_id, list(map(with_offers, report)))
                reported, due = report, time.monotonic() + REPORT_INTERVAL - _MIN_INTERVAL
        await asyncio.sleep(_MIN_INTERVAL)
