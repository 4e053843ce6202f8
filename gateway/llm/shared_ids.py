"""Finds the ids of files and the like in JSON, so that a call can go to the server that has them.

No rule depends on these ids, so they are searched for as SDKs write them, and nothing is parsed.
"""

import re
from collections.abc import Sequence
from functools import cache

import orjson

from gateway.llm.apis.terms import IdField, ResourceId

_MAX_NAMED = 4  # of each field. A conversation's latest are the ones that count.
_LONGEST_START, _LONGEST_ID = 512, 4 * 2**20
# After a field's name. The last quote is missing if the text ends inside the id.
_VALUE = rb""""\s*:\s*(?:\[\s*|\{[^{}]{0,200}?"id"\s*:\s*)?("[^"]*+"?)"""
_REQUEST_VALUE = re.compile(_VALUE)


def fields_for(request: bytes, fields: Sequence[IdField]) -> tuple[IdField, ...]:
    """The fields that are worth looking for, given a request's body."""
    return tuple(
        field
        for field in fields
        if not field.only_with or any(marker in request for marker in field.only_with)
    )


def ids_in(request: bytes, fields: Sequence[IdField]) -> list[ResourceId]:
    found = []
    for kind, name, _ in fields:
        marker, at = b'"%b"' % name.encode(), len(request)
        for _ in range(_MAX_NAMED):
            if (at := request.rfind(marker, 0, at)) < 0:
                break
            value = _REQUEST_VALUE.match(request, at + len(marker) - 1)
            if value and (resource_id := _parsed(value[1])):
                found.append(ResourceId(kind, resource_id))
    return found


class HandedOutIds:
    """Finds the ids in a response that comes in pieces."""

    is_done = False

    def __init__(self, fields: tuple[IdField, ...]) -> None:
        self._kinds = {field.name.encode(): field.kind for field in fields}
        self._pattern, self._tail = _pattern_for(fields), b""

    def feed(self, data: bytes, has_ended: bool) -> list[ResourceId]:
        text, found, at = self._tail + data, list[ResourceId](), 0
        for match in self._pattern.finditer(text):
            if len(match[2]) < 2 or not match[2].endswith(b'"'):
                self._tail = text[match.start() :] if len(match[2]) < _LONGEST_ID else b""
                return found
            if resource_id := _parsed(match[2]):
                found.append(ResourceId(self._kinds[match[1]], resource_id))
            at = match.end()
        self._tail = text[max(at, len(text) - _LONGEST_START) :]
        return found


@cache
def _pattern_for(fields: tuple[IdField, ...]) -> re.Pattern[bytes]:
    return re.compile(b'"(%b)%b' % ("|".join(field.name for field in fields).encode(), _VALUE))


def _parsed(string: bytes) -> str:
    try:
        return str(orjson.loads(string))
    except ValueError:
        return ""
