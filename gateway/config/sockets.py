"""Listening sockets and TLS contexts from their settings, with errors that name the setting."""

import errno
import socket
import ssl
import sys
from pathlib import Path

from gateway.config.schema import TlsSettings, UpstreamSettings
from gateway.config.values import Endpoint
from gateway.domain.errors import SetupError

_BACKLOG = 4096


def bind(endpoint: Endpoint, flag: str, *, reuse_port: bool = False) -> socket.socket:
    family = socket.AF_INET6 if ":" in endpoint.host else socket.AF_INET
    try:
        return socket.create_server(
            endpoint,
            family=family,
            backlog=_BACKLOG,
            reuse_port=reuse_port,
            dualstack_ipv6=endpoint.host == "::",
        )
    except (OSError, ValueError) as error:
        reason = {
            errno.EADDRINUSE: "the port is already in use",
            errno.EACCES: "this user may not open that port",
        }.get(getattr(error, "errno", 0), "it is not an address of this machine")
        message = f"Cannot listen on {endpoint}: {reason}. Choose another with {flag}."
        raise SetupError(message) from None


def bind_for_workers(endpoint: Endpoint, flag: str, count: int) -> list[socket.socket]:
    """Binds a socket per worker. Linux spreads connections evenly; elsewhere they share a queue."""
    with bind(endpoint, flag) as alone:  # fails even if the port's owner would share it
        if sys.platform != "linux":
            return [alone.dup() for _ in range(count)]
        endpoint = endpoint._replace(port=alone.getsockname()[1])
    return [bind(endpoint, flag, reuse_port=True) for _ in range(count)]


def local_url(listener: socket.socket, *, tls: bool = False) -> str:
    """Where a program on this machine reaches the listener."""
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"{'https' if tls else 'http'}://{Endpoint(host, port)}"


def server_tls(settings: TlsSettings | None, setting: str) -> ssl.SSLContext | None:
    if settings is None:
        return None
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.set_alpn_protocols(["http/1.1"])
    _load_certificate(context, settings.cert_file, settings.key_file, setting)
    return context


def upstream_tls(settings: UpstreamSettings, name: str) -> ssl.SSLContext | None:
    if not any(address.tls for address in settings.url):
        return None
    try:
        context = ssl.create_default_context(cafile=settings.ca_file)
    except OSError:
        raise SetupError(f"upstreams.{name}.ca_file: expected PEM certificates.") from None
    if not settings.verify:
        context.check_hostname = False
        context.verify_mode = ssl.CERT_NONE
    if settings.cert_file:
        _load_certificate(context, settings.cert_file, settings.key_file, f"upstreams.{name}")
    return context


def _load_certificate(context: ssl.SSLContext, cert: Path, key: Path | None, setting: str) -> None:
    try:
        context.load_cert_chain(cert, key, password=lambda: "")  # never prompt
    except OSError:
        expected = "a PEM certificate and its unencrypted private key"
        raise SetupError(f"{setting}: cert_file and key_file must hold {expected}.") from None
