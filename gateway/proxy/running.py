"""Keeps the stored list of this gateway's running calls current. A short call is never in it."""

import asyncio
import logging
from contextlib import suppress
from time import perf_counter

from gateway.domain.errors import StoreUnavailable
from gateway.domain.history import RUNNING_INTERVAL, RunningCall
from gateway.domain.ports import RunningCalls
from gateway.proxy.calls import OpenCall, OpenCalls
from gateway.proxy.records import describe
from gateway.upstreams.catalogue import Catalogue
from gateway.upstreams.manager import UpstreamManager

log = logging.getLogger("keyturn")

_MIN_AGE = 0.75
_DESCRIBED_AT_A_TIME = 200


class RunningReport:
    def __init__(self, calls: OpenCalls, upstreams: UpstreamManager, store: RunningCalls) -> None:
        self._calls, self._upstreams, self._store = calls, upstreams, store
        # How far each stored call had got. None if the store may hold anything.
        self._stored: dict[str, tuple[object, ...]] | None = None

    async def report_forever(self) -> None:
        while True:
            try:
                await self._report()
            except StoreUnavailable:
                log.debug("The list of running calls waits for the database")
            except Exception:
                log.exception("Could not write the list of running calls")
            await asyncio.sleep(RUNNING_INTERVAL)

    async def close(self) -> None:
        if self._stored:
            with suppress(StoreUnavailable):
                await self._store.update(None, [])

    async def _report(self) -> None:
        begun_by, stored = perf_counter() - _MIN_AGE, self._stored
        calls = {call.request.id: call for call in self._calls if call.request.began <= begun_by}
        if not calls and not stored:  # rows that may be left go stale, and so are not listed
            return
        progress = {id: _progress_of(call) for id, call in calls.items()}
        changed = [id for id in calls if not stored or stored.get(id) != progress[id]]
        gone = None if stored is None else [id for id in stored if stored[id] != progress.get(id)]
        running = []
        for number, id in enumerate(changed, 1):
            running.append(_running(calls[id], self._upstreams.catalogue))
            if number % _DESCRIBED_AT_A_TIME == 0:
                await asyncio.sleep(0)  # the calls' turn
        self._stored = None
        await self._store.update(gone, running)
        self._stored = progress


def _progress_of(call: OpenCall) -> tuple[object, ...]:
    has_response = call.first_byte_seconds is not None
    return call.grant is not None, call.is_queued, len(call.attempts), has_response


def _running(call: OpenCall, catalogue: Catalogue) -> RunningCall:
    record = describe(call, call.facts_so_far, catalogue)
    if call.is_queued and call.grant:
        servers = {candidate.server for candidate in call.grant.candidates}
        upstreams = {server.upstream.name for server in servers}
        record.upstream = upstreams.pop() if len(upstreams) == 1 else None
        record.server = servers.pop().url if len(servers) == 1 else None
    return RunningCall(record, "queued" if call.is_queued else "running")
