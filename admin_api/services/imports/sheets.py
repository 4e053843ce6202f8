"""A table of Keyturn's own fields, or a bare list of secrets."""

import json
import re
from collections.abc import Callable
from typing import Any, assert_never

from admin_api.services.imports.terms import ImportBatch, Row, Table
from admin_api.spellings import amount_to_send, check_has_unit, parse_flag, parse_list
from gateway.domain.limits import LIMITS
from gateway.domain.rule_fields import (
    ChoiceRule,
    LimitsRule,
    ListRule,
    ModelLimitsRule,
    NumberRule,
    Rule,
    rules_on,
)
from gateway.domain.spellings import parse_count

_MAY_BE_SECRETS = ("key", "api_key", "apikey", "token")
_SYNONYMS = {
    **dict.fromkeys(_MAY_BE_SECRETS, "secret"),
    **dict.fromkeys(("sha_256", "key_hash"), "sha256"),
    **dict.fromkeys(("expires", "expiry", "expiry_date", "expiration"), "expires_at"),
    "rpm": "requests_per_minute",
    "tpm": "tokens_per_minute",
}
_NOTES = re.compile(
    r"notes?|comments?|remarks?|description|purpose|id|(created|last_used)(_at|_by)?"
)
# By the value that means that the key works.
_SWITCHES = {"enabled": True, "active": True, "disabled": False, "revoked": False, "blocked": False}
_STATUSES = {
    **dict.fromkeys(("active", "enabled"), True),
    **dict.fromkeys(("disabled", "inactive", "revoked", "expired", "blocked", "deleted"), False),
}


def _limit(value: object) -> int | None:
    return None if str(value).lower() in ("unlimited", "none") else parse_count(value)


def _amount(value: object) -> float | str:
    if isinstance(value, str) and re.fullmatch(r"\D*[1-9][0-9]{0,2}[.,][0-9]{3}\D*", value):
        raise ValueError("that could be two amounts; write 1000 or 1.00")
    return amount_to_send(value)


def _object(value: object) -> dict[str, Any]:
    try:
        document = json.loads(value) if isinstance(value, str) else value
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict):
        raise ValueError("expected a JSON object")
    return document


def _status(value: object) -> bool:
    if (works := _STATUSES.get(str(value).lower())) is None:
        raise ValueError(f"expected one of {', '.join(_STATUSES)}")
    return works


def _parser(rule: Rule) -> Callable[[Any], Any]:
    match rule:
        case ListRule():
            return parse_list
        case NumberRule():
            return _limit
        case LimitsRule() | ModelLimitsRule():
            return _object
        case ChoiceRule():
            return lambda value: str(value).lower()
    assert_never(rule)


_PARSERS: dict[str, Callable[[Any], Any]] = {
    **dict.fromkeys(("secret", "sha256", "name", "owner", "project", "expires_in"), str),
    "environment": lambda value: str(value).lower(),
    **{rule.name: _parser(rule) for rule in rules_on("key")},
    **{name: _amount if limit.is_cost else _limit for name, limit in LIMITS.items()},
    "metadata": _object,
    "track_end_users": parse_flag,
}
_KNOWN = (*_PARSERS, "expires_at", "status", *_SWITCHES)


def read(table: Table, batch: ImportBatch) -> None:
    for row in table.rows:
        for name in _MAY_BE_SECRETS:
            _check_is_a_secret(row.place, str(row.cells.get(name)))
        filled = {name: cell for name, cell in row.cells.items() if cell is not None}
        cells = {_SYNONYMS.get(name, name): cell for name, cell in filled.items()}
        if len(cells) != len(filled):
            raise ValueError(f"{row.place}: two columns give the same field")
        if blank := {"enabled", "active"} & (row.cells.keys() - filled.keys()):
            raise ValueError(f"{row.place}: {min(blank)}: expected true or false")
        _read_row(Row(row.place, cells), batch)


def read_list(text: str, batch: ImportBatch) -> None:
    for number, line in enumerate(text.splitlines(), 1):
        if secret := re.sub(r"(^|\s)(#|//).*", "", line).strip():
            # With a separator or no digit, it is likelier a table's row, a variable or a heading.
            if not re.fullmatch(r"(?=.*[0-9]|.{24})[\w.~+/-]{8,}=*", secret):
                expected = "headings, with `secret` or `sha256` among them, or one secret to a line"
                raise ValueError(f"line {number}: expected {expected}")
            _check_is_a_secret(f"line {number}", secret)
            batch.add(f"line {number}", secret=secret)


def _read_row(row: Row, batch: ImportBatch) -> None:
    notes = {name: cell for name, cell in row.cells.items() if _NOTES.fullmatch(name)}
    for name in row.cells.keys() - {*_KNOWN, *notes}:  # leaving it out could leave out a rule
        raise ValueError(
            f"{row.place}: unknown field '{name[:20]}'; delete that column, head it `notes` to "
            f"keep it as a remark, or head it as one of {', '.join(_KNOWN)}"
        )
    switches = (row.get(name, parse_flag) in (None, on) for name, on in _SWITCHES.items())
    if row.get("status", _status) is False or not all(switches):
        batch.pass_over("is switched off", row.place)
        return
    fields: dict[str, Any] = {name: row.get(name, parse) for name, parse in _PARSERS.items()}
    if re.fullmatch(r"[0-9][.,][0-9]+E\+[0-9]+", fields["secret"] or ""):
        raise ValueError(f"{row.place}: a spreadsheet has rounded the secret; save it as text")
    if warning := row.get("expires_in", check_has_unit):
        batch.warn(f"expires_in: {warning}", row.place)
    own = {name: limit for name in LIMITS if (limit := fields.pop(name)) is not None}
    fields["limits"] = {**(fields["limits"] or {}), **own}
    fields["metadata"] = {**notes, **(fields["metadata"] or {})}
    batch.add(row.place, row.instant("expires_at"), **fields)


def _check_is_a_secret(place: str, text: str) -> None:
    if re.fullmatch(r"[0-9a-fA-F]{64}", text):
        problem = (
            "64 hex digits could be a digest or a secret; head the column `sha256` or `secret`"
        )
        raise ValueError(f"{place}: {problem}")
    if re.fullmatch(r"[A-Za-z0-9]{48}", text):
        raise ValueError(
            f"{place}: this looks like a key of one-api, whose clients send `sk-` before it; "
            "add the missing `sk-`, or head the column `secret` if it is whole"
        )
