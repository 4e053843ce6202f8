"""The cells in what a database's client prints. It quotes nothing, so it is not CSV."""

import re
from collections.abc import Iterator

from admin_api.services.imports.terms import unescaped

_RULE = re.compile(r"[+|:\s]*-[-+|:\s]*")
_FOOTER = re.compile(r"\([0-9]+ rows?\)\s*|[0-9]+ rows? in set.*\s*")
_RECORD = re.compile(r"-\[ RECORD 1 \]|\*+ 1\. row \*")
_NULL = re.compile(r"(^|\t)(NULL|\\N)(\t|$)")
_SQLITE_WRAPS_AT = 60
_ESCAPED = re.compile(r"(?:[^\\]++|\\[\\Nnrt])*+")


def check_is_not_expanded(line: str, number: int) -> None:
    if _RECORD.match(line):
        raise ValueError(f"line {number}: each field has a line to itself; export the table as CSV")


def is_decoration(line: str) -> bool:
    return bool(_RULE.fullmatch(line) or _FOOTER.fullmatch(line))


def is_aligned(lines: list[str], start: int) -> bool:
    """Whether this is an aligned grid. Here and below, `start` is the line under the headings."""
    is_ruled = start < len(lines) and bool(_RULE.fullmatch(lines[start]))
    return is_ruled and not re.search("[,;\t]", lines[start - 1])


def may_be_wrapped(cell: str) -> bool:
    """Whether long cells may have been wrapped. psql marks that with a dot, and SQLite does not."""
    return cell.endswith(".") or len(cell) == _SQLITE_WRAPS_AT


def aligned(lines: list[str], start: int) -> Iterator[tuple[int, list[str]]]:
    """Reads the cells of an aligned grid. psql ends a cell with + if it continues below."""
    rows: list[tuple[int, list[str]]] = []
    for number, line in enumerate(lines[start:], start + 1):
        cells = line.rstrip("\r\n").split("|")
        if rows and _goes_on(above := rows[-1][1], cells):
            above[:] = [
                f"{upper[:-1].rstrip()}\n{lower.removeprefix(' ')}" if upper[-1:] == "+" else upper
                for upper, lower in zip(above, cells, strict=True)
            ]
        elif not is_decoration(line):
            rows.append((number, cells))
    return iter(rows)


def _goes_on(above: list[str], cells: list[str]) -> bool:
    if len(above) != len(cells) or len(cells) == 1:
        return False
    marked = [line.endswith("+") for line in above]
    return any(marked) and all(
        mark or not cell.strip() for mark, cell in zip(marked, cells, strict=True)
    )


def is_escaped(lines: list[str], start: int) -> bool:
    """Whether the text is tab-separated with escapes, as `mysql -B` and PostgreSQL's COPY write."""
    body, tabs = lines[start:], lines[start - 1].count("\t")
    return (
        tabs > 0
        and '"' not in lines[start - 1]
        and any(map(_NULL.search, body))
        and all(
            line.count("\t") == tabs and _ESCAPED.fullmatch(line) for line in body if line.strip()
        )
    )


def escaped(lines: list[str], start: int) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(lines[start:], start + 1):
        yield number, [unescaped(cell) for cell in line.split("\t")]
