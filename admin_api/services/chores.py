"""Work that the admin app repeats in the background."""

import asyncio
import logging
from collections.abc import Awaitable, Callable

from gateway.domain.errors import StoreUnavailable

log = logging.getLogger("keyturn")


async def repeat(name: str, chore: Callable[[], Awaitable[None]], interval: float) -> None:
    while True:
        try:
            await chore()
        except StoreUnavailable:
            log.debug("%s waits for the database", name)
        except Exception:
            log.exception("%s failed", name)
        await asyncio.sleep(interval)
