"""An upstream's answer on its way to the client, and what it cost.

It passes the meter, and an editor if a rule has one. `docs/edits.md` lists what differs.
"""

from collections.abc import Awaitable
from dataclasses import dataclass

from gateway.admission.calls import Call
from gateway.domain.calls import FORWARDED, NO_USAGE, Usage
from gateway.domain.errors import Code, Refusal
from gateway.http.exchange import Exchange
from gateway.http.framing import IN_CHUNKS, NO_BODY
from gateway.http.headers import literally, template_of
from gateway.http.memo import Memo
from gateway.http.relay import Edit, Relay
from gateway.http.responses import Response
from gateway.llm.answer_reader import STREAM_TYPES
from gateway.llm.decoding import Undecodable, decoder_for
from gateway.llm.editors import Editor
from gateway.llm.meter import Ending, meter_for, usage_without_an_answer
from gateway.proxy.answers import REQUEST_LIMIT_HEADERS, TOKEN_LIMIT_HEADERS, own_lines

_UNTRUE_AFTER_AN_EDIT = (b"content-length", b"content-encoding", b"etag", b"content-digest")
_COMPLETED = Ending.COMPLETED  # looking a member up is slow
_UPSTREAM_FAULTS = (Code.UPSTREAM_FAILED.label, Code.UPSTREAM_TIMEOUT.label)


@dataclass(slots=True)
class _Passing:
    """How answers of one shape are passed on."""

    template: bytes
    content_type: bytes
    encoding: bytes
    id_at: int | None


def relay_answer(
    call: Call, exchange: Exchange, relay: Relay, response: Response, upstream_url: bytes
) -> Awaitable[None]:
    status, framing, editor, edit = response.status, relay.framing, call.editor, None
    requests, tokens = call.allowances
    case = response, upstream_url, requests is not None, tokens is not None
    passing = _PASSINGS[case]
    if call.prompt is not None:
        call.meter = meter_for(call.api, status, passing.content_type, passing.encoding)
    if editor and status < 300 and framing is not NO_BODY and editor.takes(passing.content_type):
        passing, framing = _passing(case, _UNTRUE_AFTER_AN_EDIT), IN_CHUNKS
        edit = _editing(editor, passing.encoding)

    lines = passing.template % tuple(relay.values)
    if passing.id_at is not None and relay.values[passing.id_at] not in (b"", call.id.encode()):
        lines += b"x-upstream-request-id: %b\r\n" % relay.values[passing.id_at]
    exchange.prepare(status, response.reason, lines + own_lines(call, exchange), framing)
    return relay.pass_answer(call.meter.feed if call.meter else None, edit)


def usage_of(call: Call, relay: Relay | None) -> Usage:
    """Call this once, when the call has ended. It also names the call's model."""
    prompt, meter = call.prompt, call.meter
    if prompt is None or not call.api.is_metered:
        return NO_USAGE
    if call.outcome == FORWARDED:
        ending = _COMPLETED
    elif relay is None or (call.outcome in _UPSTREAM_FAULTS and not relay.client_was_slow):
        ending = Ending.FAILED
    else:
        is_at_work = meter or (relay.is_request_sent and relay.response is None)
        ending = Ending.ABANDONED if is_at_work else Ending.FAILED
    usage = (
        meter.usage(prompt, ending) if meter else usage_without_an_answer(call.api, prompt, ending)
    )
    call.model = prompt.model or (meter.model if meter else None)
    return usage


def _passing(case: tuple[Response, bytes, bool, bool], untrue: tuple[bytes, ...] = ()) -> _Passing:
    response, upstream_url, limits_requests, limits_tokens = case
    headers, added = response.headers, b""
    content_type = headers.get(b"content-type", b"").lower()
    replaced = [b"x-request-id", *untrue]
    replaced += REQUEST_LIMIT_HEADERS * limits_requests + TOKEN_LIMIT_HEADERS * limits_tokens
    if content_type.startswith(STREAM_TYPES):
        replaced.append(b"x-accel-buffering")
        added += b"X-Accel-Buffering: no\r\n"
    if path := _own_location(headers.get(b"location", b""), upstream_url):
        replaced.append(b"location")
        added += b"Location: %b\r\n" % path
    template = template_of(response, replaced, (b"access-control-",)) + literally(added)
    encoding = headers.get(b"content-encoding", b"")
    return _Passing(template, content_type, encoding, response.place_of(b"x-request-id"))


_PASSINGS = Memo(_passing, lambda case: case[0].size)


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
