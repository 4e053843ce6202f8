"""Usage and calls as CSV."""

import csv
import io
import re
from collections.abc import AsyncIterator, Awaitable, Callable, Iterable, Sequence
from decimal import Decimal
from functools import partial
from tempfile import TemporaryFile
from typing import IO, Any

from aiohttp import web
from pydantic import BaseModel

from admin_api.services.actors import Actor
from admin_api.services.core import Core
from admin_api.services.history import calls
from admin_api.services.history.models import CallQuery, CallView
from admin_api.services.usage import reports
from admin_api.services.usage.models import Counts, UsageQuery

_Write = Callable[[Sequence[BaseModel]], None]

_FORMULA_START = re.compile(r"(^|;)(?=\s*[-=+@])")
# Last, for programs that read the others by position.
_ADDED_LATER = [
    "cached_tokens",
    "cache_write_tokens",
    "cost",
    "unpriced_requests",
    "failed_requests",
]
_COLUMNS = {name: (f"{name}_id", name) for name in ("key", "owner", "project")}
_PIECE = 64 * 1024


async def usage_csv(core: Core, actor: Actor, query: UsageQuery) -> web.Response:
    columns = [column for name in query.by for column in _COLUMNS.get(name, (name,))]
    columns += [name for name in Counts().model_dump() if name not in _ADDED_LATER] + _ADDED_LATER
    return await _download("usage.csv", columns, partial(reports.export, core, actor, query))


async def calls_csv(core: Core, actor: Actor, query: CallQuery) -> web.Response:
    columns = list(CallView.model_fields)
    return await _download("calls.csv", columns, partial(calls.export, core, actor, query))


async def _download(
    name: str, columns: Sequence[str], export: Callable[[_Write], Awaitable[None]]
) -> web.Response:
    """Spools the rows to a temporary file, so that a slow download holds no database connection."""
    file = TemporaryFile()  # noqa: SIM115 (the response closes it)

    def write(items: Sequence[BaseModel]) -> None:
        rows = (item.model_dump(mode="json") for item in items)
        file.write(_lines([_inert(row[column]) for column in columns] for row in rows))

    try:
        file.write(_lines([columns]))
        await export(write)
    except BaseException:
        file.close()
        raise
    headers = {
        "Content-Type": "text/csv; charset=utf-8",
        "Content-Disposition": f'attachment; filename="{name}"',
    }
    return web.Response(body=_pieces(file), headers=headers)


def _lines(rows: Iterable[Sequence[Any]]) -> bytes:
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue().encode()


async def _pieces(file: IO[bytes]) -> AsyncIterator[bytes]:
    with file:
        file.seek(0)
        while piece := file.read(_PIECE):
            yield piece


def _inert(value: Any) -> Any:
    """Escapes text that a spreadsheet would run as a formula, or in some locales split at `;`."""
    if isinstance(value, float):
        return f"{Decimal(repr(value)):f}"
    return _FORMULA_START.sub(r"\1'", value) if isinstance(value, str) else value
