"""Waits until no gateway can admit a request on the terms from before a change."""

import asyncio
import time
from contextlib import suppress

from admin_api.store import changes
from gateway.backends.sql.database import Database
from gateway.config.schema import Settings
from gateway.domain.errors import StoreUnavailable
from gateway.domain.ports import ChangeBus

_PATIENCE = 2.0


async def announce(bus: ChangeBus, number: int) -> bool:
    try:
        await bus.announce(number)
    except StoreUnavailable:
        return False  # gateways find it in the change log
    return True


async def confirmed(
    database: Database, bus: ChangeBus, settings: Settings, number: int, announced: bool
) -> bool:
    deadline, pause = time.monotonic() + _PATIENCE, 0.001
    # A gateway that is cut off from SQL serves on Redis's word. If Redis cannot be asked who
    # does, it may be any whose lease lapsed recently enough to have records left to serve.
    cut_off: set[str] = set()
    lapsed_within = settings.key_cache.ttl + settings.key_cache.database_outage
    if announced:
        with suppress(StoreUnavailable):
            cut_off, lapsed_within = await bus.vouched_for(), 0
    while True:
        await asyncio.sleep(pause)
        with suppress(StoreUnavailable):
            if not await database.read(
                lambda connection: changes.anyone_behind(
                    connection, number, cut_off, lapsed_within
                ),
                _PATIENCE,
            ):
                return True
        if time.monotonic() >= deadline:
            return False
        pause = min(pause * 1.5, 0.05)
