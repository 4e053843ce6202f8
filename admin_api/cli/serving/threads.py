"""Runs a server on a thread and an event loop of its own."""

import asyncio
import sys
from collections.abc import AsyncIterator, Awaitable, Callable
from concurrent.futures import Future
from contextlib import AbstractAsyncContextManager, asynccontextmanager, suppress
from threading import Thread
from typing import TypeVar

import uvloop

from gateway.domain.limits import Reservation, Verdict
from gateway.domain.ports import LimitReader

T = TypeVar("T")

# How long a busy thread keeps the interpreter from another. One call waits this many times over.
_SWITCH_INTERVAL = 0.0005


@asynccontextmanager
async def on_own_thread(server: Callable[[], AbstractAsyncContextManager[T]]) -> AsyncIterator[T]:
    started, stopping, stopped = Future[T](), Future[None](), Future[None]()

    async def serve() -> None:
        async with server() as value:
            started.set_result(value)
            await asyncio.Event().wait()

    async def serve_until_told() -> None:
        task = asyncio.create_task(serve())
        asyncio.wrap_future(stopping).add_done_callback(lambda _: task.cancel())
        with suppress(asyncio.CancelledError):
            await task

    def run() -> None:
        try:
            uvloop.run(serve_until_told())
        except Exception as error:
            (stopped if started.done() else started).set_exception(error)
        finally:
            if not stopped.done():
                stopped.set_result(None)

    sys.setswitchinterval(_SWITCH_INTERVAL)
    Thread(target=run, daemon=True).start()
    try:
        yield await asyncio.shield(asyncio.wrap_future(started))
    finally:
        stopping.set_result(None)
        await asyncio.shield(asyncio.wrap_future(stopped))


class LentLimiter:
    """Lets another thread read a limiter that belongs to this one."""

    def __init__(self, limiter: LimitReader) -> None:
        self._limiter = limiter
        self._loop = asyncio.get_running_loop()

    def peek(self, reservation: Reservation) -> Awaitable[Verdict]:
        async def peek() -> Verdict:
            return await self._limiter.peek(reservation)

        return asyncio.wrap_future(asyncio.run_coroutine_threadsafe(peek(), self._loop))
