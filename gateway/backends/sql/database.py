"""The engine, and the one way to use it: a unit of work with a deadline."""

import asyncio
import errno
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any, TypeVar

from sqlalchemy import URL, Connection, event, exc
from sqlalchemy.ext.asyncio import AsyncConnection, AsyncEngine, create_async_engine

from gateway.backends.health import Health
from gateway.config.data_dir import DataDir
from gateway.config.schema import Settings

T = TypeVar("T")
Work = Callable[[AsyncConnection], Awaitable[T]]

POOL_SIZE = 10
_CONNECT_TIMEOUT = 5.0
_POOL_OPTIONS: dict[str, Any] = {"pool_size": POOL_SIZE, "max_overflow": 0, "hide_parameters": True}
# SQLSTATE classes that say "not now" and not "never": connection, rollback, resources, shutdown.
_PASSING_STATES = ("08", "25006", "40", "53", "57", "58")
_DEADLOCK = "40P01"


class Database:
    def __init__(self, engine: AsyncEngine, name: str) -> None:
        self.engine = engine
        self.health = Health(name)
        self._running: set[asyncio.Task[Any]] = set()

    async def read(self, work: Work[T], timeout: float | None = 10) -> T:
        return await self._run(work, timeout, writes=False)

    async def write(self, work: Work[T], timeout: float | None = 10) -> T:
        """Run `work` in one transaction. After a timeout it may or may not have committed."""
        return await self._run(work, timeout, writes=True)

    async def snapshot(self, work: Work[T]) -> T:
        """A read of any length that sees one moment throughout."""

        async def isolated(connection: AsyncConnection) -> T:
            if connection.dialect.name == "postgresql":
                await connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            return await work(connection)

        return await self.read(isolated, timeout=None)

    async def close(self) -> None:
        for task in self._running:
            task.cancel()
        if self._running:
            await asyncio.wait(self._running, timeout=1)
        await asyncio.wait([asyncio.create_task(self.engine.dispose())], timeout=2)

    async def _run(self, work: Work[T], timeout: float | None, *, writes: bool) -> T:
        # A task of its own, because cancelling a query waits on a server that may be frozen.
        task = asyncio.create_task(self._transact(work, writes))
        self._running.add(task)
        task.add_done_callback(self._forget)
        await asyncio.wait([task], timeout=timeout)
        if not task.done():
            task.cancel()
            raise self.health.failed(TimeoutError())
        try:
            result = task.result()
        except Exception as error:
            if not _is_outage(error):
                raise
            raise self.health.failed(getattr(error, "orig", error)) from None
        self.health.succeeded()
        return result

    async def _transact(self, work: Work[T], writes: bool) -> T:
        async with self.engine.connect() as connection:
            await connection.execution_options(writes=writes)
            try:
                async with connection.begin():
                    return await work(connection)
            except exc.DBAPIError as error:
                if getattr(error.orig, "sqlstate", None) != _DEADLOCK:
                    raise
            # A bulk change of keys met a batch of usage. PostgreSQL rolled this one back.
            async with connection.begin():
                return await work(connection)

    def _forget(self, task: asyncio.Task[Any]) -> None:
        self._running.discard(task)
        if not task.cancelled():
            task.exception()  # its caller may have stopped waiting


def open_database(settings: Settings) -> Database:
    if settings.database_url is None:
        return Database(_sqlite(DataDir(settings.data_dir).prepare_database()), "SQLite")
    return Database(
        _postgres(settings.database_url.get_secret_value(), settings.prepared_statements),
        "PostgreSQL",
    )


def _postgres(dsn: str, prepared_statements: bool) -> AsyncEngine:
    import asyncpg  # embedded mode starts faster without it

    async def connect() -> Any:
        try:
            # asyncpg reads libpq's options, such as sslmode, which SQLAlchemy's URLs do not.
            return await asyncpg.connect(
                dsn, timeout=_CONNECT_TIMEOUT, statement_cache_size=100 * prepared_statements
            )
        except (asyncpg.PostgresError, asyncpg.InterfaceError, ValueError) as error:
            raise ConnectionError(str(error)) from None

    arguments: dict[str, Any] = {"async_creator_fn": connect}
    if not prepared_statements:  # the unnamed statement leaves nothing in the session
        arguments |= {
            "prepared_statement_cache_size": 0,
            "prepared_statement_name_func": lambda: "",
        }
    return create_async_engine(
        "postgresql+asyncpg://", connect_args=arguments, pool_pre_ping=True, **_POOL_OPTIONS
    )


def _sqlite(file: Path) -> AsyncEngine:
    url = URL.create("sqlite+aiosqlite", database=str(file))
    engine = create_async_engine(url, connect_args={"timeout": 10}, **_POOL_OPTIONS)

    @event.listens_for(engine.sync_engine, "connect")
    def configure(connection: Any, _: Any) -> None:
        connection.isolation_level = None  # the driver's own BEGIN skips reads and DDL
        cursor = connection.cursor()
        cursor.execute("PRAGMA journal_mode = WAL")
        cursor.execute("PRAGMA foreign_keys = ON")
        cursor.close()

    @event.listens_for(engine.sync_engine, "begin")
    def begin(connection: Connection) -> None:
        # A reader that later asks for the write lock fails at once, so writers take it first.
        writes = connection.get_execution_options().get("writes")
        connection.exec_driver_sql("BEGIN IMMEDIATE" if writes else "BEGIN")

    return engine


def _is_outage(error: Exception) -> bool:
    if not isinstance(error, exc.DBAPIError):
        # Not a full disk under an export's file, which is the caller's to report.
        on_disk = getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT)
        return isinstance(error, OSError | exc.TimeoutError) and not on_disk
    state = getattr(error.orig, "sqlstate", None) or ""
    return (
        error.connection_invalidated
        or isinstance(error, exc.OperationalError | exc.InterfaceError)
        or state.startswith(_PASSING_STATES)
    )
