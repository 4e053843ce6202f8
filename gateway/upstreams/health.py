"""Probes one server for its health and its lists of models."""

import asyncio
import logging
import time
from collections.abc import Callable, Coroutine
from contextlib import suppress
from typing import Any

from gateway.domain.errors import StoreUnavailable
from gateway.domain.rules import Key
from gateway.http.errors import HttpError
from gateway.llm.apis.table import MODEL_LISTS
from gateway.llm.apis.terms import ModelList
from gateway.llm.names import ModelNames
from gateway.llm.response.model_lists import Entries
from gateway.upstreams.probes import NoModelList, Probe, ProbeFailed, ProbeTimedOut, probing
from gateway.upstreams.servers import Server

log = logging.getLogger("keyturn")

# Seconds between probes. Some servers serve nothing else while generating; calls then show health.
_WHILE_DOWN, _WHILE_IDLE, _WHILE_BUSY = 1.0, 5.0, 15.0
_FRESH_FOR, _SOLE_MODEL_FRESH_FOR = 1.0, 15.0
_OUT_OF_SOCKETS = 503
# How long a call waits for a probe. A server that has never responded may well be down.
_MAX_WAIT, _MAX_FIRST_WAIT = 3.0, 1.0


class HealthChecker:
    def __init__(self, server: Server, key: Key, changed: Callable[[], None]) -> None:
        self.server = server
        self.lists: dict[ModelList, Entries] = {}
        self.has_probed = self._timed_out = self._doubts_credential = False
        self._key, self._changed = key, changed
        self._format: ModelList | None = None  # the format that last gave its models
        # The latest probe of each kind, with its start time. The health check is under None.
        self._probes: dict[ModelList | str | None, tuple[float, asyncio.Task[None]]] = {}

    def probe_if_due(self) -> None:
        server = self.server
        is_busy = server.slots_taken and not server.upstream.settings.health_path
        usual = _WHILE_BUSY if is_busy else _WHILE_IDLE
        is_up = server.is_healthy and not (self._timed_out or self._doubts_credential)
        self._start_probe(None, usual if is_up or server.credential_refusal else _WHILE_DOWN)

    def check_connection_if_due(self) -> None:
        """Dials a server that gets no probes, to report whether it is there."""
        self._start(
            "connection", _WHILE_BUSY if self.server.is_healthy else _WHILE_DOWN, self._connect
        )

    def find_sole_model_if_due(self) -> None:
        """For a server that ignores a request's model, unless it has several."""
        self._start("sole model", _SOLE_MODEL_FRESH_FOR, self._find_sole_model)

    def doubt_credential(self) -> None:
        """A call's credential was refused. A caller can provoke that, so a probe has to decide."""
        self._doubts_credential = True

    @property
    def must_check_credential(self) -> bool:
        return self._doubts_credential or self.server.credential_refusal is not None

    def probe_now(self, model_list: ModelList | None) -> dict[asyncio.Task[None], float]:
        """Starts probes for a waiting call. Returns those worth waiting for, with deadlines."""
        server = self.server
        formats = {None, model_list} - {self._format or MODEL_LISTS[0]}
        probes = [self._start_probe(wanted, _FRESH_FOR) for wanted in formats]
        is_doubtful = server.models is None and server.upstream.is_auto
        timeout = _MAX_FIRST_WAIT if is_doubtful else _MAX_WAIT
        return {task: began + timeout for began, task in probes if server.is_healthy}

    def stop(self) -> list[asyncio.Task[None]]:
        return [task for _, task in self._probes.values() if task.cancel()]

    def _start_probe(
        self, model_list: ModelList | None, fresh_for: float
    ) -> tuple[float, asyncio.Task[None]]:
        return self._start(model_list, fresh_for, lambda: self._probe(model_list))

    def _start(
        self,
        kind: ModelList | str | None,
        fresh_for: float,
        run: Callable[[], Coroutine[Any, Any, None]],
    ) -> tuple[float, asyncio.Task[None]]:
        started, now = self._probes.get(kind), time.monotonic()
        if started is None or (started[1].done() and now >= started[0] + fresh_for):
            started = self._probes[kind] = now, asyncio.create_task(run())
        return started

    async def _connect(self) -> None:
        try:
            (await self.server.pool.dial()).abort()
            self.server.note_probe_success()
        except HttpError as error:
            if error.status != _OUT_OF_SOCKETS:
                self.server.mark_down(str(error))
        self._changed()

    async def _find_sole_model(self) -> None:
        with suppress(ProbeFailed, StoreUnavailable):
            async with probing(self.server, self._key) as probe:
                model_list, entries = await probe.find_list(self._format)
            names = list(entries[model_list.listing.entries])
            self.server.sole_model = names[0] if len(names) == 1 else None

    async def _probe(self, model_list: ModelList | None) -> None:
        try:
            async with probing(self.server, self._key) as probe:
                if model_list is None:
                    await self._check(probe)
                else:
                    with suppress(ProbeFailed):
                        self.lists[model_list] = await probe.read_list(model_list)
        except StoreUnavailable:
            log.debug("There is no token to ask %s with", self.server.url)
        except Exception:
            log.exception("Could not look at %s", self.server.url)
        self.has_probed |= model_list is None
        self._changed()

    async def _check(self, probe: Probe) -> None:
        server, upstream, self._timed_out = self.server, self.server.upstream, False
        # A key may be refused the list and still serve calls, so a call must have failed too.
        checks_credential = upstream.uses_an_account and self.must_check_credential
        self._doubts_credential = False
        try:
            if path := upstream.settings.health_path:
                await probe.check_path(path)
            if upstream.is_listed:
                self._store_models(*await probe.find_list(self._format))
                # After an outage, another program may have its port.
                if not (server.model_lists and server.is_healthy):
                    await self._find_formats(probe)
            elif checks_credential or not path:
                await probe.read_list(MODEL_LISTS[0])
        except ProbeFailed as problem:
            is_decisive = checks_credential or (upstream.uses_an_account and upstream.is_auto)
            if probe.credential_refusal and is_decisive:
                server.note_refused_credential(probe.credential_refusal)
                return
            if isinstance(problem, ProbeTimedOut) and server.slots_taken:
                self._timed_out = True
                server.note_failure(str(problem))
                return
            if upstream.is_auto or not isinstance(problem, NoModelList) or problem.is_a_failure:
                server.mark_down(str(problem))
                return
        server.note_probe_success()

    async def _find_formats(self, probe: Probe) -> None:
        formats = {self._format} if self._format else set()
        for model_list in set(MODEL_LISTS) - formats:
            with suppress(ProbeFailed):
                self.lists[model_list] = await probe.read_list(model_list)
                formats.add(model_list)
        self.server.model_lists = frozenset(formats)

    def _store_models(self, model_list: ModelList, entries: Entries) -> None:
        self._format, self.lists[model_list] = model_list, entries
        self.server.models = ModelNames(entries[model_list.listing.entries])
