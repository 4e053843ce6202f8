"""Housekeeping, which any number of admin apps may do at once."""

import asyncio
import logging

from admin_api.services.actors import SYSTEM
from admin_api.services.core import Core, Transaction
from admin_api.store import settings, upkeep, usage
from gateway.domain.errors import StoreUnavailable
from gateway.domain.times import DAY, HOUR

log = logging.getLogger("keyturn")

_ROLLED_UP_UNTIL = "usage_rolled_up_until"


async def keep_up_forever(core: Core) -> None:
    while True:
        try:
            await keep_up(core)
        except StoreUnavailable:
            log.debug("Housekeeping waits for the database")
        except Exception:
            log.exception("Housekeeping failed")
        await asyncio.sleep(HOUR)


async def keep_up(core: Core) -> None:
    await core.write(SYSTEM, lambda tx: upkeep.remove_leftovers(tx.connection, tx.now))
    while (await core.write(SYSTEM, lambda tx: _roll_up_a_day(core, tx), timeout=300)).value:
        await asyncio.sleep(0.05)  # lets other writes in


async def _roll_up_a_day(core: Core, tx: Transaction) -> bool:
    done_until = await settings.get(tx.connection, _ROLLED_UP_UNTIL) or 0
    hour = await usage.first_hour_after(tx.connection, done_until)
    midnight = (hour or tx.now) // DAY * DAY
    if midnight + DAY > tx.now - core.settings.hourly_usage_retention:
        return False
    await usage.roll_up(tx.connection, midnight)
    await settings.put(tx.connection, _ROLLED_UP_UNTIL, midnight + DAY)
    return True
