"""Empties the outbox. Each webhook has its own sender, so a dead one delays no other."""

import asyncio
import logging
from collections.abc import Callable, Sequence

import aiohttp
from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.services.core import Core
from admin_api.services.events import receivers
from admin_api.services.events.messages import request_for
from admin_api.services.events.receivers import Outcome, retry_time
from admin_api.store import events
from admin_api.store.rows import Row
from gateway.config.schema import WebhookSettings
from gateway.domain.errors import StoreUnavailable
from gateway.domain.times import DAY, HOUR, MINUTE, Clock

log = logging.getLogger("keyturn")

_TIMEOUT = 8.0
_CLAIMED_FOR = 2 * _TIMEOUT  # after which another admin app takes the sender for dead
_AT_A_TIME = 16
_POLL_INTERVAL = 0.5
_PAUSES = (4, 10, 30, 2 * MINUTE, 10 * MINUTE, 30 * MINUTE, HOUR)  # from the start of a try


def backoff_for(event: Row) -> float:
    attempts: int = event["attempts"]
    return _PAUSES[min(attempts, len(_PAUSES)) - 1]


def new_session() -> aiohttp.ClientSession:
    timeout = aiohttp.ClientTimeout(_TIMEOUT)
    return aiohttp.ClientSession(
        timeout=timeout, cookie_jar=aiohttp.DummyCookieJar(), trust_env=True
    )


async def post(
    session: aiohttp.ClientSession, webhook: WebhookSettings, event: Row, clock: Clock
) -> Outcome:
    headers, body = request_for(webhook, event, clock())
    url = webhook.url.get_secret_value()
    try:
        async with session.post(url, data=body, headers=headers, allow_redirects=False) as response:
            retry_at = retry_time(response.headers.get("Retry-After", ""), clock())
            return Outcome(f"HTTP {response.status}", response.status, retry_at)
    except TimeoutError:
        return Outcome(f"No answer in {_TIMEOUT:g} s")
    except aiohttp.ClientConnectorError as error:
        return Outcome(f"Cannot connect: {error.os_error}")
    except (aiohttp.ClientError, ValueError) as error:  # whose text may quote the URL
        return Outcome(f"Failed with {type(error).__name__}")


class Sender:
    def __init__(self, core: Core, webhook: WebhookSettings, count: Callable[[bool], None]) -> None:
        self._core, self._webhook, self._count = core, webhook, count

    async def send_forever(self) -> None:
        async with new_session() as session, asyncio.TaskGroup() as group:
            under_way: set[asyncio.Task[None]] = set()
            while True:
                try:
                    taken = await self._take(len(under_way))
                except StoreUnavailable:
                    log.debug("Webhooks wait for the database")
                    taken = []
                under_way |= {group.create_task(self._send(session, event)) for event in taken}
                if under_way:
                    _, under_way = await asyncio.wait(
                        under_way, timeout=_POLL_INTERVAL, return_when=asyncio.FIRST_COMPLETED
                    )
                else:
                    await asyncio.sleep(_POLL_INTERVAL)

    async def _take(self, under_way: int) -> Sequence[Row]:
        """Claims as many of the due events as the receiver may be sent now."""
        database, webhook, now = self._core.database, self._webhook, self._core.clock()
        due = await database.read(
            lambda connection: events.due(connection, webhook.id, now, _AT_A_TIME - under_way)
        )
        if not due:
            return []
        state = await database.read(lambda connection: receivers.state_of(connection, webhook))
        if state.is_disabled:
            await database.write(lambda connection: receivers.give_up(connection, webhook))
            return []
        if state.paused_until:
            if now < state.paused_until or under_way:
                return []
            del due[1:]  # one at a time, until the receiver takes one
        return await database.write(
            lambda connection: events.claim(connection, due, now, now + _CLAIMED_FOR)
        )

    async def _send(self, session: aiohttp.ClientSession, event: Row) -> None:
        began = self._core.clock()
        try:
            outcome = await post(session, self._webhook, event, self._core.clock)
            self._count(outcome.is_delivered)
            await self._core.database.write(
                lambda connection: self._record(connection, event, outcome, began)
            )
        except StoreUnavailable:
            log.debug("Event %s will be sent again, since its outcome was not saved", event["id"])
        except Exception:
            log.exception("Could not send event %s", event["id"])

    async def _record(
        self, connection: AsyncConnection, event: Row, outcome: Outcome, began: float
    ) -> None:
        backoff = backoff_for(event)
        is_over = outcome.is_delivered or outcome.is_gone or began >= event["created_at"] + DAY
        due_at = None if is_over else max(began + backoff, outcome.retry_at or 0)
        await receivers.note(connection, self._webhook, outcome, began, backoff)
        await events.change(connection, event["number"], {**outcome.columns, "due_at": due_at})
