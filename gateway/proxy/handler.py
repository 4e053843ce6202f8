"""A request's whole way through the gateway."""

import asyncio
import logging
import time
from collections.abc import Callable

from aiohttp import EMPTY_PAYLOAD, StreamReader
from aiohttp.http import RawRequestMessage
from aiohttp.web_protocol import ERROR as UNREADABLE

from gateway.admission.content import Content
from gateway.admission.credentials import read_secret
from gateway.admission.pipeline import Admission, Grant
from gateway.admission.tokens import TokenIssuer
from gateway.config.schema import Settings
from gateway.domain.addresses import Networks
from gateway.domain.calls import ANSWERED, FORWARDED, Call, new_request_id
from gateway.domain.errors import Code, Refusal
from gateway.domain.routes import Route
from gateway.domain.times import Clock
from gateway.llm.apis import api_of
from gateway.proxy.body import BodyMemory, RequestBody
from gateway.proxy.client import ClientConnection
from gateway.proxy.forward_auth import ForwardAuth, check_enforceable
from gateway.proxy.incoming import Incoming, read_incoming
from gateway.proxy.outgoing import Upstream
from gateway.proxy.own_routes import answer_if_own
from gateway.proxy.relay import forward
from gateway.proxy.reply import Reply
from gateway.proxy.routing import Routing
from gateway.proxy.transit import Transit

log = logging.getLogger("keyturn")


class Handler:
    def __init__(
        self,
        settings: Settings,
        admission: Admission,
        tokens: TokenIssuer,
        record: Callable[[Call], None],
        clock: Clock,
    ) -> None:
        self.in_flight = 0
        self.routing = Routing(settings)
        self._limits = settings.clients
        self._llm = settings.llm
        self._memory = BodyMemory(settings.llm.max_buffered)
        self._trusted = Networks(settings.trusted_proxies)
        self._forward_auth = ForwardAuth(settings.forward_auth) if settings.forward_auth else None
        self._admission = admission
        self._tokens = tokens
        self._record = record
        self._clock = clock

    async def handle(
        self, client: ClientConnection, head: RawRequestMessage, body: StreamReader
    ) -> bool:
        call = Call(new_request_id(), self._clock(), head.method, head.url.raw_path, client.peer)
        reply = Reply(client, head, body, call)
        transit = Transit(reply, time.perf_counter())
        self.in_flight += 1
        client.begin_call()
        try:
            await self._serve(transit, self._read(transit, head, body))
        except Refusal as refusal:
            reply.refuse(refusal, in_header_too=transit.is_question)
            refusal.__traceback__ = None  # a cycle, which would keep the whole call in memory
        except asyncio.CancelledError:
            if (interruption := client.take_interruption()) is None:
                raise
            reply.refuse(interruption, in_header_too=transit.is_question)
        except Exception:
            log.exception("Request %s failed", call.id)
            reply.refuse(Refusal(Code.INTERNAL_ERROR))
        finally:
            self._settle(transit)  # never awaits, so cancellation cannot skip it
        return reply.keep_alive

    def refuse_unread(self, client: ClientConnection, refusal: Refusal) -> None:
        """For bytes that never became a request."""
        call = Call(new_request_id(), self._clock(), address=client.peer)
        Reply(client, UNREADABLE, EMPTY_PAYLOAD, call).refuse(refusal)
        self._record(call)

    async def _serve(self, transit: Transit, incoming: Incoming) -> None:
        reply, call = transit.reply, transit.reply.call
        if not transit.is_question and answer_if_own(incoming, reply, self._tokens):
            return

        routing = self.routing  # a reload may swap it at any `await`
        route = routing.routes.match(incoming.route_method, incoming.path)
        call.route = route.path if route else "unlisted"
        body = transit.body = RequestBody(incoming, reply, self._limits.max_body_size, self._memory)
        if route is None or not route.public:
            grant = await self._authorize(transit, incoming, route)
            await self._inspect(transit, incoming, body, grant)
            await self._admission.reserve(grant, call)
            route = grant.route
        upstream = routing.upstreams[route.upstream]
        credential = self._swap(transit, upstream)
        call.admitted, call.upstream = True, upstream.name
        call.admission_seconds = time.perf_counter() - transit.began

        if transit.is_question:
            reply.answer(200, credential)
            call.outcome = ANSWERED
        else:
            edits = bool(transit.content and transit.content.editor)
            head = upstream.request_head(incoming, call.id, credential, will_edit_answer=edits)
            await forward(transit, upstream, incoming, head, body)
            call.outcome = FORWARDED

    def _read(self, transit: Transit, head: RawRequestMessage, body: StreamReader) -> Incoming:
        client, call = transit.reply.client, transit.reply.call
        client.check_may_serve(head)
        incoming = read_incoming(client, head, body, self._trusted, self._limits)
        if self._forward_auth and self._forward_auth.is_asked(incoming.path):
            transit.is_question = True
            incoming = self._forward_auth.original(incoming)
            call.method, call.path = incoming.method, incoming.path
        call.address = incoming.client.address
        return incoming

    async def _authorize(self, transit: Transit, incoming: Incoming, route: Route | None) -> Grant:
        reply, call, admission = transit.reply, transit.reply.call, self._admission
        digest, key = await admission.authenticate(read_secret(incoming.headers), call.started_at)
        call.key = key.record
        grant = transit.grant = admission.authorize(
            digest, key, route, incoming.route_method, incoming.client, reply.client.interrupt
        )
        reply.allowances = grant.allowances
        return grant

    async def _inspect(
        self, transit: Transit, incoming: Incoming, body: RequestBody, grant: Grant
    ) -> None:
        """Apply model and token rules, holding the body back only if one of them needs it."""
        if transit.is_question:
            check_enforceable(grant.key)
            return
        api = api_of(grant.route, incoming.route_method, incoming.path)
        content = Content(api, grant.key, incoming, self._llm)
        transit.content = grant.content = content
        body.observe = content.read
        if not content.needs_body:
            return
        if not await body.hold(self._llm.max_body_size):
            content.decline(grant.key, self._llm)
        elif splice := content.decide(grant.key, body.held or (), self._llm):
            body.splice(splice)

    def _swap(self, transit: Transit, upstream: Upstream) -> bytes:
        """The header line that takes the key's place."""
        grant, now = transit.grant, transit.reply.call.started_at
        if transit.is_question:  # a static credential never leaves for anyone but its upstream
            token = grant and self._tokens.token_for(grant.key, upstream.audience, now)
            return f"Authorization: Bearer {token}\r\n".encode() if token else b""
        if grant and upstream.settings.auth == "jwt":
            return upstream.credential_line(
                self._tokens.token_for(grant.key, upstream.audience, now)
            )
        return upstream.static_credential

    def _settle(self, transit: Transit) -> None:
        call = transit.reply.call
        self.in_flight -= 1
        transit.reply.client.end_call()
        if transit.body is not None:
            transit.body.release()
        try:
            call.usage = transit.usage()
        except Exception:
            log.exception("The usage meter failed on request %s", call.id)
        if transit.grant is not None:
            self._admission.settle(
                transit.grant, call.usage.input_tokens + call.usage.output_tokens
            )
        call.duration_seconds = time.perf_counter() - transit.began
        self._record(call)
