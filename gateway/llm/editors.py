"""The two edits that rules make to an answer's body."""

import re
from collections.abc import Callable
from typing import Any, Protocol

import orjson

from gateway.domain.errors import Code, Refusal

_EVENT_END = re.compile(rb"\r?\n\r?\n")
_HAS_USAGE = re.compile(rb'"usage"\s*:\s*\{')
_LARGEST_HELD_EVENT = 16 * 1024
_LARGEST_LISTING = 16 * 2**20


class Editor(Protocol):
    def takes(self, content_type: bytes) -> bool: ...

    def edit(self, data: bytes, ended: bool) -> bytes | None:
        """None while it may yet refuse the answer, so that not even the head goes out."""


class UsageChunkRemover:
    """Removes the event that the gateway asked for. Some clients fail on its empty `choices`."""

    def __init__(self) -> None:
        self._held = b""  # an unfinished event, which no client could use yet

    def takes(self, content_type: bytes) -> bool:
        return content_type.startswith(b"text/event-stream")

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

    def takes(self, content_type: bytes) -> bool:
        return True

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
            # llama.cpp answers with both OpenAI's list and Ollama's.
            lists = {
                it: self._filtered(listing[it] or []) for it in ("data", "models") if it in listing
            }
            if not lists:
                raise ValueError
        except (ValueError, TypeError, AttributeError):
            raise Refusal(Code.UPSTREAM_FAILED, cause="the list of models is unreadable") from None
        return orjson.dumps({**listing, **lists})

    def _filtered(self, entries: list[Any]) -> list[Any]:
        named = ((it, it.get("id") or it.get("model") or it.get("name")) for it in entries)
        return [entry for entry, name in named if isinstance(name, str) and self._allows(name)]
