"""A light user's wait behind a flood, with the fair queue and without."""

import asyncio
import time
from contextlib import ExitStack
from functools import partial
from statistics import median

import aiohttp
from aiohttp import web

from bench import calls, report
from bench.rig import Rig
from tests.support.servers import free_port

_SLOTS, _SECONDS_A_CALL, _FLOOD = 4, 0.05, 500


def measure(rig: Rig) -> str:
    port = free_port()
    upstream = {"url": f"http://127.0.0.1:{port}"}
    with ExitStack() as stack:
        fleet = stack.enter_context(rig.fleet())
        flooder, light = fleet.add_keys(2)
        gateways = {
            name: stack.enter_context(fleet.gateway_with(default={**upstream, **more})).port
            for name, more in (("without", {}), ("with", {"max_concurrent": _SLOTS}))
        }

        def run(gateway: int) -> float:
            return asyncio.run(_wait_behind_a_flood(port, gateway, flooder, light))

        times = rig.interleave({name: partial(run, it) for name, it in gateways.items()})
    return report.figures(
        {
            f"A light user's call behind a flood, {name} the queue": f"{median(it) * 1e3:,.0f} ms"
            for name, it in times.items()
        }
    )


async def _wait_behind_a_flood(upstream: int, gateway: int, flooder: str, light: str) -> float:
    slots = asyncio.Semaphore(_SLOTS)  # first come, first served, as a model server is

    async def generate(_: web.Request) -> web.Response:
        async with slots:
            await asyncio.sleep(_SECONDS_A_CALL)
        return web.Response(text=calls.ANSWER, content_type="application/json")

    async def call(secret: str) -> None:
        url, headers = f"http://127.0.0.1:{gateway}{calls.PATH}", {"Referer": calls.REFERER}
        async with session.post(url, data=calls.BODY, headers={**headers, "apikey": secret}) as it:
            it.raise_for_status()
            await it.read()

    app = web.Application()
    app.router.add_post(calls.PATH, generate)
    await (runner := web.AppRunner(app)).setup()
    try:
        await web.TCPSite(runner, "127.0.0.1", upstream, backlog=2 * _FLOOD).start()
        async with aiohttp.ClientSession(connector=aiohttp.TCPConnector(limit=0)) as session:
            await call(light)
            flood = asyncio.gather(*(call(flooder) for _ in range(_FLOOD)))
            await asyncio.sleep(1)
            began = time.perf_counter()
            await call(light)
            took = time.perf_counter() - began
            await flood
        return took
    finally:
        await runner.cleanup()
