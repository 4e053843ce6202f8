"""The export file: a JSON object on each line.

    {"format": "keyturn-export", "version": 3, "rows": N, "fingerprint": …, "exported_at": …}
    {"table": "users", "row": {…}}          N times, with what others depend on first
    {"end": true}

A row has its table's columns, with times in RFC 3339 and bytes in hexadecimal.
"""

from functools import cache
from typing import Annotated, Any

import orjson
from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    JsonValue,
    StrictBool,
    ValidationError,
    create_model,
)
from sqlalchemy import JSON, Boolean, Column, Double, Integer, LargeBinary, Table

from admin_api.services import fields
from admin_api.services.keys.models import IdentitySpec
from admin_api.services.rule_models import export_type
from admin_api.store.backup import TABLES
from admin_api.store.rows import Row
from gateway.backends.sql.dialects import Instant
from gateway.backends.sql.tables import ALL_TIME
from gateway.config.problems import problems_in
from gateway.config.values import matching
from gateway.domain.rule_fields import RULES
from gateway.domain.times import rfc3339

FORMAT = "keyturn-export"
VERSION = 3  # earlier ones have fewer tables and columns
END = {"end": True}

_Text = Annotated[str, matching(r"[^\x00]*", "text with no NUL")]
_COLUMN_TYPES: dict[str, Any] = {
    **{rule.name: export_type(rule) for rule in RULES},
    "granted_roles": list[str],
    "identity": Annotated[
        dict[str, Any], AfterValidator(lambda identity: identity and dict(IdentitySpec(**identity)))
    ],
    "day": Annotated[int, Field(strict=True, ge=ALL_TIME, lt=2**31)],
    "metadata": dict[str, Any],
    "admin_bounds": dict[str, JsonValue],
}
_SCALARS: list[tuple[type, Any]] = [
    (Instant, fields.Instant),
    (
        LargeBinary,
        Annotated[str, matching(r"([0-9a-f]{2})+", "hexadecimal"), AfterValidator(bytes.fromhex)],
    ),
    (Boolean, StrictBool),
    (Integer, Annotated[int, Field(strict=True, ge=0, lt=2**63)]),
    (Double, Annotated[float, Field(strict=True)]),
]


class Header(BaseModel):
    format: str = FORMAT
    version: int = VERSION
    rows: int
    fingerprint: str
    exported_at: str


def encode(document: Any) -> bytes:
    return orjson.dumps(document) + b"\n"


def encode_row(table: Table, row: Row) -> bytes:
    def plain(column: Column[Any], value: Any) -> Any:
        if isinstance(column.type, Instant) and value is not None:
            return rfc3339(value, "microseconds")
        return value.hex() if isinstance(value, bytes) else value

    return encode(
        {
            "table": table.name,
            "row": {str(column.name): plain(column, row[column.name]) for column in table.columns},
        }
    )


def decode(line: str) -> dict[str, Any]:
    """Parses one line. This function and the next two raise `ValueError`."""
    try:
        document = orjson.loads(line)
    except orjson.JSONDecodeError as error:
        raise ValueError(
            f"not valid JSON at column {error.colno}; an export has one object to a line"
        ) from None
    if not isinstance(document, dict):
        raise ValueError("expected a JSON object")
    return document


def decode_header(line: str) -> Header:
    document = decode(line) if FORMAT in line else {}
    if document.get("format") != FORMAT:
        raise ValueError(
            "this is not a Keyturn export; for another system's keys, see `keyturn keys import`"
        )
    if document.get("version") not in range(1, VERSION + 1):
        raise ValueError(f"this Keyturn reads format versions up to {VERSION}; upgrade it")
    return Header(**_checked(Header, document))


def decode_row(document: dict[str, Any]) -> tuple[Table, dict[str, Any]]:
    table = TABLES.get(str(document.get("table")))
    if table is None:
        raise ValueError("expected a row of a known table")
    return table, _checked(_model_of(table), document.get("row"))


def _checked(model: type[BaseModel], data: Any) -> dict[str, Any]:
    try:
        return dict(model.model_validate(data))
    except ValidationError as error:
        raise ValueError(str(problems_in(error, model)[0])) from None


@cache
def _model_of(table: Table) -> type[BaseModel]:
    def kind(column: Column[Any]) -> Any:
        if isinstance(column.type, JSON) or column.name in _COLUMN_TYPES:
            return _COLUMN_TYPES.get(column.name, Any)
        return next(
            (annotation for sql, annotation in _SCALARS if isinstance(column.type, sql)), _Text
        )

    def if_absent(column: Column[Any]) -> Any:
        """The value for a column that an older export lacks. Only those with a default may be."""
        default = getattr(column.default, "arg", None) if column.server_default else ...
        return default(None) if callable(default) else default

    columns: Any = {
        column.name: (kind(column) | None if column.nullable else kind(column), if_absent(column))
        for column in table.columns
    }
    model: type[BaseModel] = create_model(
        table.name, __config__=ConfigDict(extra="forbid"), **columns
    )
    return model
