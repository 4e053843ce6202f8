"""A database's rows and schema, read with none of Keyturn's code."""

import warnings
from datetime import UTC, datetime

from sqlalchemy import CheckConstraint, ForeignKeyConstraint, MetaData, UniqueConstraint, exc
from sqlalchemy.ext.asyncio import create_async_engine


async def in_database(stores, work):
    """`stores` are the settings that name it, and `work` takes a connection."""
    if url := stores.get("database_url"):
        engine = create_async_engine(url.replace("postgresql:", "postgresql+asyncpg:", 1))
    else:
        engine = create_async_engine(f"sqlite+aiosqlite:///{stores['data_dir']}/keyturn.db")
    try:
        async with engine.begin() as connection:
            return await connection.run_sync(work)
    finally:
        await engine.dispose()


def rows(connection):
    """By table, with values spelled as in an export."""
    return {
        name: [
            {str(column): _plain(value) for column, value in row.items()}
            for row in connection.execute(table.select()).mappings()
        ]
        for name, table in _tables(connection).items()
    }


def schema(connection):
    return {
        name: {
            "columns": {
                column.name: {
                    "type": column.type.compile(connection.dialect),
                    "nullable": column.nullable,
                    "default": _default_of(column),
                }
                for column in table.columns
            },
            "primary_key": sorted(table.primary_key.columns.keys()),
            "constraints": sorted(_constraints(table)),
        }
        for name, table in _tables(connection).items()
    }


def _tables(connection):
    metadata = MetaData()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*expression-based index", exc.SAWarning)
        metadata.reflect(connection)
    return metadata.tables


def _default_of(column):
    default = getattr(column.server_default, "arg", None)
    return None if default is None else str(default).partition("::")[0].strip("'")


def _constraints(table):
    for constraint in table.constraints:
        if isinstance(constraint, CheckConstraint):
            yield f"CHECK {constraint.sqltext}"
        elif isinstance(constraint, UniqueConstraint):
            yield f"UNIQUE {constraint.columns.keys()}"
        elif isinstance(constraint, ForeignKeyConstraint):
            yield f"FOREIGN KEY {constraint.columns.keys()}"
    yield from (f"UNIQUE {index.columns.keys()}" for index in table.indexes if index.unique)


def _plain(value):
    if isinstance(value, datetime):
        moment = value.replace(tzinfo=value.tzinfo or UTC).astimezone(UTC)
        return f"{moment:%Y-%m-%dT%H:%M:%S.%f}Z"
    return value.hex() if isinstance(value, bytes) else value
