"""LiteLLM's `/key/list`, or its table of verification tokens."""

import re
from collections.abc import Collection

from admin_api.services.imports.terms import OWN_COLUMNS, ImportBatch, Row, Table
from admin_api.spellings import parse_flag, parse_list
from gateway.domain.spellings import parse_count

_LIMITS = {
    "rpm_limit": "requests_per_minute",
    "tpm_limit": "tokens_per_minute",
    "max_parallel_requests": "concurrent",
}
_PERIODS: dict[str | None, str] = {
    None: "cost_total",
    **dict.fromkeys(("1d", "24h", "daily"), "cost_per_day"),
    **dict.fromkeys(("30d", "1mo", "monthly"), "cost_per_month"),
}
# Those that are carried over, or that hold no rule.
_KNOWN = "|".join(
    (
        *_LIMITS,
        "token(_id)?|key_name|key_alias|models|expires|blocked|user_id|team_id|max_budget",
        "budget_duration|.*spend|soft_budget_cooldown|.*_at|.*_by|last_active|rotation_count",
    )
)


def recognizes(table: Table) -> bool:
    is_live = not re.search("deleted|deprecated", table.name, re.IGNORECASE)
    marks = {"key_name", "key_alias", "rpm_limit", "max_budget"}
    is_a_sheet = not table.columns.isdisjoint({*OWN_COLUMNS, "status", "name"})
    return is_live and "token" in table.columns and bool(marks & table.columns) and not is_a_sheet


def read(table: Table, batch: ImportBatch, others: Collection[Table] = ()) -> None:
    teams = [row for column in others if column.name == "LiteLLM_TeamTable" for row in column.rows]
    blocked = {row.cells.get("team_id") for row in teams if row.get("blocked", parse_flag)}
    for row in table.rows:
        limits = {ours: row.get(theirs, parse_count) for theirs, ours in _LIMITS.items()}
        models = row.get("models", parse_list) or []
        if row.cells.get("team_id") == "litellm-dashboard":
            batch.pass_over("is a login to LiteLLM's console", row.place)
        elif row.get("blocked", parse_flag) or row.has("deleted_at"):
            batch.pass_over("is blocked", row.place)
        elif row.get("team_id", str) in blocked:
            batch.pass_over("belongs to a blocked team", row.place)
        elif 0 in limits.values() or models == ["no-default-models"]:
            batch.pass_over("has a limit of 0 or may use no model", row.place)
        elif _is_spent(row):
            batch.pass_over("has spent its budget", row.place)
        else:
            _read_key(row, models, {**limits, **_budget(row, batch)}, batch)


def _read_key(
    row: Row, models: list[str], limits: dict[str, float | None], batch: ImportBatch
) -> None:
    for name in row.unread(_KNOWN):
        batch.leave_behind(name, row.place)
    if row.has("team_id") or "all-team-models" in models:
        batch.leave_behind("What the key's team allows (team_id)", row.place)
    is_unlimited = not {"all-proxy-models", "all-team-models"}.isdisjoint(models)
    token, user = row.get("token", str) or "", row.get("user_id", str)
    batch.add(
        row.place,
        row.instant("expires"),
        **{"secret" if token.startswith("sk-") else "sha256": token},
        name=row.get("key_alias", str),
        owner_if_known=user,
        models=None if is_unlimited else models,
        limits=limits,
        metadata={"litellm_user_id": user} if user else None,
    )


def _is_spent(row: Row) -> bool:
    budget, spent = row.get("max_budget", _number), row.get("spend", _number) or 0
    return budget is not None and spent >= budget and not row.has("budget_duration")


def _budget(row: Row, batch: ImportBatch) -> dict[str, float]:
    if (budget := row.get("max_budget", _number)) is None:
        return {}
    if (limit := _PERIODS.get(row.get("budget_duration", str))) is None:
        batch.leave_behind("max_budget for a period other than a day or a month", row.place)
        return {}
    spent = (row.get("spend", _number) or 0) if limit == "cost_total" else 0
    return batch.budget("max_budget", row.place, limit, budget - spent)


def _number(value: object) -> float:
    if not re.fullmatch(r"[0-9]+([.,][0-9]+)?([eE][-+]?[0-9]{1,2})?", str(value)):
        raise ValueError("expected an amount such as 12.50")
    return float(str(value).replace(",", "."))
