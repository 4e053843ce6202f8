"""Gives a call its place on a server, after a wait if all that could take it are full."""

import asyncio
from collections.abc import Callable, Sequence
from functools import partial

from gateway.admission.calls import Call
from gateway.admission.gate import Gate
from gateway.upstreams.queue import FairQueue
from gateway.upstreams.servers import Candidate


class Seating:
    def __init__(self, queue: FairQueue, gate: Gate) -> None:
        self._queue, self._gate = queue, gate

    def take(
        self, call: Call, candidates: Sequence[Candidate], needs_slot: bool
    ) -> Candidate | None:
        """None if it has to `wait`. Whoever settles the call must vacate its place."""
        candidate = self._queue.take(call.key.caller if call.key else "", candidates, needs_slot)
        return candidate and self._seated(call, candidate, needs_slot)

    async def wait(
        self, call: Call, size: int, choose: Callable[[], Sequence[Candidate]]
    ) -> Candidate:
        """`choose` gives the options as they stand, or refuses."""
        queue, caller = self._queue, call.key.caller if call.key else ""
        loop, candidate = asyncio.get_running_loop(), None
        since = loop.time()
        try:
            while candidate is None:
                candidates = choose()
                candidate = queue.take(caller, candidates, True) or await queue.wait(
                    caller, candidates, size, since
                )
        finally:
            call.queue_seconds = (call.queue_seconds or 0) + loop.time() - since
        self._seated(call, candidate, True)
        await self._gate.confirm(call)
        return candidate

    def _seated(self, call: Call, candidate: Candidate, has_slot: bool) -> Candidate:
        call.vacate = partial(self._queue.release, candidate.server, has_slot)
        return candidate


def vacate(call: Call) -> None:
    if (release := call.vacate) is not None:
        call.vacate = None
        release()
