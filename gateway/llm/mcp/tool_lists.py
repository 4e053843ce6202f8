"""Removes the tools that a key may not use from an MCP server's responses.

A list is recognized by its shape and not by its id, since it may come on any stream of a session.
"""

import json
from collections.abc import Callable
from typing import Any

from gateway.domain.errors import Code, Refusal
from gateway.llm.apis.terms import part
from gateway.llm.json.scanner import JsonScanner
from gateway.llm.response.events import MAX_END_SIZE, EventSplitter, data_of, with_data

_ALWAYS_HELD, _MAX_SCANNED = 64 * 1024, 2**20
# Where a large message that is no list has its bulk.
_RESULT_FIELDS = ("content", "structuredContent", "contents", "messages", "resources", "result")
_BULK = {("params",), ("error",), *(("result", name) for name in _RESULT_FIELDS)}


class ToolListFilter:
    """Holds each message until it is whole, unless it is large and plainly no list of tools."""

    def __init__(self, allows: Callable[[str], bool], max_size: int, is_stream: bool) -> None:
        self._allows, self._max_size, self._is_stream = allows, max_size, is_stream
        self._splitter = EventSplitter()
        self._scan_at = _ALWAYS_HELD
        # For a message that is passing unheld, how much of `pending` the client already has.
        self._sent: int | None = None

    @property
    def held_size(self) -> int:
        return len(self._splitter.pending)

    def edit(self, data: bytes, ended: bool) -> bytes | None:
        splitter = self._splitter
        if self._is_stream:
            messages = splitter.events(data)
        else:
            splitter.pending += data
            messages = []
        if ended:
            messages.append(splitter.flush())
        passed = b"".join(map(self._finish, messages)) + self._pass_if_no_list()
        if len(splitter.pending) > self._max_size:
            raise Refusal(Code.UPSTREAM_FAILED, cause="an MCP message is over llm.max_body_size")
        return passed if passed or ended or self._is_stream else None

    def _finish(self, message: bytes) -> bytes:
        sent, self._sent, self._scan_at = self._sent, None, _ALWAYS_HELD
        if sent is not None:
            return message[sent:]
        if b'"tools"' not in message:
            return message
        if self._is_stream:
            return self._filter_event(message)
        return self._filter_message(message) or message

    def _pass_if_no_list(self) -> bytes:
        pending = self._splitter.pending
        if self._sent is None:
            if not (self._scan_at <= len(pending) and self._scan_at <= _MAX_SCANNED):
                return b""
            start, self._scan_at = bytes(pending[: self._scan_at]), 4 * self._scan_at
            if not _is_no_list(data_of(start) if self._is_stream else start):
                return b""
        passed = bytes(pending[self._sent or 0 :])
        del pending[:-MAX_END_SIZE]
        self._sent = len(pending)
        return passed

    def _filter_event(self, event: bytes) -> bytes:
        filtered = self._filter_message(data_of(event))
        return event if filtered is None else with_data(event, filtered)

    def _filter_message(self, text: bytes) -> bytes | None:
        """Returns None if the message holds no list of tools."""
        if b'"tools"' not in text:
            return None
        try:
            document = json.loads(text)
        except (ValueError, RecursionError):
            raise Refusal(Code.UPSTREAM_FAILED, cause="an MCP message is not JSON") from None
        messages = document if isinstance(document, list) else [document]
        results = [part(message, "result") for message in messages]
        lists = [result for result in results if isinstance(result.get("tools"), list)]
        for result in lists:
            result["tools"] = list(filter(self._is_allowed, result["tools"]))
            if "cacheScope" in result:  # it now differs from key to key
                result["cacheScope"] = "private"
        return json.dumps(document, separators=(",", ":")).encode() if lists else None

    def _is_allowed(self, tool: Any) -> bool:
        name = part(tool).get("name")
        return isinstance(name, str) and self._allows(name)


def _is_no_list(start: bytes) -> bool:
    """Judges by the field that the start of a message ends in. A client can lengthen the `id`."""
    scanner = JsonScanner(("tools",), nested=("result",))
    scanner.feed(start)
    return not scanner.is_broken and scanner.path in _BULK and not scanner.has_found_any
