"""What a receiver's response means for later deliveries to it, as Standard Webhooks advises.

A receiver's state is in the database, so that it outlives a restart and binds every admin app.
"""

import logging
from typing import Any, NamedTuple

from sqlalchemy.ext.asyncio import AsyncConnection

from admin_api.store import events
from gateway.config.schema import WebhookSettings
from gateway.domain.times import DAY, MINUTE, parse_retry_after

log = logging.getLogger("keyturn")

_GONE, _OVERLOADED = 410, (429, 502, 504)
# With no Retry-After. It is short, so that one event which always fails does not hold up the rest.
_LONGEST_OWN_PAUSE = MINUTE


class Outcome(NamedTuple):
    last_result: str
    status: int = 0  # zero if there was no response
    retry_at: float | None = None  # from Retry-After

    @property
    def is_delivered(self) -> bool:
        return 200 <= self.status < 300

    @property
    def is_gone(self) -> bool:
        return self.status == _GONE

    @property
    def columns(self) -> dict[str, Any]:
        return {"is_delivered": self.is_delivered, "last_result": self.last_result}


class ReceiverState(NamedTuple):
    is_disabled: bool
    paused_until: float  # zero unless it is throttled, which lasts until it takes an event


def retry_time(header: str, now: float) -> float | None:
    """Reads Retry-After, which can ask for a day at most."""
    wait = parse_retry_after(header, now)
    return None if wait is None else now + min(wait, DAY)


async def state_of(connection: AsyncConnection, webhook: WebhookSettings) -> ReceiverState:
    return ReceiverState(
        await events.is_announced(connection, _disabled(webhook), None),
        await events.announced_until(connection, _paused(webhook)),
    )


async def note(
    connection: AsyncConnection,
    webhook: WebhookSettings,
    outcome: Outcome,
    began: float,
    backoff: float,
) -> None:
    """Disables, pauses or restores a receiver after a try. `backoff` is that event's own wait."""
    if outcome.is_delivered:  # a later pause was asked for while this try was under way
        await events.retract(connection, _paused(webhook), ended_by=began)
    elif outcome.is_gone:
        if await events.announce(connection, _disabled(webhook), None):
            message = (
                "The webhook at %s answered 410. It is off until `keyturn webhooks test` passes"
            )
            log.warning(message, webhook.site)
        await give_up(connection, webhook)
    elif outcome.retry_at or outcome.status in _OVERLOADED:
        until = outcome.retry_at or began + min(backoff, _LONGEST_OWN_PAUSE)
        await events.extend(connection, _paused(webhook), until)


async def give_up(connection: AsyncConnection, webhook: WebhookSettings) -> None:
    await events.give_up(connection, webhook.id, "Not sent, since the receiver answered 410")


async def enable(connection: AsyncConnection, webhook: WebhookSettings) -> None:
    for subject in (_disabled(webhook), _paused(webhook)):
        await events.retract(connection, subject)


def _disabled(webhook: WebhookSettings) -> str:
    return f"webhook.disabled:{webhook.id}"


def _paused(webhook: WebhookSettings) -> str:
    return f"webhook.paused:{webhook.id}"
