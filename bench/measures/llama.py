"""A person's time to first token on a real llama.cpp server, beside a batch job."""

import asyncio
import random
import time
from collections.abc import Awaitable
from functools import partial
from statistics import median
from typing import NamedTuple

import aiohttp

from bench import report
from bench.chart import bar_chart
from bench.flood import flooding
from bench.machine import LOAD_CORE, program, serving
from bench.prompts import MODEL
from bench.rig import Rig
from bench.workloads import PATH
from tests.support.servers import free_port

_SLOTS, _BATCH_AT_ONCE, _PERSONS_CALLS = 4, 12, 3
_BATCH_TOKENS, _PERSONS_TOKENS = (60, 140), 8


class _Route(NamedTuple):
    port: int
    batch_key: str | None  # None if no batch job runs


def measure(rig: Rig) -> str:
    if rig.gguf is None:
        return "Left out, since --gguf names no model."
    port = free_port()
    command = [program("llama-server"), "--model", rig.gguf, "--port", port]
    command += ["--parallel", _SLOTS, "--threads", 1]
    upstream = {"url": f"http://127.0.0.1:{port}", "auth": "none", "max_concurrent": _SLOTS}
    with (
        serving("llama.cpp", port, command, rig.folder),
        rig.fleet() as fleet,
        fleet.gateway_with(default=upstream) as gateway,
    ):
        gateway.process.cpu_affinity([LOAD_CORE])  # the model has the other core to itself
        person, batch = fleet.add_users_with_keys(2, 2)
        [low_batch] = fleet.add_keys([{"priority": "low"}])
        routes = {
            "Direct, with no batch job": _Route(port, None),
            "Direct": _Route(port, batch),
            "Keyturn": _Route(gateway.port, batch),
            "Keyturn, with the job low": _Route(gateway.port, low_batch),
        }
        rounds = rig.interleave(
            {name: partial(_run, route, person, port) for name, route in routes.items()}
        )
    times = {name: [ms for run in runs for ms in run] for name, runs in rounds.items()}
    title = "A person's time to first token beside a batch job, in ms"
    medians = {name: median(ms) for name, ms in times.items()}
    (rig.folder / "sharing.svg").write_text(bar_chart({title: medians}))
    rows = [(name, f"{medians[name]:,.0f}", f"{max(ms):,.0f}") for name, ms in times.items()]
    return report.table(("Route", "Median, ms", "Longest, ms"), rows)


def _run(route: _Route, person: str, llama_port: int) -> list[float]:
    async def run() -> list[float]:
        connector = aiohttp.TCPConnector(force_close=True)  # as llama.cpp does after a stream
        async with aiohttp.ClientSession(connector=connector, raise_for_status=True) as session:
            await _wait_until_idle(session, llama_port)
            call, times = partial(_first_token_ms, session, route.port), []

            def batch_call() -> Awaitable[float]:
                return call(route.batch_key or "", random.randint(*_BATCH_TOKENS))

            async with flooding(batch_call, _BATCH_AT_ONCE if route.batch_key else 0):
                for _ in range(_PERSONS_CALLS):
                    await asyncio.sleep(random.uniform(0.5, 1.5))
                    times.append(await call(person, _PERSONS_TOKENS))
            return times

    return asyncio.run(run())


async def _wait_until_idle(session: aiohttp.ClientSession, port: int) -> None:
    """Until the model has loaded, and the calls that the last run abandoned have ended."""
    async with asyncio.timeout(120):
        while True:
            await asyncio.sleep(1)
            url = f"http://127.0.0.1:{port}/slots"
            async with session.get(url, raise_for_status=False) as response:
                if response.ok and not any(slot["is_processing"] for slot in await response.json()):
                    return


async def _first_token_ms(
    session: aiohttp.ClientSession, port: int, secret: str, tokens: int
) -> float:
    """Reads a stream of exactly so many tokens to its end."""
    messages = [{"role": "user", "content": f"Tell a story about {random.randrange(10**6)}."}]
    body = {"model": MODEL, "messages": messages, "stream": True}
    body |= {"max_tokens": tokens, "ignore_eos": True}
    url, headers = f"http://127.0.0.1:{port}{PATH}", {"Authorization": f"Bearer {secret}"}
    sent = time.perf_counter()
    async with session.post(url, json=body, headers=headers) as response:
        token_times = [
            time.perf_counter() async for line in response.content if b'"content":"' in line
        ]
    return (token_times[0] - sent) * 1e3
