"""The history stays within its settings, and no trouble of its own reaches a call."""

import asyncio

import pytest
from sqlalchemy import func, select, text

from admin_api.services.history.pruning import prune_calls
from admin_api.services.installation.upkeep import keep_up
from gateway.backends.sql.history import SqlHistory
from gateway.backends.sql.tables import calls, history_size, key_sources
from gateway.domain.calls import CallRecord
from gateway.domain.errors import StoreUnavailable
from gateway.domain.keys import KeyRecord, OwnerRecord
from gateway.domain.request_ids import new_request_id
from gateway.domain.times import DAY
from gateway.telemetry.history_buffer import HistoryBuffer
from tests.support.history import calls_of, flushed
from tests.support.stack import both_modes, fleet_mode
from tests.support.usage import usage_of
from tests.support.waiting import eventually

KEY = KeyRecord(id="k", created_at=0, owner=OwnerRecord(id="u", created_at=0, username="u"))


def call_at(at):
    return CallRecord(new_request_id(at), at, key=KEY, result="ok", runs_model=True)


async def count(stack, table):
    query = select(func.count()).select_from(table)
    return await stack.core.read(lambda connection: connection.scalar(query))


@both_modes
async def test_the_oldest_calls_go_first_by_number_and_by_age(start, clock):
    stack = await start(history={"retention": "2d", "max_calls": 1200})
    records = [call_at(clock() - age * 10) for age in range(3500)]
    await SqlHistory(stack.core.database).add_calls(records)
    for seconds, left in ((0, 1200), (2 * DAY - 4995, 500), (DAY, 0)):
        clock.advance(seconds)
        await asyncio.gather(prune_calls(stack.core), prune_calls(stack.core))
        counted = await stack.core.read(lambda it: it.scalar(select(history_size.c.calls)))
        assert (await count(stack, calls), counted) == (left, left)
        assert [call["id"] for call in await calls_of(stack, "limit=1")] == [records[0].id][:left]


@pytest.mark.slow
async def test_with_no_retention_nothing_is_kept_and_what_was_kept_goes(start):
    stack = await start()
    await stack.call(key := await stack.new_key())
    assert (len(await calls_of(stack)), await count(stack, key_sources)) == (1, 2)
    await stack.stop()
    stack = await start(history={"retention": 0})
    await stack.call(key)
    await keep_up(stack.core)

    async def is_empty():
        return await count(stack, calls) + await count(stack, key_sources) == 0

    await eventually(is_empty)
    assert (await usage_of(stack, key))["requests"] == 2


async def test_one_owners_flood_is_kept_only_up_to_a_rate_and_hides_nothing_else(start):
    stack = await start(log={"access": False})
    flooding, other = await stack.new_key(scopes=["chat", "models"]), await stack.new_key()
    for number in range(400):
        await stack.call(flooding, "/v1/embeddings", headers={"User-Agent": f"agent {number}"})
    await stack.call(flooding, "/v1/models", "GET")
    await stack.call(flooding)
    await stack.call(other, "/v1/unknown")
    kept = await calls_of(stack, "limit=1000")
    assert [call["path"] for call in kept[:3]] == [
        "/v1/unknown",
        "/v1/chat/completions",
        "/v1/models",
    ]
    dropped = await stack.metric("keyturn_records_dropped_total", kind="history_over_rate")
    assert (len(kept) + dropped, len(kept) >= 303, dropped > 0) == (403, True, True)
    assert (await usage_of(stack, flooding))["refusals"] == 400
    clients = (await stack.ok("GET", f"/keys/{flooding['id']}/sources"))["clients"]
    assert (len(clients) <= 100, sum(client["calls"] for client in clients)) == (True, 402)


async def test_calls_wait_through_an_outage_and_the_excess_is_counted(stack, clock):
    store, dropped = SqlHistory(stack.core.database), []

    class Unsure(SqlHistory):
        is_down = True

        async def add_calls(self, records):
            await store.add_calls(records)
            if self.is_down:
                raise StoreUnavailable("the reply was lost")

    unsure = Unsure(stack.core.database)
    buffer = HistoryBuffer(unsure, lambda *counted: dropped.append(counted))
    buffer.record(call_at(clock()) for _ in range(20_002))
    await buffer.flush()
    unsure.is_down = False
    await buffer.flush()
    assert (await count(stack, calls), dropped) == (20_000, [("history", 1)] * 2)


@fleet_mode
@pytest.mark.slow
async def test_a_locked_history_delays_no_call_no_usage_and_no_revocation(stack, key):
    is_locked, may_end = asyncio.Event(), asyncio.Event()

    async def hold_the_lock(connection):
        await connection.execute(text("LOCK TABLE calls, running_calls, key_sources"))
        is_locked.set()
        await may_end.wait()

    holder = asyncio.create_task(stack.core.database.snapshot(hold_the_lock))
    await is_locked.wait()
    stream = await stack.hold(key)
    for _ in range(25):
        assert await stack.verdict(key) == 200
        await asyncio.sleep(0.1)
    assert (await stack.ok("POST", f"/keys/{key['id']}/revoke"))["propagated"]
    assert (await usage_of(stack, key))["requests"] == 26
    may_end.set()
    await holder
    stream.close()
    await flushed(stack)
    assert await count(stack, calls) == 26
