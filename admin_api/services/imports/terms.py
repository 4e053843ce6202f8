"""The types that the readers of import files take and return."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from admin_api.spellings import parse_instant
from gateway.domain.times import rfc3339

T = TypeVar("T")

_NO_SECRET = re.compile(
    r"\.\.|\*\*|[…•●]|redacted|[-_]x{4,}|^[<{`'\"]|^\$|^sha-?256[:$]|^\\x|^\W+$", re.IGNORECASE
)
_NEVER = ("never", "-1", "none", "infinity")
_NOTHING: tuple[Any, ...] = (None, "{}", "[]", "null", {}, [], False, "f", "false", "FALSE")
_ESCAPES = {"n": "\n", "r": "\r", "t": "\t", "u000a": "\n", "u000d": "\r"}
_MAX_NAMED_PLACES = 5


class Row(NamedTuple):
    """A table's row. Cells are keyed by heading, in lower case with underscores; empty is None."""

    place: str
    cells: dict[str, Any]

    def get(self, name: str, parse: Callable[[Any], T]) -> T | None:
        if (value := self.cells.get(name)) is None:
            return None
        try:
            return parse(value)
        except (ValueError, OverflowError) as error:
            raise ValueError(f"{self.place}: {name}: {error}") from None

    def has(self, name: str) -> bool:
        return self.cells.get(name) not in _NOTHING

    def unread(self, known: str) -> list[str]:
        """Returns the filled columns whose names do not match the pattern `known`."""
        return [name for name in self.cells if self.has(name) and not re.fullmatch(known, name)]

    def instant(self, name: str) -> float | None:
        is_never = str(self.cells.get(name)).lower().removesuffix(".0") in _NEVER
        return None if is_never else self.get(name, parse_instant)


class Table(NamedTuple):
    name: str  # in a dump
    columns: frozenset[str]
    rows: list[Row]


# A table with one of these is somebody's own sheet, whatever its other headings suggest.
OWN_COLUMNS = frozenset(("enabled", "active", "disabled", "revoked", "scopes", "expires_at", "rpm"))


class Entry(NamedTuple):
    place: str
    fields: dict[str, Any]


@dataclass
class ImportBatch:
    """The keys read from one file, with warnings about what was left out."""

    now: float
    takes_budgets: bool
    entries: list[Entry] = field(default_factory=list)
    _places: dict[str, list[str]] = field(default_factory=dict)

    @property
    def warnings(self) -> list[str]:
        def listed(places: list[str]) -> str:
            more = len(places) - _MAX_NAMED_PLACES
            return ", ".join(places[:_MAX_NAMED_PLACES]) + f" and {more} more" * (more > 0)

        return [
            f"{text} ({listed(places)})." if places else f"{text}."
            for text, places in self._places.items()
        ]

    def add(self, place: str, expires_at: float | None = None, **fields: Any) -> None:
        if _NO_SECRET.search(fields.get("secret") or ""):
            raise ValueError(
                f"{place}: the secret is masked, quoted, hashed or a placeholder; give it whole"
            )
        if expires_at is not None and expires_at <= self.now:
            self.pass_over("has expired", place)
            return
        fields["limits"] = {
            k: limit for k, limit in fields.get("limits", {}).items() if limit is not None
        }
        fields["expires_at"] = expires_at and rfc3339(expires_at)
        filled = {name: value for name, value in fields.items() if value not in (None, [], {})}
        self.entries.append(Entry(place, {"name": f"Imported, {place}", **filled}))

    def warn(self, text: str, *places: str) -> None:
        self._places.setdefault(text, []).extend(places)

    def pass_over(self, because: str, place: str) -> None:
        self.warn(f"A key that {because} is left out", place)

    def leave_behind(self, rule: str, place: str) -> None:
        self.warn(f"{rule} is not carried over", place)

    def budget(self, rule: str, place: str, limit: str, amount: float) -> dict[str, float]:
        """Converts a budget only on request, since a cost limit refuses every unpriced model."""
        if self.takes_budgets:
            self.warn("A key with a budget is refused every model that has no price", place)
            return {limit: round(amount, 9)}
        self.leave_behind(f"Without --budgets, {rule}", place)
        return {}


def row_of(place: str, cells: dict[Any, Any]) -> Row:
    def plain(value: Any) -> Any:
        text = value.strip() if isinstance(value, str) else value
        return None if text in ("", "NULL", "\\N") else text

    named = {heading(name): plain(cell) for name, cell in cells.items()}
    if len(named) != len(cells):
        raise ValueError(f"{place}: two fields have the same name")
    return Row(place, named)


def heading(text: object) -> str:
    return re.sub(r"[\s-]+", "_", str(text).strip().lower())


def unescaped(cell: str) -> str:
    """Decodes a database's backslash escapes, and keeps its marker for NULL."""
    if cell.strip() == "\\N":
        return cell
    return re.sub(r"\\(u000[ad]|.)", lambda match: _ESCAPES.get(match[1], match[1]), cell)
