"""Reads what the gateway needs from a request's head, and refuses one that is ambiguous."""

import re
from dataclasses import dataclass
from itertools import chain

from aiohttp import HttpVersion10, HttpVersion11, StreamReader
from aiohttp.http import RawRequestMessage

from gateway.config.schema import ClientSettings
from gateway.domain.addresses import Address, Networks, trace_client
from gateway.domain.errors import Code, Refusal
from gateway.domain.routes import WEBSOCKET
from gateway.domain.rules import Client
from gateway.proxy.client import ClientConnection
from gateway.proxy.headers import items

Headers = dict[bytes, list[bytes]]  # by lower-case name

# The first opens a tunnel past the rules. The second's answer shows the upstream's credential.
NEVER_FORWARDED = ("CONNECT", "TRACE")
_UNENCODED = [b"identity"]
_HOST = re.compile(rb"(?:[A-Za-z0-9._~-]+|\[[0-9A-Fa-f:.]+\])(?::[0-9]{0,5})?")


@dataclass(slots=True)
class Incoming:
    method: str
    route_method: str  # `method`, or WEBSOCKET for a handshake
    target: str  # path and query, exactly as sent
    path: str
    raw_headers: tuple[tuple[bytes, bytes], ...]
    headers: Headers
    secure: bool
    from_trusted_proxy: bool
    hops: list[Address | None]
    client: Client
    length: int | None
    chunked: bool
    has_body: bool
    expects_continue: bool
    body: StreamReader

    @property
    def content_type(self) -> bytes:
        return self.headers.get(b"content-type", [b""])[0]

    @property
    def is_encoded(self) -> bool:
        return self.headers.get(b"content-encoding", _UNENCODED) != _UNENCODED


def read_incoming(
    client: ClientConnection,
    request: RawRequestMessage,
    body: StreamReader,
    trusted: Networks,
    settings: ClientSettings,
) -> Incoming:
    raw, peer = request.raw_headers, client.peer
    if sum(map(len, chain(*raw))) > settings.max_header_size:
        raise Refusal(Code.HEADERS_TOO_LARGE)
    headers = _by_name(raw)
    _check_head(request, headers)

    length = int(headers[b"content-length"][0]) if b"content-length" in headers else None
    if length is not None and length > settings.max_body_size:
        raise body_too_large(settings.max_body_size)
    chunked = b"transfer-encoding" in headers
    is_websocket = b"upgrade" in headers and _is_websocket(request, headers)
    if is_websocket and (chunked or length):
        raise Refusal(Code.BAD_REQUEST, "A WebSocket handshake takes no body. Send it without.")

    target = request.path
    if not target.startswith("/") and "://" in target:  # the absolute form
        target = "/" + re.sub(r"^[^/]*//[^/?]*/?", "", target)
    from_trusted_proxy = peer in trusted
    hops = [peer]
    if from_trusted_proxy:
        lines = [line.decode("latin-1") for line in headers.get(b"x-forwarded-for", ())]
        hops = trace_client(peer, lines, trusted)
    return Incoming(
        method=request.method,
        route_method=WEBSOCKET if is_websocket else request.method,
        target=target,
        path=path_of(target),
        raw_headers=raw,
        headers=headers,
        secure=client.ssl_context is not None,
        from_trusted_proxy=from_trusted_proxy,
        hops=hops,
        client=Client(hops[0], _referrer(headers)),
        length=length,
        chunked=chunked,
        has_body=chunked or bool(length),
        expects_continue=b"expect" in headers and request.version == HttpVersion11,
        body=body,
    )


def path_of(target: str) -> str:
    if not target.startswith("/") or "#" in target:
        raise Refusal(Code.BAD_REQUEST, "The request target must be a path, with no fragment.")
    return target.partition("?")[0]


def body_too_large(limit: int) -> Refusal:
    return Refusal(Code.BODY_TOO_LARGE, f"The request body is over {limit} bytes. Send less.")


def _by_name(raw: tuple[tuple[bytes, bytes], ...]) -> Headers:
    headers = {name.lower(): [value] for name, value in raw}
    if len(headers) < len(raw):  # rare, and slower
        headers = {}
        for name, value in raw:
            headers.setdefault(name.lower(), []).append(value)
    return headers


def _check_head(request: RawRequestMessage, headers: Headers) -> None:
    """What llhttp lets through, and an upstream might read another way."""
    if request.version not in (HttpVersion11, HttpVersion10):
        raise Refusal(Code.BAD_REQUEST, "Only HTTP/1.1 and HTTP/1.0 are spoken here.")
    if request.method in NEVER_FORWARDED:
        raise Refusal(Code.BAD_REQUEST, f"{request.method} is not forwarded. Use another method.")
    hosts = headers.get(b"host")
    if hosts and (len(hosts) > 1 or not _HOST.fullmatch(hosts[0])):
        raise Refusal(Code.BAD_REQUEST, "The Host header is malformed. Send host or host:port.")
    if codings := headers.get(b"transfer-encoding"):
        plain = [it.lower() for it in codings] == [b"chunked"] and b"content-length" not in headers
        if not plain or request.version != HttpVersion11:
            raise Refusal(
                Code.BAD_REQUEST, "Frame the body by Content-Length or as chunked, alone."
            )


def _is_websocket(request: RawRequestMessage, headers: Headers) -> bool:
    return (
        request.method == "GET"
        and request.version == HttpVersion11
        and [it.lower() for it in headers[b"upgrade"]] == [b"websocket"]
        and b"upgrade" in [it.lower() for it in items(headers.get(b"connection", ()))]
    )


def _referrer(headers: Headers) -> str | None:
    values = headers.get(b"origin") or headers.get(b"referer")
    return values[0].decode("latin-1") if values and len(values) == 1 else None
