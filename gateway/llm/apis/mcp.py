"""The Model Context Protocol's transports."""

import re
from collections.abc import Mapping

from gateway.llm.apis.terms import Dialect, Row, added

_SESSION_HEADER = b"mcp-session-id"
_SESSION_IN_A_URL = re.compile(r"[?&]session_?id=([\w.%~-]+)", re.IGNORECASE | re.ASCII)
_END_OF_A_MESSAGE = re.compile(rb"data:[^\r\n]*[\r\n]")
_LONGEST_FIRST_EVENT = 4096


def session_in(headers: Mapping[bytes, bytes], url: str = "") -> str | None:
    """Of a request or an answer. The older transport has it in the URL that is posted to."""
    if named := headers.get(_SESSION_HEADER):
        return named.decode("latin-1")
    return found[1] if (found := _SESSION_IN_A_URL.search(url)) else None


def opens_a_session(method: str, path: str) -> bool:
    """On the older transport, where the stream's first event gives that URL."""
    return method == "GET" and path.rstrip("/").endswith("/sse")


def has_first_event(start: bytes) -> bool:
    return len(start) > _LONGEST_FIRST_EVENT or bool(_END_OF_A_MESSAGE.search(start))


DIALECT = Dialect(
    rows=(
        Row("mcp", "GET POST DELETE", "/mcp /mcp/"),
        Row("mcp", "GET", "/sse"),
        Row("mcp", "POST", "/messages/"),
        *added(Row("mcp", "POST", "/message")),
    )
)
