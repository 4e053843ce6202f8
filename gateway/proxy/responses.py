"""What the gateway itself says to a client: its own headers, responses and refusals."""

from email.utils import formatdate
from functools import lru_cache
from http import HTTPStatus

import orjson

from gateway.domain.errors import UPSTREAM_ERRORS, Allowances, Code, Refusal
from gateway.http.errors import HttpError
from gateway.http.exchange import Exchange
from gateway.llm import base_urls, codex
from gateway.llm.apis import mcp
from gateway.llm.apis.table import error_body
from gateway.llm.apis.terms import Document, named_event
from gateway.llm.response.events import EVENT_STREAM, JSON_LINES, ends_an_event
from gateway.proxy.calls import OpenCall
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


def own_lines(call: OpenCall, exchange: Exchange, allowances: Allowances) -> bytes:
    requests, tokens = allowances
    lines = _REQUEST_LIMIT_LINES % requests if requests else b""
    if tokens:
        lines += _TOKEN_LIMIT_LINES % tokens
    if codex.PROGRAM_HEADER in exchange.request.varying and call.grant and call.grant.charge:
        is_codex = codex.is_codex(exchange.header_values)
        lines += codex.budget_lines(call.grant.charge.reservation.counter_sets if is_codex else ())
    if origin := exchange.request.fixed.get(b"origin"):
        lines += cors_lines(origin)
    elif exchange.error is not None:  # its origin may not have been read
        lines += cors_lines(b"*")
    return b"%bx-request-id: %b\r\n" % (lines, call.request.id.encode())


def respond(
    call: OpenCall,
    exchange: Exchange,
    status: int,
    lines: bytes,
    body: bytes = b"",
    allowances: Allowances | None = None,
) -> None:
    lines += _date_line(int(call.request.started_at))
    lines += own_lines(call, exchange, allowances or call.allowances)
    exchange.respond(status, HTTPStatus(status).phrase.encode(), lines, body)


def refuse(call: OpenCall, exchange: Exchange, refusal: Refusal, *, in_header_too: bool) -> None:
    request, message = call.request, call.facts and call.facts.mcp_message
    path = request.path.removeprefix(call.plan.prefix)
    if exchange.status:
        if exchange.can_append and refusal.code not in UPSTREAM_ERRORS:
            _end_stream(call, exchange, error_body(path, refusal, request.id))
        exchange.cut()
    elif refusal.code is Code.TOOL_DENIED and message:  # any other status would end the session
        respond(call, exchange, 200, JSON, mcp.error_response(refusal, message.id))
    else:
        error = error_body(path, refusal, request.id)
        headers = {**refusal.headers(), "request-id": request.id}
        if refusal.is_spent and "/responses" in path and codex.is_codex(exchange.header_values):
            codex.tell_of_spent_quota(refusal, error, headers)
            refusal.status = refusal.code.status  # whatever `quota_status` is
        body = orjson.dumps(error)
        lines = JSON + "".join(f"{name}: {value}\r\n" for name, value in headers.items()).encode()
        if in_header_too:
            lines += b"X-Keyturn-Refusal: %b\r\n" % body
        respond(call, exchange, refusal.status, lines, body, refusal.allowances)


def _end_stream(call: OpenCall, exchange: Exchange, error: Document) -> None:
    """Says why a stream ends, unless that would land inside an event or in compressed bytes."""
    assert exchange.relay is not None
    headers = exchange.relay.response.fixed
    content_type = headers.get(b"content-type", b"").lower()
    if headers.get(b"content-encoding", b"identity").lower() != b"identity":
        return
    if content_type.startswith(EVENT_STREAM) and ends_an_event(exchange.last_sent):
        # An MCP client would take an unnamed event for a message.
        event = named_event if call.plan.has_sessions else call.plan.api.error_event
        exchange.send(event(error), False)
    elif content_type.startswith(JSON_LINES) and exchange.last_sent[-1:] in (b"", b"\n"):
        exchange.send(orjson.dumps(error) + b"\n", False)


def refusal_for(call: OpenCall, error: Exception, quota_status: int) -> Refusal:
    if isinstance(error, HttpError):
        return Refusal(_CODES_BY_STATUS[error.status], error.message, cause=error.cause)
    assert isinstance(error, Refusal)
    if error.is_spent:
        error.status = quota_status
    elif error.code is Code.ROUTE_NOT_FOUND and not call.attempts:
        path = call.request.path.removeprefix(call.plan.prefix)
        if advice := base_urls.for_unknown_path(call.request.method, path):
            error.message = f"No route has this path. {advice}"
    return error


@lru_cache(maxsize=1)
def _date_line(second: int) -> bytes:
    return f"Date: {formatdate(second, usegmt=True)}\r\n".encode()
