"""The stored totals equal the sum of the usage, whoever writes it and whatever moves."""

import random
import re
from collections import Counter
from functools import partial

import pytest
from sqlalchemy import Engine, bindparam, event, text

from admin_api.services.actors import SYSTEM
from admin_api.services.installation.upkeep import keep_up
from admin_api.services.usage import reports
from admin_api.services.usage.models import UsageQuery
from gateway.backends.sql import ledger
from gateway.backends.sql.tables import usage
from gateway.backends.sql.usage import SqlUsageStore
from gateway.domain.calls import Tally, UsageBatch
from gateway.domain.times import DAY, HOUR, rfc3339
from tests.support.choosing import request_for
from tests.support.stack import both_modes
from tests.support.usage import usage_of

pytestmark = both_modes

DIMENSIONS = {"key": 0, "model": 2, "owner": 3, "project": 4, "upstream": 5, "tool": 7}
# The statement of the first release, whose gateways may still be running.
OLD_GATEWAYS_WRITE = text("""
    INSERT INTO usage (key_id, hour, model, owner_id, project_id, requests, refusals, input_tokens,
        output_tokens, estimated_requests)
    VALUES (:key_id, :hour, 'old', :owner_id, :project_id, :requests, 0, 0, 0, 0)
    ON CONFLICT (key_id, hour, model) DO UPDATE SET requests = usage.requests + excluded.requests
""").bindparams(bindparam("hour", type_=usage.c.hour.type))


@pytest.mark.slow
async def test_reports_and_budgets_read_what_was_written_before_and_after_a_roll_up(stack, clock):
    chance, midnight = random.Random(22), clock() // DAY * DAY
    store, written = SqlUsageStore(stack.core.database, clock), []
    for number in range(1, 31):
        slots = [
            (
                chance.choice("abc"),
                midnight - chance.choice((1, 2, 23, 24, 25, 40, 70)) * HOUR,
                chance.choice(("m", "n")),
                chance.choice(("ann", "ann", "bob")),  # so keys change hands within an hour
                chance.choice((None, "lab", "web")),
                chance.choice(("default", "paid")),
                chance.choice(("", "u", "v")),
                chance.choice(("", "", "search")),
            )
            for _ in range(8)
        ]
        tallies = {slot: Tally(chance.randint(1, 9), last_used_at=slot[1]) for slot in slots}
        for _ in range(chance.randint(1, 2)):
            await store.write(UsageBatch("writer", number, tallies))
        written += [(slot, tally.requests) for slot, tally in tallies.items()]
        old = {"key_id": "d", "hour": slots[0][1], "owner_id": "ann", "project_id": "lab"}
        await stack.core.database.write(
            lambda connection, old=old: connection.execute(
                OLD_GATEWAYS_WRITE, old | {"requests": 2}
            )
        )
        written.append((("d", old["hour"], "old", "ann", "lab", "default", "", ""), 2))

    def expected(*places, since=0):
        sums = Counter()
        for slot, requests in written:
            sums[tuple(slot[at] or None for at in places)] += requests * (slot[1] >= since)
        return +sums

    async def reported(*by, since):
        rows = (await stack.ok("GET", f"/usage?by={','.join(by)}&since={rfc3339(since)}"))["items"]
        fields = [f"{name}_id" if name in ("key", "owner", "project") else name for name in by]
        return {tuple(row[field] for field in fields): row["requests"] for row in rows}

    for starts in ((0, midnight - DAY, midnight - 40 * HOUR), (0, midnight - DAY)):
        for since in starts:
            for name, at in DIMENSIONS.items():
                assert await reported(name, since=since) == expected(at, since=since), name
                both = await reported(name, "end_user", since=since)
                assert both == expected(at, 6, since=since), name
        for narrowed in ({}, {"model": "m"}, {"upstream": "paid"}):
            query = UsageQuery(by=list(DIMENSIONS), since="1y", limit=2, **narrowed)
            for name, top in (await reports.rankings(stack.core, SYSTEM, query)).items():
                alone = query.model_copy(update={"by": [name]})
                assert top == (await reports.report(stack.core, SYSTEM, alone)).items, name
        for since in (0, midnight - DAY):
            for kind in ("key", "owner", "project"):
                for (id,), requests in expected(DIMENSIONS[kind], since=since).items():
                    read = partial(ledger.totals, kind=kind, id=id or "", since=since)
                    assert (await stack.core.read(read))["requests"] == requests, (kind, id)
            for (id, name), requests in expected(0, 6, since=since).items():
                read = partial(ledger.totals, kind="end_user", id=id, since=since, end_user=name)
                assert not name or (await stack.core.read(read))["requests"] == requests
        clock.advance(100 * DAY)
        await keep_up(stack.core)


async def test_a_budget_is_read_from_totals_alone_and_a_new_end_user_costs_no_query(start):
    stack = await start(prices={"*": {"per_call": 1}})
    budgets = {"cost_per_day": 50, "cost_per_month": 50, "cost_total": 50}
    await stack.ok("POST", "/projects", {"name": "lab", "limits": budgets})
    key = await stack.new_key(project="lab", limits=budgets, end_user_limits=budgets)
    statements = []

    def note(connection, cursor, statement, *_):
        statements.append(statement)

    def reads_of(table):
        return sum(bool(re.search(rf"(?s)^SELECT.*FROM {table}\b", each)) for each in statements)

    event.listen(Engine, "before_cursor_execute", note)
    try:
        assert await stack.verdict(key, json=request_for("m", user="first")) == 200
        at_first = reads_of("usage_totals")
        assert (at_first > 0, reads_of("usage"), reads_of("usage_parts")) == (True, 0, 0)
        for name in "abcde":
            assert await stack.verdict(key, json=request_for("m", user=name)) == 200
        assert (reads_of("usage_totals"), reads_of("end_users")) == (at_first, 1)
    finally:
        event.remove(Engine, "before_cursor_execute", note)


async def test_totals_stay_with_the_owner_and_project_that_made_the_call(start):
    stack = await start(prices={"*": {"per_call": 1}})
    for name in ("first", "second"):
        await stack.new_user(name)
        await stack.ok("POST", "/projects", {"name": name, "members": [name]})
    key = await stack.new_key(owner="first", project="first")
    await stack.call(key)
    await usage_of(stack, key)
    await stack.ok("PATCH", f"/keys/{key['id']}", {"owner": "second", "project": "second"})
    for _ in "12":
        await stack.call(key)
    assert (await usage_of(stack, key))["cost"] == 3
    await stack.ok("DELETE", f"/keys/{key['id']}")
    for kind in ("users", "projects"):
        months = [await stack.ok("GET", f"/{kind}/{name}/usage") for name in ("first", "second")]
        assert [month["cost"] for month in months] == [1, 2]


async def test_a_report_says_which_hours_it_covers(stack):
    report = await stack.ok("GET", "/usage?since=2026-03-01T19:58:00Z&until=2026-03-01T21:01:00Z")
    assert (report["since"], report["until"]) == ("2026-03-01T19:00:00Z", "2026-03-01T22:00:00Z")


@pytest.mark.parametrize("long_ago", [0, 1000], ids=["among the largest ever", "not among them"])
async def test_the_top_keys_of_a_period_are_those_of_a_full_report(stack, clock, long_ago):
    chance, today = random.Random(long_ago), clock() // DAY * DAY
    tallies = {
        (f"key-{number}", hour, "m", "owner", None, "default", "", ""): Tally(1, cost=cost)
        for number in range(1100)
        for hour, cost in ((today, number // 2), (today - 50 * DAY, long_ago * (number < 1090)))
    }
    for tally in tallies.values():
        tally.input_tokens = chance.randrange(10**6)
    await SqlUsageStore(stack.core.database, clock).write(UsageBatch("writer", 1, tallies))
    query = UsageQuery(limit=12)
    top = (await reports.rankings(stack.core, SYSTEM, query))["key"]
    assert top == (await reports.report(stack.core, SYSTEM, query)).items
    assert {row.key_id for row in top} == {f"key-{number}" for number in range(1088, 1100)}
