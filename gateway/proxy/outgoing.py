"""The request that an upstream gets. `docs/edits.md` lists what differs."""

from collections.abc import Awaitable

from gateway.admission.calls import Call
from gateway.admission.credentials import KEY_HEADERS, KEY_SUBPROTOCOL, SUBPROTOCOLS
from gateway.admission.tokens import TokenIssuer
from gateway.config.schema import UpstreamSettings
from gateway.config.sockets import upstream_tls
from gateway.domain.times import HOUR
from gateway.http.exchange import Exchange
from gateway.http.headers import FOLD, HOP_BY_HOP, items, literally, template_of
from gateway.http.memo import Memo
from gateway.http.pool import Pool, Timeouts
from gateway.http.relay import Relay
from gateway.llm.editors import UsageChunkRemover
from gateway.proxy.senders import Sender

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
_TO_EDIT = (b"accept-encoding",)
_TO_ASK_FOR_USAGE = (*_TO_EDIT, b"content-encoding", b"content-digest", b"content-md5")
_TO_READ_A_SOCKET = (b"sec-websocket-extensions",)  # or compression would hide its messages
_MOST_REMEMBERED_MODELS = 1024


class Upstream:
    def __init__(self, name: str, settings: UpstreamSettings) -> None:
        url = settings.url
        self.audience = settings.audience or name
        self.pool = Pool(
            url.endpoint or url.socket_path or "",
            upstream_tls(settings, name),
            Timeouts(*(getattr(settings, it) for it in Timeouts._fields)),
        )
        scheme = "https" if url.tls else "http"
        self.base_url = f"{scheme}://{url.authority}{url.base_path}".encode()
        self._base_path, self._host = url.base_path, url.authority

        header = settings.header.encode()
        self._removed = {
            *REMOVED,
            header.translate(FOLD),
            *[b"origin"] * (not settings.keep_origin),
        }
        self._refuses_option_until: dict[int, float] = {}  # by a hash, since a name may be long
        self._templates = Memo(self._template, lambda it: it[0].request.size)

        self._takes_tokens = settings.auth == "jwt"
        self._before_a_token = header + b": " + b"Bearer " * (header.lower() == b"authorization")
        self._static_credential = b""
        if settings.credential is not None:
            secret = settings.credential.get_secret_value().encode()
            # One with a space in it, such as `Basic …`, names its own scheme.
            start = header + b": " if b" " in secret else self._before_a_token
            self._static_credential = b"%b%b\r\n" % (start, secret)

    def credential_for(self, call: Call, tokens: TokenIssuer) -> bytes:
        """The header line that takes the key's place."""
        if call.rights is None or not self._takes_tokens:
            return self._static_credential
        token = tokens.token_for(call.rights, self.audience, call.started_at)
        return b"%b%b\r\n" % (self._before_a_token, token)

    def ask(
        self, call: Call, exchange: Exchange, sender: Sender, credential: bytes
    ) -> Awaitable[Relay]:
        """Returns when the head of the answer has come."""
        if call.asking_for_usage is not None:
            return self._ask_for_usage_too(call, exchange, sender, credential)
        removed = _TO_READ_A_SOCKET if call.api.socket else _TO_EDIT if call.editor else ()
        return self._ask(call, exchange, sender, credential, removed)

    def _ask(
        self,
        call: Call,
        exchange: Exchange,
        sender: Sender,
        credential: bytes,
        removed: tuple[bytes, ...],
    ) -> Awaitable[Relay]:
        relay = Relay(exchange, self.pool)
        theirs = self._templates[sender, call.prefix, removed] % tuple(exchange.values)
        if SUBPROTOCOLS in exchange.request.varying:
            theirs += _subprotocols(exchange)
        ours = relay.framing_lines(), credential, call.id.encode()
        return relay.ask(theirs + b"%b%bX-Request-Id: %b\r\n\r\n" % ours)

    async def _ask_for_usage_too(
        self, call: Call, exchange: Exchange, sender: Sender, credential: bytes
    ) -> Relay:
        """Some servers refuse the option. The call is then sent again as it came."""
        edited, call.asking_for_usage = call.asking_for_usage or [], None
        model = hash(call.model or (call.prompt and call.prompt.model))
        is_tried = call.started_at >= self._refuses_option_until.get(model, 0)
        if is_tried:
            original, exchange.may_be_sent_again = list(exchange.held or ()), True
            exchange.replace_body(edited)
            relay = await self._ask(call, exchange, sender, credential, _TO_ASK_FOR_USAGE)
            if relay.response.status not in (400, 422):
                exchange.forget_body()
                call.editor = UsageChunkRemover()
                return relay
            relay.close()
            exchange.replace_body(original)
            exchange.forget_body()
        relay = await self._ask(call, exchange, sender, credential, ())
        if is_tried and relay.response.status < 300:  # so the option was the cause
            if len(self._refuses_option_until) >= _MOST_REMEMBERED_MODELS:
                del self._refuses_option_until[next(iter(self._refuses_option_until))]
            self._refuses_option_until[model] = call.started_at + HOUR
        return relay

    def _template(self, case: tuple[Sender, str, tuple[bytes, ...]]) -> bytes:
        sender, prefix, also_removed = case
        request, removed = sender.request, self._removed.union(also_removed)
        added = sender.forwarding_lines
        added += b"Accept-Encoding: identity\r\n" * (b"accept-encoding" in also_removed)
        claims = () if sender.is_trusted_proxy else (b"x-forwarded-",)
        target = self._base_path + request.target.removeprefix(prefix)
        start = f"{request.method} {target} HTTP/1.1\r\nHost: {self._host}\r\n".encode()
        return literally(start) + template_of(request, removed, claims) + literally(added)


def _subprotocols(exchange: Exchange) -> bytes:
    sent = zip(exchange.request.varying, exchange.values, strict=True)
    offers = items(value for name, value in sent if name == SUBPROTOCOLS)
    offers = [it for it in offers if KEY_SUBPROTOCOL not in it]
    return b"Sec-WebSocket-Protocol: %b\r\n" % b", ".join(offers) if offers else b""
