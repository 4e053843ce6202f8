"""A batch job: so many calls at once, each followed by another."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager


@asynccontextmanager
async def flooding(call: Callable[[], Awaitable[object]], at_once: int) -> AsyncIterator[None]:
    """Goes on until the context ends. A call that fails ends the context."""

    async def repeat() -> None:
        while True:
            await call()

    async with asyncio.TaskGroup() as group:
        tasks = [group.create_task(repeat()) for _ in range(at_once)]
        yield
        for task in tasks:
            task.cancel()
