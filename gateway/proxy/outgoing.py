"""Builds and sends the request that an upstream gets. `docs/edits.md` lists what differs."""

import re
from urllib.parse import quote, unquote, urlencode

from gateway.auth.credentials import KEY_HEADERS, KEY_SUBPROTOCOL, SUBPROTOCOLS, without_secrets
from gateway.cache import BoundedCache, Memo
from gateway.domain.times import HOUR
from gateway.http.exchange import Exchange
from gateway.http.headers import FOLD, HOP_BY_HOP, items, literally, template_of
from gateway.http.relay import Relay
from gateway.llm.apis.table import ACCOUNT_HEADERS, PRIORITY_HEADER, SCHEDULING_HEADERS, list_for
from gateway.llm.apis.terms import Api, ModelIn
from gateway.llm.json.editor import spliced
from gateway.llm.request.edits import splices_for
from gateway.llm.request.facts import RequestFacts
from gateway.llm.response.meter import Meter
from gateway.proxy.body_plans import wants_usage
from gateway.proxy.calls import Attempt, OpenCall
from gateway.proxy.peers import Peer
from gateway.proxy.reading import MODEL_PARAMETERS
from gateway.upstreams.servers import Candidate, Server, Upstream

_FORWARDED = [b"x-forwarded-" + part for part in (b"for", b"host", b"proto")]
_CLAIM_AN_ADDRESS = (b"forwarded", b"x-real-ip", *_FORWARDED)
_OF_THIS_HOP = (b"host", b"content-length", b"x-request-id", b"expect", b"http2-settings")
REMOVED = HOP_BY_HOP.union(_OF_THIS_HOP, _CLAIM_AN_ADDRESS, KEY_HEADERS, [SUBPROTOCOLS])
_TO_EDIT_THE_RESPONSE = (b"accept-encoding",)
_TO_EDIT_THE_BODY = (b"content-encoding", b"content-digest", b"content-md5")
_TO_READ_A_SOCKET = (b"sec-websocket-extensions",)  # or compression would hide its messages
_MAX_REMEMBERED_MODELS = 1024
_MODEL_IN_A_QUERY = re.compile(rf"(?i)((?:^|[&;])(?:{'|'.join(MODEL_PARAMETERS)})=)[^&;]*")

# The upstream is part of it because a reload gives a server a new one.
_HeadCase = tuple[Peer, Server, Upstream, str, tuple[bytes, ...]]


def edited_body(
    api: Api, facts: RequestFacts, candidate: Candidate, asks_for_usage: bool
) -> list[bytes] | None:
    """A held body as one server is to get it, or None if that is as it came."""
    if (body := facts.body) is None:
        return None
    renaming = (facts.model, candidate.model) if facts.model and candidate.model else None
    stream_options = facts.usage_options if asks_for_usage else None
    splices = splices_for(body, api, facts.changes, renaming, stream_options)
    return spliced(body.decoded, splices) if splices else None


def meter_for(api: Api, server: Server) -> Meter:
    return Meter(api, has_provider=server.upstream.settings.provider is not None)


class Outgoing:
    def __init__(self) -> None:
        self._templates = Memo(_head_template, lambda case: case[0].request.size)
        # By a hash of the server and the model, since a name may be long.
        self._rejects_usage_until = BoundedCache[int, float](_MAX_REMEMBERED_MODELS)

    async def send(
        self,
        call: OpenCall,
        exchange: Exchange,
        peer: Peer,
        facts: RequestFacts,
        candidate: Candidate,
    ) -> Attempt:
        """If the server rejects the option that asks for usage, sends the request again without."""
        model, now = (
            hash((candidate.server.url, candidate.model or facts.model)),
            call.request.started_at,
        )
        is_wanted = facts.usage_options and wants_usage(
            candidate.server.upstream.include_usage, call.key
        )
        if not is_wanted or now < self._rejects_usage_until.get(model, 0):
            return await self._send(call, exchange, peer, facts, candidate, asks_for_usage=False)
        attempt = await self._send(call, exchange, peer, facts, candidate, asks_for_usage=True)
        if attempt.status in (400, 422):
            attempt = await self._send(call, exchange, peer, facts, candidate, asks_for_usage=False)
            if attempt.status < 300:  # so the option was the cause
                self._rejects_usage_until[model] = now + HOUR
        return attempt

    async def _send(
        self,
        call: OpenCall,
        exchange: Exchange,
        peer: Peer,
        facts: RequestFacts,
        candidate: Candidate,
        asks_for_usage: bool,
    ) -> Attempt:
        plan, server = call.plan, candidate.server
        credential = await server.upstream.auth.headers_for(call.key)
        removed: tuple[bytes, ...] = _TO_READ_A_SOCKET if plan.api.socket else ()
        if asks_for_usage or call.filters_models or facts.mcp_message is not None:
            removed += _TO_EDIT_THE_RESPONSE
        if (body := facts.body) is not None:
            edited = edited_body(plan.api, facts, candidate, asks_for_usage)
            exchange.replace_body(edited or body.as_sent)
            removed += _TO_EDIT_THE_BODY if edited else ()
        lines = [b"%b: %b\r\n" % header for header in credential.items()]
        if call.trace is not None:
            removed += (b"traceparent",)
            lines.insert(0, b"traceparent: %b\r\n" % call.trace.traceparent)
        if SUBPROTOCOLS in exchange.request.varying:
            lines.insert(0, _subprotocols(exchange))
        target = _target_for(call, exchange, facts, candidate).removeprefix(plan.prefix)
        head = self._templates[peer, server, server.upstream, target, removed] % (*exchange.values,)
        relay = Relay(exchange, server.pool)
        lines += relay.framing_lines(), b"X-Request-Id: %b\r\n\r\n" % call.request.id.encode()
        attempt = Attempt(
            candidate, meter_for(plan.api, server), credential, relay, asks_for_usage, facts
        )
        call.attempts.append(attempt)
        await relay.send_request(head + b"".join(lines))
        return attempt


def _target_for(
    call: OpenCall, exchange: Exchange, facts: RequestFacts, candidate: Candidate
) -> str:
    plan, target = call.plan, call.request.target
    if "?" in target:
        target = without_secrets(target, exchange.header_values)
    if alias := candidate.model and facts.model:
        path, mark, query = target.partition("?")
        if plan.api.model_in is ModelIn.PATH:
            # Past the route's own words, one of which the alias could be.
            start, plain = len(re.split(r"[{*]", plan.label)[0]), unquote(path)
            path = quote(
                plain[:start] + plain[start:].replace(alias, candidate.model or "", 1), "/:@"
            )
        model = quote(candidate.model or "", "")
        return path + mark + _MODEL_IN_A_QUERY.sub(lambda match: match[1] + model, query)
    if call.filters_models and plan.api.model_list is not None:
        page_size = list_for(plan.api.model_list, exchange.request.varying, target).max_page_size
        if page_size is not None and f"{page_size[0]}=" not in target:
            return target + ("&" if "?" in target else "?") + urlencode([page_size])
    return target


def _head_template(case: _HeadCase) -> bytes:
    peer, server, upstream, target, also_removed = case
    request, address = peer.request, server.address
    removed = {*REMOVED, *also_removed, upstream.settings.header.encode().translate(FOLD)}
    removed.update([b"origin"] * (not upstream.settings.keep_origin))
    removed.update([PRIORITY_HEADER] * (upstream.slots > 0))
    removed.update(ACCOUNT_HEADERS * upstream.uses_an_account)
    added = peer.forwarding_lines
    added += b"Accept-Encoding: identity\r\n" * (b"accept-encoding" in also_removed)
    prefixes: tuple[bytes, ...] = () if peer.is_trusted_proxy else (b"x-forwarded-",)
    prefixes += SCHEDULING_HEADERS * (upstream.slots > 0)
    start = (
        f"{request.method} {address.target_for(target)} HTTP/1.1\r\nHost: {address.authority}\r\n"
    )
    return literally(start.encode()) + template_of(request, removed, prefixes) + literally(added)


def _subprotocols(exchange: Exchange) -> bytes:
    offers = items(exchange.header_values(SUBPROTOCOLS))
    offers = [offer for offer in offers if KEY_SUBPROTOCOL not in offer]
    return b"Sec-WebSocket-Protocol: %b\r\n" % b", ".join(offers) if offers else b""
