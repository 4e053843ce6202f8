"""Tells the admin app how the upstreams are, through the database that they share."""

import asyncio
import time
from contextlib import suppress

from gateway.domain.errors import StoreUnavailable
from gateway.domain.ports import ChangeLog
from gateway.domain.upstreams import REPORT_INTERVAL
from gateway.upstreams.manager import UpstreamManager

_MIN_INTERVAL = 1.0


async def report_forever(upstreams: UpstreamManager, store: ChangeLog, gateway_id: str) -> None:
    reported, due = None, 0.0
    while True:
        if (report := upstreams.report()) != reported or time.monotonic() >= due:
            with suppress(StoreUnavailable):
                await store.report(gateway_id, report)
                reported, due = report, time.monotonic() + REPORT_INTERVAL - _MIN_INTERVAL
        await asyncio.sleep(_MIN_INTERVAL)
