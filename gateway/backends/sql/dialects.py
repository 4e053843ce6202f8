"""The few things that SQLite and PostgreSQL spell differently."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from typing import Any, TypeVar

import orjson
from sqlalchemy import (
    JSON,
    BigInteger,
    Column,
    ColumnElement,
    DateTime,
    Dialect,
    Double,
    Integer,
    Subquery,
    Table,
    Text,
    TypeDecorator,
    bindparam,
    cast,
    func,
    literal_column,
    select,
)
from sqlalchemy.dialects.postgresql import JSONB
from sqlalchemy.dialects.postgresql import Insert as PostgresInsert
from sqlalchemy.dialects.sqlite import Insert as SqliteInsert
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.functions import FunctionElement
from sqlalchemy.types import TypeEngine

T = TypeVar("T")

# SQLite numbers rows only in a column of exactly this type.
Serial = BigInteger().with_variant(Integer, "sqlite")
Document = JSON(none_as_null=True)


class Instant(TypeDecorator[float]):
    """A timestamp in the database, and seconds since the epoch in Python."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: float | None, dialect: Dialect) -> datetime | None:
        return None if value is None else datetime.fromtimestamp(value, UTC)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> float | None:
        return None if value is None else value.replace(tzinfo=value.tzinfo or UTC).timestamp()


class DatabaseTime(FunctionElement[float]):
    """Seconds since the epoch on the database's clock, the one that all processes share."""

    type = Double()
    inherit_cache = True


@compiles(DatabaseTime, "postgresql")
def _postgres_time(*_: Any, **__: Any) -> str:
    return "CAST(extract(epoch FROM clock_timestamp()) AS double precision)"


@compiles(DatabaseTime, "sqlite")
def _sqlite_time(*_: Any, **__: Any) -> str:
    return "((julianday('now') - 2440587.5) * 86400.0)"


def in_batches(values: Sequence[T], size: int = 5000) -> Iterator[Sequence[T]]:
    """Splits values into batches, since both databases cap a statement's parameters."""
    return (values[start : start + size] for start in range(0, len(values), size))


def upsert(dialect: Dialect, table: Table) -> PostgresInsert | SqliteInsert:
    """An INSERT that can take an ON CONFLICT clause."""
    return SqliteInsert(table) if dialect.name == "sqlite" else PostgresInsert(table)


def sent_rows(dialect: Dialect, columns: Sequence[Column[Any]]) -> Subquery:
    """Selects rows from one JSON parameter, which costs far less than binding each value."""
    text = bindparam("rows", type_=Text)
    is_sqlite = dialect.name == "sqlite"
    items = func.json_each(text) if is_sqlite else func.jsonb_array_elements(cast(text, JSONB))
    row = items.table_valued("value").c.value

    def read(at: int, kind: TypeEngine[Any]) -> ColumnElement[Any]:
        if isinstance(kind, Instant):
            return instant_at(dialect, read(at, Double()))
        if is_sqlite:
            return func.json_extract(row, f"$[{at}]")
        return cast(row.op("->>")(literal_column(str(at))), kind)

    return select(
        *(read(at, column.type).label(column.name) for at, column in enumerate(columns))
    ).subquery()


def sending(rows: Sequence[Sequence[object]]) -> dict[str, str]:
    """The parameters for a statement that reads `sent_rows`."""
    return {"rows": orjson.dumps(rows).decode()}


def instant_at(dialect: Dialect, seconds: ColumnElement[Any]) -> ColumnElement[Any]:
    """Converts seconds since the epoch, in SQL, to the stored form of an `Instant`."""
    if dialect.name == "sqlite":
        return func.strftime("%Y-%m-%d %H:%M:%f000", seconds, "unixepoch")
    return func.to_timestamp(seconds)
