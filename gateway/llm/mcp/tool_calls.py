"""Which tool a message to an MCP server calls."""

import asyncio
from typing import NamedTuple

from gateway.domain.errors import Code, Refusal
from gateway.llm.json.scanner import JsonScanner
from gateway.llm.request.fields import Values, unambiguous

_CALL = "tools/call"
_LONGEST_TOOL = 256
_STRIDE = 2**18


class Message(NamedTuple):
    id: object = None
    method: str | None = None  # an answer to the server has none
    tool: str | None = None


class StrictReader:
    """For a rule: it refuses whatever two servers could read in two ways."""

    def __init__(self) -> None:
        self._scanner = JsonScanner(("id", "method", "params"), unparsed=("params",))

    def feed(self, data: bytes) -> None:
        self._scanner.feed(data)

    async def message(self) -> Message:
        values = _fields_of(self._scanner)
        rpc_id, method = values.get("id"), values.get("method")
        if "method" in values and not (isinstance(method, str) and method.isprintable()):
            raise unreadable()
        if not (method and method.strip().casefold() == _CALL):
            return Message(rpc_id, method)
        params, scanner = values.get("params", b""), JsonScanner(("name",))
        for at in range(0, len(params), _STRIDE):
            if at:
                await asyncio.sleep(0)  # other calls' turn
            scanner.feed(bytes(params[at : at + _STRIDE]))
        tool = _fields_of(scanner).get("name")
        if not (isinstance(tool, str) and 0 < len(tool) <= _LONGEST_TOOL and tool.isprintable()):
            raise unreadable()
        return Message(rpc_id, method, tool)


class Glance:
    """For usage alone: it keeps nothing of a body but the tool's name, and refuses nothing."""

    def __init__(self) -> None:
        self._scanner = JsonScanner(("method", "name"), nested=("params",))

    def tool_after(self, data: bytes, is_last: bool) -> str:
        self._scanner.feed(data)
        values = self._scanner.values() if is_last else {}
        tool = values.get("params", {}).get("name") if values.get("method") == _CALL else None
        return tool[:_LONGEST_TOOL] if isinstance(tool, str) else ""


def unreadable() -> Refusal:
    return Refusal(
        Code.BAD_REQUEST,
        "This API key has a rule on tools, and the gateway cannot check this body. Send one "
        "JSON-RPC message, not a batch, in plain UTF-8. A call must name its tool in params.name.",
    )


def _fields_of(scanner: JsonScanner) -> Values:
    if not scanner.is_whole:
        raise unreadable()
    return unambiguous(scanner.fields, {})
