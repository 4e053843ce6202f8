"""Empties the outbox. Each webhook has its own sender, so a dead one delays no other."""

import asyncio
import logging
from collections.abc import Callable
from typing import NamedTuple

import aiohttp

from admin_api.services.core import Core
from admin_api.services.events.messages import request_for
from admin_api.store import events
from admin_api.store.rows import Row
from gateway.config.schema import WebhookSettings
from gateway.domain.errors import StoreUnavailable
from gateway.domain.times import DAY, HOUR, MINUTE

log = logging.getLogger("keyturn")

_TIMEOUT = 8.0
_CLAIMED_FOR = 2 * _TIMEOUT  # after which another admin app takes the sender for dead
_AT_A_TIME = 16
_POLL_INTERVAL = 0.5
_PAUSES = (4, 10, 30, 2 * MINUTE, 10 * MINUTE, 30 * MINUTE, HOUR)  # from the start of a try


class Outcome(NamedTuple):
    is_delivered: bool
    last_result: str


def new_session() -> aiohttp.ClientSession:
    timeout = aiohttp.ClientTimeout(_TIMEOUT)
    return aiohttp.ClientSession(
        timeout=timeout, cookie_jar=aiohttp.DummyCookieJar(), trust_env=True
    )


async def post(
    session: aiohttp.ClientSession, webhook: WebhookSettings, event: Row, now: float
) -> Outcome:
    headers, body = request_for(webhook, event, now)
    url = webhook.url.get_secret_value()
    try:
        async with session.post(url, data=body, headers=headers, allow_redirects=False) as response:
            return Outcome(200 <= response.status < 300, f"HTTP {response.status}")
    except TimeoutError:
        return Outcome(False, f"No answer in {_TIMEOUT:g} s")
    except aiohttp.ClientConnectorError as error:
        return Outcome(False, f"Cannot connect: {error.os_error}")
    except (aiohttp.ClientError, ValueError) as error:  # whose text may quote the URL
        return Outcome(False, f"Failed with {type(error).__name__}")


class Sender:
    def __init__(self, core: Core, webhook: WebhookSettings, count: Callable[[bool], None]) -> None:
        self._core, self._webhook, self._count = core, webhook, count

    async def send_forever(self) -> None:
        async with new_session() as session, asyncio.TaskGroup() as group:
            under_way: set[asyncio.Task[None]] = set()
            while True:
                taken = await self._take(_AT_A_TIME - len(under_way))
                under_way |= {group.create_task(self._send(session, event)) for event in taken}
                if under_way:
                    _, under_way = await asyncio.wait(
                        under_way, timeout=_POLL_INTERVAL, return_when=asyncio.FIRST_COMPLETED
                    )
                else:
                    await asyncio.sleep(_POLL_INTERVAL)

    async def _take(self, limit: int) -> list[Row]:
        database, now = self._core.database, self._core.clock()
        try:
            if due := await database.read(
                lambda connection: events.due(connection, self._webhook.id, now, limit)
            ):
                return [
                    *await database.write(
                        lambda connection: events.claim(connection, due, now, now + _CLAIMED_FOR)
                    )
                ]
        except StoreUnavailable:
            log.debug("Webhooks wait for the database")
        return []

    async def _send(self, session: aiohttp.ClientSession, event: Row) -> None:
        now = self._core.clock()
        try:
            outcome = await post(session, self._webhook, event, now)
            self._count(outcome.is_delivered)
            is_over = outcome.is_delivered or now >= event["created_at"] + DAY
            pause = _PAUSES[min(event["attempts"], len(_PAUSES)) - 1]
            values = {**outcome._asdict(), "due_at": None if is_over else now + pause}
            await self._core.database.write(
                lambda connection: events.change(connection, event["number"], values)
            )
        except StoreUnavailable:
            log.debug("Event %s will be sent again, since its outcome was not saved", event["id"])
        except Exception:
            log.exception("Could not send event %s", event["id"])
