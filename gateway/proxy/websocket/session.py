"""The work on one WebSocket. Each response is a call of its own, and passes the same stages."""

import asyncio
from collections.abc import Callable
from time import perf_counter
from typing import NamedTuple

from gateway.admission import content
from gateway.admission.calls import Call
from gateway.admission.gate import Gate
from gateway.admission.ownership import Ownership, may_continue_any
from gateway.domain.calls import CLIENT_LEFT, FORWARDED, NO_USAGE, CallRecord, Usage, new_request_id
from gateway.domain.errors import Code, Refusal
from gateway.domain.rules import Key
from gateway.domain.times import Clock
from gateway.llm.apis.terms import Document, part
from gateway.llm.json.documents import values_in
from gateway.llm.request.body import Body
from gateway.llm.request.fields import Values, end_user_in
from gateway.llm.request.reader import Prompt
from gateway.llm.response.meter import Ending, Meter
from gateway.proxy.costing import Costing
from gateway.proxy.inspection import Inspector, find_models, wanted_for
from gateway.proxy.responses import refusal_for
from gateway.proxy.seating import Seating, vacate
from gateway.upstreams.catalogue import RoutePlan
from gateway.upstreams.manager import UpstreamManager
from gateway.upstreams.servers import Candidate, Server

_SLICE = 256 * 1024
_MOST_AT_ONCE = 64
_EVENT_FIELDS = frozenset({"type", "id", "response_id", "stream_id"})
_EVENTS = b"text/event-stream"


class Stages(NamedTuple):
    gate: Gate
    inspector: Inspector
    ownership: Ownership
    upstreams: UpstreamManager
    seating: Seating
    costing: Costing
    record: Callable[[CallRecord], None]
    clock: Clock
    quota_status: int


class Refused(Exception):
    def __init__(self, refusal: Refusal, event: Document) -> None:
        self.refusal, self.event = refusal, event


class SocketSession:
    def __init__(self, socket: Call, server: Server, plan: RoutePlan, stages: Stages) -> None:
        assert socket.api.socket is not None
        self._socket, self._terms, self.stages = socket, socket.api.socket, stages
        self._server, self._reach = server, plan
        self._asked: list[tuple[Call, object]] = []  # oldest first, each with its `stream_id`
        self._running: dict[str, Call] = {}  # by the response's id
        self._erred: list[str] = []  # those that have been silent since an error
        # As the latest response had them, for one that names no model or begins unasked.
        self._model = socket.chosen_by or next(iter(socket.models or ()), None)
        self._sent_model, self._spends = socket.sent_model, False

    @property
    def must_be_read(self) -> bool:
        key = self._key
        is_guarded = self._terms.message.response_fields and not may_continue_any(key)
        return bool(key.has_content_rules or is_guarded or self._reach.must_read_body)

    @property
    def may_wait(self) -> bool:
        return self._server.upstream.slots > 0

    @property
    def _key(self) -> Key:
        assert self._socket.rights is not None
        return self._socket.rights

    async def admit(self, payload: bytes) -> bytes | None:
        """A message from the client. Returns it if edited, and raises `Refused` to stop it."""
        call, terms, stages = self._new_call(), self._terms, self.stages
        values: Values = {}
        body = Body([payload], [payload])
        try:
            values = await self._read(call, body)
            starts_work = values.get("type") in terms.starts_work
            joins_work = values.get("type") in terms.joins_work
            if starts_work or joins_work:
                self._settle_the_erred()
                await stages.gate.authorize_within(call, self._socket)
            key, must_name_model = self._key, values.get("type") in terms.must_name_model
            await content.check_body(call, key, values, [], must_name_model=must_name_model)
            if call.continues:
                await stages.ownership.check(call)
            candidate = await self._option_here(call, values)
            if key.end_users is not None:
                call.named_end_user = call.named_end_user or end_user_in(values)
            if key.counts_cost and call.other_models:
                self._cost_to_reserve(call, NO_USAGE)  # refuses a model that has its own price
            if starts_work:
                default = stages.inspector.settings.default_output_tokens
                call.sent_model = candidate.model
                call.is_model_a_hint = must_name_model and key.counts_cost and not call.chosen_by
                await self._reserve(call, content.estimate_of(call, key, values, default))
                await self._take_a_slot(call, candidate, len(payload))
                self._asked.append((call, values.get("stream_id")))
            elif joins_work:
                await stages.gate.check_room(call, spends=self._spends)
                stages.gate.settle(call)
        except Refusal as refusal:
            raise self._refused(call, refusal, values) from None
        except BaseException:
            self._settle(call, Ending.FAILED)
            raise
        renamed = (call.chosen_by, candidate.model) if call.chosen_by and candidate.model else None
        edited = body.edited(call.api, renamed, self._server.upstream.slots > 0, False)
        return None if edited is None else b"".join(edited)

    async def observe(self, payload: bytes) -> Refused | None:
        """An event from the upstream, before it goes on. A result ends the socket after it."""
        terms = self._terms
        event = values_in(payload, _EVENT_FIELDS, ("response",))
        kind, named = (
            event.get("type"),
            part(event, "response").get("id") or event.get("response_id"),
        )
        response_id, refused = named if isinstance(named, str) else "", None
        if str(kind).endswith(terms.not_text):
            return None
        if kind in terms.refused:
            if call := self._take_asked(event):
                call.outcome = FORWARDED
                self._settle(call, Ending.FAILED)
            else:
                self._erred = list(self._running)
            return None
        self._erred = []
        if kind in terms.reports_alone:
            call = self._new_call()
            refused = await self._admit_unasked(call)
            return await self._finish(call, payload) or refused
        if kind in terms.ended and not response_id:
            response_id = next(iter(self._running), "")
        if (kind == terms.began or kind in terms.ended) and response_id not in self._running:
            refused = await self._begin(response_id, event)
        call = self._running.get(response_id) or next(iter(self._running.values()), None)
        if kind in terms.ended:
            return await self._finish(self._running.pop(response_id), payload) or refused
        if call is not None:
            _feed(call, payload)
        return refused

    def refusal_of_all(self, refusal: Refusal) -> Refused:
        return self._event_for(self._socket, refusal, {})

    def close(self) -> None:
        for call in [*(call for call, _ in self._asked), *self._running.values()]:
            self._settle(call, Ending.ABANDONED)
        self._asked, self._running = [], {}

    def _new_call(self) -> Call:
        socket = self._socket
        call = Call(
            new_request_id(), self.stages.clock(), socket.method, socket.path, socket.address
        )
        call.began, call.client, call.withdraw = perf_counter(), socket.client, socket.withdraw
        call.route, call.route_method = socket.route, socket.route_method
        call.upstream, call.server, call.socket = socket.upstream, socket.server, socket
        call.key, call.rights, call.granted_route = socket.key, socket.rights, socket.granted_route
        call.api, call.prefix = self._terms.message, socket.prefix
        call.named_end_user = socket.named_end_user
        return call

    async def _option_here(self, call: Call, values: Values) -> Candidate:
        """A socket stays on its server, so a model that is served elsewhere cannot be had."""
        plan, upstreams = self._reach, self.stages.upstreams
        if plan.by_model or self._key.counts_cost:
            await find_models(call, values, plan, [])
        if not (plan.by_model and (call.chosen_by or call.other_models)):
            return Candidate(self._server)
        call.chosen_by, call.held_at = call.chosen_by or self._socket.chosen_by, None
        candidates = upstreams.candidates_for(call, plan) or await upstreams.look_for(call, plan)
        if here := [it for it in candidates if it.server is self._server]:
            return here[0]
        message = (
            "This socket's server does not have that model. Open one with ?model=, or use HTTP."
        )
        raise Refusal(Code.MODEL_NOT_FOUND, message, param="model")

    async def _take_a_slot(self, call: Call, candidate: Candidate, size: int) -> None:
        if not self.stages.seating.take(call, [candidate], needs_slot=True):
            call.admitted = False  # so that it costs nothing if it ends here
            await self.stages.seating.wait(call, size, lambda: [candidate])
            call.admitted = True

    async def _read(self, call: Call, body: Body) -> Values:
        key, [payload] = self._key, body.decoded
        prompt = call.prompt = Prompt(call.api, wanted_for(call.api, key, self._reach))
        call.bytes_in = len(payload)
        for at in range(0, len(payload), _SLICE):
            if at:
                await asyncio.sleep(0)  # other calls' turn
            prompt.feed(payload[at : at + _SLICE], at + _SLICE >= len(payload))
        try:
            content.check_read_for(key, self._key)
            return content.values_of(prompt, body)
        except Refusal:
            if self.must_be_read:
                raise
            return {}
        finally:
            prompt.stop_reading()

    def _cost_to_reserve(self, call: Call, estimate: Usage) -> int:
        if call.chosen_by is None:
            call.chosen_by, call.sent_model = self._model, self._sent_model
        return self.stages.costing.to_reserve(
            call, [Candidate(self._server, call.sent_model)], estimate
        )

    async def _reserve(self, call: Call, estimate: Usage) -> None:
        if len(self._asked) + len(self._running) >= _MOST_AT_ONCE:
            raise Refusal(Code.TOO_MANY_CONCURRENT)
        in_message = call.prompt.model if call.prompt and call.api.model_fields else None
        if not (named := call.chosen_by or in_message):
            named, call.sent_model = self._model, self._sent_model
        call.model = named
        cost = self._cost_to_reserve(call, estimate) if self._key.counts_cost else 0
        await self.stages.gate.reserve(call, estimate, cost)
        self._model, self._sent_model, self._spends = named, call.sent_model, cost > 0
        call.admit(perf_counter())
        call.meter = Meter(call.api, _EVENTS, b"")

    def _take_asked(self, event: Document) -> Call | None:
        lanes = [lane for _, lane in self._asked]
        lane = event.get("stream_id")
        return self._asked.pop(lanes.index(lane) if lane in lanes else 0)[0] if lanes else None

    async def _begin(self, response_id: str, event: Document) -> Refused | None:
        asked = self._take_asked(event)
        call = self._running[response_id] = asked or self._new_call()
        refused = None if asked else await self._admit_unasked(call)
        if call.api.stores_response:  # whatever `store` said, since answers may come out of order
            await self.stages.ownership.record(call, response_id)
        return refused

    async def _admit_unasked(self, call: Call) -> Refused | None:
        """The upstream has begun, so it is charged even if it is refused."""
        call.prompt, call.model, call.sent_model = Prompt(call.api), self._model, self._sent_model
        try:
            await self.stages.gate.authorize_within(call, self._socket)
            await self._reserve(call, NO_USAGE)
        except Refusal as refusal:
            call.is_over_limit, call.meter = True, Meter(call.api, _EVENTS, b"")
            call.admit(perf_counter())
            return self._event_for(call, refusal, {})
        except BaseException:
            self.stages.gate.settle(call)
            raise
        return None

    async def _finish(self, call: Call, payload: bytes) -> Refused | None:
        _feed(call, payload)
        call.outcome = FORWARDED
        self._settle(call, Ending.COMPLETED)
        try:
            if self._terms.starts_work_unasked:
                await self.stages.gate.check_room(call, spends=self._spends)
        except Refusal as refusal:
            if refusal.code is Code.QUOTA_EXCEEDED:
                return self._event_for(call, refusal, {})
        return None

    def _settle_the_erred(self) -> None:
        """An error may be all that ends a response. If one does go on, it begins again unasked."""
        erred, self._erred = self._erred, []
        for call in [self._running.pop(it) for it in erred if it in self._running]:
            call.outcome = FORWARDED
            self._settle(call, Ending.FAILED)

    def _refused(self, call: Call, refusal: Refusal, message: Values) -> Refused:
        refused = self._event_for(call, refusal, message)
        call.outcome, call.cause, call.status = refusal.code.label, refusal.cause, refusal.status
        self._settle(call, Ending.FAILED)
        return refused

    def _event_for(self, call: Call, refusal: Refusal, message: Values) -> Refused:
        refusal = refusal_for(call, refusal.with_traceback(None), self.stages.quota_status)
        named = {name: it for name, it in message.items() if isinstance(it, str)}
        return Refused(refusal, self._terms.error_event(refusal, named))

    def _settle(self, call: Call, ending: Ending) -> None:
        vacate(call)
        if call.admitted and call.meter is not None and call.prompt is not None:
            call.usage, call.status = call.meter.usage(call.prompt, ending), 200
            if call.usage is not NO_USAGE or ending is not Ending.FAILED:
                call.cost = self.stages.costing.cost_of(call, call.model)
        self.stages.gate.settle(call)
        call.duration_seconds = perf_counter() - call.began
        if call.admitted or call.outcome != CLIENT_LEFT:
            self.stages.record(call)


def _feed(call: Call, event: bytes) -> None:
    if call.meter is not None:
        call.meter.feed(event.replace(b"\n", b" ") + b"\n")
        call.bytes_out += len(event)
