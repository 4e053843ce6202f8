"""How a server's time is shared, with the fair queue and without."""

import asyncio
import time
from collections import defaultdict
from collections.abc import AsyncIterator, Callable
from contextlib import AbstractAsyncContextManager, ExitStack, asynccontextmanager
from functools import partial
from statistics import median
from typing import NamedTuple

import aiohttp
from aiohttp import web

from bench import report, responses
from bench.flood import flooding
from bench.rig import Rig
from bench.workloads import CALL, PATH, request_headers
from tests.support.servers import free_port

_SLOTS, _CALLS_AT_ONCE = 4, 16
_LONG, _SHORT = 2.0, 0.1  # seconds for a call
_CONTEST_SECONDS, _PERSONS_CALLS = 20, 3


class _Keys(NamedTuple):
    """Each has an owner of its own."""

    person: str
    batch: str
    low_batch: str


class _ModelServer:
    """Serves a few calls at a time in order of arrival, as a model server does."""

    def __init__(self, session: aiohttp.ClientSession, gateway_port: int) -> None:
        self._session, self._url = session, f"http://127.0.0.1:{gateway_port}{PATH}"
        self._slots = asyncio.Semaphore(_SLOTS)
        self.starts: dict[float, list[float]] = defaultdict(list)  # by the length of the call

    async def generate(self, request: web.Request) -> web.Response:
        seconds = float(request.query["seconds"])
        async with self._slots:
            self.starts[seconds].append(time.perf_counter())
            await asyncio.sleep(seconds)
        return web.Response(
            body=CALL.response_body, headers=responses.headers(), content_type="application/json"
        )

    async def call(self, secret: str, seconds: float) -> None:
        url, headers = f"{self._url}?seconds={seconds}", request_headers(secret)
        async with self._session.post(url, data=CALL.request_body, headers=headers) as response:
            if (response.status, await response.read()) != (200, CALL.response_body):
                raise SystemExit(f"A call got {response.status}: {await response.text()}")

    def seconds_held(self, length: float, since: float, until: float) -> float:
        spans = (min(start + length, until) - max(start, since) for start in self.starts[length])
        return sum(max(0, span) for span in spans)


def measure(rig: Rig) -> str:
    upstream = {"url": f"http://127.0.0.1:{(port := free_port())}"}
    with ExitStack() as stack:
        fleet = stack.enter_context(rig.fleet())
        keys = _Keys(*fleet.add_users_with_keys(2, 2), *fleet.add_keys([{"priority": "low"}]))
        gateways = {
            name: stack.enter_context(fleet.gateway_with(default={**upstream, **cap})).port
            for name, cap in (("Without the queue", {}), ("With it", {"max_concurrent": _SLOTS}))
        }

        def run(gateway: int) -> dict[str, float]:
            return asyncio.run(_run(partial(_model_server, port, gateway), keys))

        rounds = rig.interleave({name: partial(run, gateway) for name, gateway in gateways.items()})
    rows = [
        (figure, *(f"{median(each[figure] for each in runs):,.1f}" for runs in rounds.values()))
        for figure in rounds["With it"][0]
    ]
    return report.table(("Measure", *rounds), rows)


async def _run(
    model_server: Callable[[], AbstractAsyncContextManager[_ModelServer]], keys: _Keys
) -> dict[str, float]:
    async with model_server() as server:
        long, short = await _shares_of_time(server, keys)
    figures = {
        f"Share of the owner of {_LONG:g} s calls, %": 100 * long / (long + short),
        "Slot time left idle while normal calls wait, %": 100 * (1 - long - short),
    }
    for name, key in (("normal", keys.batch), ("low", keys.low_batch)):
        async with model_server() as server:
            wait = await _wait_behind_a_flood(server, key, keys.person)
        figures[f"A person's wait behind a {name} flood, ms"] = wait * 1e3
    return figures


async def _shares_of_time(server: _ModelServer, keys: _Keys) -> tuple[float, float]:
    """The parts of all the slots' time that the long calls and the short calls have held."""
    async with (
        flooding(partial(server.call, keys.batch, _LONG), _CALLS_AT_ONCE),
        flooding(partial(server.call, keys.person, _SHORT), _CALLS_AT_ONCE),
    ):
        await asyncio.sleep(_CONTEST_SECONDS)
    since, until = server.starts[_LONG][0], time.perf_counter()
    long, short = (server.seconds_held(length, since, until) for length in (_LONG, _SHORT))
    return long / (available := _SLOTS * (until - since)), short / available


async def _wait_behind_a_flood(server: _ModelServer, flooder: str, person: str) -> float:
    """The longest time from a person's sending a call to the server's starting on it."""
    waits = []
    async with flooding(partial(server.call, flooder, _LONG), 2 * _SLOTS):
        for _ in range(_PERSONS_CALLS):
            await asyncio.sleep(0.3)
            sent = time.perf_counter()
            await server.call(person, _SHORT)
            waits.append(server.starts[_SHORT][-1] - sent)
    return max(waits)


@asynccontextmanager
async def _model_server(port: int, gateway_port: int) -> AsyncIterator[_ModelServer]:
    async with aiohttp.ClientSession(connector=aiohttp.TCPConnector(limit=0)) as session:
        server, app = _ModelServer(session, gateway_port), web.Application()
        app.router.add_post(PATH, server.generate)
        await (runner := web.AppRunner(app, handler_cancellation=True)).setup()
        try:
            await web.TCPSite(runner, "127.0.0.1", port).start()
            yield server
        finally:
            await runner.cleanup()
