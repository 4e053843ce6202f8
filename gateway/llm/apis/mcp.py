"""The Model Context Protocol's transports."""

import re
from collections.abc import Callable, Iterable, Sequence
from urllib.parse import parse_qsl
from uuid import UUID

import orjson

from gateway.domain.errors import Refusal
from gateway.llm.apis.terms import Access, Dialect, ResourceId, ResourceKind, Row, added

NAME = "mcp"
SESSION = ResourceKind("session", prefix="session:", is_cached=True)
SESSION_HEADER = b"mcp-session-id"
VERSION_HEADER = b"mcp-protocol-version"
TASK = ResourceKind("task", prefix="task:", is_cached=True)
TASK_METHODS = ("tasks/", "subscriptions/")
# On record once any server has made a task. A body that cannot be searched for ids names it.
ANY_TASK = ResourceId(ResourceKind("task", "tasks:", is_cached=True, access=Access.NOBODY), "any")
_SESSION_PARAMETERS = ("session_id", "sessionid")
_INVALID_PARAMS = -32602  # which is what a server says of a tool that it lacks
_QUERY_IN_AN_EVENT = re.compile(r"\?\S*")


def sessions_in(header_values: Iterable[bytes], url: str) -> set[str]:
    """Finds a message's session ids. The older transport puts one in the URL to post to."""
    names = [name for value in header_values for name in value.decode("latin-1").split(",")]
    if query := _QUERY_IN_AN_EVENT.search(url):
        pairs = parse_qsl(query[0][1:].replace(";", "&"))
        names += [value for name, value in pairs if name.lower() in _SESSION_PARAMETERS]
    return {_normalized(name.strip()) for name in names if name.strip()}


def _normalized(session: str) -> str:
    """Normalizes an id, since a server that parses UUIDs ignores dashes, braces and case."""
    try:
        return UUID(session).hex
    except ValueError:
        return session.lower()


def tasks_in_headers(header_values: Callable[[bytes], Sequence[bytes]]) -> list[ResourceId]:
    """A client repeats a task's id in a header, which is all that forward-auth can see."""
    if not any(method.startswith(b"tasks/") for method in header_values(b"mcp-method")):
        return []
    return [ResourceId(TASK, name.decode("latin-1")) for name in header_values(b"mcp-name")]


def twin_of(path: str, target: str) -> str | None:
    """Maps `/messages` to `/message` if it has a session. If not, it is a mistyped LLM call."""
    is_mcp = path.endswith("/messages") and sessions_in((), target)
    return path.removesuffix("s") if is_mcp else None


def error_response(refusal: Refusal, rpc_id: object) -> bytes:
    data = {"code": refusal.code.label}
    error = {"code": _INVALID_PARAMS, "message": refusal.message, "data": data}
    return orjson.dumps({"jsonrpc": "2.0", "id": rpc_id, "error": error})


def opens_a_session(method: str, path: str) -> bool:
    """Whether this opens the older transport's stream, whose first event has the session's URL."""
    return method == "GET" and path.rstrip("/").endswith("/sse")


DIALECT = Dialect(
    rows=(
        Row("mcp", "GET POST DELETE", "/mcp /mcp/"),
        Row("mcp", "GET", "/sse"),
        Row("mcp", "POST", "/messages/"),
        *added(Row("mcp", "POST", "/message")),
    )
)
