"""The routes that the gateway answers by itself."""

import re

import orjson

from gateway.admission.end_users import end_user_in_headers
from gateway.auth import oauth
from gateway.auth.signing import DISCOVERY_PATH, JWKS_PATH, discovery_document
from gateway.auth.tokens import TokenIssuer
from gateway.config.schema import Settings
from gateway.domain.errors import StoreUnavailable
from gateway.http.exchange import Exchange
from gateway.llm.apis.table import list_for
from gateway.llm.apis.terms import Document
from gateway.proxy.calls import OpenCall
from gateway.proxy.child_tokens import TOKENS_PATH, ChildTokens
from gateway.proxy.cors import preflight_lines
from gateway.proxy.key_report import KEY_PATH, KeyReports
from gateway.proxy.peers import Peer
from gateway.proxy.responses import JSON, respond
from gateway.proxy.stages import Stages
from gateway.upstreams.plans import RoutePlan


class OwnRoutes:
    def __init__(
        self,
        settings: Settings,
        stages: Stages,
        tokens: TokenIssuer,
        key_reports: KeyReports,
        child_tokens: ChildTokens,
    ) -> None:
        self._settings, self._stages, self._tokens = settings, stages, tokens
        self._key_reports, self._child_tokens = key_reports, child_tokens

    async def serve(self, call: OpenCall, exchange: Exchange, peer: Peer) -> bool:
        """Responds and returns True if the request is for one of them."""
        method, path = call.request.route_method, call.request.path
        if method == "OPTIONS" and (lines := preflight_lines(exchange)):
            call.plan = RoutePlan("preflight")
            respond(call, exchange, 204, lines)
        elif path in (KEY_PATH, JWKS_PATH, DISCOVERY_PATH) and method in ("GET", "HEAD"):
            call.plan = RoutePlan(path)
            is_private = path == KEY_PATH
            body = await self._key_report(call) if is_private else self._signing_keys(call, peer)
            lines = b"Cache-Control: %b\r\n" % (b"no-store" if is_private else b"max-age=300")
            respond(call, exchange, 200, JSON + lines, orjson.dumps(body))
        elif path == TOKENS_PATH and method == "POST":
            call.plan = RoutePlan(path)
            body = await self._child_tokens.make(call, exchange)
            respond(call, exchange, 201, JSON + b"Cache-Control: no-store\r\n", orjson.dumps(body))
        elif (
            path == oauth.METADATA_PATH and method == "GET" and (found := self._oauth_server(peer))
        ):
            call.plan = RoutePlan(path)
            respond(call, exchange, 200, JSON, orjson.dumps(found))
        return bool(exchange.status)

    async def list_models(self, call: OpenCall, exchange: Exchange) -> None:
        """Responds with one list of the models of all the upstreams, or an alias's entry."""
        upstreams, plan, alias = self._stages.upstreams, call.plan, call.facts_so_far.model
        form = plan.api.model_list or plan.api.model_entry
        assert form is not None
        if plan.api.model_list:
            form = list_for(form, exchange.request.varying, call.request.target)
            named = call.key.named_models if call.key else []
            body = await upstreams.merged_list(form, plan, call.allows_model, named)
        else:
            form = list_for(form, exchange.request.varying, "")
            body = await upstreams.alias_entry(alias or "", form, plan)
        respond(call, exchange, 200, JSON, orjson.dumps(body))

    async def _key_report(self, call: OpenCall) -> Document:
        """It needs no scope, and is charged to no limit."""
        stages, request = self._stages, call.request
        stages.calls.check_usable(call, key := await stages.identifier.identify(request))
        statuses = await stages.charging.statuses(request, key, end_user_in_headers(request.client))
        return await self._key_reports.of(key.record, statuses, request.started_at)

    def _oauth_server(self, peer: Peer) -> Document | None:
        """None unless the gateway knows where the admin app is."""
        settings, admin_url = self._settings, self._settings.admin_public_url
        if not admin_url and settings.embedded and settings.admin_listen.port:  # this same process
            host = re.sub(r":[0-9]+$", "", peer.host.decode("latin-1"))
            scheme = "https" if settings.admin_tls else "http"
            admin_url = f"{scheme}://{host}:{settings.admin_listen.port}"
        gateway_url = settings.public_url or _base_url(peer)
        return oauth.metadata(admin_url, gateway_url) if admin_url else None

    def _signing_keys(self, call: OpenCall, peer: Peer) -> Document:
        tokens, now = self._tokens, call.request.started_at
        if call.request.path == DISCOVERY_PATH:
            return discovery_document(tokens.settings, _base_url(peer))
        if not tokens.can_sign(now):  # a verifier would cache an empty set
            raise StoreUnavailable("the signing keys are not loaded")
        return tokens.keys.jwks(now)


def _base_url(peer: Peer) -> str:
    return (peer.scheme + b"://" + peer.host).decode("latin-1")
