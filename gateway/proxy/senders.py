"""Who sent a request and to what address, as far as proxies in between can be believed."""

from collections.abc import Iterable
from typing import NamedTuple

from gateway.domain.addresses import Networks, address_text, parse_address, trace_client
from gateway.domain.rules import Client
from gateway.http.exchange import Exchange
from gateway.http.memo import Memo


class Sender(NamedTuple):
    client: Client
    is_trusted_proxy: bool
    # As the client used them.
    host: bytes
    scheme: bytes
    forwarding_lines: bytes  # for the upstream


# The peer, whether it used TLS, and the values of the headers that `Senders.of` names.
_Claims = tuple[str, bool, bytes, bytes, bytes | None, bytes | None, bytes | None]


class Senders:
    def __init__(self, trusted_proxies: Iterable[str]) -> None:
        self._trusted = Networks(trusted_proxies)
        self._known = Memo(self._read, lambda claims: sum(len(it or "") for it in claims[2:]))

    def of(self, exchange: Exchange) -> Sender:
        value, connection = exchange.headers.get, exchange.client
        site = b"origin" if b"origin" in exchange.headers else b"referer"
        referrer, forwarded_for = value(site, b""), value(b"x-forwarded-for")
        if repeated := exchange.repeated:
            referrer = b"" if site in repeated else referrer
            if b"x-forwarded-for" in repeated:
                forwarded_for = b",".join(repeated[b"x-forwarded-for"])
        return self._known[
            connection.peer,
            connection.is_secure,
            value(b"host", b""),
            referrer,
            forwarded_for,
            value(b"x-forwarded-host"),
            value(b"x-forwarded-proto"),
        ]

    def _read(self, claims: _Claims) -> Sender:
        peer, is_secure, host, referrer, forwarded_for, forwarded_host, forwarded_scheme = claims
        hops, scheme = [parse_address(peer)], b"https" if is_secure else b"http"
        if is_trusted := hops[0] in self._trusted:
            chain = [] if forwarded_for is None else [forwarded_for.decode("latin-1")]
            hops = trace_client(hops[0], chain, self._trusted)
            host = host if forwarded_host is None else forwarded_host
            scheme = scheme if forwarded_scheme is None else forwarded_scheme
        route = ", ".join([address_text(hop) or "unknown" for hop in hops]).encode()
        lines = b"X-Forwarded-For: %b\r\nX-Forwarded-Proto: %b\r\n" % (route, scheme)
        lines += b"X-Forwarded-Host: %b\r\n" % host if host else b""
        client = Client(hops[0], referrer.decode("latin-1") or None)
        return Sender(client, is_trusted, host, scheme, lines)
