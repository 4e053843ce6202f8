"""Finds the ids of files and the like in JSON, so that a call can go to the server that has them.

No rule depends on these ids, so they are searched for as SDKs write them, and nothing is parsed.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice

import orjson

from gateway.llm.apis.terms import IdField, ResourceId

_MAX_NAMED = 4  # of each field. A conversation's latest are the ones that count.
_MAX_TRIED = 1000  # of its occurrences, since many may be null or hold something else
_LONGEST_START, _LONGEST_ID = 512, 4 * 2**20
# After a field's name. The last quote is missing if the text ends inside the id.
_COLON = rb'"\s*+:\s*+'
_VALUE = rb"""(?:\[\s*|\{[^{}]{0,200}?"id"\s*:\s*)?("[^"]*+"?)"""


def fields_for(request: bytes, fields: Sequence[IdField]) -> tuple[IdField, ...]:
    """The fields that are worth looking for, given a request's body."""
    return tuple(
        field
        for field in fields
        if (not field.only_with or any(marker in request for marker in field.only_with))
        and not any(marker in request for marker in field.never_with)
    )


def ids_in(request: bytes, fields: Sequence[IdField]) -> list[ResourceId]:
    return [id for field in fields for id in islice(_latest_first(request, field), _MAX_NAMED)]


def _latest_first(request: bytes, field: IdField) -> Iterator[ResourceId]:
    marker, at = b'"%b"' % field.name.encode(), len(request)
    for _ in range(_MAX_TRIED):
        if (at := request.rfind(marker, 0, at)) < 0:
            return
        value = _request_value(field.value_start).match(request, at + len(marker) - 1)
        if value and (resource_id := _parsed(value[1])):
            yield ResourceId(field.kind, resource_id)


@cache
def _request_value(start: bytes) -> re.Pattern[bytes]:
    return re.compile(b"%b(?=%b)%b" % (_COLON, start, _VALUE))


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
    names = "|".join(field.name for field in fields).encode()
    return re.compile(b'"(%b)%b%b' % (names, _COLON, _VALUE))


def _parsed(string: bytes) -> str:
    try:
        return str(orjson.loads(string))
    except ValueError:
        return ""
