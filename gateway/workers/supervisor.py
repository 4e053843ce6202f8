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
from gateway.workers.protocol import EXIT_BAD_CONFIG, WorkerConfig
from gateway.workers.summing import Sums

log = logging.getLogger("keyturn")

_RESTART_DELAY = 0.5
_POLL_TIMEOUT = 2
_HUNG_AFTER = 20.0
_TIME_TO_FLUSH = 20.0  # after draining, before a worker is killed


@dataclass
class _Worker:
    """A worker across restarts. A new process takes over the queued connections and the lease."""

    number: int
    listener: socket.socket
    ops: socket.socket = field(default_factory=lambda: socket.create_server(("127.0.0.1", 0)))
    gateway_id: str = field(default_factory=lambda: new_id("gateway"))
    process: asyncio.subprocess.Process | None = None
    unready_reason: str | None = "starting"


async def _kill_if_hung(session: aiohttp.ClientSession, worker: _Worker) -> None:
    """Kills a worker that stops responding, whose share of new connections would wait for ever."""
    watched, silent_for = worker.process, 0.0
    while True:
        await asyncio.sleep(1)
        if worker.process is not watched:
            watched, silent_for = worker.process, 0.0
        try:
            async with session.get(local_url(worker.ops) + "/healthz"):
                silent_for = 0.0
        except (aiohttp.ClientError, TimeoutError):
            silent_for += 1 + _POLL_TIMEOUT  # not by the clock, in case the whole machine slept
        if watched and watched.returncode is None and silent_for >= _HUNG_AFTER:
            log.warning("Worker %d has stopped answering", watched.pid)
            watched.kill()


class Supervisor:
    def __init__(self, settings: Settings, listeners: list[socket.socket]) -> None:
        self.settings = settings
        self._workers = [_Worker(number, listener) for number, listener in enumerate(listeners)]
        self._sums = Sums()
        registry = self.registry = CollectorRegistry()
        registry.register(self._sums)
        self._restarts = Counter("keyturn_worker_restarts", "Workers replaced", registry=registry)
        self._has_been_ready = self._is_stopping = False

    async def run(self, listener: socket.socket) -> None:
        async with (
            aiohttp.ClientSession(timeout=aiohttp.ClientTimeout(_POLL_TIMEOUT)) as session,
            serving_ops(
                listener, self.registry, self._unready_reason, partial(self._poll_all, session)
            ),
            self._stopping_workers(),
        ):
            monitors = [
                asyncio.create_task(work)
                for worker in self._workers
                for work in (self._keep_alive(worker), _kill_if_hung(session, worker))
            ]
            try:
                await asyncio.gather(*monitors)
            finally:
                for monitor in monitors:
                    monitor.cancel()

    def reload(self, settings: Settings) -> None:
        self.settings = settings
        for worker in self._workers:
            self._send_config(worker)

    async def _keep_alive(self, worker: _Worker) -> None:
        while True:
            worker.process = await asyncio.create_subprocess_exec(
                *(sys.executable, "-P", "-m", "gateway.workers.worker"),
                stdin=asyncio.subprocess.PIPE,
                pass_fds=(worker.listener.fileno(), worker.ops.fileno()),
                start_new_session=True,  # Ctrl-C reaches the supervisor alone
            )
            self._send_config(worker)
            pid, status = worker.process.pid, await worker.process.wait()
            if status == EXIT_BAD_CONFIG:
                raise SetupError("The workers cannot start. The lines above say why.")
            log.warning("Worker %d ended with status %d, and will be replaced", pid, status)
            worker.process = None
            self._sums.retire(worker.number)
            self._restarts.inc()
            await asyncio.sleep(_RESTART_DELAY)

    def _send_config(self, worker: _Worker) -> None:
        if worker.process and worker.process.stdin and not worker.process.stdin.is_closing():
            descriptors = worker.listener.fileno(), worker.ops.fileno()
            config = WorkerConfig(self.settings, worker.gateway_id, worker.number, *descriptors)
            worker.process.stdin.write(config.encode())

    @asynccontextmanager
    async def _stopping_workers(self) -> AsyncIterator[None]:
        try:
            yield
        finally:
            self._is_stopping = True
            processes = [worker.process for worker in self._workers if worker.process]
            for worker in self._workers:
                worker.listener.close()  # or the port would stay open after the workers close it
                if worker.process and worker.process.stdin:
                    worker.process.stdin.close()
            time_to_drain = self.settings.drain_delay + self.settings.drain_timeout
            with suppress(TimeoutError):
                async with asyncio.timeout(time_to_drain + _TIME_TO_FLUSH):
                    await asyncio.gather(*(process.wait() for process in processes))
            for process in (process for process in processes if process.returncode is None):
                process.kill()

    async def _poll_all(self, session: aiohttp.ClientSession, path: str) -> None:
        await asyncio.gather(*(self._poll(session, worker, path) for worker in self._workers))

    async def _poll(self, session: aiohttp.ClientSession, worker: _Worker, path: str) -> None:
        process, unready_reason = worker.process, "a worker is not answering"
        if process is not None and not (self._is_stopping and path == "/readyz"):
            with suppress(aiohttp.ClientError, TimeoutError):
                async with session.get(local_url(worker.ops) + path) as response:
                    if path == "/readyz":
                        unready_reason = (await response.json()).get("reason")
                    elif (text := await response.text()) and worker.process is process:
                        self._sums.update(worker.number, text)
        if path == "/readyz":
            worker.unready_reason = unready_reason

    def _unready_reason(self) -> str | None:
        """Every worker must be ready at first. After that, one ready worker is enough."""
        if self._is_stopping:
            return "stopping"
        reasons = [worker.unready_reason for worker in self._workers if worker.unready_reason]
        self._has_been_ready = self._has_been_ready or not reasons
        return None if self._has_been_ready and len(reasons) < len(self._workers) else reasons[0]
