"""Housekeeping, which any number of admin apps may do at once."""

import asyncio
from collections.abc import Awaitable

from admin_api.services.actors import SYSTEM
from admin_api.services.chores import repeat
from admin_api.services.core import Core, Transaction
from admin_api.services.history import pruning
from admin_api.store import roll_ups, upkeep
from gateway.domain.times import HOUR

_PRUNING_INTERVAL = 2.0


async def keep_up_forever(core: Core) -> None:
    await asyncio.sleep(_PRUNING_INTERVAL)  # a start has other work first
    await asyncio.gather(
        repeat("Housekeeping", lambda: keep_up(core), HOUR),
        repeat("Pruning the history", lambda: pruning.prune_calls(core), _PRUNING_INTERVAL),
    )


async def keep_up(core: Core) -> None:
    def roll_up(tx: Transaction) -> Awaitable[bool]:
        return roll_ups.roll_up_a_day(tx.connection, tx.now - core.settings.hourly_usage_retention)

    await core.write(SYSTEM, lambda tx: upkeep.remove_leftovers(tx.connection, tx.now))
    await core.database.write(upkeep.refresh_statistics)
    while (await core.write(SYSTEM, roll_up, timeout=300)).value:
        await asyncio.sleep(0.05)  # lets other writes in
    await pruning.prune_the_rest(core)
