"""Takes the tools that a key may not use out of an MCP server's answers.

It goes by an answer's shape and not by its id, since the list may come on any stream of a session.
"""

import json
import re
from collections.abc import Callable
from typing import Any

from gateway.domain.errors import Code, Refusal

_END_OF_AN_EVENT = re.compile(rb"(?>\r\n|\r|\n){2}")
_LONGEST_END = 4
_DATA = b"data:"


class ToolListFilter:
    """Of a stream it passes only whole events, so that another can be sent between two."""

    def __init__(self, allows: Callable[[str], bool], most_held: int) -> None:
        self.allows = allows
        self.is_stream = False
        self.send_event: Callable[[bytes], None] | None = None
        self._most_held = most_held
        self._held = bytearray()

    def edit(self, data: bytes, ended: bool) -> bytes | None:
        searched = max(len(self._held) - _LONGEST_END, 0)
        self._held += data
        if len(self._held) > self._most_held:
            raise Refusal(Code.UPSTREAM_FAILED, cause="an MCP message is over llm.max_body_size")
        if not self.is_stream:
            return self._filtered(bytes(self._held)) or bytes(self._held) if ended else None
        ends = [it.end() for it in _END_OF_AN_EVENT.finditer(self._held, searched)]
        ends += [len(self._held)] * ended
        events = [
            bytes(self._held[start:end]) for start, end in zip([0, *ends], ends, strict=False)
        ]
        del self._held[: max(ends, default=0)]
        return b"".join(map(self._event, events))

    def _event(self, event: bytes) -> bytes:
        lines = event.splitlines()
        data = b"\n".join(it.removeprefix(_DATA) for it in lines if it.startswith(_DATA))
        if (filtered := self._filtered(data)) is None:
            return event
        others = [it for it in lines if it and not it.startswith(_DATA)]
        return b"\n".join([*others, _DATA + b" " + filtered, b"\n"])

    def _filtered(self, text: bytes) -> bytes | None:
        """None if it holds no list of tools."""
        if b'"tools"' not in text:
            return None
        try:
            document = json.loads(text)
        except (ValueError, RecursionError):
            raise Refusal(Code.UPSTREAM_FAILED, cause="an MCP message is not JSON") from None
        lists = _lists_in(document)
        for result in lists:
            result["tools"] = [it for it in result["tools"] if self._is_allowed(it)]
            if "cacheScope" in result:  # it now differs from key to key
                result["cacheScope"] = "private"
        return json.dumps(document, separators=(",", ":")).encode() if lists else None

    def _is_allowed(self, tool: Any) -> bool:
        name = tool.get("name") if isinstance(tool, dict) else None
        return isinstance(name, str) and self.allows(name)


def _lists_in(document: Any) -> list[dict[str, Any]]:
    messages = document if isinstance(document, list) else [document]
    results = (it.get("result") for it in messages if isinstance(it, dict))
    return [it for it in results if isinstance(it, dict) and isinstance(it.get("tools"), list)]
