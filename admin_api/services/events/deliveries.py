"""Lists recent webhook deliveries, and sends a sample event on request."""

import asyncio
from typing import Any, Literal

from pydantic import Field

from admin_api.services.actors import Actor
from admin_api.services.core import Core, Transaction
from admin_api.services.events import messages, receivers, sending
from admin_api.services.fields import Moment, Page, Paging, View
from admin_api.services.refusals import conflict
from admin_api.store import events
from admin_api.store.rows import Row
from gateway.domain.keys import new_id


class Delivery(View):
    id: str = Field(description="Its `webhook-id`")
    webhook: str = Field(description="The scheme and host, since the rest may be a secret")
    type: str
    summary: str
    data: dict[str, Any]
    status: Literal["delivered", "pending", "failed"]
    attempts: int
    last_result: str | None
    created_at: Moment
    due_at: Moment | None = Field(description="Of its next try")


async def search(core: Core, actor: Actor, query: Paging) -> Page[Delivery]:
    actor.require_admin("read")
    rows, total = await core.read(
        lambda connection: events.recent(connection, query.q, query.limit, query.offset)
    )
    return Page[Delivery](items=[_view(core, row) for row in rows], total=total)


async def send_sample(core: Core, actor: Actor) -> Page[Delivery]:
    """Sends a sample event to every webhook at once, with no retry.

    It is sent even to a disabled or paused one, and enables any that takes it.
    """
    actor.require_admin("write")
    webhooks, now = core.settings.webhooks, core.clock()
    if not webhooks:
        raise conflict(
            "There are no webhooks. List them under `webhooks` in the admin app's settings."
        )
    event = {"id": new_id("msg"), "type": messages.SAMPLE, "data": {"actor": actor.name}}
    sample: dict[str, Any] = {**event, "created_at": now, "due_at": None, "attempts": 1}
    async with sending.new_session() as session:
        outcomes = await asyncio.gather(
            *(sending.post(session, webhook, sample, core.clock) for webhook in webhooks)
        )
    rows = [
        {**sample, **outcome.columns, "webhook": webhook.id}
        for webhook, outcome in zip(webhooks, outcomes, strict=True)
    ]

    async def record(tx: Transaction) -> None:
        for webhook, outcome in zip(webhooks, outcomes, strict=True):
            if outcome.is_delivered:
                await receivers.enable(tx.connection, webhook)
            else:
                await receivers.note(
                    tx.connection, webhook, outcome, now, sending.backoff_for(sample)
                )
        tx.deliveries += rows
        tx.audit("webhook.test", sample["id"])

    await core.write(actor, record)
    return Page[Delivery](items=[_view(core, row) for row in rows], total=len(rows))


def _view(core: Core, row: Row) -> Delivery:
    site = next(
        (webhook.site for webhook in core.settings.webhooks if webhook.id == row["webhook"]), None
    )
    status = "delivered" if row["is_delivered"] else "pending" if row["due_at"] else "failed"
    derived = {"webhook": site or "(removed)", "summary": messages.sentence(row), "status": status}
    return Delivery.model_validate({**row, **derived})
