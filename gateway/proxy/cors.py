"""CORS. Every origin is allowed, because the key decides. Cookies are never allowed."""

from gateway.http.exchange import Exchange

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


def preflight_lines(exchange: Exchange) -> bytes | None:
    """The headers that allow what an OPTIONS request asks for. None if it is no preflight."""
    methods = exchange.header_values(b"access-control-request-method")
    if not (methods and b"origin" in exchange.request.fixed):
        return None
    lines = b"Access-Control-Allow-Methods: %b\r\nAccess-Control-Max-Age: 7200\r\n" % methods[-1]
    if requested := exchange.header_values(b"access-control-request-headers"):
        lines += b"Access-Control-Allow-Headers: %b\r\n" % b", ".join(requested)
    return lines + b"Vary: Access-Control-Request-Method, Access-Control-Request-Headers\r\n"
