"""Edits to a response's body. A response passes through a list of editors, which is often empty."""

import re
from collections.abc import Callable, Sequence
from typing import Protocol

import orjson

from gateway.domain.errors import Code, Refusal
from gateway.llm.decoding import Undecodable, decoder_for
from gateway.llm.response.events import EventSplitter

_HAS_USAGE = re.compile(rb'"usage"\s*:\s*\{')
_MAX_HELD_LINE_SIZE = 16 * 1024
_ABOUT_A_MODEL = re.compile(rb"model(?!s)", re.IGNORECASE)
_MAX_BARE_404_SIZE = 1024


class Editor(Protocol):
    @property
    def held_size(self) -> int:
        """How many bytes it is keeping back."""

    def edit(self, data: bytes, ended: bool) -> bytes | None:
        """Returns None while it may still refuse the response, which also holds back the head."""


class EditorChain:
    """Decodes a body and passes it through each editor in turn."""

    def __init__(
        self, editors: Sequence[Editor], encoding: bytes, count: Callable[[int], None]
    ) -> None:
        """`count` is told how many bytes it has in memory, and may raise."""
        self._editors, self._decode, self._count = editors, decoder_for(encoding), count
        self._held_size = 0

    def edit(self, data: bytes, ended: bool) -> bytes | None:
        try:
            data = b"".join(self._decode(data)) if self._decode and data else data
        except Undecodable:
            raise Refusal(Code.UPSTREAM_FAILED, cause="the response cannot be decoded") from None
        edited: bytes | None = data
        for editor in self._editors:
            if edited is not None:
                edited = editor.edit(edited, ended)
        released = len(edited or b"") if self._held_size else 0
        self._held_size = sum(editor.held_size for editor in self._editors)
        self._count(self._held_size + released)
        return edited


class UsageChunkRemover:
    """Removes the event that the gateway asked for. Some clients fail on its empty `choices`."""

    # While it is idle, whole lines without this marker pass unchanged.
    marker = b'_tokens"'
    held_size = 0  # at most one short line

    def __init__(self) -> None:
        self._splitter = EventSplitter()
        self._is_after_removal = False

    def is_idle(self) -> bool:
        return not (self._splitter.pending or self._is_after_removal)

    def edit(self, data: bytes, ended: bool) -> bytes:
        lines, kept = self._splitter.lines(data), []
        if ended or not _may_become_usage(self._splitter.pending):
            lines += self._splitter.flush()
        for line in lines.splitlines(keepends=True):
            ends_removed_event = self._is_after_removal and line.isspace()
            self._is_after_removal = ends_removed_event or _is_usage_chunk(line)
            if not self._is_after_removal:
                kept.append(line)
        return b"".join(kept)


def _may_become_usage(start: bytearray) -> bool:
    return b"data:".startswith(start[:5]) and len(start) <= _MAX_HELD_LINE_SIZE


def _is_usage_chunk(line: bytes) -> bool:
    if len(line) > _MAX_HELD_LINE_SIZE or not (line[:5] == b"data:" and _HAS_USAGE.search(line)):
        return False
    try:
        chunk = orjson.loads(line[5:])
    except ValueError:
        return False
    has_usage = isinstance(chunk, dict) and "usage" in chunk
    return has_usage and not (chunk.get("choices") or chunk.get("error"))


class NotFoundExplainer:
    """Replaces an upstream's bare 404 with a refusal that gives advice on the base URL."""

    held_size = 0  # at most a short body

    def __init__(self, advice: str) -> None:
        self._advice = advice
        self._held: bytes | None = b""

    def edit(self, data: bytes, ended: bool) -> bytes | None:
        if self._held is None:
            return data
        data = self._held + data
        if len(data) > _MAX_BARE_404_SIZE or _ABOUT_A_MODEL.search(data):
            self._held = None
            return data
        if ended:
            raise Refusal(Code.ROUTE_NOT_FOUND, f"The upstream has no such route. {self._advice}")
        self._held = data
        return None
