"""Serves HTTP requests. `Pipeline._proxy` shows a call's whole way through the gateway.

A stage returns a value or raises a refusal. `serve` renders refusals, and settles on every exit.
"""

import asyncio
import logging
from time import perf_counter

from gateway.domain.calls import ANSWERED, CLIENT_LEFT, RequestInfo
from gateway.domain.errors import Code, Refusal
from gateway.domain.request_ids import new_request_id
from gateway.domain.routes import WEBSOCKET
from gateway.domain.rules import Client
from gateway.http.errors import HttpError
from gateway.http.exchange import Exchange
from gateway.proxy.calls import OpenCall
from gateway.proxy.forward_auth import ForwardAuth
from gateway.proxy.outcomes import Outcome, outcome_of
from gateway.proxy.own_routes import OwnRoutes
from gateway.proxy.peers import Peer, Peers
from gateway.proxy.reading import read_for_refusal
from gateway.proxy.responses import refusal_for, refuse
from gateway.proxy.stages import Stages
from gateway.proxy.websocket.relay import relay_messages
from gateway.telemetry.tracing import Tracing

log = logging.getLogger("keyturn")


class Pipeline:
    def __init__(
        self,
        stages: Stages,
        peers: Peers,
        own_routes: OwnRoutes,
        forward_auth: ForwardAuth | None,
        tracing: Tracing | None,
    ) -> None:
        self._stages, self._peers, self._own_routes = stages, peers, own_routes
        self._forward_auth, self._tracing = forward_auth, tracing

    async def _proxy(self, call: OpenCall, exchange: Exchange, peer: Peer) -> Outcome:
        stages, request = self._stages, call.request
        plan = call.plan = stages.router.route(request)
        if not plan.is_public:
            stages.calls.authorize(call, await stages.identifier.identify(request))
        facts = call.facts = await stages.reading.read(exchange, request, plan, call.key)
        grant = call.grant = await stages.admission.admit(request, plan, call.key, facts)
        if not grant.candidates:
            await self._own_routes.list_models(call, exchange)
            return outcome_of(call, exchange, ANSWERED)
        attempt = await stages.placing.place(call, exchange, peer, grant)
        if plan.api.socket and attempt.status == 101:
            return await relay_messages(call, exchange, grant, attempt, stages)
        return await stages.relaying.relay(call, exchange, grant, attempt)

    async def serve(self, exchange: Exchange) -> None:
        peer, forward_auth = self._peers.of(exchange), self._forward_auth
        call, outcome = self._open(exchange, peer), None
        if forward_auth and not forward_auth.handles(call.request.path):
            forward_auth = None
        try:
            if exchange.error is not None:
                raise exchange.error
            if forward_auth:
                outcome = await forward_auth.decide(call, exchange, peer)
            elif await self._own_routes.serve(call, exchange, peer):
                outcome = outcome_of(call, exchange, ANSWERED)
            else:
                outcome = await self._proxy(call, exchange, peer)
        except (Refusal, HttpError) as error:
            # The traceback is a cycle, which would keep the whole call in memory.
            outcome = self._refuse(call, exchange, error.with_traceback(None), bool(forward_auth))
        except asyncio.CancelledError:
            if (interruption := exchange.client.take_interruption()) is None:
                raise  # the client has hung up
            outcome = self._refuse(call, exchange, interruption, bool(forward_auth))
        except Exception:
            log.exception("Request %s failed", call.request.id)
            outcome = self._refuse(call, exchange, Refusal(Code.INTERNAL_ERROR), bool(forward_auth))
        finally:
            self._stages.settling.settle(call, outcome or outcome_of(call, exchange, CLIENT_LEFT))

    def _open(self, exchange: Exchange, peer: Peer) -> OpenCall:
        head, now, trace = exchange.request, self._stages.clock(), None
        request = RequestInfo(
            new_request_id(now),
            now,
            perf_counter(),
            head.method,
            WEBSOCKET if head.is_websocket else head.method,
            head.path,
            head.target,
            Client(peer.address, head.method, exchange.header_values),
            peer.address_text,
        )
        if self._tracing is not None:
            parents = exchange.header_values(b"traceparent")
            trace = self._tracing.begin(request, peer.scheme, parents[0] if parents else b"")
        return OpenCall(request, exchange.client.interrupt, trace)

    def _refuse(
        self, call: OpenCall, exchange: Exchange, error: Exception, is_auth_request: bool
    ) -> Outcome:
        refusal = refusal_for(call, error, self._stages.quota_status)
        if call.key is not None:
            call.facts = read_for_refusal(exchange, call.plan.api, call.facts)
        if refusal.code is Code.TOOL_DENIED and call.facts and not exchange.status:
            self._stages.relaying.tell_event_stream(call, call.facts, refusal)
        refuse(call, exchange, refusal, in_header_too=is_auth_request)
        return outcome_of(call, exchange, refusal.code.label, refusal)

    @property
    def shortest_timeout(self) -> float:
        return self._stages.router.shortest_timeout

    def close_idle(self) -> None:
        self._stages.upstreams.close_idle()
