"""Rows and schemas, as `tests.releases.database` reads them."""

from tests.releases.compare.documents import lost

_WRITTEN_BY_GATEWAYS = (
    "gateways",
    "key_secrets",
    "keys",
    "usage",
    "usage_refusals",
    "usage_writers",
)


def lost_rows(old, new):
    for table, rows in old.items():
        for row in rows:
            # A list is a rule here, so one that grows has changed its meaning.
            if all(any(lost(row, it, lists_may_grow=False)) for it in new.get(table, ())):
                yield f"{table} no longer has {row!r}"


def obstacles_to_old_gateways(old, new):
    """They read the columns that they know, and write no others."""
    for name, table in old.items():
        if name not in new:
            yield f"{name} is gone"
            continue
        columns, is_written = new[name]["columns"], name in _WRITTEN_BY_GATEWAYS
        known = {
            column: {it: terms[it] for it in ("type", "nullable")}
            for column, terms in table["columns"].items()
        }
        yield from lost(known, columns, name)
        if not is_written:
            continue
        for column, terms in columns.items():
            was_optional = column not in known or table["columns"][column]["has_default"]
            if was_optional and not (terms["nullable"] or terms["has_default"]):
                yield f"{name}/{column} needs a default"
        if table["primary_key"] != new[name]["primary_key"]:  # their upserts name it
            yield f"{name} has another primary key"
        for constraint in set(new[name]["constraints"]) - set(table["constraints"]):
            yield f"{name} may refuse their writes: {constraint}"
