"""Reaches an https:// upstream through the proxy that `HTTPS_PROXY` names."""

import asyncio
import logging
import re
import ssl
from base64 import b64encode
from contextlib import suppress
from ipaddress import ip_address, ip_network
from typing import NamedTuple
from urllib.parse import unquote, urlsplit
from urllib.request import getproxies, proxy_bypass

log = logging.getLogger("keyturn")

_MAX_HEAD_SIZE = 16 * 1024
_STATUS = re.compile(rb"HTTP/1\.[01] ([0-9]{3})")


class Proxy(NamedTuple):
    host: str
    port: int
    tls: ssl.SSLContext | None
    authorization: str | None

    @property
    def url(self) -> str:
        return f"{'https' if self.tls else 'http'}://{_authority(self.host, self.port)}"

    async def open_tunnel(self, host: str, port: int) -> asyncio.Transport:
        """Returns a transport to the host. Raises `OSError`."""
        loop, authority = asyncio.get_running_loop(), _authority(host, port)
        lines = [f"CONNECT {authority} HTTP/1.1", f"Host: {authority}"]
        lines += [f"Proxy-Authorization: {self.authorization}"] if self.authorization else []
        try:
            transport, reader = await loop.create_connection(
                _HeadReader, self.host, self.port, ssl=self.tls
            )
        except OSError as error:
            raise OSError(error.errno, f"the proxy {self.url} cannot be reached: {error}") from None
        try:
            transport.write("\r\n".join([*lines, "", ""]).encode())
            status = _STATUS.match(await reader.head)
            if not (status and status[1].startswith(b"2")):
                response = status[1].decode() if status else "no status"
                raise OSError(f"the proxy {self.url} gave {response}")
        except BaseException:
            transport.abort()
            raise
        return transport


class _HeadReader(asyncio.Protocol):
    """Reads the proxy's response. Nothing follows it, since in TLS the client speaks first."""

    def __init__(self) -> None:
        self.head: asyncio.Future[bytes] = asyncio.Future()
        self._data = b""

    def data_received(self, data: bytes) -> None:
        self._data += data
        if re.search(rb"\n\r?\n", self._data):
            self._finish(self._data)
        elif len(self._data) > _MAX_HEAD_SIZE:
            self._finish(b"")

    def connection_lost(self, exc: Exception | None) -> None:
        self._finish(b"")

    def _finish(self, head: bytes) -> None:
        if not self.head.done():
            self.head.set_result(head)


def proxy_for(host: str, port: int) -> Proxy | None:
    """The environment's proxy for an https:// address, or None to connect directly."""
    proxies = getproxies()
    if not (url := proxies.get("https")) or _is_direct(host, port, proxies.get("no", "")):
        return None
    with suppress(ValueError):
        parts = urlsplit(url if "://" in url else f"http://{url}")
        if parts.scheme in ("http", "https") and parts.hostname:
            tls = ssl.create_default_context() if parts.scheme == "https" else None
            login = unquote(f"{parts.username}:{parts.password or ''}").encode()
            authorization = f"Basic {b64encode(login).decode()}" if parts.username else None
            return Proxy(parts.hostname, parts.port or (443 if tls else 80), tls, authorization)
    log.warning("HTTPS_PROXY is not an http:// or https:// URL, so %s is reached directly", host)
    return None


def _is_direct(host: str, port: int, no_proxy: str) -> bool:
    entries = [entry.strip().lower() for entry in no_proxy.split(",")]
    with suppress(ValueError):
        address = ip_address(host)
        if address.is_loopback or address.is_unspecified:
            return True
        for entry in entries:  # the standard library takes no networks
            with suppress(ValueError):
                if address in ip_network(entry, strict=False):
                    return True
    wildcards = tuple(entry[1:] for entry in entries if entry.startswith("*"))
    is_local = f".{host}".endswith(".localhost")
    return is_local or host.endswith(wildcards) or bool(proxy_bypass(f"{host}:{port}"))


def _authority(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
