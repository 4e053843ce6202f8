"""The relay stage: passes a response to the client, through the meter and any editors."""

import re
from functools import partial
from weakref import WeakValueDictionary

from gateway.admission.admission import Grant
from gateway.admission.ownership import Ownership
from gateway.domain.calls import FORWARDED
from gateway.domain.errors import Refusal
from gateway.http.exchange import Exchange
from gateway.http.framing import NO_BODY
from gateway.http.memory import Allocation, BodyMemory
from gateway.http.relay import Edit, Observe, Relay
from gateway.http.shortcut import Unedited
from gateway.llm import base_urls
from gateway.llm.apis import mcp
from gateway.llm.apis.terms import UNKNOWN, ResourceId
from gateway.llm.mcp.tool_lists import ToolListFilter
from gateway.llm.request.facts import RequestFacts
from gateway.llm.response.edits import Editor, EditorChain, NotFoundExplainer, UsageChunkRemover
from gateway.llm.response.events import EVENT_STREAM, EventSplitter, data_of, ends_an_event
from gateway.llm.response.model_lists import ModelListFilter
from gateway.proxy.calls import Attempt, OpenCall
from gateway.proxy.new_ids import NewIds
from gateway.proxy.outcomes import Outcome, outcome_of
from gateway.proxy.response_heads import prepare_head, public_base, through_the_gateway

_ALL_UNEDITED = Unedited()
_MAX_FIRST_EVENT = 64 * 1024
_ENDPOINT = re.compile(rb"(?m)^(data: ?)(\S+)")


class Relaying:
    def __init__(self, ownership: Ownership, max_body_size: int, memory: BodyMemory) -> None:
        self._ownership, self._max_body_size, self._memory = ownership, max_body_size, memory
        # By caller and session. A client of MCP's older transport reads only from its stream.
        self._event_streams = WeakValueDictionary[tuple[str, str], Exchange]()

    async def relay(
        self, call: OpenCall, exchange: Exchange, grant: Grant, attempt: Attempt
    ) -> Outcome:
        """Returns when the response has ended, and raises if it is cut short."""
        relay, meter, plan, facts = (
            attempt.relay,
            attempt.meter,
            call.plan,
            attempt.sent or grant.facts,
        )
        assert relay is not None
        status, headers = relay.response.status, relay.response.fixed
        content_type = headers.get(b"content-type", b"").lower()
        encoding = headers.get(b"content-encoding", b"")
        is_events = content_type.startswith(EVENT_STREAM)
        observe = meter.feed if meter.begin(status, content_type, encoding) else None
        has_new_endpoint = False
        if plan.has_sessions and status < 300 and grant.demand.resource is None:
            session, has_new_endpoint = await self._open_session(call, attempt, relay)
            if session and is_events and facts.mcp_message and call.request.method == "GET":
                self._event_streams[call.caller, session] = exchange
        editors = self._editors_for(call, facts, attempt, is_events)
        prepare_head(call, exchange, attempt, is_edited=bool(editors) or has_new_endpoint)
        held = Allocation(self._memory)
        edit = (
            EditorChain(editors, encoding, partial(_count, held, exchange)).edit
            if editors
            else None
        )
        try:
            if status < 300 and (new_ids := NewIds.of(plan, facts, meter, is_events, encoding)):
                await self._relay_while_recording(call, exchange, attempt, new_ids, observe, edit)
            await relay.relay_body(observe, edit, _unedited_by(editors, encoding))
            if held.size:
                await relay.wait_until_read()
        finally:
            if edit:
                held.resize(0)
        return outcome_of(call, exchange, FORWARDED)

    def tell_event_stream(self, call: OpenCall, facts: RequestFacts, refusal: Refusal) -> None:
        """Repeats a tool's refusal on the session's event stream, if that is being filtered."""
        for session in facts.resources:
            stream = self._event_streams.get((call.caller, session.id))
            is_ready = stream and stream.can_append and ends_an_event(stream.last_sent)
            if stream and is_ready and not stream.client.is_blocked and facts.mcp_message:
                error = mcp.error_response(refusal, facts.mcp_message.id)
                stream.send(b"event: message\ndata: %b\n\n" % error, False)

    def _editors_for(
        self, call: OpenCall, facts: RequestFacts, attempt: Attempt, is_events: bool
    ) -> list[Editor]:
        plan, editors = call.plan, list[Editor]()
        if attempt.relay is None or attempt.relay.framing is NO_BODY:
            return []
        if attempt.status == 404 and plan.is_exact and plan.api is not UNKNOWN:
            advice = base_urls.if_too_short(call.request.method, plan.path)
            return [NotFoundExplainer(advice)] if advice else []
        if attempt.status >= 300:
            return []
        if call.filters_models:
            editors.append(ModelListFilter(call.allows_model))
        if facts.mcp_message and (is_events or facts.mcp_message.method):
            editors.append(ToolListFilter(call.allows_tool, self._max_body_size, is_events))
        if attempt.asks_for_usage:
            editors.append(UsageChunkRemover())
        return editors

    async def _open_session(
        self, call: OpenCall, attempt: Attempt, relay: Relay
    ) -> tuple[str | None, bool]:
        """Records a new session. Returns its id, and whether the URL to post to was rewritten.

        The id is in a header or, on the older transport, in that URL, which is the first event.
        """
        start, splitter, server = b"", EventSplitter(), attempt.candidate.server
        is_in_event = mcp.opens_a_session(call.request.method, call.request.path)
        while is_in_event and len(start) <= _MAX_FIRST_EVENT and (piece := await relay.receive()):
            start += piece
            if data_of(splitter.lines(piece)):
                break
        base = public_base(call.plan, server.address)
        rewritten = _ENDPOINT.sub(
            lambda line: line[1] + through_the_gateway(line[2], server.address, base),
            start,
            count=1,
        )
        relay.put_back(rewritten)
        header = relay.response.values(mcp.SESSION_HEADER, relay.values)
        if session := min(mcp.sessions_in(header, start.decode("latin-1")), default=None):
            await self._ownership.record([ResourceId(mcp.SESSION, session)], call.key, server)
        return session, rewritten != start

    async def _relay_while_recording(
        self,
        call: OpenCall,
        exchange: Exchange,
        attempt: Attempt,
        new_ids: NewIds,
        observe: Observe | None,
        edit: Edit | None,
    ) -> None:
        """Holds back each piece that completes a new id until every gateway can know of it."""
        relay = attempt.relay
        assert relay is not None
        if not relay.has_ended and (edit is None or edit(b"", False) is not None):
            exchange.send(b"", False)
        while not new_ids.is_done:
            piece = await relay.receive()
            if observe:
                observe(piece)
            if found := new_ids.feed(piece, has_ended=relay.has_ended or not piece):
                await self._ownership.record(found, call.key, attempt.candidate.server)
            if edited := piece and (edit(piece, False) if edit else piece):
                exchange.send(edited, False)


def _count(held: Allocation, exchange: Exchange, size: int) -> None:
    """What an editor has let go of stays counted until a slow client has read it."""
    unread = min(held.size, exchange.client.transport.get_write_buffer_size()) if held.size else 0
    held.resize(max(size, unread))


def _unedited_by(editors: list[Editor], encoding: bytes) -> Unedited | None:
    """Which chunks of a stream can skip the editors."""
    match editors:
        case []:
            return _ALL_UNEDITED
        case [UsageChunkRemover() as remover] if not encoding:
            return Unedited(remover.marker, remover.is_idle)
    return None
