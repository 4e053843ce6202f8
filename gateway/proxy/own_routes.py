"""What the gateway answers by itself, with no key: preflights and the public signing keys."""

import orjson

from gateway.admission.calls import Call
from gateway.auth.signing import DISCOVERY_PATH, JWKS_PATH, discovery_document
from gateway.auth.tokens import TokenIssuer
from gateway.domain.calls import ANSWERED
from gateway.domain.errors import StoreUnavailable
from gateway.http.exchange import Exchange
from gateway.proxy.cors import is_preflight, preflight_lines
from gateway.proxy.peers import Peer
from gateway.proxy.responses import JSON, respond

_CACHEABLE = JSON + b"Cache-Control: max-age=300\r\n"


def respond_if_own(call: Call, exchange: Exchange, peer: Peer, tokens: TokenIssuer) -> bool:
    if call.method == "OPTIONS" and is_preflight(exchange.request):
        call.route = "preflight"
        respond(call, exchange, 204, preflight_lines(exchange.request))
    elif call.method in ("GET", "HEAD") and call.path in (JWKS_PATH, DISCOVERY_PATH):
        call.route = call.path
        if call.path == DISCOVERY_PATH:
            base_url = (peer.scheme + b"://" + peer.host).decode("latin-1")
            document = discovery_document(tokens.settings, base_url)
        elif tokens.can_sign(call.started_at):
            document = tokens.keys.jwks(call.started_at)
        else:  # a verifier would cache an empty set
            raise StoreUnavailable("the signing keys are not loaded")
        respond(call, exchange, 200, _CACHEABLE, orjson.dumps(document))
    else:
        return False
    call.outcome = ANSWERED
    return True
