"""The relay stage: passes a response to the client, through the meter and any editors."""

from weakref import WeakValueDictionary

from gateway.admission.admission import Grant
from gateway.admission.ownership import Ownership
from gateway.domain.calls import FORWARDED
from gateway.domain.errors import Refusal
from gateway.http.exchange import Exchange
from gateway.http.framing import NO_BODY
from gateway.http.relay import Relay
from gateway.http.shortcut import Unedited
from gateway.llm import base_urls
from gateway.llm.apis import mcp
from gateway.llm.apis.terms import UNKNOWN, ResourceKind
from gateway.llm.mcp.tool_lists import ToolListFilter
from gateway.llm.request.facts import RequestFacts
from gateway.llm.response.edits import Editor, EditorChain, NotFoundExplainer, UsageChunkRemover
from gateway.llm.response.events import EVENT_STREAM, EventSplitter, data_of
from gateway.llm.response.model_lists import ModelListFilter
from gateway.proxy.calls import Attempt, OpenCall
from gateway.proxy.outcomes import Outcome, outcome_of
from gateway.proxy.response_heads import prepare_head

_ALL_UNEDITED = Unedited()
_MAX_FIRST_EVENT = 4096


class Relaying:
    def __init__(self, ownership: Ownership, max_body_size: int) -> None:
        self._ownership, self._max_body_size = ownership, max_body_size
        # By caller and session. A client of MCP's older transport reads only from its stream.
        self._event_streams = WeakValueDictionary[tuple[str, str], Exchange]()

    async def relay(
        self, call: OpenCall, exchange: Exchange, grant: Grant, attempt: Attempt
    ) -> Outcome:
        """Returns when the response has ended, and raises if it is cut short."""
        relay, meter, plan, facts = attempt.relay, attempt.meter, call.plan, grant.facts
        assert relay is not None
        status, headers = relay.response.status, relay.response.fixed
        content_type = headers.get(b"content-type", b"").lower()
        encoding = headers.get(b"content-encoding", b"")
        is_events = content_type.startswith(EVENT_STREAM)
        observe = meter.feed if meter.begin(status, content_type, encoding) else None
        if plan.has_sessions and status < 300 and grant.demand.resource is None:
            session = await self._record_session(call, attempt, relay)
            if session and is_events and facts.mcp_message and call.request.method == "GET":
                self._event_streams[call.caller, session] = exchange
        editors = self._editors_for(call, facts, attempt, is_events)
        prepare_head(call, exchange, attempt, is_edited=bool(editors))
        if not editors and observe and status < 300 and plan.api.creates and facts.may_store:
            await self._relay_until_recorded(call, exchange, attempt, plan.api.creates)
        edit = EditorChain(editors, encoding).edit if editors else None
        await relay.relay_body(observe, edit, _unedited_by(editors, encoding))
        return outcome_of(call, exchange, FORWARDED)

    def tell_event_stream(self, call: OpenCall, facts: RequestFacts, refusal: Refusal) -> None:
        """Repeats a tool's refusal on the session's event stream, if that is being filtered."""
        for session in facts.resources:
            stream = self._event_streams.get((call.caller, session.id))
            if stream and stream.can_append and not stream.client.is_blocked and facts.mcp_message:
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

    async def _record_session(self, call: OpenCall, attempt: Attempt, relay: Relay) -> str | None:
        """The session's id is in a header or, on the older transport, in the first event."""
        start, splitter = b"", EventSplitter()
        is_in_event = mcp.opens_a_session(call.request.method, call.request.path)
        while is_in_event and len(start) <= _MAX_FIRST_EVENT and (piece := await relay.receive()):
            start += piece
            if data_of(splitter.lines(piece)):
                break
        relay.put_back(start)
        header = relay.response.values(mcp.SESSION_HEADER, relay.values)
        if session := min(mcp.sessions_in(header, start.decode("latin-1")), default=None):
            await self._ownership.record(mcp.SESSION, session, call.key, attempt.candidate.server)
        return session

    async def _relay_until_recorded(
        self, call: OpenCall, exchange: Exchange, attempt: Attempt, kind: ResourceKind
    ) -> None:
        """Holds back the piece that completes a new id until every gateway can know its owner."""
        relay, meter = attempt.relay, attempt.meter
        assert relay is not None
        if not relay.has_ended:
            exchange.send(b"", False)
        while True:
            meter.feed(piece := await relay.receive())
            if created_id := meter.created_id(has_ended=relay.has_ended or not piece):
                await self._ownership.record(kind, created_id, call.key, attempt.candidate.server)
            if piece:
                exchange.send(piece, False)
            if created_id is not None or not piece:
                return


def _unedited_by(editors: list[Editor], encoding: bytes) -> Unedited | None:
    """Which chunks of a stream can skip the editors."""
    match editors:
        case []:
            return _ALL_UNEDITED
        case [UsageChunkRemover() as remover] if not encoding:
            return Unedited(remover.marker, remover.is_idle)
    return None
