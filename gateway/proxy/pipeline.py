"""A call's whole way through the gateway.

A stage returns a value or raises a refusal. One place renders refusals, and one place settles.
"""

import asyncio
import logging
from collections.abc import Callable
from time import perf_counter

import orjson

from gateway.admission.calls import Call
from gateway.admission.end_users import end_user_in_headers
from gateway.admission.gate import Gate
from gateway.admission.ownership import Ownership
from gateway.auth.credentials import CARRIERS, read_secrets
from gateway.auth.tokens import TokenIssuer
from gateway.config.schema import Settings
from gateway.domain.calls import ANSWERED, FORWARDED, NO_USAGE, CallRecord, new_request_id
from gateway.domain.errors import Code, Refusal
from gateway.domain.ports import Ledger
from gateway.domain.routes import WEBSOCKET
from gateway.domain.rules import Key
from gateway.domain.times import Clock
from gateway.http.errors import HttpError
from gateway.http.exchange import Exchange
from gateway.http.framing import TUNNEL
from gateway.llm.apis.table import list_for
from gateway.llm.apis.terms import NO_MODEL, ModelList
from gateway.llm.pricing.prices import PriceList
from gateway.proxy import sessions
from gateway.proxy.costing import Costing
from gateway.proxy.forward_auth import ForwardAuth, check_enforceable
from gateway.proxy.forwarding import Forwarder
from gateway.proxy.inspection import Inspector, model_at_hand
from gateway.proxy.key_report import KEY_PATH, KeyReports
from gateway.proxy.outgoing import Outgoing
from gateway.proxy.own_routes import respond_if_own
from gateway.proxy.peers import Peer, Peers
from gateway.proxy.relaying import finalize_usage, prepare_head, relay_response
from gateway.proxy.responses import JSON, refusal_for, refuse, respond
from gateway.proxy.routing import Routing
from gateway.proxy.seating import Seating, vacate
from gateway.proxy.tool_rules import ToolRules
from gateway.proxy.websocket.relay import relay_messages
from gateway.proxy.websocket.session import SocketSession, Stages
from gateway.telemetry.tracing import Tracing
from gateway.upstreams.catalogue import RoutePlan
from gateway.upstreams.manager import UpstreamManager

log = logging.getLogger("keyturn")


class Pipeline:
    secret_headers: tuple[bytes, ...] = CARRIERS

    def __init__(
        self,
        settings: Settings,
        gate: Gate,
        ownership: Ownership,
        tokens: TokenIssuer,
        upstreams: UpstreamManager,
        ledger: Ledger,
        count_failover: Callable[[str], None],
        record: Callable[[CallRecord], None],
        clock: Clock,
        tracing: Tracing | None,
    ) -> None:
        self.routing = Routing(settings, upstreams.catalogue)
        self.costing = Costing(PriceList(settings))
        self._key_reports = KeyReports(ledger, settings.currency)
        self._peers = Peers(settings.trusted_proxies)
        self._inspector = Inspector(settings.llm)
        self._tool_rules = ToolRules(settings.llm.max_body_size, self._inspector.memory)
        self._forward_auth = ForwardAuth(settings.forward_auth) if settings.forward_auth else None
        self._gate = gate
        self._tokens = tokens
        self._upstreams = upstreams
        self._record = record
        self._clock = clock
        self._tracing = tracing
        self._ownership = ownership
        seating = Seating(upstreams.queue, gate)
        self._forwarder = Forwarder(upstreams, seating, Outgoing(tokens, clock), count_failover)
        self._stages = Stages(
            gate,
            self._inspector,
            ownership,
            upstreams,
            seating,
            self.costing,
            record,
            clock,
            settings.quota_status,
        )

    async def _proxy(self, call: Call, exchange: Exchange, peer: Peer) -> None:
        gate, upstreams, ownership, estimate = (
            self._gate,
            self._upstreams,
            self._ownership,
            NO_USAGE,
        )
        route, plan = self.routing.route(call, exchange.request.target)
        if route is None or not route.public:
            secrets = read_secrets(exchange.request.varying, exchange.values)
            key = await gate.authenticate(secrets, call.started_at)
            gate.authorize(call, key, route)
            if plan.by_model and call.api.model_list is not None:
                await self._list_models(call, exchange, key, plan, call.api.model_list)
                return
            estimate = await self._inspector.inspect(call, exchange, plan)
            if call.continues or call.api.has_response_in_path:
                await ownership.check(call, must_locate=plan.has_choice)
        else:
            call.api = NO_MODEL  # nobody is charged, so nothing is read
        if plan.has_sessions:
            await sessions.locate(call, exchange, ownership)
            if plan.may_be_mcp and call.rights is not None:
                await self._tool_rules.check(call, exchange)
        candidates = upstreams.candidates_for(call, plan) or await upstreams.look_for(call, plan)
        if (rights := call.rights) is not None:
            cost = self.costing.to_reserve(call, candidates, estimate) if rights.counts_cost else 0
            await gate.reserve(call, estimate, cost)
        call.admit(perf_counter())

        relay, server = await self._forwarder.send_request(call, exchange, peer, plan, candidates)
        call.first_byte_seconds = perf_counter() - call.began
        if plan.has_sessions:
            await sessions.record(call, relay, ownership)
            self._tool_rules.watch_response(call, exchange, relay)
        if call.api.socket is not None and relay.framing is TUNNEL:
            prepare_head(call, exchange, relay, server.base_url)
            await relay_messages(
                call, exchange, relay, SocketSession(call, server, plan, self._stages)
            )
        else:
            await relay_response(call, exchange, relay, server.base_url, ownership)
        call.outcome = FORWARDED

    async def _list_models(
        self, call: Call, exchange: Exchange, key: Key, plan: RoutePlan, form: ModelList
    ) -> None:
        call.named_end_user = end_user_in_headers(exchange.request.headers)
        await self._gate.reserve(call)
        call.admit(perf_counter())
        listing = await self._upstreams.merged_list(
            list_for(form, exchange.request.varying),
            plan,
            lambda model: (call.rights or key).allows_model(model),
        )
        respond(call, exchange, 200, JSON, orjson.dumps(listing))
        call.outcome = ANSWERED

    async def _describe_key(self, call: Call, exchange: Exchange) -> None:
        call.route, call.named_end_user = KEY_PATH, end_user_in_headers(exchange.request.headers)
        secrets = read_secrets(exchange.request.varying, exchange.values)
        key = await self._gate.authenticate(secrets, call.started_at)
        statuses = await self._gate.statuses(call, key)
        report = await self._key_reports.of(key.record, statuses, call.started_at)
        respond(call, exchange, 200, JSON + b"Cache-Control: no-store\r\n", orjson.dumps(report))
        call.outcome = ANSWERED

    async def _decide(self, call: Call, exchange: Exchange) -> None:
        """Forward-auth: the same stages, for a call that another proxy will carry."""
        gate, credential = self._gate, b""
        route, plan = self.routing.route(call)
        upstream = self._upstreams.catalogue.upstreams.get(plan.upstream)
        if route is None or not route.public:
            secrets = read_secrets(exchange.request.varying, exchange.values)
            key = await gate.authenticate(secrets, call.started_at)
            gate.authorize(call, key, route if upstream else None)
            check_enforceable(key, plan.may_be_mcp)
            if call.api.has_response_in_path:
                await self._ownership.check(call)
            call.named_end_user = end_user_in_headers(exchange.request.headers)
            await gate.reserve(call)
        call.upstream = plan.upstream
        if call.rights and upstream:  # a static credential never leaves for anyone but its upstream
            token = self._tokens.token_for(call.rights, upstream.audience, call.started_at)
            credential = b"Authorization: Bearer %b\r\n" % token
        call.admit(perf_counter())
        respond(call, exchange, 200, credential)
        call.outcome = ANSWERED

    async def serve(self, exchange: Exchange) -> None:
        peer, forward_auth = self._peers.of(exchange), self._forward_auth
        call = self._begin(exchange, peer)
        is_auth_request = forward_auth is not None and forward_auth.handles_path(call.path)
        try:
            if exchange.error is not None:
                raise exchange.error
            if is_auth_request and forward_auth is not None:
                forward_auth.read_original(call, exchange.request, peer)
                await self._decide(call, exchange)
            elif call.path == KEY_PATH and call.route_method in ("GET", "HEAD"):
                await self._describe_key(call, exchange)
            elif not respond_if_own(call, exchange, peer, self._tokens):
                await self._proxy(call, exchange, peer)
        except (Refusal, HttpError) as error:
            self._refuse(call, exchange, error, is_auth_request)
            error.__traceback__ = None  # a cycle, which would keep the whole call in memory
        except asyncio.CancelledError:
            if (interruption := exchange.client.take_interruption()) is None:
                raise
            self._refuse(call, exchange, interruption, is_auth_request)
        except Exception:
            log.exception("Request %s failed", call.id)
            self._refuse(call, exchange, Refusal(Code.INTERNAL_ERROR), is_auth_request)
        finally:
            self._settle(call, exchange)  # never awaits, so cancellation cannot skip it

    def _begin(self, exchange: Exchange, peer: Peer) -> Call:
        request = exchange.request
        call = Call(new_request_id(), self._clock(), request.method, request.path, peer.address)
        call.began, call.client = perf_counter(), peer.client
        call.withdraw = exchange.client.interrupt
        call.route_method = WEBSOCKET if request.is_websocket else request.method
        if self._tracing is not None:
            at = request.place_of(b"traceparent")
            call.traceparent = self._tracing.begin(call, b"" if at is None else exchange.values[at])
        return call

    def _refuse(
        self, call: Call, exchange: Exchange, error: Exception, is_auth_request: bool
    ) -> None:
        refusal = refusal_for(call, error, self._stages.quota_status)
        if call.key is not None:
            call.unread_model = model_at_hand(call, exchange)
        refuse(call, exchange, refusal, in_header_too=is_auth_request)

    def _settle(self, call: Call, exchange: Exchange) -> None:
        try:
            finalize_usage(call, exchange.relay, self.costing)
        except Exception:
            log.exception("The usage meter failed on request %s", call.id)
        self._gate.settle(call)
        vacate(call)
        call.status = exchange.status
        call.bytes_in, call.bytes_out = exchange.bytes_in, exchange.bytes_out
        call.duration_seconds = perf_counter() - call.began
        self._record(call)

    @property
    def shortest_timeout(self) -> float:
        return self.routing.shortest_timeout

    def close_idle(self) -> None:
        self._upstreams.close_idle()
