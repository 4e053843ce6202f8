"""Gives a call its place on a server, after a wait if all that could take it are full."""

import asyncio
from collections.abc import Callable, Sequence
from functools import partial

from gateway.admission.calls import Call
from gateway.admission.gate import Gate
from gateway.upstreams.queue import FairQueue
from gateway.upstreams.servers import Option


class Seating:
    def __init__(self, queue: FairQueue, gate: Gate) -> None:
        self._queue, self._gate = queue, gate

    def take(self, call: Call, options: Sequence[Option], needs_slot: bool) -> Option | None:
        """None if it has to `wait`. Whoever settles the call must vacate its place."""
        option = self._queue.take(call.key.caller if call.key else "", options, needs_slot)
        return option and self._seated(call, option, needs_slot)

    async def wait(self, call: Call, size: int, choose: Callable[[], Sequence[Option]]) -> Option:
        """`choose` gives the options as they stand, or refuses."""
        queue, caller = self._queue, call.key.caller if call.key else ""
        loop, option = asyncio.get_running_loop(), None
        since = loop.time()
        try:
            while option is None:
                options = choose()
                option = queue.take(caller, options, True) or await queue.wait(
                    caller, options, size, since
                )
        finally:
            call.queue_seconds = (call.queue_seconds or 0) + loop.time() - since
        self._seated(call, option, True)
        await self._gate.confirm(call)
        return option

    def _seated(self, call: Call, option: Option, has_slot: bool) -> Option:
        call.vacate = partial(self._queue.release, option.server, has_slot)
        return option


def vacate(call: Call) -> None:
    if (release := call.vacate) is not None:
        call.vacate = None
        release()
