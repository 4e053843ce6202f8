"""Slow reports stop when their client gives up, and never keep a revocation waiting."""

import asyncio
import time

from sqlalchemy import text

from tests.support.stack import both_modes
from tests.support.waiting import eventually

pytestmark = both_modes

ENDLESS = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 2000000000) "
SLOW_QUERIES = {"embedded": ENDLESS + "SELECT count(*) FROM n", "fleet": "SELECT pg_sleep(100)"}
SLEEPERS = text("SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'")


async def test_a_revocation_passes_slow_reports_and_their_queries_end_with_their_clients(
    stack, key, mode, monkeypatch
):
    running = []

    async def slow(connection, *_):
        running.append(connection)
        try:
            await connection.execute(text(SLOW_QUERIES[mode]))
        finally:
            running.remove(connection)

    async def have_stopped():
        if mode == "fleet":
            return not await stack.core.read(lambda connection: connection.scalar(SLEEPERS))
        before = time.process_time()
        await asyncio.sleep(0.2)
        return time.process_time() - before < 0.1  # a query that ran on would fill a core

    monkeypatch.setattr("admin_api.store.usage.grouped", slow)
    reports = [asyncio.create_task(stack.admin("GET", "/usage")) for _ in range(12)]
    await eventually(lambda: len(running) == 3)
    assert (await stack.ok("GET", "/keys?q=test"))["total"] == 1
    assert (await stack.ok("POST", f"/keys/{key['id']}/revoke"))["propagated"]
    assert (await stack.verdict(key), len(running)) == ("key_revoked", 3)
    assert not any(report.done() for report in reports)
    for report in reports:
        report.cancel()
    await eventually(lambda: not running)
    await eventually(have_stopped)
    monkeypatch.undo()
    assert (await stack.admin("GET", "/usage")).status == 200
