"""CORS. Any page may ask, because the key decides: no cookie is ever allowed to count."""

from gateway.proxy.incoming import Incoming

# `*` covers the upstream's own headers. The names are for browsers that predate it.
_EXPOSED = (
    b"x-request-id, request-id, retry-after, x-should-retry, mcp-session-id, "
    b"x-ratelimit-limit-requests, x-ratelimit-remaining-requests, x-ratelimit-reset-requests, "
    b"x-ratelimit-limit-tokens, x-ratelimit-remaining-tokens, x-ratelimit-reset-tokens, *"
)


def cors_lines(origin: bytes) -> bytes:
    return (
        b"Access-Control-Allow-Origin: %b\r\nAccess-Control-Expose-Headers: %b\r\nVary: Origin\r\n"
        % (origin, _EXPOSED)
    )


def is_preflight(incoming: Incoming) -> bool:
    return (
        incoming.method == "OPTIONS"
        and b"origin" in incoming.headers
        and b"access-control-request-method" in incoming.headers
    )


def preflight_lines(incoming: Incoming) -> bytes:
    method = incoming.headers[b"access-control-request-method"][0]
    lines = b"Access-Control-Allow-Methods: %b\r\nAccess-Control-Max-Age: 7200\r\n" % method
    if requested := incoming.headers.get(b"access-control-request-headers"):
        lines += b"Access-Control-Allow-Headers: %b\r\n" % b", ".join(requested)
    return lines + b"Vary: Access-Control-Request-Method, Access-Control-Request-Headers\r\n"
