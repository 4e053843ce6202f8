"""Tables for people, JSON for scripts. Results go to standard output, and remarks do not."""

import getpass
import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import typer
from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

Columns = Mapping[str, str | Callable[[Any], Any]]  # heading: field, or a function of the item


_WIDEST_UNFOLDED = 24
_KEPT_WHOLE = ("ID", "Name", "Status", "Owner", "Expires")
_TIME = re.compile(r"(\d{4}-\d\d-\d\d)T(\d\d:\d\d):\d\d(?:\.\d+)?Z")
_STATUS_STYLES = {"active": "green", "disabled": "yellow", "expired": "red", "revoked": "red"}


def say(text: str) -> None:
    sys.stdout.write(text + "\n")


def warn(text: str) -> None:
    sys.stderr.write(text + "\n")


def confirm(prompt: str, yes: bool) -> None:
    """Prompts for confirmation on a terminal. A script gets no prompt."""
    if not yes and sys.stdin.isatty():
        typer.confirm(prompt, abort=True, err=True)


def prompt_secret(prompt: str) -> str:
    """Reads a secret from a prompt or a pipe. A flag would show in `ps` and in history."""
    return getpass.getpass(prompt) if sys.stdin.isatty() else sys.stdin.readline().rstrip("\r\n")


def show(response: Any, as_json: bool, for_people: Callable[[Any], None] | str) -> None:
    if as_json:
        say(json.dumps(response or {}, indent=2))
    elif isinstance(for_people, str):
        say(for_people)
    else:
        for_people(response)


def show_page(page: Any, as_json: bool, columns: Columns, if_empty: str) -> None:
    if as_json or not page["items"]:
        return show(page, as_json, if_empty)
    show_table(page["items"], columns)
    if len(page["items"]) < page["total"]:
        warn(f"Showing {len(page['items'])} of {page['total']}. See --limit and --offset.")
    return None


def show_table(items: Iterable[Any], columns: Columns) -> None:
    """Prints a table. A narrow terminal gets fewer columns, since a folded id cannot be copied."""
    cells, room = _cells(list(items), columns), _console().width + 2
    left_out: list[str] = []
    for index, heading in enumerate(
        sorted(columns, key=lambda heading: heading not in _KEPT_WHOLE)
    ):
        widest = _width(heading, cells[heading])
        room -= 2 + (widest if heading in _KEPT_WHOLE else min(_WIDEST_UNFOLDED, widest))
        if room < 0 and index > 1 and heading not in _KEPT_WHOLE:
            left_out.append(heading)
    shown = [heading for heading in columns if heading not in left_out]
    table = Table(box=None, pad_edge=False, header_style="bold")
    for heading in shown:
        table.add_column(heading, no_wrap=heading in ("ID", "Status", "Expires"), overflow="fold")
    for row in zip(*(cells[heading] for heading in shown), strict=True):
        table.add_row(*row)
    _console().print(table)
    if left_out:
        warn(f"No room for: {', '.join(left_out)}. Widen the window, or pipe it.")


def show_records(items: Sequence[Any], columns: Columns, heads: int) -> None:
    """Prints a table or, on a terminal that is too narrow for it, a paragraph for each item.

    A paragraph has the first `heads` values on a line of their own, and loses no column.
    """
    console, cells = _console(), _cells(items, columns)
    if sum(2 + _width(heading, cells[heading]) for heading in columns) <= console.width:
        show_table(items, columns)
        return
    for row in zip(*cells.values(), strict=True):
        labelled = list(zip(columns, row, strict=True))[heads:]
        rest = [
            Text.assemble((f"{name}: ", "dim"), cell)
            for name, cell in labelled
            if cell.plain != "-"
        ]
        console.print(Text("  ", style="bold").join(row[:heads]))
        console.print(Padding.indent(Text("  ").join(rest), 2))


def show_fields(item: Mapping[str, Any]) -> None:
    table = Table(box=None, pad_edge=False, show_header=False)
    table.add_column(style="bold")
    table.add_column(overflow="fold")
    for name, value in item.items():
        table.add_row(name, _cell(value))
    _console().print(table)


@contextmanager
def redrawn() -> Iterator[Callable[[], None]]:
    """Takes over the terminal until Ctrl+C. Gives a function that clears it."""
    console = _console()
    with suppress(KeyboardInterrupt), console.screen():
        yield console.clear


def _cells(items: Sequence[Any], columns: Columns) -> dict[str, list[Text]]:
    return {
        heading: [_cell(item[field] if isinstance(field, str) else field(item)) for item in items]
        for heading, field in columns.items()
    }


def _width(heading: str, cells: list[Text]) -> int:
    return max([len(heading), *(cell.cell_len for cell in cells)])


def _cell(value: Any) -> Text:
    """Formats a value as `Text`, so that Rich reads no markup in a name that somebody typed."""
    return Text(_spell(value), style=_STATUS_STYLES.get(str(value), ""))


def _spell(value: Any) -> str:
    if value is None or value in ("", [], {}):
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ", ".join(map(_spell, value))
    if isinstance(value, dict):
        parts = (
            (_spell(name), f"({_spell(part)})" if part and isinstance(part, dict) else _spell(part))
            for name, part in value.items()
        )
        return ", ".join(map("=".join, parts))
    text = "".join(character if character.isprintable() else "?" for character in str(value))
    return _TIME.sub(r"\1 \2Z", text)


def _console() -> Console:
    return Console(width=None if sys.stdout.isatty() else 2000)  # a pipe gets whole lines
