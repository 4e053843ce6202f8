"""Reads a list of existing keys from CSV or JSON, as people and spreadsheets save them."""

import csv
import io
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from gateway.domain.limits import COST_LIMITS, Limits

_LISTS = ("scopes", "models", "tools", "ip_allowlist", "referrers")
_PLAIN = ("secret", "sha256", "name", "owner", "project", "environment", "expires_at", "expires_in")
_COUNTS = ("inactivity_days", *(it for it in Limits._fields if it not in COST_LIMITS))
_OBJECTS = ("limits", "end_user_limits", "metadata")
_FIELDS = (*_PLAIN, *_LISTS, *_COUNTS, *COST_LIMITS, *_OBJECTS, "track_end_users")
_SYNONYMS = {
    "key": "secret",
    "api_key": "secret",
    "apikey": "secret",
    "sha_256": "sha256",
    "key_hash": "sha256",
}


class Entry(NamedTuple):
    place: str
    fields: dict[str, Any]


def read_keys(path: Path) -> list[Entry]:
    """Raises `ValueError`, whose message names the place and never a secret."""
    from gateway.config.files import read_text

    text = read_text(path)
    rows = _json_rows(text) if text.lstrip()[:1] in ("[", "{") else _csv_rows(text)
    entries = [Entry(place, _fields(place, row)) for place, row in rows]
    if not entries:
        raise ValueError("there are no keys in the file")
    return entries


def with_places(message: str, entries: list[Entry]) -> str:
    """The server counts entries. People count lines."""
    return re.sub(r"keys\[(\d+)\](?:\.|: )", lambda it: entries[int(it[1])].place + ": ", message)


def _field_name(heading: str) -> str:
    name = re.sub(r"[\s-]+", "_", heading.strip().lower())
    return _SYNONYMS.get(name, name)


def _json_rows(text: str) -> Iterator[tuple[str, Any]]:
    try:
        try:
            document = json.loads(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            # One object to a line. With commas for its line ends, an error keeps its line number.
            document = json.loads("[" + re.sub(r"\}[ \t]*(?=\r?\n\s*\{)", "},", text) + "]")
    except json.JSONDecodeError as error:
        raise ValueError(f"line {error.lineno}, column {error.colno}: not valid JSON") from None
    rows = document.get("keys", [document]) if isinstance(document, dict) else document
    for number, row in enumerate(rows if isinstance(rows, list) else [None], 1):
        if not isinstance(row, dict):
            raise ValueError(f"entry {number}: expected an object with `secret` or `sha256`")
        yield f"entry {number}", {_field_name(name): value for name, value in row.items()}


def _csv_rows(text: str) -> Iterator[tuple[str, Any]]:
    lines = io.StringIO(text, newline="").readlines()
    start, delimiter, names = _find_header(lines)
    reader = csv.reader(lines[start + 1 :], delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            place, cells = f"line {start + 1 + reader.line_num}", [cell.strip() for cell in cells]
            if any(cells[len(names) :]) or any(
                cell and not name for name, cell in zip(names, cells, strict=False)
            ):
                raise ValueError(
                    f"{place}: a cell has no heading; quote any cell that has a '{delimiter}'"
                )
            if any(cells) and [*map(_field_name, cells)] != names:
                yield place, dict(zip(names, cells, strict=False))
    except csv.Error:
        raise ValueError(f"line {start + 1 + reader.line_num}: a quote is not closed") from None


def _find_header(lines: list[str]) -> tuple[int, str, list[str]]:
    """The first line that names the secret's column. A title or `sep=;` may stand above it."""
    for index, line in enumerate(lines[:20]):
        for delimiter in sorted(",;\t|", key=line.count, reverse=True):
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
            names = [_field_name(cell) for cell in cells]
            if {"secret", "sha256"} & set(names):
                if len({*filter(None, names)}) != len([*filter(None, names)]):
                    raise ValueError(f"line {index + 1}: two columns have the same heading")
                return index, delimiter, names
    raise ValueError("line 1: expected headings, with `secret` or `sha256` among them")


def _fields(place: str, row: dict[str, Any]) -> dict[str, Any]:
    fields: dict[str, Any] = {"name": f"Imported, {place}"}
    for name, value in row.items():
        if value in (None, ""):
            continue
        if name not in _FIELDS:  # leaving it out could leave out a restriction
            raise ValueError(
                f"{place}: unknown field '{name[:20]}'; the fields are {', '.join(_FIELDS)}"
            )
        if isinstance(value, str):
            value = _from_text(f"{place}: {name}", name, value.strip())
        if name in Limits._fields:
            fields["limits"] = {**fields.get("limits", {}), name: value}
        else:
            fields[name] = {**fields.get(name, {}), **value} if isinstance(value, dict) else value
    return fields


def _from_text(place: str, name: str, text: str) -> Any:
    if name in _COUNTS:
        # 1.000 and 1,000 mean different things in different countries; only 1.0 is safe.
        if not (number := re.fullmatch(r"([0-9]+)(?:[.,]0{1,2})?", text)):
            raise ValueError(f"{place}: expected a whole number in plain digits, such as 1000")
        return int(number[1])
    if name in COST_LIMITS and re.fullmatch(r"\D*[1-9][0-9]{0,2}[.,][0-9]{3}\D*", text):
        raise ValueError(f"{place}: that could be two amounts; write 1000 or 1.00")
    if name == "track_end_users":
        return {"true": True, "yes": True, "false": False, "no": False}.get(text.lower(), text)
    if name in _OBJECTS or (name in _LISTS and text.startswith("[")):
        try:
            return json.loads(text)
        except ValueError:
            raise ValueError(f"{place}: not valid JSON") from None
    if name in _LISTS:
        return re.findall(r"[^\s,;|]+", text)
    return text.lower() if name == "environment" else text
