"""What the gateway answers by itself, with no key: preflights and the public signing keys."""

import orjson

from gateway.admission.signing import DISCOVERY_PATH, JWKS_PATH, discovery_document
from gateway.admission.tokens import TokenIssuer
from gateway.domain.calls import ANSWERED
from gateway.domain.errors import StoreUnavailable
from gateway.proxy.cors import is_preflight, preflight_lines
from gateway.proxy.incoming import Incoming
from gateway.proxy.outgoing import public_address
from gateway.proxy.reply import JSON, Reply

_CACHEABLE = JSON + b"Cache-Control: max-age=300\r\n"


def answer_if_own(incoming: Incoming, reply: Reply, tokens: TokenIssuer) -> bool:
    call = reply.call
    if is_preflight(incoming):
        call.route = "preflight"
        reply.answer(204, preflight_lines(incoming))
    elif incoming.path in (JWKS_PATH, DISCOVERY_PATH) and incoming.method in ("GET", "HEAD"):
        call.route = incoming.path
        if incoming.path == DISCOVERY_PATH:
            host, scheme = public_address(incoming)
            document = discovery_document(
                tokens.settings, (scheme + b"://" + host).decode("latin-1")
            )
        elif tokens.can_sign(call.started_at):
            document = tokens.keys.jwks(call.started_at)
        else:  # a verifier would cache an empty set
            raise StoreUnavailable("the signing keys are not loaded")
        reply.answer(200, _CACHEABLE, orjson.dumps(document))
    else:
        return False
    call.outcome = ANSWERED
    return True
