"""The tables in a dump of PostgreSQL, MySQL or SQLite. Nothing in it is run."""

import re
from collections.abc import Iterator

from admin_api.services.imports.terms import Row, Table, heading, row_of, unescaped

_NAME = r"""(?:[`"\w]+\.)?[`"]?(\w+)[`"]?"""
_STATEMENT = (
    rf"^(?:CREATE (?:UNLOGGED )?TABLE (?:IF NOT EXISTS )?{_NAME}\s*(?=\()"
    rf"|(COPY|(?:INSERT(?: +IGNORE)?|REPLACE) +INTO) {_NAME}\s*(?:\(([^)]*)\))?\s*"
    r"(?:FROM stdin;\r?\n|VALUES))"
)
_COMMENT = r"(?:--|^#)[^\n]*|/\*.*?\*/"
# Functions and triggers, whose statements put no row into a table.
_CODE = r"(?P<tag>\$\w*\$).*?(?P=tag)|^DELIMITER ;;.*?^DELIMITER ;|^CREATE TRIGGER[^;]*BEGIN.*?END;"
_STANDARD_TEXT = r"'(?:[^']++|'')*+'"
_MYSQL_TEXT = r"'(?:[^'\\]++|\\.|'')*+'"
_NOT_A_COLUMN = re.compile(
    r"(PRIMARY|UNIQUE|FOREIGN|FULLTEXT|CONSTRAINT|INDEX|CHECK)\b|KEY [`\"(]", re.IGNORECASE
)
_QUOTED_NAME = r'"[^"\n]*"|`[^`\n]*`'
_COLUMN = re.compile(rf"{_QUOTED_NAME}|\S+")
_FLAGS = re.MULTILINE | re.IGNORECASE | re.DOTALL
_CUT_SHORT = "the dump ends in the middle of a table"


def is_a_dump(text: str) -> bool:
    return bool(re.search(_STATEMENT, text, _FLAGS))


def tables_in(text: str) -> list[Table]:
    rows: dict[str, list[Row]] = {}
    for name, cells in _records(text):
        table = rows.setdefault(name, [])
        table.append(row_of(f"row {len(table) + 1}", cells))
    return [
        Table(name, frozenset(table_rows[0].cells), table_rows) for name, table_rows in rows.items()
    ]


def _records(text: str) -> Iterator[tuple[str, dict[str, str]]]:
    """Yields a dump's records, statement by statement, since a stored text may look like SQL."""
    quoted = _MYSQL_TEXT if _is_of_mysql(text) else _STANDARD_TEXT
    landmark = re.compile(rf"{_STATEMENT}|{_COMMENT}|{_CODE}|{quoted}|{_QUOTED_NAME}", _FLAGS)
    declared: dict[str, list[str]] = {}
    position = 0
    while found := landmark.search(text, position):
        created, verb, name, listed = found.groups()[:4]
        position = found.end()
        try:
            if created:
                [parts, *_], position = _groups(text, position, quoted)
                named = (_COLUMN.match(part) for part in parts if not _NOT_A_COLUMN.match(part))
                declared[created] = [column[0] for column in named if column]
            if not verb:
                continue
            if verb.upper() == "COPY":
                tuples, position = _copied(text, position)
            else:
                literals, position = _groups(text, position, quoted)
                tuples = [[_value(cell, quoted) for cell in each] for each in literals]
            columns = listed.split(",") if listed else declared.get(name, [])
            columns = [heading(column.strip(' \r\n`"')) for column in columns]
            for values in () if name.startswith("sqlite_") else tuples:
                if not columns:
                    raise ValueError(f"the columns of {name} are not named; dump them too")
                if len(values) != len(columns):
                    raise ValueError(f"a row of {name} does not have a value for each column")
                yield name, dict(zip(columns, values, strict=True))
        except ValueError as error:
            line = 1 + text.count("\n", 0, found.start())
            raise ValueError(f"line {line}: {error}") from None


def _is_of_mysql(text: str) -> bool:
    """Detects a MySQL dump by the text before its first row, since rows may hold anything."""
    first = next((match for match in re.finditer(_STATEMENT, text, _FLAGS) if match[2]), None)
    head = text[: first.end()] if first else text
    return "/*!" in head or ("INTO `" in head and not re.search("PRAGMA|BEGIN TRANSACTION", head))


def _copied(text: str, start: int) -> tuple[list[list[str]], int]:
    if (end := text.find("\n\\.", start - 1)) < 0:
        raise ValueError(_CUT_SHORT)
    lines = text[start : end + 1].split("\n")[:-1]  # splitlines would also cut at U+2028
    return [[unescaped(cell) for cell in line.split("\t")] for line in lines], end


def _groups(text: str, start: int, quoted: str) -> tuple[list[list[str]], int]:
    """Returns the items in each outermost pair of brackets, and where the statement ends."""
    piece = re.compile(rf"({_COMMENT})|{quoted}|ARRAY\[[^\]]*\]|[(),;]|[^'(),;\s]++|\s++", _FLAGS)
    groups: list[list[str]] = []
    depth, parts = 0, [""]
    for found in piece.finditer(text, start):
        token = " " if found[1] else found[0]
        depth += (token == "(") - (token == ")")
        if depth == 0 and token == ";":
            return groups, found.end()
        if depth == 0 and token == ")":
            groups.append([part.strip() for part in parts])
            parts = [""]
        elif depth == 1 and token == ",":
            parts.append("")
        elif depth > 1 or (depth == 1 and token != "("):
            parts[-1] += token
    if depth or not text.rstrip().endswith(")"):
        raise ValueError(_CUT_SHORT)
    return groups, len(text)


def _value(literal: str, quoted: str) -> str:
    if array := re.match(r"ARRAY(\[[^\]]*\])", literal):
        return array[1]
    if not (found := re.search(quoted, literal, re.DOTALL)):
        return "NULL" if literal.upper() == "NULL" else literal
    text = found[0][1:-1]
    if quoted == _MYSQL_TEXT or literal.startswith(("E'", "unistr(")):
        return re.sub(
            r"''|\\(?:u000[ad]|.)", lambda match: unescaped(match[0].replace("''", "'")), text
        )
    # SQLite writes a line's end as a mark of its choosing, inside `replace`.
    for mark, code in re.findall(r"'([^']+)',char\((1[03])\)", literal[found.end() :]):
        text = text.replace(mark, chr(int(code)))
    return text.replace("''", "'")
