"""Keeps a session on the replica that opened it."""

from gateway.admission.calls import Call
from gateway.admission.ownership import Ownership
from gateway.http.exchange import Exchange
from gateway.http.relay import Relay
from gateway.llm.apis import mcp


async def locate(call: Call, exchange: Exchange, ownership: Ownership) -> None:
    if session := mcp.session_in(exchange.request.headers, exchange.request.target):
        await ownership.locate_session(call, session)


async def record(call: Call, relay: Relay, ownership: Ownership) -> None:
    """Before the client has the id, since its next call may come to another gateway."""
    if call.held_at is not None or relay.response.status >= 300:
        return
    start = b""
    if mcp.opens_a_session(call.method, call.path):
        while not mcp.has_first_event(start) and (piece := await relay.receive()):
            start += piece
        relay.put_back(start)
    if session := mcp.session_in(relay.response.headers, start.decode("latin-1")):
        await ownership.record_session(call, session)
