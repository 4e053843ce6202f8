"""The one way to use the database: a unit of work with a deadline."""

import asyncio
import errno
from collections.abc import Awaitable, Callable
from contextlib import nullcontext, suppress
from typing import Any, TypeVar

from sqlalchemy import exc
from sqlalchemy.ext.asyncio import AsyncConnection

from gateway.backends.deadlines import Deadline
from gateway.backends.health import Health
from gateway.backends.sql.drivers import Access, Driver
from gateway.backends.sql.sqlite import Sqlite
from gateway.config.data_dir import DataDir
from gateway.config.schema import Settings
from gateway.domain.errors import StoreUnavailable, StoreUnfit

T = TypeVar("T")
Work = Callable[[AsyncConnection], Awaitable[T]]

_ATTEMPTS = 3
_MAX_WAITING_NOTES = 100
_NOTE_TIMEOUT = 30.0
# How long the maker of a note waits for its turn, and then for the note to be written.
_NOTE_LOCK_WAIT, _NOTE_WRITE = 0.05, 1.0


class Database:
    def __init__(self, driver: Driver) -> None:
        self.health = Health(driver.name)
        # Apart, because keys can be looked up while a lock or a full disk stops all writing.
        self.write_health = Health(f"Writing to {driver.name}")
        self._driver = driver
        # Writers that wait for a lock must leave connections for readers.
        self._write_slots = asyncio.Semaphore(driver.parallel_writes)
        self._note_lock = asyncio.Lock()
        self._notes: set[asyncio.Task[None]] = set()
        self._running: set[asyncio.Task[Any]] = set()
        self._in_use: dict[asyncio.Task[Any] | None, Any] = {}  # the connection of each

    @property
    def up(self) -> bool:
        return bool(self.health.up) and self.write_health.up is not False

    def check_not_down(self) -> None:
        """Fails at once in an outage. The follower of the change log finds out when it ends."""
        if self.health.up is False:
            raise StoreUnavailable("the database is unavailable")

    async def read(self, work: Work[T], timeout: float | None = 10) -> T:
        """Runs `work` in a read transaction. Work with a timeout may be run more than once."""
        return await self._run(work, timeout, Access.READ)

    async def write(self, work: Work[T], timeout: float | None = 10) -> T:
        """Run `work` in one transaction. After a timeout it may or may not have committed."""
        return await self._run(work, timeout, Access.WRITE)

    async def snapshot(self, work: Work[T]) -> T:
        """Runs `work` with no timeout, on one consistent snapshot."""
        return await self._run(work, None, Access.SNAPSHOT)

    async def note(self, work: Work[Any], *, wait: bool = True) -> None:
        """Makes a best-effort write after a read. It never fails the reader or blocks it on a lock.

        It may be lost, so it must be one that the next such read would make again.
        """
        began = asyncio.Event()

        async def signalling(connection: AsyncConnection) -> None:
            began.set()
            await work(connection)

        async def write() -> None:
            with suppress(StoreUnavailable):
                async with self._note_lock:
                    await self.write(signalling, _NOTE_TIMEOUT)

        if len(self._notes) >= _MAX_WAITING_NOTES:
            return
        self._notes.add(task := asyncio.create_task(write()))
        task.add_done_callback(self._notes.discard)
        if wait:
            await asyncio.wait([task], timeout=_NOTE_LOCK_WAIT)
            if began.is_set():
                await asyncio.wait([task], timeout=_NOTE_WRITE)

    async def close(self) -> None:
        if tasks := self._running | self._notes:
            for task in tasks:
                await self._stop(task)
            await asyncio.wait(tasks, timeout=1)
        await asyncio.wait([asyncio.create_task(self._driver.engine.dispose())], timeout=2)

    async def _run(self, work: Work[T], timeout: float | None, access: Access) -> T:
        health = self.write_health if access is Access.WRITE else self.health
        # A task of its own, because cancelling a query waits on a server that may be frozen.
        task = asyncio.create_task(self._transact(work, access, may_repeat=timeout is not None))
        self._running.add(task)
        task.add_done_callback(self._forget)
        try:
            with Deadline(timeout):
                await asyncio.wait([task])
            result = task.result()
        except asyncio.CancelledError:
            if access is not Access.WRITE:  # nobody wants its result, so its query stops
                await self._stop(task)
            raise
        except Exception as error:
            await self._stop(task)
            if isinstance(error, exc.DBAPIError) and (advice := self._driver.advice(error)):
                error = StoreUnfit(f"{self._driver.name}: {advice}")
            elif not self._is_outage(error):
                raise
            if health is self.health:
                self._driver.drop_idle_connections()
            raise health.failed(getattr(error, "orig", error)) from None
        self.health.succeeded()
        health.succeeded()
        return result

    async def _transact(self, work: Work[T], access: Access, may_repeat: bool) -> T:
        driver, attempts_left = self._driver, _ATTEMPTS
        async with self._write_slots if access is Access.WRITE else nullcontext():
            while True:
                attempts_left -= 1
                can_repeat = True
                try:
                    async with (
                        driver.engine.connect() as connection,
                        driver.transaction(connection, access),
                    ):
                        can_repeat = may_repeat
                        result = await self._interruptibly(work, connection)
                        can_repeat = False  # a commit whose reply is lost may have happened
                    return result
                except exc.DBAPIError as error:
                    if not (driver.is_worth_repeating(error) and can_repeat and attempts_left):
                        raise

    async def _interruptibly(self, work: Work[T], connection: AsyncConnection) -> T:
        task = asyncio.current_task()
        self._in_use[task] = (await connection.get_raw_connection()).driver_connection
        try:
            return await work(connection)
        finally:
            del self._in_use[task]

    async def _stop(self, task: asyncio.Task[Any]) -> None:
        if connection := self._in_use.get(task):
            await self._driver.interrupt(connection)
        task.cancel()

    def _is_outage(self, error: Exception) -> bool:
        if isinstance(error, exc.DBAPIError):
            return self._driver.is_outage(error)
        # Not a full disk or a closed pipe under an export, which is the caller's to report.
        in_output = getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT, errno.EPIPE)
        return isinstance(error, OSError | StoreUnfit) and not in_output

    def _forget(self, task: asyncio.Task[Any]) -> None:
        self._running.discard(task)
        if not task.cancelled():
            task.exception()  # its caller may have stopped waiting


def open_database(settings: Settings, *, standby_will_do: bool = False) -> Database:
    if settings.database_url is None:
        return Database(Sqlite(DataDir(settings.data_dir)))
    # Embedded mode starts faster without its driver.
    from gateway.backends.sql.postgres import Postgres

    url = settings.database_url.get_secret_value()
    return Database(Postgres(url, settings.prepared_statements, standby_will_do))
