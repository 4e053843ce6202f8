"""Stopping, dying and reloading."""

import asyncio
import signal
import socket

import psutil
import pytest
import yaml
from aiohttp import web

from gateway.domain.limits import LEASE_MS
from tests.support.processes import run_keyturn
from tests.support.stack import CHAT, bearer
from tests.support.traffic import Traffic
from tests.support.upstream import FakeUpstream
from tests.support.waiting import eventually

pytestmark = pytest.mark.slow


def refuses_connections(gateway):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", gateway.port)) != 0


def workers_of(gateway):
    return psutil.Process(gateway.process.pid).children()


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("workers", [1, 2])
async def test_sigterm_drains_a_stream_an_upload_and_a_websocket(fleet, upstream, session, workers):
    admin = await fleet.start(gateways=0, drain_delay="2s")
    gateway = await fleet.add_gateway("--workers", workers).ready()
    key, go_on = await admin.new_key(), asyncio.Event()

    async def talk(request):
        if request.path != "/v1/realtime":
            return await upstream.respond(request)
        await (echo := web.WebSocketResponse()).prepare(request)
        async for message in echo:
            await echo.send_str(message.data)
        return echo

    async def slow_body():
        yield b"first half, "
        await go_on.wait()
        yield b"second half"

    async def all_have_begun():
        return await gateway.metric("keyturn_in_flight") == 3

    upstream.handler = talk
    stream = await gateway.hold(key)
    upload = asyncio.create_task(gateway.call(key, "/v1/audio/transcriptions", data=slow_body()))
    async with session.ws_connect(gateway.url + "/v1/realtime", headers=bearer(key)) as websocket:
        await eventually(all_have_begun)
        stopping = asyncio.create_task(gateway.stop())

        async def is_unready():
            return not await gateway.is_ready()

        await eventually(is_unready)
        assert await gateway.verdict(key) == 200
        await eventually(lambda: refuses_connections(gateway))
        await websocket.send_str("still here")
        assert await websocket.receive_str() == "still here"
    go_on.set()
    assert (await upload).status == 200
    assert upstream.last.body == b"first half, second half"
    upstream.release.set()
    assert await stream.content.read() == b"data: last\n\n"
    assert await stopping == 0
    assert await fleet.total_calls(key) == 4


async def test_a_restart_under_traffic_loses_no_usage(fleet):
    admin = await fleet.start(gateways=1)
    key, (gateway,) = await admin.new_key(), fleet.gateways
    async with Traffic([gateway] * 4, key) as traffic:
        assert await gateway.stop() == 0
        await gateway.launch().ready()
        await traffic.flows()
    await gateway.stop()
    assert set(traffic.verdicts) <= {200, "no answer", "store_unavailable"}
    assert await fleet.total_calls(key) == traffic.verdicts[200]


async def test_a_kill_loses_only_usage_since_the_last_flush_and_slots_come_back(fleet):
    admin = await fleet.start()
    victim, survivor = fleet.gateways
    key, single = await admin.new_key(), await admin.new_key(limits={"concurrent": 1})
    stream = await victim.hold(single)
    async with Traffic([victim], key) as traffic:
        await traffic.flows()
        due = traffic.verdicts[200]
        await asyncio.sleep(3)  # a flush interval, and time to write
        victim.kill()
    assert due <= await fleet.total_calls(key) <= traffic.verdicts[200]
    stream.close()
    assert (await survivor.call(single)).status == 429

    async def is_free():
        await asyncio.sleep(0.5)
        return await survivor.verdict(single) == 200

    await eventually(is_free, timeout=LEASE_MS / 1000 + 10)


async def test_workers_share_the_port_and_limits_and_a_dead_one_is_replaced(fleet):
    admin = await fleet.start(gateways=0)
    gateway = await fleet.add_gateway("--workers", 3).ready()
    key = await admin.new_key(limits={"requests_per_minute": 40})

    async def burst(key):
        return await asyncio.gather(
            *(gateway.verdict(key, headers={"Connection": "close"}) for _ in range(60))
        )

    assert (await burst(key)).count(200) == 40
    assert await gateway.metric("keyturn_requests_total", route=CHAT) == 60
    # Each worker that served had to fetch the key.
    fetches = [
        await gateway.metric("keyturn_key_lookups_total", source=source)
        for source in ("sql", "redis")
    ]
    assert sum(fetches) == 3
    assert await gateway.metric("keyturn_backend_up", backend="sql") == 1

    victim, *_ = workers_of(gateway)
    victim.kill()
    await eventually(lambda: "will be replaced" in gateway.output)
    key = await admin.new_key()
    assert set(await burst(key)) <= {200, "store_unavailable"}
    assert await gateway.metric("keyturn_worker_restarts_total") == 1
    assert await gateway.metric("keyturn_requests_total", route=CHAT) >= 120
    assert await fleet.revoke(key)

    workers = workers_of(gateway)
    assert len(workers) == 3
    await gateway.stop(signal.SIGKILL)
    await eventually(lambda: all(map(has_ended, workers)))
    assert refuses_connections(gateway)


async def test_a_hung_worker_is_replaced_and_its_queue_is_served(fleet):
    admin = await fleet.start(gateways=0)
    gateway = await fleet.add_gateway("--workers", 2).ready()
    key, (hung, _) = await admin.new_key(), workers_of(gateway)
    hung.suspend()
    verdicts = await asyncio.gather(*(gateway.verdict(key) for _ in range(30)))
    assert set(verdicts) <= {200, "store_unavailable"}
    assert has_ended(hung)


async def test_workers_are_refused_without_redis(fleet, tmp_path):
    del fleet.variables["KEYTURN_REDIS_URL"]
    words = "gateway", "--upstream", "http://127.0.0.1:1", "--workers", 2
    done = await run_keyturn(tmp_path, *words, env=fleet.variables)
    assert (done.returncode, "count limits on its own" in done.stderr) == (1, True)


@pytest.mark.parametrize("workers", [1, 2])
async def test_sighup_reloads_without_dropping_a_stream_and_a_bad_file_changes_nothing(
    fleet, upstream, aiohttp_server, tmp_path, workers
):
    config, second = tmp_path / "config.yaml", FakeUpstream()
    second_url = f"http://127.0.0.1:{(await aiohttp_server(second.application())).port}"
    config.write_text(yaml.dump({"upstreams": {"default": {"url": upstream.url}}}))
    admin = await fleet.start(gateways=0)
    gateway = await fleet.add_gateway("--config", config, "--workers", workers).ready()
    key = await admin.new_key()
    stream = await gateway.hold(key)

    async def new_route_works():
        calls = (gateway.verdict(key, "/new", headers={"Connection": "close"}) for _ in range(20))
        return set(await asyncio.gather(*calls)) == {200}

    async with Traffic([gateway], key) as traffic:
        assert not await new_route_works()
        changed = {"upstreams": {"default": {"url": second_url}}, "routes": [{"path": "/new"}]}
        config.write_text(yaml.dump(changed))
        gateway.process.send_signal(signal.SIGHUP)
        await eventually(new_route_works)
        assert "/new" in {request.target for request in second.received}

        config.write_text("routes: [{path: /new, upstream: nowhere}")
        gateway.process.send_signal(signal.SIGHUP)
        await eventually(lambda: "nothing has changed" in gateway.output)
        assert await new_route_works()
    assert set(traffic.verdicts) == {200}
    upstream.release.set()
    assert await stream.content.read() == b"data: last\n\n"


async def test_a_hangup_during_the_start_is_kept_for_later(spawn, tmp_path):
    # Sent as the first slow import begins.
    (tmp_path / "typer.py").write_text(
        "import os, signal, sys\nos.kill(os.getpid(), signal.SIGHUP)\n"
        "sys.path.remove(os.path.dirname(__file__))\ndel sys.modules['typer']\nimport typer\n"
    )
    process = await spawn("up", "--demo", env={"PYTHONPATH": tmp_path}).ready()
    await eventually(lambda: "Reloaded" in process.output)
