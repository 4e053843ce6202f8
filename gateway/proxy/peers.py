"""Who sent a request and to what address, as far as the proxies in between are trusted."""

from collections.abc import Iterable
from dataclasses import dataclass

from gateway.cache import Memo
from gateway.domain.addresses import Address, Networks, address_text, parse_address, trace_client
from gateway.http.exchange import Exchange
from gateway.http.requests import Request


@dataclass(slots=True, eq=False)
class Peer:
    """The same object for each request of one shape from one peer."""

    request: Request
    address: Address | None  # the client's
    address_text: str | None
    is_trusted_proxy: bool
    # As the client used them.
    host: bytes
    scheme: bytes
    forwarding_lines: bytes  # for the upstream


class Peers:
    def __init__(self, trusted_proxies: Iterable[str]) -> None:
        self._trusted = Networks(trusted_proxies)
        self._known = Memo(self._read, lambda arrival: arrival[0].size)

    def of(self, exchange: Exchange) -> Peer:
        return self._known[exchange.request, exchange.client.peer, exchange.client.is_secure]

    def _read(self, arrival: tuple[Request, str, bool]) -> Peer:
        request, peer, is_secure = arrival
        hops, host = [parse_address(peer)], request.fixed.get(b"host", b"")
        scheme = b"https" if is_secure else b"http"
        if is_trusted := hops[0] in self._trusted:
            chain = [value.decode("latin-1") for value in request.values(b"x-forwarded-for")]
            hops = trace_client(hops[0], chain, self._trusted)
            host = request.fixed.get(b"x-forwarded-host", host)
            scheme = request.fixed.get(b"x-forwarded-proto", scheme)
        texts = list(map(address_text, hops))
        route = ", ".join([text or "unknown" for text in texts]).encode()
        lines = b"X-Forwarded-For: %b\r\nX-Forwarded-Proto: %b\r\n" % (route, scheme)
        lines += b"X-Forwarded-Host: %b\r\n" % host if host else b""
        return Peer(request, hops[0], texts[0], is_trusted, host, scheme, lines)
