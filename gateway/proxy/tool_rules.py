"""The rule on MCP tools: which may be called, and which are listed."""

import asyncio
import re
from functools import partial
from weakref import WeakValueDictionary

from gateway.admission import content
from gateway.admission.calls import Call
from gateway.domain.errors import Code, Refusal
from gateway.http.exchange import BodyMemory, Exchange
from gateway.http.relay import Relay
from gateway.llm.apis import mcp
from gateway.llm.mcp import tool_calls
from gateway.llm.mcp.tool_calls import Glance, Message, StrictReader
from gateway.llm.mcp.tool_lists import ToolListFilter

_ANOTHER_READING = re.compile(rb"multipart/|charset\s*=(?!\s*\"?utf-?8\"?\s*(;|$))", re.IGNORECASE)


class ToolRules:
    def __init__(self, most_held: int, memory: BodyMemory) -> None:
        self._most_held, self._memory = most_held, memory
        # By session. A client of the older transport reads answers only from its stream.
        self._streams = WeakValueDictionary[str, ToolListFilter]()

    async def check(self, call: Call, exchange: Exchange) -> None:
        key, request = call.rights, exchange.request
        assert key is not None
        call.may_be_mcp = True
        if not key.limits_tools:
            if exchange.has_body:
                _watch_for_the_tool(call, exchange)
            return
        if request.is_websocket:
            problem = "This API key has a rule on tools, and the gateway cannot check a WebSocket."
            raise Refusal(Code.RULE_NOT_ENFORCEABLE, f"{problem} Use HTTP.", status=426)
        call.editor = ToolListFilter(key.allows_tool, self._most_held)
        call.message = await self._read(exchange) if exchange.has_body else Message()
        call.tool = call.message.tool or ""
        try:
            content.check_tool(call, call.rights or key)
        except Refusal as refusal:
            if (stream := self._streams.get(call.session)) and stream.send_event:
                stream.send_event(mcp.error_response(refusal, call.message.id))
            raise

    def watch_response(self, call: Call, exchange: Exchange, relay: Relay) -> None:
        editor, message = call.editor, call.message
        if not (isinstance(editor, ToolListFilter) and message):
            return
        content_type = relay.response.headers.get(b"content-type", b"").lower()
        editor.is_stream = content_type.startswith(b"text/event-stream")
        if not (editor.is_stream or message.method):
            call.editor = None
        elif call.session and mcp.opens_a_session(call.method, call.path):
            editor.send_event = partial(_send_event, exchange)
            self._streams[call.session] = editor

    async def _read(self, exchange: Exchange) -> Message:
        request, reader = exchange.request, StrictReader()
        is_encoded = any(it.lower() != b"identity" for it in request.values(b"content-encoding"))
        if is_encoded or any(map(_ANOTHER_READING.search, request.values(b"content-type"))):
            raise tool_calls.unreadable()
        await self._hold(exchange)
        for piece in exchange.held or ():
            reader.feed(piece)
            await asyncio.sleep(0)  # other calls' turn
        return await reader.message()

    async def _hold(self, exchange: Exchange) -> None:
        if exchange.held is None:  # unless it is held for another rule
            await exchange.hold(self._most_held, self._memory)
        if exchange.held is None or exchange.bytes_in > self._most_held:
            raise content.too_large(self._most_held)
        if exchange.client.reader.is_in_body:
            raise Refusal(Code.OVERLOADED, cause="the memory for held bodies is used up")


def _watch_for_the_tool(call: Call, exchange: Exchange) -> None:
    glance, other = Glance(), exchange.observer

    def observe(data: bytes, is_last: bool) -> None:
        call.tool = glance.tool_after(data, is_last)
        if other is not None:
            other(data, is_last)

    for piece in exchange.held or ():
        call.tool = glance.tool_after(piece, True)
    exchange.observer = observe


def _send_event(exchange: Exchange, data: bytes) -> None:
    is_open = exchange.status and exchange.relay is not None and not exchange.relay.has_ended
    if is_open and not exchange.client.is_blocked:  # or one that never reads could fill memory
        exchange.send(b"event: message\ndata: %b\n\n" % data, False)
