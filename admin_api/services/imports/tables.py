"""The one reader of tables: CSV with any separator, a database client's grid, or JSON objects."""

import csv
import io
import json
import re
from collections.abc import Iterator
from typing import Any

from admin_api.services.imports import grids
from admin_api.services.imports.terms import Row, Table, heading, row_of

# One of these heads the column of secrets in every table that can be imported.
KEY_HEADINGS = frozenset(
    ("secret", "sha256", "sha_256", "key_hash", "key", "api_key", "apikey", "token")
)
_MAX_LINES_ABOVE = 20


def parse_json(text: str) -> Any:
    try:
        try:
            return json.loads(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            # One object to a line. With commas for its line ends, an error keeps its line number.
            return json.loads("[" + re.sub(r"\}[ \t]*(?=\r?\n\s*\{)", "},", text) + "]")
    except json.JSONDecodeError as error:
        raise ValueError(f"line {error.lineno}, column {error.colno}: not valid JSON") from None
    except RecursionError:
        raise ValueError("the JSON is nested too deeply") from None


def of_document(document: Any) -> Table:
    items = document
    if isinstance(document, dict):
        items = next(
            (document[field] for field in ("keys", "data") if field in document), [document]
        )
        items = items.get("items") if isinstance(items, dict) else items
    rows = []
    for number, item in enumerate(items if isinstance(items, list) else [None], 1):
        if not isinstance(item, dict):
            is_litellms = isinstance(document, dict) and "total_count" in document
            hint = "; ask LiteLLM with return_full_object=true" * is_litellms
            raise ValueError(f"entry {number}: expected an object with `secret` or `sha256`{hint}")
        rows.append(row_of(f"entry {number}", item))
    return Table("", frozenset(name for row in rows for name in row.cells), rows)


def of_text(text: str) -> Table | None:
    """Reads a table from text, skipping a title or `sep=;`. None if it finds no headings."""
    lines = io.StringIO(text, newline="").readlines()
    for index, line in enumerate(lines[:_MAX_LINES_ABOVE]):
        grids.check_is_not_expanded(line, index + 1)
        for delimiter in sorted(",;\t|", key=line.count, reverse=True):
            cells = next(
                csv.reader([line[:10_000]], delimiter=delimiter, skipinitialspace=True), []
            )
            names = [heading(cell) for cell in cells]
            if KEY_HEADINGS.isdisjoint(names):
                continue
            if len(columns := frozenset(filter(None, names))) != len([*filter(None, names)]):
                raise ValueError(f"line {index + 1}: two columns have the same heading")
            return Table("", columns, list(_rows(lines, index + 1, delimiter, names)))
    return None


def _rows(lines: list[str], start: int, delimiter: str, names: list[str]) -> Iterator[Row]:
    if is_aligned := grids.is_aligned(lines, start):
        records, delimiter = grids.aligned(lines, start), "|"
    elif grids.is_escaped(lines, start):
        records = grids.escaped(lines, start)
    else:
        records = _quoted(lines, start, delimiter)
    for number, padded in records:
        place, cells = f"line {number}", [cell.strip() for cell in padded]
        if not any(cells) or [*map(heading, cells)] == names:
            continue
        if cells[0].startswith("#"):
            raise ValueError(
                f"{place}: a row that begins with # could be a comment; delete it, or the #"
            )
        # Clients write these two with no quotes, so a line's end in a cell cuts its row short.
        if delimiter in "\t|" and len(cells) < len(names):
            raise ValueError(
                f"{place}: cells are missing, or one runs over two lines; export the table as CSV"
            )
        if delimiter == "|" and len(cells) > len(names):
            raise ValueError(f"{place}: a cell has a '|' in it; export the table as CSV")
        if any(cell for at, cell in enumerate(cells) if at >= len(names) or not names[at]):
            cure = f"quote any cell that has a '{delimiter}'"
            raise ValueError(f"{place}: a cell has no heading; {cure}")
        row = row_of(place, {name: cell for name, cell in zip(names, cells, strict=False) if name})
        keys = [row.cells[heading] for heading in KEY_HEADINGS if row.has(heading)]
        if is_aligned and any(map(grids.may_be_wrapped, keys)):
            raise ValueError(
                f"{place}: the key may go on in the next line; export the table as CSV"
            )
        if delimiter == "|" and not keys:
            raise ValueError(f"{place}: a cell runs over two lines; export the table as CSV")
        yield row


def _quoted(lines: list[str], start: int, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(lines[start:], delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            if not (delimiter == "|" and grids.is_decoration("|".join(cells))):
                yield start + reader.line_num, cells
    except csv.Error:
        raise ValueError(
            f"line {start + reader.line_num}: a quote is not closed, or not at the end of its cell"
        ) from None
