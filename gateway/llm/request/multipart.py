"""Finds fields in a multipart form. Refuses any form that two parsers might read differently."""

import re
from collections.abc import Collection

from gateway.llm.json.scanner import Field

_MAX_PARTS = 1000
_MAX_HEAD_SIZE = 8192
_MAX_VALUE_SIZE = 4096

_CONTENT_TYPE = re.compile(
    rb"""multipart/form-data(?:; ?charset=utf-8)?; ?boundary=("?)([\w'()+./:=?-]{1,70})\1"""
    rb"(?:; ?charset=utf-8)?",
    re.IGNORECASE,
)
_DISPOSITION = re.compile(
    rb"""content-disposition: ?form-data; ?name=("?)([\w.\[\]-]+)\1"""
    rb"""((?:; ?filename\*?=(?:"[^"\\\r\n]*"|[\w.%'+-]+))*)""",
    re.IGNORECASE,
)
_HARMLESS_HEADER = re.compile(
    rb"content-(?:type: ?[ -~]*|length: ?[0-9]+|transfer-encoding: ?(?:binary|8bit))", re.IGNORECASE
)


def form_fields(body: bytes, content_type: bytes, names: Collection[str]) -> list[Field]:
    """Returns each field that has one of the names in any letter case. Raises `ValueError`."""
    declared = _CONTENT_TYPE.fullmatch(content_type)
    marker = b"--" + declared[2] if declared else b""
    if not marker or not body.startswith(marker):
        raise ValueError
    fields: list[Field] = []
    at = len(marker)
    for _ in range(_MAX_PARTS):
        if len(body) - at <= 4 and body[at:] in (b"--", b"--\r\n"):
            return fields
        end = body.index(marker, at) - 2
        head_end = body.index(b"\r\n\r\n", at, min(end, at + _MAX_HEAD_SIZE))
        if body[at : at + 2] != b"\r\n" or body[end : end + 2] != b"\r\n":
            raise ValueError
        spelling, is_file = _part_name(body[at + 2 : head_end])
        if spelling.casefold().partition("[")[0] in names:
            if is_file or end - head_end > _MAX_VALUE_SIZE:
                raise ValueError
            fields.append(Field(spelling, body[head_end + 4 : end].decode(), head_end + 4, end))
        at = end + 2 + len(marker)
    raise ValueError


def _part_name(head: bytes) -> tuple[str, bool]:
    [line] = [line for line in head.split(b"\r\n") if not _HARMLESS_HEADER.fullmatch(line)]
    disposition = _DISPOSITION.fullmatch(line)
    if disposition is None or re.search(rb";\s*name\*?\s*=", disposition[3], re.IGNORECASE):
        raise ValueError
    return disposition[2].decode(), bool(disposition[3])
