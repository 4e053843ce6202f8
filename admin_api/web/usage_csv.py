"""A usage report as a file for a spreadsheet."""

import csv
import io
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from aiohttp import web

from admin_api.services.usage.models import Counts, UsageReport

_FORMULA_START = re.compile(r"(^|;)(?=\s*[-=+@])")
# Last, for programs that read the others by position.
_ADDED_LATER = ["cached_tokens", "cache_write_tokens", "cost", "unpriced_requests"]
_COLUMNS = {
    "key": ("key_id", "key"),
    "owner": ("owner_id", "owner"),
    "project": ("project_id", "project"),
}


def usage_csv(report: UsageReport, by: Sequence[str]) -> web.Response:
    columns = [column for name in by for column in _COLUMNS.get(name, (name,))]
    columns += [name for name in Counts().model_dump() if name not in _ADDED_LATER] + _ADDED_LATER
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(columns)
    for item in report.items:
        row = item.model_dump(mode="json")
        writer.writerow(_inert(row[column]) for column in columns)
    disposition = {"Content-Disposition": 'attachment; filename="usage.csv"'}
    return web.Response(text=text.getvalue(), content_type="text/csv", headers=disposition)


def _inert(value: Any) -> Any:
    """Escapes text that a spreadsheet would run as a formula, or in some locales split at `;`."""
    if isinstance(value, float):
        return f"{Decimal(repr(value)):f}"
    return _FORMULA_START.sub(r"\1'", value) if isinstance(value, str) else value
