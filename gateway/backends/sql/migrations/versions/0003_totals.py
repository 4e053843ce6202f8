"""Failed requests, and totals of usage.

Triggers keep the totals, because gateways of earlier releases write usage too and know nothing of
them. Each change to a row of `usage` or `usage_parts` takes the old row out of the totals and puts
the new one in, so a restore or a roll-up needs no code of its own.
"""

from collections.abc import Iterator
from typing import NamedTuple

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

_COUNTS = (
    *("requests", "refusals", "input_tokens", "output_tokens", "estimated_requests"),
    *("cached_tokens", "cache_write_tokens", "cost", "costed_requests", "failed_requests"),
)
_IDENTITY = "kind, subject, label, day"
_ALL_TIME = "-1"
_WITH_LIMITS = ("key", "owner", "project", "end_user")  # these also have a total for all time
_USAGE_LOCK = 0x7573616765  # "usage"
_DAY_OF = {
    "postgresql": "CAST(floor(extract(epoch FROM {row}.hour) / 86400) AS integer)",
    "sqlite": "CAST(strftime('%s', {row}.hour) AS integer) / 86400",
}
_SAME_ROW = "other.key_id = {row}.key_id AND other.hour = {row}.hour AND other.model = {row}.model"


class _Entry(NamedTuple):
    """What one row adds to one total. `other` is a related row of the table `joined`."""

    kind: str
    subject: str
    sign: int = 1
    counts_of: str = "{row}"
    joined: str = ""
    condition: str = "true"
    label: str = "''"


# A row of `usage` counts under its project, the default upstream and no tool, but for its parts.
_ENTRIES = {
    "usage": (
        _Entry("key", "{row}.key_id"),
        _Entry("owner", "{row}.owner_id"),
        _Entry("model", "{row}.model"),
        _Entry("upstream", "'default'"),
        _Entry("tool", "''"),
        _Entry("project", "coalesce({row}.project_id, '')"),
        _Entry("project", "coalesce({row}.project_id, '')", -1, "other", "usage_parts", _SAME_ROW),
    ),
    "usage_parts": (
        _Entry("upstream", "{row}.upstream", condition="{row}.upstream <> 'default'"),
        _Entry("upstream", "'default'", -1, condition="{row}.upstream <> 'default'"),
        _Entry("tool", "{row}.tool", condition="{row}.tool <> ''"),
        _Entry("tool", "''", -1, condition="{row}.tool <> ''"),
        _Entry(
            "end_user", "{row}.key_id", condition="{row}.end_user <> ''", label="{row}.end_user"
        ),
        _Entry("project", "{row}.project_id"),
        _Entry("project", "coalesce(other.project_id, '')", -1, "{row}", "usage", _SAME_ROW),
    ),
}


def upgrade() -> None:
    dialect = op.get_bind().dialect.name
    if dialect == "postgresql":  # in the order in which gateways write them
        op.execute("LOCK TABLE usage, usage_parts")
    for table in _ENTRIES:
        column = sa.Column("failed_requests", sa.BigInteger(), nullable=False, server_default="0")
        op.add_column(table, column)
    op.create_table(
        "usage_totals",
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("kind", "subject", "label")),
        sa.Column("day", sa.Integer(), nullable=False),
        *(sa.Column(name, sa.BigInteger(), nullable=False) for name in _COUNTS),
        sa.PrimaryKeyConstraint("kind", "subject", "label", "day", name=op.f("pk_usage_totals")),
        sqlite_with_rowid=False,
    )
    _add_stored_usage(dialect)
    op.create_index(op.f("ix_usage_totals_kind_day"), "usage_totals", ["kind", "day"])
    for statement in _postgres_triggers() if dialect == "postgresql" else _sqlite_triggers():
        op.execute(statement)


def _add_stored_usage(dialect: str) -> None:
    for table, entries in _ENTRIES.items():
        for entry in entries:
            if entry.joined != "usage_parts":  # the parts' own entries cover this
                op.execute(_adding(_summed(_select(entry, _DAY_OF[dialect], "r", 1, f"{table} r"))))
    kinds = ", ".join(f"'{kind}'" for kind in _WITH_LIMITS)
    days = (
        f"SELECT kind, subject, label, {_ALL_TIME} AS day, {', '.join(_COUNTS)} FROM usage_totals"
    )
    op.execute(_adding(_summed(f"{days} WHERE kind IN ({kinds})")))


def _sqlite_triggers() -> Iterator[str]:
    changes = {"INSERT": {"NEW": 1}, "UPDATE": {"OLD": -1, "NEW": 1}, "DELETE": {"OLD": -1}}
    for table in _ENTRIES:
        for event, rows in changes.items():
            selects = [
                select
                for row, sign in rows.items()
                for select in _selects("sqlite", table, row, sign)
            ]
            yield (
                f"CREATE TRIGGER {table}_{event.lower()}_totals AFTER {event} ON {table} "
                f"BEGIN {'; '.join(map(_adding, selects))}; END"
            )


def _postgres_triggers() -> Iterator[str]:
    # Writers take turns, since each would lock the totals of owners and projects in its own order.
    yield _function("lock_usage", f"PERFORM pg_advisory_xact_lock({_USAGE_LOCK})")
    changes = {"INSERT": {"NEW": 1}, "UPDATE": {"OLD": -1, "NEW": 1}, "DELETE": {"OLD": -1}}
    for table in _ENTRIES:
        yield (
            f"CREATE TRIGGER {table}_lock BEFORE INSERT OR UPDATE OR DELETE ON {table} "
            "FOR EACH STATEMENT EXECUTE PROCEDURE lock_usage()"
        )
        for event, rows in changes.items():
            name = f"{table}_{event.lower()}_totals"
            selects = [
                select
                for row, sign in rows.items()
                for select in _selects("postgresql", table, "r", sign, f"{row}_rows r")
            ]
            yield _function(name, _adding(_summed(" UNION ALL ".join(selects))))
            yield (
                f"CREATE TRIGGER {name} AFTER {event} ON {table} "
                f"REFERENCING {' '.join(f'{row} TABLE AS {row}_rows' for row in rows)} "
                f"FOR EACH STATEMENT EXECUTE PROCEDURE {name}()"
            )


def _function(name: str, statement: str) -> str:
    """It runs as the tables' owner, since a running gateway's role has no grant on a new table."""
    schema = op.get_bind().scalar(sa.text("SELECT quote_ident(current_schema())"))
    return (
        f"CREATE OR REPLACE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER "
        # Its plan is made once, perhaps while the tables are still empty.
        f"SET search_path = {schema}, pg_temp SET enable_hashjoin = off SET enable_mergejoin = off "
        f"SET enable_seqscan = off AS $$ BEGIN {statement}; RETURN NULL; END $$"
    )


def _selects(dialect: str, table: str, row: str, sign: int, source: str = "") -> Iterator[str]:
    for entry in _ENTRIES[table]:
        for day in (_DAY_OF[dialect], _ALL_TIME)[: 1 + (entry.kind in _WITH_LIMITS)]:
            yield _select(entry, day, row, sign, source)


def _select(entry: _Entry, day: str, row: str, sign: int, source: str) -> str:
    counts = ", ".join(
        f"{sign * entry.sign} * {entry.counts_of}.{name} AS {name}" for name in _COUNTS
    )
    # A cross join makes SQLite start from the left table.
    sources = " CROSS JOIN ".join(filter(None, (source, entry.joined and f"{entry.joined} other")))
    return (
        f"SELECT CAST('{entry.kind}' AS text) AS kind, CAST({entry.subject} AS text) AS subject, "
        f"CAST({entry.label} AS text) AS label, {day} AS day, {counts} "
        f"{sources and 'FROM ' + sources} WHERE {entry.condition}"
    ).format(row=row)


def _summed(entries: str) -> str:
    sums = ", ".join(f"sum({name})" for name in _COUNTS)
    # Without a WHERE, SQLite would take the ON that follows for a join's.
    return f"SELECT {_IDENTITY}, {sums} FROM ({entries}) entries WHERE true GROUP BY {_IDENTITY}"


def _adding(select: str) -> str:
    sums = ", ".join(f"{name} = usage_totals.{name} + excluded.{name}" for name in _COUNTS)
    return (
        f"INSERT INTO usage_totals ({_IDENTITY}, {', '.join(_COUNTS)}) {select} "
        f"ON CONFLICT ({_IDENTITY}) DO UPDATE SET {sums}"
    )
