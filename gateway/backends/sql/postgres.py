"""PostgreSQL. Nothing is assumed of the server's settings, and nothing is left in a session."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from typing import Any

import asyncpg
from sqlalchemy import exc, text
from sqlalchemy.ext.asyncio import AsyncConnection, create_async_engine

from gateway.backends.deadlines import Deadline
from gateway.backends.sql.drivers import ENGINE_OPTIONS, Access
from gateway.backends.sql.postgres_url import read_url
from gateway.domain.errors import StoreUnfit

log = logging.getLogger("keyturn")

_OLDEST_VERSION = 10
# SQLSTATEs and their classes: connection, read-only, timeouts, rollback, resources, shutdown.
_PASSING = ("08", "25006", "25P03", "25P04", "40", "53", "55P03", "57", "58")
_READ_ONLY = "25006"
_DEADLOCK = "40P01"  # as when a bulk change of keys meets a batch of usage
_BAD_SETTING = ("42704", "22023", "55P02")

# This also shows whether a pooled connection is alive. A process that dies in mid-transaction
# would hold its locks until TCP gave up, so the server is told to end a silent one.
_OPENING = text("""
    SELECT pg_is_in_recovery(), pg_backend_pid(),
        set_config('idle_in_transaction_session_timeout', :silence, true),
        set_config('statement_timeout', '0', true), set_config('lock_timeout', '0', true)
""")
_LONGEST_SILENCE = "15s"

# For what that timeout misses: a peer that died within a statement, or one that never set it.
_EVICTION = text("""
    SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity
    WHERE pid = ANY(pg_blocking_pids(:waiter)) AND usename = session_user
        AND backend_xid IS NOT NULL AND wait_event = 'ClientRead'
        AND state_change < clock_timestamp() - interval '18 seconds'
""")
_EVICTION_INTERVAL = 2.0


class Postgres:
    name = "PostgreSQL"
    parallel_writes = 3

    def __init__(self, url: str, prepared_statements: bool, standby_will_do: bool) -> None:
        self._target = read_url(url)
        self._prepared_statements = prepared_statements
        self._standby_will_do = standby_will_do
        self._connections: set[Any] = set()
        arguments: dict[str, Any] = {"async_creator_fn": self._connect}
        if not prepared_statements:  # the unnamed statement leaves nothing in the session
            arguments |= {
                "prepared_statement_cache_size": 0,
                "prepared_statement_name_func": lambda: "",
            }
        # Admin writes queue on one lock, and each must then see what the one before it wrote.
        self.engine = create_async_engine(
            "postgresql+asyncpg://",
            connect_args=arguments,
            isolation_level="READ COMMITTED",
            **ENGINE_OPTIONS,
        )

    @asynccontextmanager
    async def transaction(self, connection: AsyncConnection, access: Access) -> AsyncIterator[None]:
        if access is Access.SNAPSHOT:
            await connection.execution_options(isolation_level="REPEATABLE READ")
        async with connection.begin():
            silence = "0" if access is Access.SNAPSHOT else _LONGEST_SILENCE
            is_standby, pid, *_ = (await connection.execute(_OPENING, {"silence": silence})).one()
            if is_standby and not self._standby_will_do:
                # Not even for reading: one that lags would bring revoked keys back.
                await connection.invalidate()
                self.drop_idle_connections()
                raise ConnectionError("database_url leads to a standby, not to the primary")
            watch = asyncio.create_task(self._evict_for(pid)) if access is Access.WRITE else None
            try:
                yield
            except exc.DBAPIError as error:
                if _state(error) == _READ_ONLY:  # a primary that is being replaced
                    await connection.invalidate()
                    self.drop_idle_connections()
                raise
            finally:
                if watch is not None:
                    watch.cancel()

    def is_worth_repeating(self, error: exc.DBAPIError) -> bool:
        return error.connection_invalidated or _state(error) in (_DEADLOCK, _READ_ONLY)

    def is_outage(self, error: exc.DBAPIError) -> bool:
        return (
            error.connection_invalidated
            or isinstance(error, exc.OperationalError | exc.InterfaceError)
            or _state(error).startswith(_PASSING)
        )

    def advice(self, error: exc.DBAPIError) -> str | None:
        state, role = _state(error), self._target.role
        cause = str(error.orig and error.orig.__cause__).partition("\n")[0]
        if state == "42501" and " schema " in cause:
            schema = cause.rpartition(" ")[2]
            cure = f"Run: GRANT USAGE, CREATE ON SCHEMA {schema} TO {role};"
        elif state == "42501":
            cure = (
                "Migrate as the role that owns Keyturn's tables, and for any other run: "
                f"GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO {role}; "
                f"GRANT ALL ON ALL SEQUENCES IN SCHEMA public TO {role};"
            )
        elif state == "3F000":
            cure = f"Check search_path, and run: GRANT USAGE, CREATE ON SCHEMA public TO {role};"
        elif state == "42P07":
            cure = "Give Keyturn a database or a schema of its own."
        else:
            return None
        return f"{cause}. {cure}"

    async def interrupt(self, connection: Any) -> None:
        """Does nothing, since asyncpg cancels the query of a cancelled task."""

    def drop_idle_connections(self) -> None:
        for connection in [
            pooled for pooled in self._connections if not pooled.is_in_transaction()
        ]:
            self._connections.discard(connection)
            connection.terminate()

    async def _connect(self) -> Any:
        target = self._target

        class Connection(asyncpg.Connection):  # type: ignore[misc]
            def __init__(self, protocol: Any, transport: asyncio.Transport, *rest: Any) -> None:
                super().__init__(protocol, transport, *rest)
                target.configure(transport.get_extra_info("socket"))

        try:
            with Deadline(target.connect_timeout):
                connection = await asyncpg.connect(
                    target.dsn,
                    timeout=None,
                    statement_cache_size=100 * self._prepared_statements,
                    connection_class=Connection,
                )
        except (asyncpg.PostgresError, asyncpg.InterfaceError, ValueError, OSError) as error:
            is_ours = isinstance(error, asyncpg.ClientConfigurationError)
            if is_ours or getattr(error, "sqlstate", None) in _BAD_SETTING:
                raise StoreUnfit(f"database_url: {error}") from None
            raise ConnectionError(str(error) or "no connection in time") from None
        if (version := connection.get_server_version().major) < _OLDEST_VERSION:
            connection.terminate()
            raise StoreUnfit(
                f"Keyturn needs PostgreSQL {_OLDEST_VERSION} or later, and this is {version}."
            )
        self._connections = {
            connection,
            *(pooled for pooled in self._connections if not pooled.is_closed()),
        }
        return connection

    async def _evict_for(self, waiter: int) -> None:
        while True:
            await asyncio.sleep(_EVICTION_INTERVAL)
            with suppress(exc.DBAPIError, OSError, StoreUnfit):
                async with self.engine.connect() as connection:
                    if await connection.scalar(_EVICTION, {"waiter": waiter}):
                        log.warning("Ended a silent PostgreSQL session that was holding a lock")


def _state(error: exc.DBAPIError) -> str:
    return getattr(error.orig, "sqlstate", None) or ""
