"""The responses on one WebSocket. Each is a call of its own, admitted and settled as any other."""

import asyncio
from dataclasses import dataclass, replace
from time import perf_counter

from gateway.admission.admission import Grant
from gateway.admission.charging import Estimate
from gateway.domain.calls import CLIENT_LEFT, FORWARDED
from gateway.domain.errors import Code, Refusal
from gateway.domain.request_ids import new_request_id
from gateway.domain.rules import Key
from gateway.llm import codex
from gateway.llm.apis.terms import Document, ResourceId, part
from gateway.llm.json.documents import values_in
from gateway.llm.request.edits import HeldBody
from gateway.llm.request.facts import HeadFacts, RequestFacts
from gateway.llm.request.fields import Values
from gateway.llm.request.reader import BodyReader
from gateway.llm.response.meter import Ending
from gateway.llm.shared_ids import HandedOutIds
from gateway.proxy.body_plans import must_read, wanted_in_message
from gateway.proxy.calls import Attempt, OpenCall
from gateway.proxy.outcomes import Outcome
from gateway.proxy.outgoing import edited_body, meter_for
from gateway.proxy.reading import facts_in, unreadable_body
from gateway.proxy.responses import refusal_for
from gateway.proxy.stages import Stages
from gateway.upstreams.catalogue import Demand
from gateway.upstreams.servers import Candidate

_SLICE = 256 * 1024
_MAX_RESPONSES_AT_ONCE = 64
_EVENT_FIELDS = frozenset({"type", "id", "response_id", "stream_id"})


class SocketRefusal(Exception):
    """A refusal, with the error event that tells the client of it."""

    def __init__(self, refusal: Refusal, event: Document) -> None:
        self.refusal, self.event = refusal, event


@dataclass(slots=True)
class _Response:
    call: OpenCall
    stream_id: object = None
    bytes_in: int = 0
    bytes_out: int = 0

    def feed(self, event: bytes) -> None:
        self.call.attempts[-1].meter.feed(event.replace(b"\n", b" ").replace(b"\r", b" ") + b"\n")
        self.bytes_out += len(event)


class SocketSession:
    def __init__(self, socket: OpenCall, grant: Grant, server: Candidate, stages: Stages) -> None:
        assert socket.plan.api.socket is not None
        self._socket, self._grant, self._stages = socket, grant, stages
        self._events, self._credential = socket.plan.api.socket, socket.attempts[-1].credential
        self._plan = replace(socket.plan, api=self._events.message, pinned=server, may_be_mcp=False)
        self._pending: list[_Response] = []  # requested but not yet begun, oldest first
        self._running: dict[str, _Response] = {}  # by the response's id
        self._silent_since_error: list[str] = []
        # The latest response's, for one that names no model or that the server starts by itself.
        self._model, self._server, self._spends = grant.facts.model, server, False
        fields = self._plan.api.hands_out if self._plan.records_places else ()
        self._shared_ids = HandedOutIds(fields) if fields else None
        self._interruption: Refusal | None = None  # which has closed the socket

    @property
    def must_be_read(self) -> bool:
        return must_read(self._plan, self._key, has_body=True)

    @property
    def may_queue(self) -> bool:
        return self._server.server.upstream.slots > 0

    @property
    def _key(self) -> Key:
        assert self._socket.key is not None
        return self._socket.key

    async def on_client_message(self, payload: bytes) -> bytes | None:
        """Returns the message if it had to be edited. Raises `SocketRefusal` to stop it."""
        response, values = _Response(self._new_call(), bytes_in=len(payload)), Values()
        call, stages, events = response.call, self._stages, self._events
        try:
            values, facts = await self._read(payload)
            call.key = self._key  # which may have changed meanwhile
            kind, response.stream_id = values.get("type"), values.get("stream_id")
            if kind in events.starts_work or kind in events.joins_work:
                self._settle_errored()
                await self._authorize(call)
            if kind in events.starts_work:
                server = await self._admit(call, facts)
                if not call.take_permit(stages.upstreams.queue, [server], needs_slot=True):
                    await stages.placing.queue(call, lambda: [server], len(payload))
                facts = stages.shaping.shape(self._plan, call.key, facts, server.server.upstream)
                self._begin_attempt(call, server, facts)
            else:
                server = await self._check(call, facts)
                if kind in events.joins_work:
                    await self._check_room(call)
                stages.calls.remove(call)
            pieces = edited_body(self._plan.api, facts, server, asks_for_usage=False)
        except Refusal as refusal:
            error = self._error_for(call, refusal, values)
            self._settle(response, refusal.code.label, Ending.UNSENT, refusal)
            raise error from None
        except BaseException:
            self._settle_unfinished(response, Ending.UNSENT)
            raise
        if kind in events.starts_work:
            self._pending.append(response)
        if facts.body is not None:
            facts.body.release()
        return None if pieces is None else b"".join(pieces)

    async def on_server_event(self, payload: bytes) -> SocketRefusal | None:
        """Sees an event before it goes on. A refusal closes the socket after it."""
        events, event = self._events, values_in(payload, _EVENT_FIELDS, ("response",))
        named = part(event, "response").get("id") or event.get("response_id")
        kind, response_id, refusal = event.get("type"), named if type(named) is str else "", None
        if str(kind).endswith(events.not_text):
            return None
        if kind in events.refused:
            if rejected := self._take_pending(event):
                rejected.feed(payload)
                self._settle(rejected, FORWARDED, Ending.REJECTED)
            else:
                self._silent_since_error = list(self._running)
            return None
        self._silent_since_error = []
        if kind in events.reports_alone:
            response_id = new_request_id(self._stages.clock())
        elif kind in events.ended and not response_id:
            response_id = next(iter(self._running), "")
        has_ended = kind in events.ended or kind in events.reports_alone
        if (kind == events.began or has_ended) and response_id not in self._running:
            refusal = await self._on_begin(response_id, event, kind in events.reports_alone)
        if response := self._running.get(response_id) or next(iter(self._running.values()), None):
            response.feed(payload)
        if self._shared_ids:
            await self._record(self._shared_ids.feed(payload, has_ended=True))
        if has_ended:
            return await self._on_end(self._running.pop(response_id)) or refusal
        return refusal

    def error_for_socket(self, refusal: Refusal) -> SocketRefusal:
        return self._error_for(self._socket, refusal, {})

    def close(self, interruption: Refusal | None) -> None:
        self._interruption = interruption
        for response in [*self._pending, *self._running.values()]:
            self._settle_unfinished(response, Ending.ABANDONED)
        self._pending, self._running = [], {}

    async def _record(self, created: list[ResourceId]) -> None:
        await self._stages.ownership.record(created, self._key, self._server.server)

    def _new_call(self) -> OpenCall:
        now = self._stages.clock()
        request = self._socket.request._replace(
            id=new_request_id(now), started_at=now, began=perf_counter()
        )
        return OpenCall(request, self._socket.interrupt, plan=self._plan, key=self._key)

    async def _read(self, payload: bytes) -> tuple[Values, RequestFacts]:
        wanted = wanted_in_message(self._plan, self._key, self._stages.reading.settings)
        reader, body = BodyReader(self._plan.api, wanted), HeldBody([payload], [payload])
        for at in range(0, len(payload), _SLICE):
            if at:
                await asyncio.sleep(0)  # other calls' turn
            reader.feed(payload[at : at + _SLICE], at + _SLICE >= len(payload))
        try:
            values = body.read_by(reader)
        except (ValueError, Refusal) as error:
            if self.must_be_read:
                raise error if isinstance(error, Refusal) else unreadable_body() from None
            values = {}
        finally:
            reader.close()
        must_name_model = values.get("type") in self._events.must_name_model
        head = HeadFacts(True, must_name_model, end_user=self._grant.facts.end_user)
        return values, await facts_in(reader, head, wanted, values, body)

    async def _authorize(self, call: OpenCall) -> None:
        identifier = self._stages.identifier
        await identifier.catch_up()
        key = await identifier.refresh(self._key, call.request.started_at)
        self._stages.calls.authorize(call, key)

    def _inherit_model(self, call: OpenCall, facts: RequestFacts) -> RequestFacts:
        """Sets the call's facts. One that names no model runs that of the latest response."""
        if not (facts.model or facts.other_models):
            call.plan = replace(call.plan, by_model=False, pinned=self._server)
        if not facts.model:
            is_hint = facts.head.must_name_model and self._key.counts_all_cost
            others = {*facts.other_models} - {self._model}
            facts = facts._replace(model=self._model, is_model_a_hint=is_hint, other_models=others)
        call.facts = facts
        return facts

    async def _admit(self, call: OpenCall, facts: RequestFacts) -> Candidate:
        facts = self._inherit_model(call, facts)
        if len(self._pending) + len(self._running) >= _MAX_RESPONSES_AT_ONCE:
            raise Refusal(Code.TOO_MANY_CONCURRENT)
        admit, socket = self._stages.admission.admit, self._grant.charge
        grant = call.grant = await admit(call.request, call.plan, call.key, facts, socket)
        self._model, self._server = facts.model, grant.candidates[0]
        self._spends = bool(grant.charge and grant.charge.reservation.cost)
        return self._server

    async def _check(self, call: OpenCall, facts: RequestFacts) -> Candidate:
        """For a message that starts no response, and so is charged nothing."""
        request, key = call.request, call.key or self._key
        if facts.other_models:
            facts = self._inherit_model(call, facts)
        elif not facts.model:
            call.plan = replace(call.plan, by_model=False)
        _, candidates = await self._stages.admission.check(request, call.plan, key, facts)
        if (
            key.counts_all_cost and facts.other_models
        ):  # refuses a model that has a price of its own
            self._stages.pricing.estimate(call.plan, facts, candidates, request.started_at)
        return candidates[0]

    async def _check_room(self, call: OpenCall) -> None:
        facts = (call.facts or self._grant.facts)._replace(model=self._model)
        estimate = self._unmeasured(facts)
        estimate.cost = self._spends
        await self._stages.charging.check_room(call.request, self._key, estimate)

    def _unmeasured(self, facts: RequestFacts) -> Estimate:
        """For work that the server starts by itself, whose size is not known beforehand."""
        budgets = self._stages.admission.model_budgets(self._plan, self._key, facts)
        return Estimate(facts.end_user, model_budgets=budgets)

    def _begin_attempt(
        self, call: OpenCall, server: Candidate, sent: RequestFacts | None = None
    ) -> None:
        meter = meter_for(self._plan.api, server.server)
        meter.begin(200, b"text/event-stream", b"")
        call.attempts.append(Attempt(server, meter, self._credential, sent=sent))

    def _take_pending(self, event: Document) -> _Response | None:
        same_stream = [sent for sent in self._pending if sent.stream_id == event.get("stream_id")]
        if response := next(iter(same_stream or self._pending), None):
            self._pending.remove(response)
        return response

    async def _on_begin(
        self, response_id: str, event: Document, is_alone: bool
    ) -> SocketRefusal | None:
        requested = None if is_alone else self._take_pending(event)
        response = requested or _Response(self._new_call())
        self._running[response_id], call, refusal = response, response.call, None
        if not requested:
            refusal = await self._admit_unrequested(call)
        # Whatever `store` said, since responses may come out of order.
        if not is_alone and (kind := self._plan.api.creates):
            await self._record([ResourceId(kind, response_id)])
        return refusal

    async def _admit_unrequested(self, call: OpenCall) -> SocketRefusal | None:
        """The server has begun by itself, so the response is charged even if it is refused."""
        self._begin_attempt(call, self._server)
        wanted = wanted_in_message(self._plan, self._key, self._stages.reading.settings)
        end_user = self._grant.facts.end_user
        facts = RequestFacts(HeadFacts(has_body=False), wanted, end_user=end_user)
        try:
            await self._authorize(call)
            await self._admit(call, facts)
        except Refusal as refusal:
            facts, demand = self._inherit_model(call, facts), Demand(call.plan, None, (), None)
            charge = await self._stages.charging.overdraw(
                call.request, self._key, self._unmeasured(facts)
            )
            call.grant = Grant(facts, demand, [self._server], charge, perf_counter())
            return self._error_for(call, refusal, {})
        return None

    async def _on_end(self, response: _Response) -> SocketRefusal | None:
        self._settle(response, FORWARDED, Ending.COMPLETED)
        try:
            if self._events.starts_work_itself:  # so a spent quota has to close the socket
                await self._check_room(response.call)
        except Refusal as refusal:
            if refusal.code is Code.QUOTA_EXCEEDED:
                return self._error_for(response.call, refusal, {})
        return None

    def _settle_errored(self) -> None:
        """Settles the responses that have been silent since an error event, which may end one."""
        errored, self._silent_since_error = self._silent_since_error, []
        for response_id in errored:
            if response := self._running.pop(response_id, None):
                self._settle(response, FORWARDED, Ending.REJECTED)

    def _error_for(self, call: OpenCall, refusal: Refusal, message: Values) -> SocketRefusal:
        refusal = refusal_for(call, refusal.with_traceback(None), self._stages.quota_status)
        ids = {name: value for name, value in message.items() if isinstance(value, str)}
        event = self._events.error_event(refusal, ids)
        if refusal.is_spent and codex.is_codex(call.request.client.header_values):
            codex.tell_of_spent_quota(refusal, event, event.setdefault("headers", {}))
            event["status"] = refusal.code.status
        return SocketRefusal(refusal, event)

    def _settle_unfinished(self, response: _Response, ending: Ending) -> None:
        refusal = self._interruption
        self._settle(response, refusal.code.label if refusal else CLIENT_LEFT, ending, refusal)

    def _settle(
        self, response: _Response, label: str, ending: Ending, refusal: Refusal | None = None
    ) -> None:
        status = refusal.status if refusal else 0 if ending is Ending.UNSENT else 200
        outcome = Outcome(label, ending, status, refusal, response.bytes_in, response.bytes_out)
        self._stages.settling.settle(response.call, outcome)
