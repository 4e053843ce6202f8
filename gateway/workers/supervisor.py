"""Starts workers, replaces those that die, and serves the ops listener for all of them."""

import asyncio
import logging
import socket
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field
from functools import partial

import aiohttp
from prometheus_client import CollectorRegistry, Counter

from gateway.config.schema import Settings
from gateway.config.sockets import local_url
from gateway.domain.errors import SetupError
from gateway.domain.keys import new_id
from gateway.telemetry.ops import serving_ops
from gateway.workers.orders import UNFIT, Orders
from gateway.workers.summing import Sums

log = logging.getLogger("keyturn")

_RESTART_DELAY = 0.5
_ASK_SECONDS = 2
_HUNG_AFTER = 20.0
_TIME_TO_FLUSH = 20.0  # after draining, before a worker is killed


@dataclass
class _Slot:
    """A worker across restarts. A new process takes over the queued connections and the lease."""

    number: int
    listener: socket.socket
    ops: socket.socket = field(default_factory=lambda: socket.create_server(("127.0.0.1", 0)))
    gateway_id: str = field(default_factory=lambda: new_id("gateway"))
    process: asyncio.subprocess.Process | None = None
    obstacle: str | None = "starting"


async def _kill_if_hung(session: aiohttp.ClientSession, slot: _Slot) -> None:
    """Kills a worker that stops responding, whose share of new connections would wait for ever."""
    watched, silent_for = slot.process, 0.0
    while True:
        await asyncio.sleep(1)
        if slot.process is not watched:
            watched, silent_for = slot.process, 0.0
        try:
            async with session.get(local_url(slot.ops) + "/healthz"):
                silent_for = 0.0
        except (aiohttp.ClientError, TimeoutError):
            silent_for += 1 + _ASK_SECONDS  # not by the clock, in case the whole machine slept
        if watched and watched.returncode is None and silent_for >= _HUNG_AFTER:
            log.warning("Worker %d has stopped answering", watched.pid)
            watched.kill()


class Supervisor:
    def __init__(self, settings: Settings, listeners: list[socket.socket]) -> None:
        self.settings = settings
        self._slots = [_Slot(number, it) for number, it in enumerate(listeners)]
        self._sums = Sums()
        registry = self.registry = CollectorRegistry()
        registry.register(self._sums)
        self._restarts = Counter("keyturn_worker_restarts", "Workers replaced", registry=registry)
        self._has_been_ready = self._is_stopping = False

    async def run(self, listener: socket.socket) -> None:
        async with (
            aiohttp.ClientSession(timeout=aiohttp.ClientTimeout(_ASK_SECONDS)) as session,
            serving_ops(listener, self.registry, self._obstacle, partial(self._ask_all, session)),
            self._stopping_workers(),
        ):
            keepers = [
                asyncio.create_task(work)
                for slot in self._slots
                for work in (self._keep_alive(slot), _kill_if_hung(session, slot))
            ]
            try:
                await asyncio.gather(*keepers)
            finally:
                for keeper in keepers:
                    keeper.cancel()

    def reload(self, settings: Settings) -> None:
        self.settings = settings
        for slot in self._slots:
            self._send_orders(slot)

    async def _keep_alive(self, slot: _Slot) -> None:
        while True:
            slot.process = await asyncio.create_subprocess_exec(
                *(sys.executable, "-P", "-m", "gateway.workers.worker"),
                stdin=asyncio.subprocess.PIPE,
                pass_fds=(slot.listener.fileno(), slot.ops.fileno()),
                start_new_session=True,  # Ctrl-C reaches the supervisor alone
            )
            self._send_orders(slot)
            pid, status = slot.process.pid, await slot.process.wait()
            if status == UNFIT:
                raise SetupError("The workers cannot start. The lines above say why.")
            log.warning("Worker %d ended with status %d, and will be replaced", pid, status)
            slot.process = None
            self._sums.retire(slot.number)
            self._restarts.inc()
            await asyncio.sleep(_RESTART_DELAY)

    def _send_orders(self, slot: _Slot) -> None:
        if slot.process and slot.process.stdin and not slot.process.stdin.is_closing():
            descriptors = slot.listener.fileno(), slot.ops.fileno()
            orders = Orders(self.settings, slot.gateway_id, slot.number, *descriptors)
            slot.process.stdin.write(orders.encode())

    @asynccontextmanager
    async def _stopping_workers(self) -> AsyncIterator[None]:
        try:
            yield
        finally:
            self._is_stopping = True
            processes = [slot.process for slot in self._slots if slot.process]
            for slot in self._slots:
                slot.listener.close()  # or the port would stay open after the workers close it
                if slot.process and slot.process.stdin:
                    slot.process.stdin.close()
            time_to_drain = self.settings.drain_delay + self.settings.drain_timeout
            with suppress(TimeoutError):
                async with asyncio.timeout(time_to_drain + _TIME_TO_FLUSH):
                    await asyncio.gather(*(it.wait() for it in processes))
            for process in (it for it in processes if it.returncode is None):
                process.kill()

    async def _ask_all(self, session: aiohttp.ClientSession, path: str) -> None:
        await asyncio.gather(*(self._ask(session, slot, path) for slot in self._slots))

    async def _ask(self, session: aiohttp.ClientSession, slot: _Slot, path: str) -> None:
        process, obstacle = slot.process, "a worker is not answering"
        if process is not None and not (self._is_stopping and path == "/readyz"):
            with suppress(aiohttp.ClientError, TimeoutError):
                async with session.get(local_url(slot.ops) + path) as answer:
                    if path == "/readyz":
                        obstacle = (await answer.json()).get("reason")
                    elif (text := await answer.text()) and slot.process is process:
                        self._sums.update(slot.number, text)
        if path == "/readyz":
            slot.obstacle = obstacle

    def _obstacle(self) -> str | None:
        """Every worker must be ready at first. After that, one ready worker is enough."""
        if self._is_stopping:
            return "stopping"
        obstacles = [slot.obstacle for slot in self._slots if slot.obstacle]
        self._has_been_ready = self._has_been_ready or not obstacles
        return None if self._has_been_ready and len(obstacles) < len(self._slots) else obstacles[0]
