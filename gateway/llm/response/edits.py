"""The edits that are made to an answer's body."""

import re
from typing import Protocol

import orjson

from gateway.domain.errors import Code, Refusal

_HAS_USAGE = re.compile(rb'"usage"\s*:\s*\{')
_LARGEST_HELD_LINE = 16 * 1024
_ABOUT_A_MODEL = re.compile(rb"model(?!s)", re.IGNORECASE)
_LARGEST_BARE_404 = 1024


class Editor(Protocol):
    def edit(self, data: bytes, ended: bool) -> bytes | None:
        """None while it may yet refuse the answer, so that not even the head goes out."""


class UsageChunkRemover:
    """Removes the event that the gateway asked for. Some clients fail on its empty `choices`."""

    # While it is idle, it leaves alone whole lines that lack this marker of a count.
    marker = b'_tokens"'

    def __init__(self) -> None:
        self._held = b""  # an unfinished line of data, which no client could use yet
        self._is_after_removal = False

    def is_idle(self) -> bool:
        return not (self._held or self._is_after_removal)

    def edit(self, data: bytes, ended: bool) -> bytes:
        lines, self._held, kept = (self._held + data).splitlines(keepends=True), b"", []
        if lines and not ended and _may_become_usage(lines[-1]):
            self._held = lines.pop()
        for line in lines:
            is_its_end = self._is_after_removal and line.isspace()
            self._is_after_removal = is_its_end or _is_usage_chunk(line)
            if not self._is_after_removal:
                kept.append(line)
        return b"".join(kept)


def _may_become_usage(line: bytes) -> bool:
    is_data = b"data:".startswith(line[:5])
    return is_data and len(line) <= _LARGEST_HELD_LINE and not line.endswith((b"\r", b"\n"))


def _is_usage_chunk(line: bytes) -> bool:
    if len(line) > _LARGEST_HELD_LINE or not (
        line.startswith(b"data:") and _HAS_USAGE.search(line)
    ):
        return False
    try:
        chunk = orjson.loads(line[5:])
    except ValueError:
        return False
    return (
        isinstance(chunk, dict)
        and "usage" in chunk
        and not (chunk.get("choices") or chunk.get("error"))
    )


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
