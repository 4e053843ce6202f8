"""Answers another proxy's question: may this request pass?"""

import re

from gateway.admission.calls import Call
from gateway.config.schema import ForwardAuthSettings
from gateway.domain.errors import Code, Refusal
from gateway.domain.routes import WEBSOCKET
from gateway.domain.rules import Key
from gateway.http.requests import NEVER_FORWARDED, Request, path_of
from gateway.proxy.peers import Peer

# Only the configured pair is read: a proxy passes on a client's copy of the other.
_SOURCES = {
    "x-forwarded": ("X-Forwarded-Method", "X-Forwarded-Uri"),
    "x-original": ("X-Original-Method", "X-Original-URI"),
}


class ForwardAuth:
    def __init__(self, settings: ForwardAuthSettings) -> None:
        self._path = settings.path
        self._headers = _SOURCES.get(settings.source)

    def handles_path(self, path: str) -> bool:
        return path == self._path or (self._headers is None and path.startswith(self._path + "/"))

    def read_original(self, call: Call, auth_request: Request, peer: Peer) -> None:
        """Makes the call the one that the proxy is asking about."""
        if not peer.is_trusted_proxy:
            raise Refusal(Code.PROXY_NOT_TRUSTED)
        if self._headers is None:
            method, target = auth_request.method, auth_request.target.removeprefix(self._path)
        else:
            method, target = (_only_value(auth_request, name) for name in self._headers)
        if not re.fullmatch(r"[A-Z-]{1,20}", method) or method in (WEBSOCKET, *NEVER_FORWARDED):
            raise Refusal(Code.BAD_REQUEST, "The original method is not one that is forwarded.")
        # Proxies do not pass `Upgrade` on to this endpoint, but they do pass the handshake's key.
        is_websocket = method == "GET" and b"sec-websocket-key" in auth_request.headers
        call.method, call.path = method, path_of(target)
        call.route_method = WEBSOCKET if is_websocket else method


def check_enforceable(key: Key, may_be_mcp: bool) -> None:
    limits_tools = may_be_mcp and key.limits_tools
    if key.needs_lease or key.limits_models or limits_tools or key.record.end_user_limits:
        raise Refusal(
            Code.RULE_NOT_ENFORCEABLE,
            "This API key has rules on models, tools, tokens, cost, concurrency or end users, "
            "and forward-auth cannot see the body or the answer. Call through the gateway itself, "
            "or use a key without them.",
        )


def _only_value(auth_request: Request, name: str) -> str:
    values = auth_request.values(name.lower().encode())
    if len(values) != 1:
        message = f"Forward-auth needs one {name} header. Check forward_auth.source and the proxy."
        raise Refusal(Code.BAD_REQUEST, message)
    return values[0].decode("utf-8", "surrogateescape")
