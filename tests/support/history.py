"""What the history says, once the calls have ended."""

from gateway.backends.sql.history import SqlRunningCalls
from gateway.backends.sql.tables import gateways
from gateway.domain.calls import CallRecord
from gateway.domain.history import RunningCall
from gateway.domain.keys import KeyRecord, OwnerRecord
from gateway.domain.request_ids import new_request_id
from gateway.domain.rule_fields import RULES_RELEASE
from tests.support.stack import ADMIN_KEY
from tests.support.waiting import eventually


async def flushed(stack):
    await eventually(stack.is_idle)
    await stack.flush_history()


async def calls_of(stack, query="", key=ADMIN_KEY):
    await flushed(stack)
    return (await stack.ok("GET", f"/calls?{query}", key=key))["items"]


async def record_of(stack, response):
    await flushed(stack)
    return await stack.ok("GET", f"/calls/{response.headers['x-request-id']}")


async def running(stack, count, key=ADMIN_KEY):
    """Waits until so many calls are listed as running or queued."""

    async def page():
        found = await stack.ok("GET", "/calls/running", key=key)
        return found if found["total"] == count else None

    return (await eventually(page))["items"]


async def lasting_call(stack, key):
    """Lists a call for a gateway that never lets it end, and returns its id."""
    now, owner = stack.core.clock() - 60, OwnerRecord(id=key["owner_id"], created_at=0, username="")
    record = CallRecord(
        new_request_id(now), now, key=KeyRecord(id=key["id"], created_at=0, owner=owner)
    )
    database = stack.core.database
    await SqlRunningCalls(database, "elsewhere").update([], [RunningCall(record, "queued")])
    row = {"id": "elsewhere", "applied": 2**60, "lease_until": 2**40, "running_at": 2**40}
    row["knows_rules"] = RULES_RELEASE
    await database.write(lambda connection: connection.execute(gateways.insert(), row))
    return record.id
