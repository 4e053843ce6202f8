"""The `tokens` table of one-api, and of its fork new-api."""

from collections.abc import Collection

from admin_api.services.imports.terms import OWN_COLUMNS, ImportBatch, Row, Table
from admin_api.spellings import parse_flag, parse_list
from gateway.domain.spellings import parse_count

_ENABLED = 1
_KNOWN = (
    "(user_)?id|key|status|name|.*_time|.*_quota|model.*|allow_ips|subnet|group|cross_group_retry"
)
_QUOTA_FOR_A_DOLLAR = 500_000


def recognizes(table: Table) -> bool:
    has_marks = "key" in table.columns and not {"expired_time", "remain_quota"}.isdisjoint(
        table.columns
    )
    return has_marks and OWN_COLUMNS.isdisjoint(table.columns)


def read(table: Table, batch: ImportBatch, others: Collection[Table] = ()) -> None:
    users = [row for column in others if column.name == "users" for row in column.rows]
    stopped = {row.cells.get("id") for row in users if _is_off(row)}
    for row in table.rows:
        models, quota = _models(row), _quota(row)
        if _is_off(row) or row.cells.get("user_id", "") in stopped:
            batch.pass_over("is switched off or deleted", row.place)
        elif models == [] or quota == 0:
            batch.pass_over("has no quota left" if quota == 0 else "may use no model", row.place)
        else:
            if row.get("group", str) not in (None, "default"):
                batch.leave_behind("group", row.place)
            for name in row.unread(_KNOWN):
                batch.leave_behind(name, row.place)
            dollars = (quota or 0) / _QUOTA_FOR_A_DOLLAR
            key = row.get("key", str)
            batch.add(
                row.place,
                row.instant("expired_time"),
                secret=key and "sk-" + key.removeprefix("sk-"),
                name=row.get("name", str),
                models=models,
                ip_allowlist=row.get("allow_ips", _addresses) or row.get("subnet", _addresses),
                limits=batch.budget("remain_quota", row.place, "cost_total", dollars)
                if quota
                else {},
            )


def _is_off(row: Row) -> bool:
    return row.get("status", parse_count) not in (None, _ENABLED) or row.has("deleted_at")


def _models(row: Row) -> list[str] | None:
    is_limited = row.get("model_limits_enabled", parse_flag)
    if is_limited is None:
        return row.get("model_limits", parse_list) or row.get("models", parse_list) or None
    return row.get("model_limits", parse_list) or [] if is_limited else None


def _quota(row: Row) -> int | None:
    if row.get("unlimited_quota", parse_flag):
        return None
    return row.get(
        "remain_quota", lambda value: 0 if str(value).startswith("-") else parse_count(value)
    )


def _addresses(value: object) -> list[str]:
    return parse_list(str(value).replace("\\n", "\n"))  # as MySQL's client prints a line's end
