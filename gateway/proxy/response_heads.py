"""The head of an upstream's response, as the client gets it. `docs/edits.md` lists what differs."""

from gateway.cache import Memo
from gateway.config.values import UpstreamAddress
from gateway.http.exchange import Exchange
from gateway.http.framing import IN_CHUNKS
from gateway.http.headers import literally, template_of
from gateway.http.responses import Response
from gateway.llm.response.events import STREAM_TYPES
from gateway.proxy.calls import Attempt, OpenCall
from gateway.proxy.responses import REQUEST_LIMIT_HEADERS, TOKEN_LIMIT_HEADERS, own_lines
from gateway.upstreams.plans import RoutePlan

_UNTRUE_AFTER_AN_EDIT = (b"content-length", b"content-encoding", b"etag", b"content-digest")


def prepare_head(call: OpenCall, exchange: Exchange, attempt: Attempt, is_edited: bool) -> None:
    relay, allowances = attempt.relay, call.allowances
    assert relay is not None
    response, (requests, tokens) = relay.response, allowances
    removed = REQUEST_LIMIT_HEADERS * bool(requests) + TOKEN_LIMIT_HEADERS * bool(tokens)
    removed += _UNTRUE_AFTER_AN_EDIT * is_edited
    address = attempt.candidate.server.address
    template = _TEMPLATES[response, address, public_base(call.plan, address), removed]
    lines = template % (*relay.values,)
    for upstream_id in response.values(b"x-request-id", relay.values)[:1]:
        if upstream_id not in (b"", call.request.id.encode()):
            lines += b"x-upstream-request-id: %b\r\n" % upstream_id
    lines += own_lines(call, exchange, allowances)
    exchange.prepare(
        response.status, response.reason, lines, IN_CHUNKS if is_edited else relay.framing
    )


def public_base(plan: RoutePlan, address: UpstreamAddress) -> str:
    """What a client's path has in place of the upstream's base path."""
    return plan.prefix + address.replaced_in(plan.path) if address.version else plan.prefix


def through_the_gateway(url: bytes, address: UpstreamAddress, prefix: str) -> bytes:
    """Rewrites a URL on the upstream, to which a client would otherwise take its key."""
    is_path = url.startswith(b"/") and not url.startswith((b"//", b"/\\"))
    base = (address.base_path if is_path else address.origin + address.base_path).encode()
    start = prefix.encode() + b"/"
    # A server that knows the path under which clients reach it gives that path itself.
    is_right = is_path and not base and url.startswith(start)
    if is_right or not url.startswith(base + b"/"):
        return url
    return start + url.removeprefix(base).lstrip(b"/\\")


def _template(case: tuple[Response, UpstreamAddress, str, tuple[bytes, ...]]) -> bytes:
    response, address, prefix, also_removed = case
    removed, added = [b"x-request-id", *also_removed], b""
    if response.fixed.get(b"content-type", b"").lower().startswith(STREAM_TYPES):
        removed.append(b"x-accel-buffering")
        added += b"X-Accel-Buffering: no\r\n"
    location = response.fixed.get(b"location", b"")
    if (own := through_the_gateway(location, address, prefix)) != location:
        removed.append(b"location")
        added += b"Location: %b\r\n" % own
    return template_of(response, removed, (b"access-control-",)) + literally(added)


_TEMPLATES = Memo(_template, lambda case: case[0].size)
