"""The edits that are made to an answer's body."""

import re
from collections.abc import Callable
from typing import Any, Protocol

import orjson

from gateway.domain.errors import Code, Refusal
from gateway.llm.apis.table import DIALECTS

_EVENT_END = re.compile(rb"\r?\n\r?\n")
_HAS_USAGE = re.compile(rb'"usage"\s*:\s*\{')
_LARGEST_HELD_EVENT = 16 * 1024
_LISTINGS = [listing for it in DIALECTS for listing in it.listings]
_ABOUT_A_MODEL = re.compile(rb"model(?!s)", re.IGNORECASE)
_LARGEST_BARE_404 = 1024
_LARGEST_LISTING = 16 * 2**20


class Editor(Protocol):
    def edit(self, data: bytes, ended: bool) -> bytes | None:
        """None while it may yet refuse the answer, so that not even the head goes out."""


class UsageChunkRemover:
    """Removes the event that the gateway asked for. Some clients fail on its empty `choices`."""

    # While it is idle, it leaves alone a piece that ends so and in which this finds nothing.
    ending = b"\n\n"
    find_usage = _HAS_USAGE.search

    def __init__(self) -> None:
        self._held = b""  # an unfinished event, which no client could use yet

    def is_idle(self) -> bool:
        return not self._held

    def edit(self, data: bytes, ended: bool) -> bytes:
        data, self._held = self._held + data, b""
        if data.endswith(b"\n\n") and not _HAS_USAGE.search(data):
            return data
        kept, at = [], 0
        for boundary in _EVENT_END.finditer(data):
            event, at = data[at : boundary.end()], boundary.end()
            if not _is_usage_chunk(event):
                kept.append(event)
        if len(data) - at <= _LARGEST_HELD_EVENT and not ended:
            self._held = data[at:]
        elif not _is_usage_chunk(data[at:]):
            kept.append(data[at:])
        return b"".join(kept)


def _is_usage_chunk(event: bytes) -> bool:
    if len(event) > _LARGEST_HELD_EVENT or not _HAS_USAGE.search(event):
        return False
    try:
        chunk = orjson.loads(event.partition(b"data:")[2])
    except ValueError:
        return False
    return isinstance(chunk, dict) and chunk.get("choices") == [] and "usage" in chunk


class ListingFilter:
    """Leaves only the models that a key may use."""

    def __init__(self, allows: Callable[[str], bool]) -> None:
        self._allows = allows
        self._body = bytearray()

    def edit(self, data: bytes, ended: bool) -> bytes | None:
        self._body += data
        if len(self._body) > _LARGEST_LISTING:
            raise Refusal(Code.UPSTREAM_FAILED, cause="the list of models is too large to filter")
        if not ended:
            return None
        try:
            listing = orjson.loads(self._body)
            if isinstance(listing, list):
                return orjson.dumps(self._filtered(listing))
            # A server may answer with the lists of several APIs at once.
            names = {it.entries for it in _LISTINGS} & listing.keys()
            lists = {it: self._filtered(listing[it] or []) for it in names}
            if listing and not lists:
                raise ValueError
        except (ValueError, TypeError, AttributeError):
            raise Refusal(Code.UPSTREAM_FAILED, cause="the list of models is unreadable") from None
        return orjson.dumps({**listing, **lists})

    def _filtered(self, entries: list[Any]) -> list[Any]:
        return [it for it in entries if (name := _name_of(it)) and self._allows(name)]


def _name_of(entry: dict[str, Any]) -> str | None:
    # `name` is often only for display.
    for listing in sorted(_LISTINGS, key=lambda it: it.name == "name"):
        if isinstance(name := entry.get(listing.name), str) and name:
            return name.removeprefix(listing.prefix)
    return None


class NotFoundExplainer:
    """Refuses in place of an upstream's 404 that says nothing but that the path is unknown."""

    def __init__(self, advice: str) -> None:
        self._advice = advice
        self._held: bytes | None = b""

    def edit(self, data: bytes, ended: bool) -> bytes | None:
        if self._held is None:
            return data
        data = self._held + data
        if len(data) > _LARGEST_BARE_404 or _ABOUT_A_MODEL.search(data):
            self._held = None
            return data
        if ended:
            raise Refusal(Code.ROUTE_NOT_FOUND, f"The upstream has no such route. {self._advice}")
        self._held = data
        return None
