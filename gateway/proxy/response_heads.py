"""The head of an upstream's response, as the client gets it. `docs/edits.md` lists what differs."""

from gateway.cache import Memo
from gateway.http.exchange import Exchange
from gateway.http.framing import IN_CHUNKS
from gateway.http.headers import literally, template_of
from gateway.http.responses import Response
from gateway.llm.response.events import STREAM_TYPES
from gateway.proxy.calls import Attempt, OpenCall
from gateway.proxy.responses import REQUEST_LIMIT_HEADERS, TOKEN_LIMIT_HEADERS, own_lines

_UNTRUE_AFTER_AN_EDIT = (b"content-length", b"content-encoding", b"etag", b"content-digest")


def prepare_head(call: OpenCall, exchange: Exchange, attempt: Attempt, is_edited: bool) -> None:
    relay, allowances = attempt.relay, call.allowances
    assert relay is not None
    response, (requests, tokens) = relay.response, allowances
    removed = REQUEST_LIMIT_HEADERS * bool(requests) + TOKEN_LIMIT_HEADERS * bool(tokens)
    removed += _UNTRUE_AFTER_AN_EDIT * is_edited
    template = _TEMPLATES[response, attempt.candidate.server.base_url, call.plan.prefix, removed]
    lines = template % (*relay.values,)
    for upstream_id in response.values(b"x-request-id", relay.values)[:1]:
        if upstream_id not in (b"", call.request.id.encode()):
            lines += b"x-upstream-request-id: %b\r\n" % upstream_id
    lines += own_lines(call, exchange, allowances)
    exchange.prepare(
        response.status, response.reason, lines, IN_CHUNKS if is_edited else relay.framing
    )


def _template(case: tuple[Response, bytes, str, tuple[bytes, ...]]) -> bytes:
    response, upstream_url, prefix, also_removed = case
    removed, added = [b"x-request-id", *also_removed], b""
    if response.fixed.get(b"content-type", b"").lower().startswith(STREAM_TYPES):
        removed.append(b"x-accel-buffering")
        added += b"X-Accel-Buffering: no\r\n"
    location = response.fixed.get(b"location", b"")
    if location.startswith(upstream_url + b"/"):  # a client would take its key there
        removed.append(b"location")
        path = location.removeprefix(upstream_url).lstrip(b"/\\")
        added += b"Location: %b/%b\r\n" % (prefix.encode(), path)
    return template_of(response, removed, (b"access-control-",)) + literally(added)


_TEMPLATES = Memo(_template, lambda case: case[0].size)
