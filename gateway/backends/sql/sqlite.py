"""SQLite, in the data folder."""

import sqlite3
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing, suppress
from typing import Any

from sqlalchemy import URL, event, exc
from sqlalchemy.ext.asyncio import AsyncConnection, create_async_engine

from gateway.backends.sql.drivers import ENGINE_OPTIONS, Access
from gateway.config.data_dir import DataDir
from gateway.domain.errors import SetupError
from gateway.domain.times import HOUR

_LOCK_TIMEOUT = 15


class Sqlite:
    name = "SQLite"
    parallel_writes = 1

    def __init__(self, folder: DataDir) -> None:
        check_library()
        self._file = folder.prepare_database()
        url = URL.create("sqlite+aiosqlite", database=str(self._file))
        # A connection reads the planner's statistics only when it opens.
        self.engine = create_async_engine(
            url, connect_args={"timeout": _LOCK_TIMEOUT}, pool_recycle=HOUR, **ENGINE_OPTIONS
        )
        event.listen(self.engine.sync_engine, "connect", _configure)

    @asynccontextmanager
    async def transaction(self, connection: AsyncConnection, access: Access) -> AsyncIterator[None]:
        async with connection.begin():
            # A reader that later asks for the write lock fails at once, so writers take it first.
            mode = "IMMEDIATE" if access is Access.WRITE else "DEFERRED"
            await connection.exec_driver_sql(f"BEGIN {mode}")
            yield

    def is_worth_repeating(self, error: exc.DBAPIError) -> bool:
        return False

    def is_outage(self, error: exc.DBAPIError) -> bool:
        return isinstance(error, exc.OperationalError | exc.InterfaceError)

    def advice(self, error: exc.DBAPIError) -> str | None:
        code = getattr(error.orig, "sqlite_errorcode", 0) & 0xFF
        if type(error) is exc.DatabaseError:  # not a database, or a malformed one
            return f"{self._file}: {error.orig}. Restore it from a backup."
        if code in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_PERM):
            return f"{self._file}: {error.orig}. Let this user write to it and its folder."
        if code == sqlite3.SQLITE_ERROR:
            return f"{error.orig}. Check that {self._file} is Keyturn's, and is whole."
        return None

    async def interrupt(self, connection: Any) -> None:
        with suppress(ValueError, sqlite3.ProgrammingError):  # it has just been closed
            await connection.interrupt()

    def drop_idle_connections(self) -> None:
        """Does nothing, since SQLite has no other server to reconnect to."""


def check_library() -> None:
    cure = "Use a Python that has one, or set database_url for PostgreSQL."
    if sqlite3.sqlite_version_info < (3, 35):  # for RETURNING
        raise SetupError(
            f"Keyturn needs SQLite 3.35 or later, and this is {sqlite3.sqlite_version}. {cure}"
        )
    try:
        with closing(sqlite3.connect(":memory:")) as connection:
            connection.execute("SELECT json_valid('1')")
    except sqlite3.OperationalError:
        raise SetupError(f"Keyturn needs a SQLite with the JSON functions. {cure}") from None


def _configure(connection: Any, _: Any) -> None:
    connection.isolation_level = None  # the driver's own BEGIN skips reads and DDL
    cursor = connection.cursor()
    cursor.execute("PRAGMA journal_mode = WAL")
    cursor.execute("PRAGMA foreign_keys = ON")
    cursor.close()
