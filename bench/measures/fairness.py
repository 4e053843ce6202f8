"""A light user's wait behind a flood, with the fair queue and without."""

import asyncio
import time
from contextlib import ExitStack
from functools import partial
from statistics import median

import aiohttp
from aiohttp import web

from bench import report, responses
from bench.rig import Rig
from bench.workloads import CALL, PATH, request_headers
from tests.support.servers import free_port

_SLOTS, _SECONDS_PER_CALL, _FLOOD = 4, 0.05, 500


def measure(rig: Rig) -> str:
    port = free_port()
    upstream = {"url": f"http://127.0.0.1:{port}"}
    with ExitStack() as stack:
        fleet = stack.enter_context(rig.fleet())
        flooder, light = fleet.add_users_with_keys(users=2, keys=2)
        gateways = {
            name: stack.enter_context(fleet.gateway_with(default={**upstream, **cap})).port
            for name, cap in (("without", {}), ("with", {"max_concurrent": _SLOTS}))
        }

        def milliseconds(gateway: int) -> float:
            return asyncio.run(_wait_behind_a_flood(port, gateway, flooder, light)) * 1e3

        times = rig.interleave(
            {name: partial(milliseconds, gateway) for name, gateway in gateways.items()}
        )
    return report.figures(
        {
            f"A light user's call behind a flood, {name} the queue": f"{median(ms):,.0f} ms"
            for name, ms in times.items()
        }
    )


async def _wait_behind_a_flood(upstream: int, gateway: int, flooder: str, light: str) -> float:
    slots = asyncio.Semaphore(_SLOTS)  # first come, first served, as a model server is

    async def generate(_: web.Request) -> web.Response:
        async with slots:
            await asyncio.sleep(_SECONDS_PER_CALL)
        return web.Response(
            body=CALL.response_body, headers=responses.headers(), content_type="application/json"
        )

    async def call(secret: str) -> None:
        url, headers = f"http://127.0.0.1:{gateway}{PATH}", request_headers(secret)
        async with session.post(url, data=CALL.request_body, headers=headers) as response:
            if (response.status, await response.read()) != (200, CALL.response_body):
                raise SystemExit(f"A call got {response.status}: {await response.text()}")

    app = web.Application()
    app.router.add_post(PATH, generate)
    await (runner := web.AppRunner(app)).setup()
    try:
        await web.TCPSite(runner, "127.0.0.1", upstream, backlog=2 * _FLOOD).start()
        async with aiohttp.ClientSession(connector=aiohttp.TCPConnector(limit=0)) as session:
            await call(light)
            flood = asyncio.gather(*(call(flooder) for _ in range(_FLOOD)))
            await asyncio.sleep(1)
            began = time.perf_counter()
            await call(light)
            elapsed = time.perf_counter() - began
            await flood
        return elapsed
    finally:
        await runner.cleanup()
