"""Forward-auth: decides on a request that another proxy carries, from its head alone."""

import re
from dataclasses import replace

from gateway.auth.tokens import TokenIssuer
from gateway.config.schema import ForwardAuthSettings
from gateway.domain.calls import ANSWERED, RequestInfo
from gateway.domain.errors import Code, Refusal
from gateway.domain.routes import WEBSOCKET
from gateway.domain.rules import Client
from gateway.http.exchange import Exchange
from gateway.http.requests import NEVER_FORWARDED, path_of
from gateway.llm.request.facts import facts_of
from gateway.proxy.calls import OpenCall
from gateway.proxy.outcomes import Outcome, outcome_of
from gateway.proxy.peers import Peer
from gateway.proxy.reading import read_head
from gateway.proxy.responses import respond
from gateway.proxy.stages import Stages

# Only the configured pair is read: a proxy passes on a client's copy of the other.
_SOURCES = {
    "x-forwarded": ("X-Forwarded-Method", "X-Forwarded-Uri"),
    "x-original": ("X-Original-Method", "X-Original-URI"),
}


class ForwardAuth:
    def __init__(self, settings: ForwardAuthSettings, stages: Stages, tokens: TokenIssuer) -> None:
        self._path, self._headers = settings.path, _SOURCES.get(settings.source)
        self._stages, self._tokens = stages, tokens

    def handles(self, path: str) -> bool:
        return path == self._path or (self._headers is None and path.startswith(self._path + "/"))

    async def decide(self, call: OpenCall, exchange: Exchange, peer: Peer) -> Outcome:
        if not peer.is_trusted_proxy:
            raise Refusal(Code.PROXY_NOT_TRUSTED)
        stages, credential = self._stages, b""
        request = call.request = self._original(call.request)
        plan = stages.router.route(request)
        upstream = stages.upstreams.catalogue.upstreams.get(plan.upstream)
        route = plan.route if upstream else None  # a token needs an upstream for its audience
        plan = call.plan = replace(plan, route=route, needs_server=False, has_choice=False)
        if not plan.is_public:
            stages.calls.authorize(call, await stages.identifier.identify(request))
        head = read_head(request, plan, has_body=False)._replace(is_head_only=True)
        facts = call.facts = facts_of(plan.api, head)
        call.grant = await stages.admission.admit(request, plan, call.key, facts)
        if call.key and upstream:  # a static credential never leaves for anyone but its upstream
            token = self._tokens.token_for(call.key, upstream.audience, request.started_at)
            credential = b"Authorization: Bearer %b\r\n" % token
        respond(call, exchange, 200, credential)
        return outcome_of(call, exchange, ANSWERED)

    def _original(self, auth_request: RequestInfo) -> RequestInfo:
        """The request that the proxy is asking about."""
        client = auth_request.client
        if self._headers is None:
            method, target = auth_request.method, auth_request.target.removeprefix(self._path)
        else:
            method, target = (_only_value(client, name) for name in self._headers)
        if not re.fullmatch(r"[A-Z-]{1,20}", method) or method in (WEBSOCKET, *NEVER_FORWARDED):
            raise Refusal(Code.BAD_REQUEST, "The original method is not one that is forwarded.")
        # Proxies do not pass `Upgrade` on to this endpoint, but they do pass the handshake's key.
        is_websocket = method == "GET" and client.header_values(b"sec-websocket-key")
        return auth_request._replace(
            client=client._replace(method=method),
            method=method,
            route_method=WEBSOCKET if is_websocket else method,
            path=path_of(target),
            target=target,
        )


def _only_value(client: Client, name: str) -> str:
    values = client.header_values(name.lower().encode())
    if len(values) != 1:
        message = f"Forward-auth needs one {name} header. Check forward_auth.source and the proxy."
        raise Refusal(Code.BAD_REQUEST, message)
    return values[0].decode("utf-8", "surrogateescape")
