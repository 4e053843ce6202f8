"""Runs a server as a process, until a signal stops it."""

import asyncio
import gc
import logging
import os
import resource
import signal
import time
from collections.abc import Callable, Coroutine
from contextlib import suppress
from typing import Any

import uvloop

log = logging.getLogger("keyturn")


def run_until_signalled(serve: Callable[[], Coroutine[Any, Any, None]]) -> None:
    """SIGTERM and SIGINT cancel `serve`, which drains as it unwinds."""
    _allow_more_sockets()
    signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGHUP})  # until there is something to reload
    _collect_garbage_less_often()
    uvloop.run(_supervise(serve))


def on_hangup(reload: Callable[[], None]) -> None:
    asyncio.get_running_loop().add_signal_handler(signal.SIGHUP, reload)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGHUP})


async def _supervise(serve: Callable[[], Coroutine[Any, Any, None]]) -> None:
    task = asyncio.create_task(serve())
    signalled_at: list[float] = []

    def stop() -> None:
        signalled_at.append(time.monotonic())
        if len(signalled_at) == 1:
            log.info("Stopping once the calls in flight have ended. Signal again to stop at once.")
            task.cancel()
        elif signalled_at[-1] - signalled_at[0] > 0.5:  # make and a terminal can each send one
            os._exit(1)

    for number in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(number, stop)
    with suppress(asyncio.CancelledError):
        await task


def _collect_garbage_less_often() -> None:
    """Calls leave almost no cycles, so scanning those in flight is wasted work."""
    gc.freeze()
    gc.set_threshold(20_000)


def _allow_more_sockets() -> None:
    """Raises the limit on open files: a stream takes two, and the usual soft limit is 1024."""
    _, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    for wanted in (hard, 10240):  # macOS reports no hard limit, but has one
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
            return
