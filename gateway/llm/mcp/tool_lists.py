"""Removes the tools that a key may not use from an MCP server's responses.

A list is recognized by its shape and not by its id, since it may come on any stream of a session.
"""

import json
from collections.abc import Callable
from typing import Any

from gateway.domain.errors import Code, Refusal
from gateway.llm.apis.terms import part
from gateway.llm.response.events import EventSplitter, data_of, with_data


class ToolListFilter:
    """Passes a stream on in whole events, so that the gateway can insert its own between them."""

    def __init__(self, allows: Callable[[str], bool], max_size: int, is_stream: bool) -> None:
        self._allows, self._max_size, self._is_stream = allows, max_size, is_stream
        self._splitter = EventSplitter()

    def edit(self, data: bytes, ended: bool) -> bytes | None:
        splitter = self._splitter
        if len(splitter.pending) + len(data) > self._max_size:
            raise Refusal(Code.UPSTREAM_FAILED, cause="an MCP message is over llm.max_body_size")
        if self._is_stream:
            events = [*splitter.events(data), splitter.flush() if ended else b""]
            return b"".join(map(self._filter_event, events))
        splitter.pending += data
        return self._filter_message(body := splitter.flush()) or body if ended else None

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
