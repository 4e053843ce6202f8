"""The request that an upstream gets. `docs/edits.md` lists what differs."""

import re
from collections.abc import Awaitable
from urllib.parse import quote, unquote, urlencode

from gateway.admission.calls import Call
from gateway.admission.content import MODEL_PARAMETERS
from gateway.auth.credentials import KEY_HEADERS, KEY_SUBPROTOCOL, SUBPROTOCOLS
from gateway.auth.tokens import TokenIssuer
from gateway.cache import Memo
from gateway.domain.times import HOUR, Clock
from gateway.http.exchange import Exchange
from gateway.http.headers import FOLD, HOP_BY_HOP, items, literally, template_of
from gateway.http.relay import Relay
from gateway.llm.apis.table import PRIORITY_HEADER, list_for
from gateway.llm.apis.terms import ModelList, Place
from gateway.llm.request.body import Body
from gateway.llm.response.edits import UsageChunkRemover
from gateway.proxy.inspection import wants_usage
from gateway.proxy.peers import Peer
from gateway.upstreams.servers import Candidate, Server, Upstream

_SET_BY_THE_GATEWAY = {
    b"host",
    b"content-length",
    b"x-request-id",
    b"x-forwarded-for",
    b"x-forwarded-host",
    b"x-forwarded-proto",
}
_CLAIMS_AN_ADDRESS = {b"forwarded", b"x-real-ip"}
REMOVED = (
    HOP_BY_HOP
    | _SET_BY_THE_GATEWAY
    | _CLAIMS_AN_ADDRESS
    | {*KEY_HEADERS, SUBPROTOCOLS, b"expect", b"http2-settings"}
)
_TO_EDIT_THE_RESPONSE = (b"accept-encoding",)
_TO_EDIT_THE_BODY = (b"content-encoding", b"content-digest", b"content-md5")
_TO_ASK_FOR_USAGE = _TO_EDIT_THE_RESPONSE + _TO_EDIT_THE_BODY
_TO_READ_A_SOCKET = (b"sec-websocket-extensions",)  # or compression would hide its messages
_MOST_REMEMBERED_MODELS = 1024
_MODEL_IN_A_QUERY = re.compile(rf"(?i)((?:^|[&;])(?:{'|'.join(MODEL_PARAMETERS)})=)[^&;]*")

# The upstream is in it because a reload gives a server another.
_Case = tuple[Peer, Server, Upstream, str, tuple[bytes, ...]]


class Outgoing:
    def __init__(self, tokens: TokenIssuer, clock: Clock) -> None:
        self._tokens, self._clock = tokens, clock
        self._templates = Memo(_template, lambda it: it[0].request.size)
        self._refuses_option_until: dict[int, float] = {}  # by a hash, since a name may be long

    def send_request(
        self, call: Call, exchange: Exchange, peer: Peer, to: Candidate
    ) -> Awaitable[Relay]:
        """Returns when the head of the answer has come."""
        body = call.body
        if body is None:
            api = call.api
            removed = (
                _TO_READ_A_SOCKET if api.socket else _TO_EDIT_THE_RESPONSE if call.editor else ()
            )
            return self._send(call, exchange, peer, to, removed)
        if body.asking_for_usage and wants_usage(to.server.upstream.include_usage, call.rights):
            return self._ask_for_usage_too(call, body, exchange, peer, to)
        return self._send(call, exchange, peer, to, _load(call, body, exchange, to, False))

    async def _ask_for_usage_too(
        self, call: Call, body: Body, exchange: Exchange, peer: Peer, to: Candidate
    ) -> Relay:
        """Some servers refuse the option. The call is then sent again without it."""
        model = hash((to.server.url, to.model or call.model or (call.prompt and call.prompt.model)))
        is_tried = call.started_at >= self._refuses_option_until.get(model, 0)
        if is_tried:
            _load(call, body, exchange, to, True)
            relay = await self._send(call, exchange, peer, to, _TO_ASK_FOR_USAGE)
            if relay.response.status not in (400, 422):
                call.editor = UsageChunkRemover() if relay.response.status < 300 else None
                return relay
            relay.close()
        relay = await self._send(call, exchange, peer, to, _load(call, body, exchange, to, False))
        if is_tried and relay.response.status < 300:  # so the option was the cause
            if len(self._refuses_option_until) >= _MOST_REMEMBERED_MODELS:
                del self._refuses_option_until[next(iter(self._refuses_option_until))]
            self._refuses_option_until[model] = call.started_at + HOUR
        return relay

    def _send(
        self, call: Call, exchange: Exchange, peer: Peer, to: Candidate, removed: tuple[bytes, ...]
    ) -> Awaitable[Relay]:
        server, target = to.server, exchange.request.target
        upstream, relay = server.upstream, Relay(exchange, server.pool)
        if to.model is not None:
            target = _renamed(target, call, to.model)
        elif call.editor is not None and call.api.model_list is not None:
            target = _in_one_page(target, list_for(call.api.model_list, exchange.request.varying))
        if call.traceparent:
            removed += (b"traceparent",)
        template = self._templates[
            peer, server, upstream, target.removeprefix(call.prefix), removed
        ]
        head = template % tuple(exchange.values)
        if SUBPROTOCOLS in exchange.request.varying:
            head += _subprotocols(exchange)
        if call.traceparent:
            head += b"traceparent: %b\r\n" % call.traceparent
        if credential := upstream.credential_for(call.rights, self._tokens, self._clock()):
            head += b"%b: %b\r\n" % (upstream.header, credential)
        return relay.send_request(
            head + b"%bX-Request-Id: %b\r\n\r\n" % (relay.framing_lines(), call.id.encode())
        )


def _load(
    call: Call, body: Body, exchange: Exchange, to: Candidate, asks_for_usage: bool
) -> tuple[bytes, ...]:
    """Makes the body ready for this try. Returns the headers that are then untrue."""
    renamed = (call.chosen_by, to.model) if to.model and call.chosen_by else None
    drops_priority, edited = body.has_priority and to.server.upstream.slots > 0, None
    if renamed or drops_priority or asks_for_usage:
        edited = body.edited(call.api, renamed, drops_priority, asks_for_usage)
    exchange.may_be_sent_again = True
    exchange.replace_body(edited or body.as_sent)
    return _TO_EDIT_THE_BODY if edited else ()


def _renamed(target: str, call: Call, model: str) -> str:
    """With the model in place of the alias, wherever the path or the query names that."""
    path, mark, query = target.partition("?")
    if call.api.model_in is Place.PATH:
        # Past the route's own words, one of which an alias could be.
        start, plain = len(re.split(r"[{*]", call.route)[0]), unquote(path)
        path = quote(plain[:start] + plain[start:].replace(call.chosen_by or "", model, 1), "/:@")
    return path + mark + _MODEL_IN_A_QUERY.sub(lambda it: it[1] + quote(model, ""), query)


def _in_one_page(target: str, form: ModelList) -> str:
    """Unless the client has chosen a size."""
    if form.longest_page is None or f"{form.longest_page[0]}=" in target:
        return target
    return target + ("&" if "?" in target else "?") + urlencode([form.longest_page])


def _template(case: _Case) -> bytes:
    peer, server, upstream, target, also_removed = case
    request, address = peer.request, server.address
    removed = {*REMOVED, *also_removed, upstream.header.translate(FOLD)}
    removed.update([b"origin"] * (not upstream.settings.keep_origin))
    removed.update([PRIORITY_HEADER] * (upstream.slots > 0))
    added = peer.forwarding_lines
    added += b"Accept-Encoding: identity\r\n" * (b"accept-encoding" in also_removed)
    claims = () if peer.is_trusted_proxy else (b"x-forwarded-",)
    start = (
        f"{request.method} {address.base_path}{target} HTTP/1.1\r\nHost: {address.authority}\r\n"
    )
    return literally(start.encode()) + template_of(request, removed, claims) + literally(added)


def _subprotocols(exchange: Exchange) -> bytes:
    sent = zip(exchange.request.varying, exchange.values, strict=True)
    offers = items(value for name, value in sent if name == SUBPROTOCOLS)
    offers = [it for it in offers if KEY_SUBPROTOCOL not in it]
    return b"Sec-WebSocket-Protocol: %b\r\n" % b", ".join(offers) if offers else b""
