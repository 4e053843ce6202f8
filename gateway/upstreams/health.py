"""Probes one server for its health and its lists of models."""

import asyncio
import logging
import time
from collections.abc import Callable, Coroutine
from contextlib import suppress
from typing import Any

from gateway.domain.errors import StoreUnavailable
from gateway.domain.models import LONGEST_MODEL, without_default_tag
from gateway.domain.rules import Key
from gateway.http.errors import HttpError
from gateway.llm.apis.table import MODEL_LISTS
from gateway.llm.apis.terms import ModelList
from gateway.llm.response.model_lists import Entries
from gateway.upstreams.probes import NoModelList, Probe, ProbeFailed, ProbeTimedOut, probing
from gateway.upstreams.servers import Server

log = logging.getLogger("keyturn")

# Seconds between probes. Some servers serve nothing else while generating; calls then show health.
_WHILE_DOWN, _WHILE_IDLE, _WHILE_AT_WORK = 1.0, 5.0, 15.0
_FRESH_FOR = 1.0
# How long a call waits for a probe. A server that has never responded may well be down.
_PATIENCE, _PATIENCE_AT_FIRST = 3.0, 1.0


class HealthChecker:
    def __init__(self, server: Server, key: Key, changed: Callable[[], None]) -> None:
        self.server = server
        self.lists: dict[ModelList, Entries] = {}
        self.has_probed = self._was_silent = False
        self._key, self._changed = key, changed
        self._form: ModelList | None = None  # the format that last gave its models
        # The latest probe of each list, with its start time. The health check is under None.
        self._probes: dict[ModelList | None, tuple[float, asyncio.Task[None]]] = {}

    def probe_if_due(self) -> None:
        server = self.server
        is_spared = server.slots_taken and not server.upstream.settings.health_path
        usual = _WHILE_AT_WORK if is_spared else _WHILE_IDLE
        is_up = server.is_healthy and not self._was_silent
        self._start_probe(None, usual if is_up else _WHILE_DOWN)

    def check_connection_if_due(self) -> None:
        """Dials a lone server, which gets no probes, only to report when it is back."""
        self._start_probe(None, _WHILE_DOWN, self._connect)

    def probe_now(self, form: ModelList | None) -> dict[asyncio.Task[None], float]:
        """Starts probes for a waiting call. Returns those worth waiting for, with deadlines."""
        server = self.server
        forms = {None, form} - {self._form or MODEL_LISTS[0]}
        probes = [self._start_probe(it, _FRESH_FOR) for it in forms]
        is_doubtful = server.models is None and server.upstream.is_auto
        patience = _PATIENCE_AT_FIRST if is_doubtful else _PATIENCE
        return {task: began + patience for began, task in probes if server.is_healthy}

    def stop(self) -> list[asyncio.Task[None]]:
        return [task for _, task in self._probes.values() if task.cancel()]

    def _start_probe(
        self,
        form: ModelList | None,
        fresh_for: float,
        instead: Callable[[], Coroutine[Any, Any, None]] | None = None,
    ) -> tuple[float, asyncio.Task[None]]:
        started, now = self._probes.get(form), time.monotonic()
        if started is None or (started[1].done() and now >= started[0] + fresh_for):
            task = asyncio.create_task(instead() if instead else self._probe(form))
            started = self._probes[form] = now, task
        return started

    async def _connect(self) -> None:
        with suppress(HttpError):
            (await self.server.pool.dial()).abort()
            self.server.note_probe_success()
            self._changed()

    async def _probe(self, form: ModelList | None) -> None:
        try:
            async with probing(self.server, self._key) as probe:
                if form is None:
                    await self._check(probe)
                else:
                    with suppress(ProbeFailed):
                        self.lists[form] = await probe.read_list(form)
        except StoreUnavailable:
            log.debug("There is no token to ask %s with", self.server.url)
        except Exception:
            log.exception("Could not look at %s", self.server.url)
        self.has_probed |= form is None
        self._changed()

    async def _check(self, probe: Probe) -> None:
        server, upstream, self._was_silent = self.server, self.server.upstream, False
        try:
            if path := upstream.settings.health_path:
                await probe.check_path(path)
            if upstream.is_listed:
                self._learn(*await probe.find_list(self._form))
                # After an outage, another program may have its port.
                if not (server.model_lists and server.is_healthy):
                    await self._find_forms(probe)
            elif not path:
                await probe.read_list(MODEL_LISTS[0])
        except ProbeFailed as problem:
            if isinstance(problem, ProbeTimedOut) and server.slots_taken:
                self._was_silent = True
                server.note_failure(str(problem))
                return
            if upstream.is_auto or not isinstance(problem, NoModelList) or problem.is_a_failure:
                server.mark_down(str(problem))
                return
        server.note_probe_success()

    async def _find_forms(self, probe: Probe) -> None:
        forms = {self._form} if self._form else set()
        for form in set(MODEL_LISTS) - forms:
            with suppress(ProbeFailed):
                self.lists[form] = await probe.read_list(form)
                forms.add(form)
        self.server.model_lists = frozenset(forms)

    def _learn(self, form: ModelList, entries: Entries) -> None:
        self._form, self.lists[form] = form, entries
        names = [it for it in entries[form.listing.entries] if _is_plausible(it)]
        self.server.models = {without_default_tag(it): it for it in names}


def _is_plausible(name: str) -> bool:
    return len(name) <= LONGEST_MODEL and name.isprintable()
