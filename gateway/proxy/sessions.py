"""Keeps an MCP session with the owner who opened it, and on the replica that holds it."""

from gateway.admission.calls import Call
from gateway.admission.ownership import Ownership
from gateway.domain.errors import Code, Refusal
from gateway.http.exchange import Exchange
from gateway.http.relay import Relay
from gateway.llm.apis import mcp


async def locate(call: Call, exchange: Exchange, ownership: Ownership) -> None:
    request = exchange.request
    named = mcp.sessions_in(request.values(mcp.SESSION_HEADER), request.target)
    if len(named) > 1:
        raise Refusal(Code.BAD_REQUEST, "The request names two sessions. Name one.")
    if named:
        call.session = named.pop()
        await ownership.check_session(call, call.session)


async def record(call: Call, relay: Relay, ownership: Ownership) -> None:
    """Before the client has the id, since its next call may come to another gateway."""
    if call.held_at is not None or relay.response.status >= 300:
        return
    start, headers = b"", relay.response.headers
    if mcp.opens_a_session(call.method, call.path):
        while not mcp.has_first_event(start) and (piece := await relay.receive()):
            start += piece
        relay.put_back(start)
    given = mcp.sessions_in([headers.get(mcp.SESSION_HEADER, b"")], start.decode("latin-1"))
    if given:
        call.session = min(given)
        await ownership.record_session(call, call.session)
