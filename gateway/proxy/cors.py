"""CORS. Any page may ask, because the key decides: no cookie is ever allowed to count."""

from gateway.http.requests import Request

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


def is_preflight(request: Request) -> bool:
    """Of an OPTIONS request."""
    return b"origin" in request.headers and b"access-control-request-method" in request.headers


def preflight_lines(request: Request) -> bytes:
    method = request.headers[b"access-control-request-method"]
    lines = b"Access-Control-Allow-Methods: %b\r\nAccess-Control-Max-Age: 7200\r\n" % method
    if requested := request.values(b"access-control-request-headers"):
        lines += b"Access-Control-Allow-Headers: %b\r\n" % b", ".join(requested)
    return lines + b"Vary: Access-Control-Request-Method, Access-Control-Request-Headers\r\n"
