"""An upstream's answer on its way to the client, and what it cost.

It passes the meter, and an editor if a rule has one. `docs/edits.md` lists what differs.
"""

from collections.abc import Awaitable
from dataclasses import dataclass
from functools import partial

from gateway.admission.calls import Call
from gateway.admission.ownership import Ownership
from gateway.cache import Memo
from gateway.domain.calls import CLIENT_LEFT, FORWARDED, NO_USAGE
from gateway.domain.errors import Code, Refusal
from gateway.http.exchange import Exchange
from gateway.http.framing import IN_CHUNKS, NO_BODY
from gateway.http.headers import literally, template_of
from gateway.http.relay import Edit, Relay
from gateway.http.responses import Response
from gateway.http.shortcut import Unedited
from gateway.llm import base_urls
from gateway.llm.apis.terms import UNKNOWN
from gateway.llm.decoding import Undecodable, decoder_for
from gateway.llm.response.edits import Editor, NotFoundExplainer, UsageChunkRemover
from gateway.llm.response.meter import Ending, Meter, meter_for, usage_without_response
from gateway.llm.response.reader import STREAM_TYPES
from gateway.proxy.costing import Costing
from gateway.proxy.responses import REQUEST_LIMIT_HEADERS, TOKEN_LIMIT_HEADERS, own_lines

_UNTRUE_AFTER_AN_EDIT = (b"content-length", b"content-encoding", b"etag", b"content-digest")
_ALL_UNEDITED = Unedited()
_COMPLETED = Ending.COMPLETED  # looking a member up is slow
_UPSTREAM_FAULTS = (Code.UPSTREAM_FAILED.label, Code.UPSTREAM_TIMEOUT.label)


@dataclass(slots=True)
class _Passing:
    """How answers of one shape are passed on."""

    template: bytes
    content_type: bytes
    encoding: bytes
    id_at: int | None


def relay_response(
    call: Call, exchange: Exchange, relay: Relay, upstream_url: bytes, ownership: Ownership
) -> Awaitable[None]:
    passing, editor = prepare_head(call, exchange, relay, upstream_url)
    if call.prompt is not None:
        call.meter = meter_for(
            call.api, relay.response.status, passing.content_type, passing.encoding
        )
    observe = call.meter.feed if call.meter else None
    if editor is not None:
        return relay.relay_body(
            observe, _editing(editor, passing.encoding), _unedited_by(editor, passing)
        )
    if call.stores_response and call.meter:
        return _pass_once_recorded(call, call.meter, exchange, relay, ownership)
    return relay.relay_body(observe, None, _ALL_UNEDITED)


def prepare_head(
    call: Call, exchange: Exchange, relay: Relay, upstream_url: bytes
) -> tuple[_Passing, Editor | None]:
    response, framing, editor = relay.response, relay.framing, call.editor
    requests, tokens = call.allowances
    case = response, upstream_url, call.prefix, requests is not None, tokens is not None
    if response.status >= 300 or framing is NO_BODY:
        editor = _explainer(call) if response.status == 404 and framing is not NO_BODY else None
    if editor is None:
        passing = _PASSINGS[case]
    else:
        passing, framing = _EDITED_PASSINGS[case], IN_CHUNKS
    lines = passing.template % tuple(relay.values)
    if passing.id_at is not None and relay.values[passing.id_at] not in (b"", call.id.encode()):
        lines += b"x-upstream-request-id: %b\r\n" % relay.values[passing.id_at]
    exchange.prepare(response.status, response.reason, lines + own_lines(call, exchange), framing)
    return passing, editor


async def _pass_once_recorded(
    call: Call, meter: Meter, exchange: Exchange, relay: Relay, ownership: Ownership
) -> None:
    """The piece that completes a response's id waits until every gateway can know whose it is."""
    response_id = None
    if not relay.has_ended:
        exchange.send(b"", False)
    while response_id is None and (piece := await relay.receive()):
        meter.feed(piece)
        if (response_id := meter.response_id(relay.has_ended)) is not None:
            await ownership.record(call, response_id)
        exchange.send(piece, False)
    if response_id is None and (response_id := meter.response_id(has_ended=True)):
        await ownership.record(call, response_id)
    await relay.relay_body(meter.feed, None, _ALL_UNEDITED)


def finalize_usage(call: Call, relay: Relay | None, costing: Costing) -> None:
    """Call this once, when the call has ended. It finds its usage, its cost and its model."""
    prompt, meter, api = call.prompt, call.meter, call.api
    if prompt is None or not api.is_metered:
        if api.blind_spot and (_has_succeeded(relay) or (relay and _was_left_at_work(call, relay))):
            call.cost = costing.cost_of(call, None)
        return
    if call.outcome == FORWARDED:
        ending = _COMPLETED
    elif relay is None or (call.outcome in _UPSTREAM_FAULTS and not relay.client_was_slow):
        ending = Ending.FAILED
    else:
        is_at_work = meter or (relay.is_request_sent and not relay.has_response)
        ending = Ending.ABANDONED if is_at_work else Ending.FAILED
    call.usage = (
        meter.usage(prompt, ending) if meter else usage_without_response(api, prompt, ending)
    )
    if call.outcome == CLIENT_LEFT and meter and meter.has_heard_all and _was_streamed(relay):
        call.outcome = FORWARDED  # SDKs hang up at the last event, before the body ends
    named = call.model or prompt.model or call.chosen_by
    if call.usage is not NO_USAGE or ending is Ending.ABANDONED or _has_succeeded(relay):
        call.cost = costing.cost_of(call, named)
    call.model = named or (meter.model if meter else None)


def _was_left_at_work(call: Call, relay: Relay) -> bool:
    return relay.is_request_sent and not relay.has_response and call.outcome not in _UPSTREAM_FAULTS


def _was_streamed(relay: Relay | None) -> bool:
    return relay is not None and relay.framing is IN_CHUNKS and not relay.client_was_slow


def _has_succeeded(relay: Relay | None) -> bool:
    return relay is not None and relay.has_response and relay.response.status < 300


def _passing(
    case: tuple[Response, bytes, str, bool, bool], untrue: tuple[bytes, ...] = ()
) -> _Passing:
    response, upstream_url, prefix, limits_requests, limits_tokens = case
    headers, added = response.headers, b""
    content_type = headers.get(b"content-type", b"").lower()
    replaced = [b"x-request-id", *untrue]
    replaced += REQUEST_LIMIT_HEADERS * limits_requests + TOKEN_LIMIT_HEADERS * limits_tokens
    if content_type.startswith(STREAM_TYPES):
        replaced.append(b"x-accel-buffering")
        added += b"X-Accel-Buffering: no\r\n"
    if path := _own_location(headers.get(b"location", b""), upstream_url):
        replaced.append(b"location")
        added += b"Location: %b%b\r\n" % (prefix.encode(), path)
    template = template_of(response, replaced, (b"access-control-",)) + literally(added)
    encoding = headers.get(b"content-encoding", b"")
    return _Passing(template, content_type, encoding, response.place_of(b"x-request-id"))


_PASSINGS = Memo(_passing, lambda case: case[0].size)
_EDITED_PASSINGS = Memo(partial(_passing, untrue=_UNTRUE_AFTER_AN_EDIT), lambda case: case[0].size)


def _explainer(call: Call) -> Editor | None:
    is_built_in = call.route == call.path and call.api is not UNKNOWN
    advice = is_built_in and base_urls.if_too_short(
        call.method, call.path.removeprefix(call.prefix)
    )
    return NotFoundExplainer(advice) if advice else None


def _unedited_by(editor: Editor, passing: _Passing) -> Unedited | None:
    if isinstance(editor, UsageChunkRemover) and not passing.encoding:
        return Unedited(editor.marker, editor.is_idle)
    return None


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
