"""The tables in a dump of PostgreSQL, MySQL or SQLite. Nothing in it is run."""

import re
from collections.abc import Iterator

from admin_api.services.imports.terms import Row, Table, heading, row_of

_NAME = r"""(?:[`"\w]+\.)?[`"]?(\w+)[`"]?"""
_STATEMENT = re.compile(
    rf"^(?:CREATE TABLE (?:IF NOT EXISTS )?{_NAME}\s*(?=\()"
    rf"|(COPY|INSERT (?:IGNORE )?INTO) {_NAME}\s*(?:\(([^)]*)\))?\s*(?:FROM stdin;\r?\n|VALUES))",
    re.MULTILINE | re.IGNORECASE,
)
_STANDARD_PIECE = re.compile(r"'(?:[^']|'')*+'|ARRAY\[[^\]]*\]|[(),;]|[^'(),; ]++| ")
_MYSQL_PIECE = re.compile(r"'(?:[^'\\]|\\.|'')*+'|[(),;]|[^'(),;]++", re.DOTALL)
_NOT_A_COLUMN = re.compile(r"(PRIMARY|UNIQUE|FOREIGN|CONSTRAINT|INDEX|CHECK)\b|KEY [`(]")
_ESCAPES = {"n": "\n", "r": "\r", "t": "\t", "u000a": "\n", "u000d": "\r", "012": "\n", "015": "\r"}


def is_a_dump(text: str) -> bool:
    return bool(_STATEMENT.search(text))


def tables_in(text: str) -> list[Table]:
    is_mysql = "/*!" in text or ("INTO `" in text and "sqlite" not in text and "PRAGMA" not in text)
    piece = _MYSQL_PIECE if is_mysql else _STANDARD_PIECE
    declared: dict[str, list[str]] = {}
    rows: dict[str, list[Row]] = {}
    line, counted = 1, 0
    for found in _STATEMENT.finditer(text):
        line, counted = line + text.count("\n", counted, found.start()), found.start()
        created, verb, name, listed = found.groups()
        if created:
            parts = next(_groups(text, found.end(), piece), [])
            declared[created] = [
                it.split()[0] for it in parts if it and not _NOT_A_COLUMN.match(it)
            ]
            continue
        columns = listed.split(",") if listed else declared.get(name, [])
        columns = [heading(it.strip(' \r\n`"')) for it in columns]
        tuples = (
            _copied(text, found.end())
            if verb.upper() == "COPY"
            else (
                [_value(it, is_mysql) for it in each] for each in _groups(text, found.end(), piece)
            )
        )
        for values in tuples if columns or name != "sqlite_sequence" else ():
            if len(values) != len(columns):
                raise ValueError(f"line {line}: the columns of {name} are not named; dump them too")
            table = rows.setdefault(name, [])
            table.append(row_of(f"row {len(table) + 1}", dict(zip(columns, values, strict=True))))
    return [Table(name, frozenset(it[0].cells), it) for name, it in rows.items()]


def _copied(text: str, start: int) -> Iterator[list[str]]:
    if (end := text.find("\n\\.", start - 1)) < 0:
        raise ValueError("the dump ends in the middle of a table")
    for line in text[start:end].splitlines():
        yield [it if it == "\\N" else _unescaped(it) for it in line.split("\t")]


def _groups(text: str, start: int, piece: re.Pattern[str]) -> Iterator[list[str]]:
    """The parts of each outermost bracket, to the end of the statement."""
    depth, parts = 0, [""]
    for found in piece.finditer(text, start):
        token = found[0]
        depth += (token == "(") - (token == ")")
        if depth == 0 and token == ";":
            return
        if depth == 0 and token == ")":
            yield [it.strip() for it in parts]
            parts = [""]
        elif depth == 1 and token == ",":
            parts.append("")
        elif depth > 1 or (depth == 1 and token != "("):
            parts[-1] += token
    if depth:
        raise ValueError("the dump ends in the middle of a table")


def _value(literal: str, has_escapes: bool) -> str:
    """SQLite writes a text with line ends inside `replace` or `unistr`."""
    if array := re.match(r"ARRAY(\[[^\]]*\])", literal):
        return array[1]
    quoted = (_MYSQL_PIECE if has_escapes else _STANDARD_PIECE).match(
        literal, max(literal.find("'"), 0)
    )
    if not (quoted and "'" in literal):
        return "NULL" if literal.upper() == "NULL" else literal
    text = quoted[0][1:-1].replace("''", "'")
    return _unescaped(text) if has_escapes or quoted.start() else text


def _unescaped(text: str) -> str:
    return re.sub(r"\\(u000[ad]|01[25]|.)", lambda it: _ESCAPES.get(it[1], it[1]), text)
