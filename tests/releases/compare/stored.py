"""Rows and schemas, as `tests.releases.database` reads them."""

from tests.releases.compare.documents import lost

_EMPTY = (None, "", 0, [], {})
_WRITTEN_BY_GATEWAYS = (
    "end_users",
    "gateways",
    "handles",
    "key_secrets",
    "keys",
    "last_refusals",
    "usage",
    "usage_parts",
    "usage_refusals",
    "usage_writers",
)


def lost_rows(old, new):
    for table, rows in old.items():
        for row in rows:
            # A list is a rule here, so one that grows has changed its meaning.
            if all(any(lost(row, other, lists_may_grow=False)) for other in new.get(table, ())):
                yield f"{table} no longer has {row!r}"


def obstacles_to_old_gateways(old, new):
    """They read the columns that they know, and write no others."""
    for name, table in old.items():
        if name not in new:
            yield f"{name} is gone"
            continue
        columns, is_written = new[name]["columns"], name in _WRITTEN_BY_GATEWAYS
        known = {
            column: {term: terms[term] for term in ("type", "nullable")}
            for column, terms in table["columns"].items()
        }
        yield from lost(known, columns, name)
        if not is_written:
            continue
        for column, terms in columns.items():
            was_optional = column not in known or table["columns"][column]["default"] is not None
            if was_optional and not terms["nullable"] and terms["default"] is None:
                yield f"{name}/{column} needs a default"
        if table["primary_key"] != new[name]["primary_key"]:  # their upserts name it
            yield f"{name} has another primary key"
        for constraint in set(new[name]["constraints"]) - set(table["constraints"]):
            yield f"{name} may refuse their writes: {constraint}"


def unused_columns(rows, schema):
    """Those in which no row has a value, but for an empty one or the database's default."""
    return {
        f"{table}.{column}"
        for table in rows
        for column, terms in schema[table]["columns"].items()
        if all(row[column] in _EMPTY or str(row[column]) == terms["default"] for row in rows[table])
    }
