"""The routes that the gateway answers by itself."""

from collections.abc import Awaitable, Callable

import orjson

from gateway.admission.end_users import end_user_in_headers
from gateway.auth.credentials import read_secrets
from gateway.auth.signing import DISCOVERY_PATH, JWKS_PATH, discovery_document
from gateway.auth.tokens import TokenIssuer
from gateway.domain.calls import RequestInfo
from gateway.domain.errors import StoreUnavailable
from gateway.http.exchange import Exchange
from gateway.llm.apis.table import list_for
from gateway.proxy.calls import OpenCall
from gateway.proxy.cors import is_preflight, preflight_lines
from gateway.proxy.key_report import KEY_PATH, KeyReports
from gateway.proxy.peers import Peer
from gateway.proxy.responses import JSON, respond
from gateway.proxy.stages import Stages
from gateway.upstreams.plans import RoutePlan

Handler = Callable[[OpenCall, Exchange, Peer], Awaitable[None]]


class OwnRoutes:
    def __init__(self, stages: Stages, tokens: TokenIssuer, key_reports: KeyReports) -> None:
        self._stages, self._tokens, self._key_reports = stages, tokens, key_reports

    def find(self, request: RequestInfo, exchange: Exchange) -> Handler | None:
        if request.method == "OPTIONS" and is_preflight(exchange.request):
            return self._preflight
        if request.route_method in ("GET", "HEAD") and request.path == KEY_PATH:
            return self._describe_key
        if request.method in ("GET", "HEAD") and request.path in (JWKS_PATH, DISCOVERY_PATH):
            return self._publish_keys
        return None

    async def list_models(self, call: OpenCall, exchange: Exchange) -> None:
        """Merges the upstreams' lists, where the model decides which of them gets a call."""
        assert call.plan.api.model_list is not None
        form = list_for(call.plan.api.model_list, exchange.request.varying)
        listing = await self._stages.upstreams.merged_list(form, call.plan, call.allows_model)
        respond(call, exchange, 200, JSON, orjson.dumps(listing))

    async def _preflight(self, call: OpenCall, exchange: Exchange, peer: Peer) -> None:
        call.plan = RoutePlan("preflight")
        respond(call, exchange, 204, preflight_lines(exchange.request))

    async def _describe_key(self, call: OpenCall, exchange: Exchange, peer: Peer) -> None:
        """It needs no scope, and is charged to no limit."""
        stages, request, call.plan = self._stages, call.request, RoutePlan(KEY_PATH)
        secrets = read_secrets(exchange.request.varying, exchange.values)
        key = await stages.identifier.identify(secrets, request.started_at)
        stages.calls.check_usable(call, key)
        end_user = end_user_in_headers(exchange.request.headers)
        statuses = await stages.charging.statuses(request, key, end_user)
        report = await self._key_reports.of(key.record, statuses, request.started_at)
        respond(call, exchange, 200, JSON + b"Cache-Control: no-store\r\n", orjson.dumps(report))

    async def _publish_keys(self, call: OpenCall, exchange: Exchange, peer: Peer) -> None:
        tokens, now, call.plan = self._tokens, call.request.started_at, RoutePlan(call.request.path)
        if call.request.path == DISCOVERY_PATH:
            base_url = (peer.scheme + b"://" + peer.host).decode("latin-1")
            document = discovery_document(tokens.settings, base_url)
        elif tokens.can_sign(now):
            document = tokens.keys.jwks(now)
        else:  # a verifier would cache an empty set
            raise StoreUnavailable("the signing keys are not loaded")
        respond(
            call, exchange, 200, JSON + b"Cache-Control: max-age=300\r\n", orjson.dumps(document)
        )
