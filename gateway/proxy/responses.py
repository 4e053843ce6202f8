"""What the gateway itself says to a client: the headers of every answer, and refusals."""

from email.utils import formatdate
from functools import lru_cache
from http import HTTPStatus

import orjson

from gateway.admission.calls import Call
from gateway.domain.errors import Code, Refusal
from gateway.http.errors import HttpError
from gateway.http.exchange import Exchange
from gateway.llm import base_urls
from gateway.llm.apis import mcp
from gateway.llm.apis.table import error_body
from gateway.proxy.cors import cors_lines

JSON = b"Content-Type: application/json\r\n"
REQUEST_LIMIT_HEADERS, TOKEN_LIMIT_HEADERS = (
    tuple(f"x-ratelimit-{part}-{unit}".encode() for part in ("remaining", "limit", "reset"))
    for unit in ("requests", "tokens")
)
_REQUEST_LIMIT_LINES, _TOKEN_LIMIT_LINES = (
    b"%b: %%d\r\n%b: %%d\r\n%b: %%ds\r\n" % names
    for names in (REQUEST_LIMIT_HEADERS, TOKEN_LIMIT_HEADERS)
)
_CODES_BY_STATUS = {
    code.status: code
    for code in (
        Code.BAD_REQUEST,
        Code.REQUEST_TIMEOUT,
        Code.BODY_TOO_LARGE,
        Code.HEADERS_TOO_LARGE,
        Code.UPSTREAM_FAILED,
        Code.OVERLOADED,
        Code.UPSTREAM_TIMEOUT,
    )
}


def own_lines(call: Call, exchange: Exchange) -> bytes:
    requests, tokens = call.allowances
    lines = _REQUEST_LIMIT_LINES % requests if requests else b""
    if tokens:
        lines += _TOKEN_LIMIT_LINES % tokens
    if origin := exchange.request.headers.get(b"origin"):
        lines += cors_lines(origin)
    elif exchange.error is not None:  # its origin may not have been read
        lines += cors_lines(b"*")
    return b"%bx-request-id: %b\r\n" % (lines, call.id.encode())


def respond(call: Call, exchange: Exchange, status: int, lines: bytes, body: bytes = b"") -> None:
    lines += _date_line(int(call.started_at)) + own_lines(call, exchange)
    exchange.respond(status, HTTPStatus(status).phrase.encode(), lines, body)


def refuse(call: Call, exchange: Exchange, refusal: Refusal, *, in_header_too: bool) -> None:
    call.outcome, call.cause = refusal.code.label, refusal.cause
    if exchange.status:
        exchange.cut()
        return
    if refusal.code is Code.TOOL_DENIED and call.message:  # any other status ends a session
        respond(call, exchange, 200, JSON, mcp.error_response(refusal, call.message.id))
        return
    body = orjson.dumps(error_body(call.path.removeprefix(call.prefix), refusal, call.id))
    headers = {**refusal.headers(), "request-id": call.id}
    lines = JSON + "".join(f"{name}: {value}\r\n" for name, value in headers.items()).encode()
    if in_header_too:
        lines += b"X-Keyturn-Refusal: %b\r\n" % body
    respond(call, exchange, refusal.status, lines, body)


def refusal_for(call: Call, error: Exception, quota_status: int) -> Refusal:
    if isinstance(error, HttpError):
        return Refusal(_CODES_BY_STATUS[error.status], error.message, cause=error.cause)
    assert isinstance(error, Refusal)
    if error.is_spent:
        error.status = quota_status
    elif error.code is Code.ROUTE_NOT_FOUND and call.upstream is None:
        advice = base_urls.for_unknown_path(call.method, call.path.removeprefix(call.prefix))
        error.message = f"No route has this path. {advice}" if advice else error.message
    return error


@lru_cache(maxsize=1)
def _date_line(second: int) -> bytes:
    return f"Date: {formatdate(second, usegmt=True)}\r\n".encode()
