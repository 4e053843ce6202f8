"""libpq's options in `database_url`.

asyncpg takes the usual ones, such as `sslmode`, and sends any other to the server as a setting.
Those that are meant for the client are therefore applied, dropped or refused here.
"""

import socket
import ssl
from contextlib import suppress
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, unquote, urlencode, urlsplit

from gateway.domain.errors import SetupError

_CONNECT_TIMEOUT = 5.0
# With their defaults, which notice a server that has vanished in about a minute.
_TCP_OPTIONS = {
    "keepalives_idle": (getattr(socket, "TCP_KEEPIDLE", getattr(socket, "TCP_KEEPALIVE", 0)), 30),
    "keepalives_interval": (getattr(socket, "TCP_KEEPINTVL", 0), 10),
    "keepalives_count": (getattr(socket, "TCP_KEEPCNT", 0), 3),
    "tcp_user_timeout": (getattr(socket, "TCP_USER_TIMEOUT", 0), 0),
}
# With the values that ask for no more than asyncpg does anyway.
_SECURITY_OPTIONS = {
    "channel_binding": ("prefer", "disable"),
    "gssencmode": ("prefer", "disable"),
    "gssdelegation": ("0",),
    "sslcertmode": ("allow",),
    "sslsni": ("1",),
    "requiressl": ("0",),
    "require_auth": (),
    "requirepeer": (),
    "sslcrldir": (),
    "oauth_issuer": (),
}
_WITHOUT_EFFECT = (
    "sslcompression",
    "load_balance_hosts",
    "min_protocol_version",
    "max_protocol_version",
    "client_encoding",  # asyncpg always speaks UTF-8
)


class Target(NamedTuple):
    dsn: str
    role: str  # for messages
    connect_timeout: float | None
    socket_options: list[tuple[int, int, int]]

    def configure(self, sock: Any) -> None:
        for option in self.socket_options:
            with suppress(OSError):  # a unix socket has none of them
                sock.setsockopt(*option)


def read_url(url: str) -> Target:
    base, _, query = url.partition("?")
    options = dict(parse_qsl(query))
    _drop_those_without_effect(options)
    _respell(options, urlsplit(base).hostname)
    timeout = _number(options, "connect_timeout", _CONNECT_TIMEOUT)
    keepalives = int(bool(_number(options, "keepalives", 1)))
    socket_options = [(socket.SOL_SOCKET, socket.SO_KEEPALIVE, keepalives)]
    for name, (option, default) in _TCP_OPTIONS.items():
        if (value := _number(options, name, default)) and option:
            socket_options.append((socket.IPPROTO_TCP, option, int(value)))
    role = unquote(urlsplit(base).username or options.get("user", "ROLE"))
    dsn = f"{base}?{urlencode(options)}" if options else base
    return Target(
        dsn, role if role.isidentifier() else f'"{role}"', timeout or None, socket_options
    )


def _drop_those_without_effect(options: dict[str, str]) -> None:
    for name, harmless in _SECURITY_OPTIONS.items():
        if name in options and options.pop(name) not in harmless:
            cure = f"Set it to {harmless[0]}" if harmless else "Remove it"
            raise SetupError(
                f"database_url: Keyturn's driver cannot honour this {name}. {cure}, and use "
                "sslmode=verify-full to be sure of the server."
            )
    for name in _WITHOUT_EFFECT:
        options.pop(name, None)


def _respell(options: dict[str, str], host: str | None) -> None:
    if name := options.pop("fallback_application_name", None):
        options.setdefault("application_name", name)
    if address := options.pop("hostaddr", None):
        if host or "host" in options:
            raise SetupError("database_url: give a host or a hostaddr, not both.")
        options["host"] = address
    if options.get("sslrootcert") == "system":
        bundle = ssl.get_default_verify_paths().cafile
        if bundle is None or options.setdefault("sslmode", "verify-full") != "verify-full":
            raise SetupError(
                "database_url: sslrootcert=system needs sslmode=verify-full, and a file of the "
                "system's authorities. Name that file in sslrootcert if Python does not find it."
            )
        options["sslrootcert"] = bundle


def _number(options: dict[str, str], name: str, default: float) -> float:
    """Pops a numeric option. As in libpq, zero or less means no limit, or the system's own."""
    try:
        return min(max(0, int(options.pop(name))), 2**31 - 1) if name in options else default
    except ValueError:
        raise SetupError(f"database_url: {name} takes a whole number.") from None
