"""The head of the request that an upstream gets. `docs/edits.md` lists what differs."""

from gateway.admission.calls import Call
from gateway.admission.credentials import KEY_HEADERS, KEY_SUBPROTOCOL, SUBPROTOCOLS
from gateway.admission.tokens import TokenIssuer
from gateway.config.schema import UpstreamSettings
from gateway.config.sockets import upstream_tls
from gateway.http.exchange import Exchange
from gateway.http.headers import HOP_BY_HOP, HeaderFilter, items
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
        removed = {*REMOVED, header, *[b"origin"] * (not settings.keep_origin)}
        self._from_a_trusted_proxy = HeaderFilter(removed)
        self._from_anyone_else = HeaderFilter(removed, (b"x-forwarded-",))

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
        theirs = self._from_a_trusted_proxy if sender.is_trusted_proxy else self._from_anyone_else
        if call.editor is None:
            lines = theirs.apply(exchange)
        else:
            lines = theirs.apply(exchange, (b"accept-encoding",))
            credential += b"Accept-Encoding: identity\r\n"
        if SUBPROTOCOLS in exchange.headers:
            lines += _subprotocols(exchange)
        start = (
            f"{call.method} {self._base_path}{exchange.target} HTTP/1.1\r\nHost: {self._host}\r\n"
        )
        end = f"X-Request-Id: {call.id}\r\n\r\n"
        ours = sender.forwarding_lines, relay.framing_lines(), credential
        return b"".join((start.encode(), lines, *ours, end.encode()))


def _subprotocols(exchange: Exchange) -> bytes:
    offers = [it for it in items(exchange.values(SUBPROTOCOLS)) if KEY_SUBPROTOCOL not in it]
    return b"Sec-WebSocket-Protocol: %b\r\n" % b", ".join(offers) if offers else b""
