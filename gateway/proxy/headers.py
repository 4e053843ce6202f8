"""What requests and responses have in common on the wire."""

from collections.abc import Iterable, Mapping

HOP_BY_HOP = frozenset(
    {
        b"connection",
        b"keep-alive",
        b"proxy-authenticate",
        b"proxy-authorization",
        b"proxy-connection",
        b"te",
        b"trailer",
        b"transfer-encoding",
        b"upgrade",
    }
)
CHUNKED = b"Transfer-Encoding: chunked\r\n"
LAST_CHUNK = b"0\r\n\r\n"
UPGRADE_TO_WEBSOCKET = b"Connection: Upgrade\r\nUpgrade: websocket\r\n"

# For `bytes.translate`. CGI-style servers read X_Api_Key as X-Api-Key, so the gateway does too.
FOLD = bytes(range(256)).lower().replace(b"_", b"-")


def items(values: Iterable[bytes]) -> list[bytes]:
    """The members of a comma-separated list, over any number of header lines."""
    return [item for value in values for part in value.split(b",") if (item := part.strip())]


def named_by_connection(values: Iterable[bytes]) -> set[bytes]:
    return {item.translate(FOLD) for item in items(values)}


def header_lines(headers: Mapping[str, str]) -> bytes:
    return "".join(f"{name}: {value}\r\n" for name, value in headers.items()).encode()


def chunk(data: bytes) -> bytes:
    return b"%x\r\n%b\r\n" % (len(data), data) if data else b""
