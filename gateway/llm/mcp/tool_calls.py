"""Finds which tool a message to an MCP server calls."""

from typing import NamedTuple

from gateway.domain.errors import Code, Refusal
from gateway.llm.apis.terms import Document, part
from gateway.llm.json.scanner import JsonScanner
from gateway.llm.request.fields import Values, unambiguous

_CALL = "tools/call"
_MAX_TOOL_SIZE = 256


class McpMessage(NamedTuple):
    id: object = None
    method: str | None = None  # a response to the server has none
    tool: str = ""


def message_in(values: Values) -> McpMessage:
    """Reads a message for the rule on tools, refusing whatever servers could read differently."""
    rpc_id, method = values.get("id"), values.get("method")
    if "method" in values and not (isinstance(method, str) and method.isprintable()):
        raise unreadable_message()
    if not (method and method.strip().casefold() == _CALL):
        return McpMessage(rpc_id, method)
    params = JsonScanner(("name",))
    params.feed(bytes(values.get("params", b"")))
    tool = unambiguous(params.fields, {}).get("name") if params.is_whole else None
    if not (isinstance(tool, str) and 0 < len(tool) <= _MAX_TOOL_SIZE and tool.isprintable()):
        raise unreadable_message()
    return McpMessage(rpc_id, method, tool)


def tool_in(message: Document) -> str:
    """Returns the tool that a message calls. It only labels usage, so it refuses nothing."""
    tool = part(message, "params").get("name") if message.get("method") == _CALL else None
    return tool[:_MAX_TOOL_SIZE] if isinstance(tool, str) else ""


def unreadable_message() -> Refusal:
    return Refusal(
        Code.BAD_REQUEST,
        "This API key has a rule on tools, and the gateway cannot check this body. Send one "
        "JSON-RPC message, not a batch, in plain UTF-8. A call must name its tool in params.name.",
    )
