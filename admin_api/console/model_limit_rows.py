"""The rows in which a form shows `model_limits`. Each has a model, a limit and a value."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from admin_api.services.refusals import invalid
from gateway.domain.limits import LIMITS, StoredLimits
from gateway.domain.spellings import parse_count

Pairs = Iterable[tuple[str, str]]

_FIELD = "model_limits"
_INPUT = re.compile(rf"{_FIELD}-([0-9]{{1,4}})-(model|limit|value)")
_BLANK_ROWS = 2


def inputs_for(model_limits: Mapping[str, StoredLimits]) -> dict[str, Any]:
    rows = [(model, *limit) for model, limits in model_limits.items() for limit in limits.items()]
    return {
        f"{_FIELD}-{number}-{column}": cell
        for number, row in enumerate(rows)
        for column, cell in zip(("model", "limit", "value"), row, strict=True)
    }


def numbers_to_show(pairs: Pairs) -> list[int]:
    filled = sorted(_rows_in(pairs))
    return [*filled, *range(first := max(filled, default=-1) + 1, first + _BLANK_ROWS)]


def edit_between(shown: Pairs, posted: Pairs) -> dict[str, dict[str, Any]]:
    """The limits that were added, changed or removed, as the API takes them."""
    before, after, edit = _limits_in(shown), _limits_in(posted), dict[str, dict[str, Any]]()
    for model, name in {**before, **after}:
        if (text := after.get((model, name))) != before.get((model, name)):
            edit.setdefault(model, {})[name] = text and _typed(name, text)
    return edit


def _rows_in(pairs: Pairs) -> dict[int, dict[str, str]]:
    """Leaves out a row that has only its choice of limit, which always has a value."""
    rows: dict[int, dict[str, str]] = {}
    for name, value in pairs:
        if (match := _INPUT.fullmatch(name)) and value.strip():
            rows.setdefault(int(match[1]), {})[match[2]] = value.strip()
    return {number: row for number, row in rows.items() if row.keys() - {"limit"}}


def _limits_in(pairs: Pairs) -> dict[tuple[str, str], str]:
    limits: dict[tuple[str, str], str] = {}
    for row in _rows_in(pairs).values():
        if not row.keys() >= {"model", "limit", "value"}:
            raise invalid(_FIELD, "each row needs its models and a value. Empty both to remove it.")
        if limits.setdefault((row["model"], row["limit"]), row["value"]) != row["value"]:
            raise invalid(_FIELD, f"two rows set the same limit for {row['model']}. Keep one.")
    return limits


def _typed(name: str, text: str) -> int | str:
    with suppress(ValueError):
        if name in LIMITS and not LIMITS[name].is_cost:
            return parse_count(text)
    return text
