"""Long prompts under model and token rules, and what they do to a stream beside them."""

import asyncio
from itertools import pairwise
from statistics import median

import uvloop

from bench import calls, report
from bench.fleet import Fleet
from bench.load import call, connect
from bench.machine import Server
from bench.rig import Rig
from bench.streaming import Upstream, open_streams

_MB = 2**20
_MB_IN_A_RUN = 50
_EVENTS_A_SECOND = 100


def measure(rig: Rig) -> str:
    with rig.fleet() as fleet:
        rules = {"models": ["qwen-*"], "limits": {"tokens_per_minute": 10**9}}
        return uvloop.run(_measure(rig, fleet, *fleet.add_keys(1), *fleet.add_keys(1, **rules)))


async def _measure(rig: Rig, fleet: Fleet, bystander: str, secret: str) -> str:
    async with Upstream().serving() as upstream:
        with fleet.gateway(upstream.port) as ours:
            async with open_streams(ours.port, bystander, 1) as (reader,):
                reader.arrivals = []
                sending = asyncio.create_task(upstream.send(600, _EVENTS_A_SECOND))
                requests = {
                    it: calls.request(secret, calls.long_prompt(it * _MB)) for it in (1, 10)
                }
                rounds = [
                    [
                        await asyncio.to_thread(_cpu, ours, it, _MB_IN_A_RUN // size)
                        for size, it in requests.items()
                    ]
                    for _ in range(rig.rounds)
                ]
                sending.cancel()
    small, large = zip(*rounds, strict=True)
    each = ", ".join(f"{median(it) * 1e3:.0f} ms" for it in (small, large))
    longest = max(later - earlier for earlier, later in pairwise(reader.arrivals))
    return report.figures(
        {
            "CPU for a prompt of 1 MB, and of 10 MB": each,
            "10 MB against 1 MB": report.ratio(large, small),
            "Longest gap in a 10 ms stream beside them": f"{longest * 1e3:.0f} ms",
        }
    )


def _cpu(server: Server, request: bytes, times: int) -> float:
    before = server.cpu_seconds
    with connect(server.port) as connection:
        for _ in range(times):
            call(connection, request)
    return (server.cpu_seconds - before) / times
