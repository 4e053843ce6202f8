"""SQL functions for reports and the audit trail, which SQLite and PostgreSQL spell differently."""

from typing import Any

from sqlalchemy import Text
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.functions import FunctionElement

from gateway.backends.sql.dialects import Instant


class DayOf(FunctionElement[str]):
    """An instant's date in UTC, as YYYY-MM-DD."""

    type = Text()
    inherit_cache = True


@compiles(DayOf, "postgresql")
def _postgres_day(element: DayOf, compiler: Any, **options: Any) -> str:
    return (
        f"to_char({compiler.process(element.clauses, **options)} AT TIME ZONE 'UTC', 'YYYY-MM-DD')"
    )


@compiles(DayOf, "sqlite")
def _sqlite_day(element: DayOf, compiler: Any, **options: Any) -> str:
    return f"substr({compiler.process(element.clauses, **options)}, 1, 10)"


class NameIn(FunctionElement[str]):
    """A document's `name` or `username`. No document makes it fail, whatever else that holds."""

    type = Text()
    inherit_cache = True


@compiles(NameIn, "postgresql")
def _postgres_name(element: NameIn, compiler: Any, **options: Any) -> str:
    # `->>` fails on a NUL or a lone surrogate anywhere, so only a clean string is cut out for it.
    escape = r"\\[^u]|\\u(?!0000|d[89a-f])....|\\ud[89ab]..\\ud[c-f].."
    pattern = rf"""$pattern$"(?:user)?name": ?("(?:[^"\\]|{escape})*")$pattern$"""
    document = compiler.process(element.clauses, **options)
    return f"(substring({document}::text FROM {pattern})::json #>> '{{}}')"


@compiles(NameIn, "sqlite")
def _sqlite_name(element: NameIn, compiler: Any, **options: Any) -> str:
    document = compiler.process(element.clauses, **options)
    names = ", ".join(f"json_extract({document}, '$.{field}')" for field in ("name", "username"))
    return f"CASE WHEN json_valid({document}) THEN coalesce({names}) END"


class HourOf(FunctionElement[float]):
    """The start of an instant's hour."""

    type = Instant()
    inherit_cache = True


@compiles(HourOf, "postgresql")
def _postgres_hour(element: HourOf, compiler: Any, **options: Any) -> str:
    instant = compiler.process(element.clauses, **options)
    return f"date_trunc('hour', {instant} AT TIME ZONE 'UTC')"


@compiles(HourOf, "sqlite")
def _sqlite_hour(element: HourOf, compiler: Any, **options: Any) -> str:
    return f"substr({compiler.process(element.clauses, **options)}, 1, 13) || ':00:00.000000'"
