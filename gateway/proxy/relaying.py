"""An upstream's answer on its way to the client, and what it cost.

It passes the meter, and an editor if a rule has one. `docs/edits.md` lists what differs.
"""

from collections.abc import Awaitable
from functools import cache

from gateway.admission.calls import Call
from gateway.domain.calls import FORWARDED, NO_USAGE, Usage
from gateway.domain.errors import Code, Refusal
from gateway.http.exchange import Exchange
from gateway.http.framing import Framing
from gateway.http.headers import HeaderFilter
from gateway.http.relay import Edit, Relay
from gateway.http.responses import Response
from gateway.llm import metering
from gateway.llm.decoding import Undecodable, decoder_for
from gateway.llm.editors import Editor
from gateway.llm.meter import STREAM_TYPES
from gateway.llm.metering import Ending
from gateway.proxy.answers import LIMIT_HEADERS, own_lines

_UNTRUE_AFTER_AN_EDIT = (b"content-length", b"content-encoding", b"etag", b"content-digest")
_UPSTREAM_FAULTS = (Code.UPSTREAM_FAILED.label, Code.UPSTREAM_TIMEOUT.label)


def relay_answer(
    call: Call, exchange: Exchange, relay: Relay, response: Response, upstream_url: bytes
) -> Awaitable[None]:
    headers, status, framing = response.headers, response.status, response.framing
    content_type = headers.get(b"content-type", b"").lower()
    encoding = headers.get(b"content-encoding", b"")
    if call.prompt is not None:
        call.meter = metering.meter_for(call.api, status, content_type, encoding)

    replaced: tuple[bytes, ...] = ()
    added, edit, editor = b"", None, call.editor
    if editor and status < 300 and framing is not Framing.NONE and editor.takes(content_type):
        edit, framing, replaced = _editing(editor, encoding), Framing.CHUNKED, _UNTRUE_AFTER_AN_EDIT
    if content_type.startswith(STREAM_TYPES):
        replaced += (b"x-accel-buffering",) * (b"x-accel-buffering" in headers)
        added += b"X-Accel-Buffering: no\r\n"
    if (their_id := headers.get(b"x-request-id")) and their_id != call.id.encode():
        added += b"x-upstream-request-id: %b\r\n" % their_id
    if b"location" in headers and (path := _own_location(headers[b"location"], upstream_url)):
        replaced += (b"location",)
        added += b"Location: %b\r\n" % path

    lines = _filter_beside(*call.allowances).apply(response, replaced)
    exchange.prepare(status, response.reason, lines + added + own_lines(call, exchange), framing)
    return relay.pass_answer(call.meter.feed if call.meter else None, edit)


def usage_of(call: Call, relay: Relay | None) -> Usage:
    """Call this once, when the call has ended. It also names the call's model."""
    prompt, meter = call.prompt, call.meter
    if prompt is None or not call.api.is_metered:
        return NO_USAGE
    if call.outcome == FORWARDED:
        ending = Ending.COMPLETED
    elif relay is None or (call.outcome in _UPSTREAM_FAULTS and not relay.client_was_slow):
        ending = Ending.FAILED
    else:
        is_at_work = meter or (relay.is_request_sent and relay.response is None)
        ending = Ending.ABANDONED if is_at_work else Ending.FAILED
    usage = metering.usage_of(call.api, prompt, meter, ending)
    call.model = prompt.model or (meter.model if meter else None)
    return usage


@cache
def _filter_beside(*limited_units: str) -> HeaderFilter:
    ours = [name for unit in limited_units for name in LIMIT_HEADERS[unit]]
    return HeaderFilter([b"x-request-id", *ours], (b"access-control-",))


def _own_location(location: bytes, upstream_url: bytes) -> bytes | None:
    """A redirect to the upstream's own address, as a path: a client would take its key there."""
    if not location.startswith(upstream_url + b"/"):
        return None
    return b"/" + location[len(upstream_url) :].lstrip(b"/\\")


def _editing(editor: Editor, encoding: bytes) -> Edit:
    decode = decoder_for(encoding)

    def edit(body: bytes, is_last: bool) -> bytes | None:
        try:
            return editor.edit(b"".join(decode(body)) if decode and body else body, is_last)
        except Undecodable:
            raise Refusal(Code.UPSTREAM_FAILED, cause="the answer cannot be decoded") from None

    return edit
