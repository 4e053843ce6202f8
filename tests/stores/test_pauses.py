"""A process that was stopped, or whose machine slept, does not blame its stores."""

import asyncio
import signal

import pytest

from tests.support.switchboard import LIMIT_CHECK

pytestmark = [pytest.mark.slow, pytest.mark.parametrize("mode", ["fleet"])]


@pytest.mark.parametrize(
    ("store", "query", "grace", "seconds"),
    [
        ("DATABASE", b"COMMIT", "60s", 3.2),
        ("REDIS", LIMIT_CHECK, "60s", 3.2),
        ("DATABASE", b"COMMIT", "0s", 5),  # longer than the gateway trusts its cache
    ],
)
async def test_a_pause_in_mid_query_is_no_outage(
    stack,
    spawn,
    store_variables,
    upstream,
    postgres,
    valkey,
    switchboard,
    store,
    query,
    grace,
    seconds,
):
    port, name = (postgres if store == "DATABASE" else valkey).port, f"KEYTURN_{store}_URL"
    board = await switchboard(port)
    variables = {
        **store_variables,
        name: store_variables[name].replace(str(port), str(board.port)),
        "KEYTURN_STALE_GRACE": grace,
        "KEYTURN_LIMITER_OUTAGE": "deny",
    }
    keys = [await stack.new_key(limits={"requests_per_minute": 9}) for _ in range(3)]
    gateway = await spawn("gateway", "--upstream", upstream.url, env=variables).ready()
    board.holds_reply_to = query
    before = asyncio.create_task(gateway.verdict(keys[0]))
    await asyncio.wait_for(board.is_holding.wait(), 20)
    gateway.process.send_signal(signal.SIGSTOP)
    during = asyncio.create_task(gateway.verdict(keys[1]))
    await asyncio.sleep(seconds)
    gateway.process.send_signal(signal.SIGCONT)
    await asyncio.sleep(0.1)
    board.let_go.set()
    assert [await before, await during, await gateway.verdict(keys[2])] == [200] * 3
    assert "unavailable" not in gateway.output.replace("store_unavailable", "")
