"""The head of the request that an upstream gets. `docs/edits.md` lists what differs."""

from gateway.admission.credentials import KEY_HEADERS, KEY_SUBPROTOCOL, SUBPROTOCOLS
from gateway.config.schema import UpstreamSettings
from gateway.config.sockets import upstream_tls
from gateway.domain.addresses import address_text
from gateway.domain.routes import WEBSOCKET
from gateway.proxy.headers import (
    CHUNKED,
    FOLD,
    HOP_BY_HOP,
    UPGRADE_TO_WEBSOCKET,
    items,
    named_by_connection,
)
from gateway.proxy.incoming import Incoming
from gateway.proxy.upstream.pool import Pool

_SET_BY_THE_GATEWAY = {
    b"host",
    b"content-length",
    b"x-request-id",
    b"x-forwarded-for",
    b"x-forwarded-host",
    b"x-forwarded-proto",
}
_CLAIMS_AN_ADDRESS = {b"forwarded", b"x-real-ip"}
_REMOVED = (
    HOP_BY_HOP
    | _SET_BY_THE_GATEWAY
    | _CLAIMS_AN_ADDRESS
    | {*KEY_HEADERS, SUBPROTOCOLS, b"expect", b"http2-settings"}
)


class Upstream:
    def __init__(self, name: str, settings: UpstreamSettings) -> None:
        self.name = name
        self.settings = settings
        self.audience = settings.audience or name
        self.pool = Pool(settings, upstream_tls(settings, name))
        url = settings.url
        self.base_url = (
            f"{'https' if url.tls else 'http'}://{url.authority}{url.base_path}".encode()
        )
        self._base_path = url.base_path.encode()
        self._host = url.authority.encode()
        self._header = settings.header.encode()
        self._removed = _REMOVED | {self._header.translate(FOLD)}
        if not settings.keep_origin:
            self._removed |= {b"origin"}
        secret = settings.credential
        self.static_credential = self.credential_line(secret.get_secret_value()) if secret else b""

    def credential_line(self, credential: str) -> bytes:
        # A credential with a space in it, such as `Basic …`, names its own scheme.
        bare = self._header.lower() == b"authorization" and " " not in credential
        return b"%b: %b%b\r\n" % (self._header, b"Bearer " if bare else b"", credential.encode())

    def request_head(
        self, incoming: Incoming, request_id: str, credential: bytes, *, will_edit_answer: bool
    ) -> bytes:
        removed, trusted = self._removed, incoming.from_trusted_proxy
        if will_edit_answer:
            removed = removed | {b"accept-encoding"}
            credential += b"Accept-Encoding: identity\r\n"
        if b"connection" in incoming.headers:
            named = named_by_connection(incoming.headers[b"connection"])
            removed = removed if named <= removed else removed | named
        target = incoming.target.encode("utf-8", "surrogateescape")
        lines = [
            b"%b %b%b HTTP/1.1\r\nHost: %b\r\n"
            % (incoming.method.encode(), self._base_path, target, self._host)
        ]
        lines += [
            b"%b: %b\r\n" % header
            for header in incoming.raw_headers
            if (name := header[0].translate(FOLD)) not in removed
            and (trusted or not name.startswith(b"x-forwarded-"))
        ]
        lines += (_subprotocols(incoming), _forwarding(incoming), _framing(incoming), credential)
        lines.append(b"X-Request-Id: %b\r\n\r\n" % request_id.encode())
        return b"".join(lines)


def may_share_a_socket(incoming: Incoming) -> bool:
    """Some servers skip the body of a GET, and would read it as the next client's request."""
    skippable_body = incoming.has_body and incoming.method not in ("POST", "PUT", "PATCH")
    return not skippable_body and incoming.route_method != WEBSOCKET


def _framing(incoming: Incoming) -> bytes:
    if incoming.route_method == WEBSOCKET:
        return UPGRADE_TO_WEBSOCKET
    closing = b"" if may_share_a_socket(incoming) else b"Connection: close\r\n"
    if incoming.length is not None:
        return b"%bContent-Length: %d\r\n" % (closing, incoming.length)
    return closing + CHUNKED if incoming.chunked else b""


def _subprotocols(incoming: Incoming) -> bytes:
    if SUBPROTOCOLS not in incoming.headers:
        return b""
    offers = [it for it in items(incoming.headers[SUBPROTOCOLS]) if KEY_SUBPROTOCOL not in it]
    return b"Sec-WebSocket-Protocol: %b\r\n" % b", ".join(offers) if offers else b""


def _forwarding(incoming: Incoming) -> bytes:
    host, scheme = public_address(incoming)
    hops = ", ".join([address_text(hop) or "unknown" for hop in incoming.hops]).encode()
    lines = b"X-Forwarded-For: %b\r\nX-Forwarded-Proto: %b\r\n" % (hops, scheme)
    return lines + b"X-Forwarded-Host: %b\r\n" % host if host else lines


def public_address(incoming: Incoming) -> tuple[bytes, bytes]:
    """The host and the scheme that the client used."""
    headers = incoming.headers
    host, scheme = headers.get(b"host", [b""])[0], b"https" if incoming.secure else b"http"
    if incoming.from_trusted_proxy:
        host = headers.get(b"x-forwarded-host", [host])[-1]
        scheme = headers.get(b"x-forwarded-proto", [scheme])[-1]
    return host, scheme
