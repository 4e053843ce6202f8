"""The head of the request that an upstream gets. `docs/edits.md` lists what differs."""

from gateway.admission.calls import Call
from gateway.admission.credentials import KEY_HEADERS, KEY_SUBPROTOCOL, SUBPROTOCOLS
from gateway.admission.tokens import TokenIssuer
from gateway.config.schema import UpstreamSettings
from gateway.config.sockets import upstream_tls
from gateway.http.exchange import Exchange
from gateway.http.headers import FOLD, HOP_BY_HOP, items, literally, template_of
from gateway.http.memo import Memo
from gateway.http.pool import Pool, Timeouts
from gateway.http.relay import Relay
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

    def request_head(
        self, call: Call, exchange: Exchange, sender: Sender, credential: bytes, relay: Relay
    ) -> bytes:
        theirs = self._templates[sender, call.editor is not None] % tuple(exchange.values)
        if SUBPROTOCOLS in exchange.request.varying:
            theirs += _subprotocols(exchange)
        ours = relay.framing_lines(), credential, call.id.encode()
        return theirs + b"%b%bX-Request-Id: %b\r\n\r\n" % ours

    def _template(self, case: tuple[Sender, bool]) -> bytes:
        sender, is_answer_edited = case
        request, removed, added = sender.request, self._removed, sender.forwarding_lines
        if is_answer_edited:
            removed, added = (
                {*removed, b"accept-encoding"},
                added + b"Accept-Encoding: identity\r\n",
            )
        claims = () if sender.is_trusted_proxy else (b"x-forwarded-",)
        target = self._base_path + request.target
        start = f"{request.method} {target} HTTP/1.1\r\nHost: {self._host}\r\n".encode()
        return literally(start) + template_of(request, removed, claims) + literally(added)


def _subprotocols(exchange: Exchange) -> bytes:
    sent = zip(exchange.request.varying, exchange.values, strict=True)
    offers = items(value for name, value in sent if name == SUBPROTOCOLS)
    offers = [it for it in offers if KEY_SUBPROTOCOL not in it]
    return b"Sec-WebSocket-Protocol: %b\r\n" % b", ".join(offers) if offers else b""
