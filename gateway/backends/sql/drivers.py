"""The interface that `Database` needs from SQLite and PostgreSQL."""

from contextlib import AbstractAsyncContextManager
from enum import Enum, auto
from typing import Any, Protocol

from sqlalchemy import exc
from sqlalchemy.ext.asyncio import AsyncConnection, AsyncEngine

from gateway.backends.sql.documents import read_document

ENGINE_OPTIONS: dict[str, Any] = {
    "pool_size": 10,
    "max_overflow": 0,
    "pool_timeout": None,  # callers set a deadline for the whole unit of work
    "hide_parameters": True,
    "json_deserializer": read_document,
}


class Access(Enum):
    READ = auto()
    WRITE = auto()
    SNAPSHOT = auto()  # a read of any length that sees one moment throughout


class Driver(Protocol):
    name: str
    engine: AsyncEngine
    parallel_writes: int

    def transaction(
        self, connection: AsyncConnection, access: Access
    ) -> AbstractAsyncContextManager[None]: ...

    def is_worth_repeating(self, error: exc.DBAPIError) -> bool:
        """Whether work that ended so was rolled back, and may well succeed at once."""

    def is_outage(self, error: exc.DBAPIError) -> bool:
        """Whether the error is temporary."""

    def advice(self, error: exc.DBAPIError) -> str | None:
        """Returns advice for an error that only the operator can fix, or else None."""

    async def interrupt(self, connection: Any) -> None:
        """Stops the query on one of the library's own connections, before its task is cancelled."""

    def drop_idle_connections(self) -> None:
        """Closes idle connections, since reconnecting may reach another server."""
