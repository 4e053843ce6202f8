"""Tells a file's format by its content, and reads the keys in it."""

import re
from typing import Any

from admin_api.services.imports import dumps, kong, litellm, nginx, one_api, sheets, tables
from admin_api.services.imports.terms import Entry, ImportBatch, Table
from gateway.config.files import encoding_of, parse_yaml

_NOT_TEXT = {
    rb"PK\x03\x04|\xd0\xcf\x11\xe0": "a workbook or an archive; save the sheet as CSV",
    rb"SQLite format 3": "a SQLite database; import what `sqlite3 FILE .dump` prints",
    rb"PGDMP|toc\.dat\x00": "an archive of pg_dump; import what `pg_restore -f - FILE` prints",
    rb"\x1f\x8b": "compressed; unpack it with gunzip",
}
_DECK = re.compile(r"^(_format_version|consumers):", re.MULTILINE)


def read_keys(data: bytes, now: float, *, takes_budgets: bool = False) -> ImportBatch:
    """Reads a file's keys. Raises `ValueError`, whose message names the place and no secret."""
    batch = ImportBatch(now, takes_budgets)
    text = _decoded(data, batch)
    if text.lstrip()[:1] in ("[", "{"):
        _read_document(tables.parse_json(text), batch)
    elif _DECK.search(text):
        _read_document(parse_yaml(text), batch)
    elif nginx.is_a_map(text):
        nginx.read(text, batch)
    elif dumps.is_a_dump(text):
        _read_dump(dumps.tables_in(text), batch)
    elif table := tables.of_text(text):
        _read_table(table, batch)
    else:
        sheets.read_list(text, batch)
    if not batch.entries:
        raise ValueError(" ".join(["there are no keys to import.", *batch.warnings]).rstrip("."))
    return batch


def with_places(message: str, entries: list[Entry]) -> str:
    """Replaces the entry numbers in the server's error message with places in the file."""
    return re.sub(
        r"keys\[(\d+)\](?:\.|: )", lambda match: entries[int(match[1])].place + ": ", message
    )


def _decoded(data: bytes, batch: ImportBatch) -> str:
    for start, what in _NOT_TEXT.items():
        if re.match(start, data):
            raise ValueError(f"this is {what}")
    encoding = encoding_of(data)
    if encoding == "utf-8-sig" and 0 in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        return data.decode(encoding)
    except UnicodeError:
        if encoding != "utf-8-sig":
            raise ValueError("the file is not valid UTF-16 or UTF-32; save it as UTF-8") from None
    batch.warn("The file is not UTF-8, so it was read as Windows-1252. Check names with accents")
    return data.decode("cp1252", "replace")


def _read_document(document: Any, batch: ImportBatch) -> None:
    if kong.is_a_deck_file(document):
        kong.read_deck(document, batch)
        return
    if isinstance(document, dict) and (
        document.get("next") or document.get("total_pages") not in (None, 0, 1)
    ):
        batch.warn("This is one page of several. Import the others too")
    _read_table(tables.of_document(document), batch)


def _read_dump(dumped: list[Table], batch: ImportBatch) -> None:
    known = [
        table
        for table in dumped
        if any(product.recognizes(table) for product in (litellm, kong, one_api))
    ]
    known = known or [
        table for table in dumped if not tables.KEY_HEADINGS.isdisjoint(table.columns)
    ]
    if not dumped:
        raise ValueError("the dump has no rows; dump the data too")
    if len(known) != 1:
        names = ", ".join(table.name for table in known) or "none"
        raise ValueError(f"expected one table of keys in the dump, and found {names}")
    _read_table(known[0], batch, dumped)


def _read_table(table: Table, batch: ImportBatch, others: list[Table] | None = None) -> None:
    if litellm.recognizes(table):
        litellm.read(table, batch, others or ())
    elif one_api.recognizes(table):
        one_api.read(table, batch, others or ())
    elif kong.recognizes(table):
        kong.read(table, batch)
    else:
        sheets.read(table, batch)
