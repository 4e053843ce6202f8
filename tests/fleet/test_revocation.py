import asyncio
import signal
from collections import Counter

import aiohttp
import pytest

from tests.support.processes import run_keyturn
from tests.support.stack import ADMIN_KEY, PASSWORD
from tests.support.traffic import Traffic
from tests.support.visitor import Visitor
from tests.support.waiting import eventually

pytestmark = pytest.mark.slow


@pytest.mark.timeout(600)
async def test_no_call_is_admitted_after_a_confirmed_revocation(fleet):
    admin = await fleet.start(gateways=4)
    after, confirmed = Counter(), 0

    async def call_all(key):
        return await asyncio.gather(*(gateway.verdict(key) for gateway in fleet.gateways))

    async with Traffic(fleet.gateways, await admin.new_key(), pause=0.1) as traffic:
        while confirmed < 1000:
            key = await admin.new_key()
            if confirmed % 2:  # otherwise the first lookups race with the revocation
                assert await call_all(key) == [200] * 4
            racing = asyncio.create_task(call_all(key))
            if await fleet.revoke(key):
                confirmed += 1
                after.update(await call_all(key))
            assert set(await racing) <= {200, "key_revoked"}
    assert after == {"key_revoked": 4000}
    assert set(traffic.verdicts) == {200}


async def test_a_frozen_gateway_is_reported_and_catches_up_before_it_admits(fleet, tmp_path):
    admin = await fleet.start(stale_grace=0)
    frozen = fleet.gateways[0]
    key = await fleet.known_key()
    frozen.process.send_signal(signal.SIGSTOP)
    assert await fleet.revoke(key) is False

    async def no_longer_counts():
        return await fleet.revoke(await admin.new_key())

    await eventually(no_longer_counts)
    queued = asyncio.gather(*(frozen.verdict(key) for _ in range(20)))
    await asyncio.sleep(0.1)
    frozen.process.send_signal(signal.SIGCONT)
    assert set(await queued) <= {"key_revoked", "store_unavailable"}
    await frozen.ready()
    assert await frozen.verdict(key) == "key_revoked"


async def test_a_killed_gateway_counts_and_one_that_signed_off_does_not(fleet, tmp_path):
    admin = await fleet.start()
    assert await fleet.gateways[0].stop() == 0
    assert await fleet.revoke(await admin.new_key()) is True
    fleet.gateways[1].kill()

    variables = {"KEYTURN_ADMIN_URL": admin.admin_url, "KEYTURN_ADMIN_KEY": ADMIN_KEY}
    key = await admin.new_key()
    done = await run_keyturn(tmp_path, "keys", "revoke", key["id"], env=variables)
    assert (done.returncode, "not every gateway" in done.stderr) == (0, True), done.stderr

    await admin.ok("PATCH", "/users/admin", {"password": PASSWORD})
    visitor, key = await Visitor(admin).log_in("admin"), await admin.new_key()
    posted = await visitor.send("POST", f"/keys/{key['id']}/revoke")
    page = await visitor.send("GET", posted.headers["Location"].removeprefix("/console"))
    assert b"every gateway" in page.body


async def test_open_streams_are_cut_on_every_gateway(fleet, upstream):
    admin = await fleet.start()
    key, other = await admin.new_key(), await admin.new_key()
    streams = [await gateway.hold(key) for gateway in fleet.gateways]
    spared = await fleet.gateways[0].hold(other)
    assert await fleet.revoke(key)
    upstream.release.set()
    for stream in streams:
        with pytest.raises(aiohttp.ClientPayloadError):
            await stream.read()
    assert await spared.content.read() == b"data: last\n\n"
