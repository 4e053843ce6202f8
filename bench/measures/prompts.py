"""Long prompts under model and token rules, and what they do to a stream beside them."""

import asyncio
from collections.abc import Callable
from contextlib import AsyncExitStack
from functools import partial
from itertools import pairwise
from statistics import median

import uvloop

from bench import calls, report
from bench.fleet import CONTENT_RULES, Fleet
from bench.load import call, connect
from bench.machine import Server
from bench.rig import Rig
from bench.streaming import Upstream, open_streams

_MB = 2**20
_MB_IN_A_RUN = 100
_EVENTS_A_SECOND = 100


def measure(rig: Rig) -> str:
    with rig.fleet() as fleet:
        secrets = *fleet.add_keys(1), *fleet.add_keys(1, **CONTENT_RULES)
        return uvloop.run(_measure(rig, fleet, *secrets))


async def _measure(rig: Rig, fleet: Fleet, bystander: str, secret: str) -> str:
    async with Upstream().serving() as upstream, AsyncExitStack() as stack:

        def run(server: Server, size: int) -> Callable[[], float]:
            request = calls.request(secret, calls.long_prompt(size * _MB))
            return partial(_cpu, server, request, _MB_IN_A_RUN // size)

        ours = stack.enter_context(fleet.gateway(upstream.port))
        runs = {"small": run(ours, 1), "large": run(ours, 10)}
        if rig.earlier:
            runs["earlier"] = run(stack.enter_context(fleet.gateway(upstream.port, rig.earlier)), 1)
        [reader] = await stack.enter_async_context(open_streams(ours.port, bystander, 1))
        reader.arrivals = []
        sending = asyncio.create_task(upstream.send(600, _EVENTS_A_SECOND))
        cpu = await asyncio.to_thread(rig.interleave, runs)
        sending.cancel()
    each = ", ".join(f"{median(cpu[it]) * 1e3:.1f} ms" for it in ("small", "large"))
    longest = max(later - earlier for earlier, later in pairwise(reader.arrivals))
    found = {
        "CPU for a prompt of 1 MB, and of 10 MB": each,
        "10 MB against 1 MB": report.ratio(cpu["large"], cpu["small"]),
        "Longest gap in a 10 ms stream beside them": f"{longest * 1e3:.0f} ms",
    }
    if rig.earlier:
        found["1 MB against the other Keyturn"] = report.ratio(cpu["small"], cpu["earlier"])
    return report.figures(found)


def _cpu(server: Server, request: bytes, times: int) -> float:
    before = server.cpu_seconds
    with connect(server.port) as connection:
        for _ in range(times):
            call(connection, request)
    return (server.cpu_seconds - before) / times
