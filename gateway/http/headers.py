"""Header lines, kept as bytes. They have passed llhttp, so each is a token, a colon and a value."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from gateway.http.memo import Memo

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
UPGRADE_TO_WEBSOCKET = b"Connection: Upgrade\r\nUpgrade: websocket\r\n"
# For `bytes.translate`. CGI-style servers read X_Api_Key as X-Api-Key, so filters do too.
FOLD = bytes(range(256)).lower().replace(b"_", b"-")

_NO_REPEATS: Mapping[bytes, list[bytes]] = {}
_NO_OPTIONS = frozenset[bytes]()


def _name_and_value(line: bytes) -> tuple[bytes, bytes]:
    name, _, value = line.partition(b":")
    return name.lower(), value.strip(b" \t")


def items(values: Iterable[bytes]) -> list[bytes]:
    """The members of a comma-separated list, over any number of header lines."""
    return [item for value in values for part in value.split(b",") if (item := part.strip())]


_field_of = Memo(_name_and_value).__getitem__
_OPTIONS_IN = Memo[bytes, frozenset[bytes]](lambda it: frozenset(items([it.translate(FOLD)])))


class Head:
    """What requests and responses have in common."""

    __slots__ = ("headers", "lines", "options", "repeated")

    def read_lines(self, lines: list[bytes]) -> None:
        self.lines = lines
        # The last value of each, by its lower-case name.
        self.headers = headers = dict(map(_field_of, lines))
        self.repeated = _repeats_in(lines) if len(headers) < len(lines) else _NO_REPEATS
        # What `Connection` lists: `close`, say, or a header that is meant for this hop alone.
        self.options = _NO_OPTIONS
        if b"connection" in headers:
            self.options = _OPTIONS_IN[b",".join(self.values(b"connection"))]

    def values(self, name: bytes) -> Sequence[bytes]:
        return self.repeated.get(name) or ([self.headers[name]] if name in self.headers else [])


def _repeats_in(lines: list[bytes]) -> dict[bytes, list[bytes]]:
    by_name: dict[bytes, list[bytes]] = {}
    for name, value in map(_field_of, lines):
        by_name.setdefault(name, []).append(value)
    return {name: values for name, values in by_name.items() if len(values) > 1}


class HeaderFilter:
    """Passes header lines on, in order, but for hop-by-hop ones and those that it is given."""

    __slots__ = ("_passed", "_prefixes", "names")

    def __init__(self, names: Iterable[bytes], prefixes: tuple[bytes, ...] = ()) -> None:
        self.names = HOP_BY_HOP | {it.translate(FOLD) for it in names}
        self._prefixes = prefixes
        self._passed = Memo(self._pass).__getitem__

    def apply(self, head: Head, also: Collection[bytes] = ()) -> bytes:
        lines = head.lines
        if not head.options <= self.names:
            also = {*also, *(head.options - {b"content-length"})}  # which frames the message
        if also:
            lines = [it for it in lines if _field_of(it)[0].translate(FOLD) not in also]
        return b"".join(map(self._passed, lines))

    def _pass(self, line: bytes) -> bytes:
        name, _, value = line.partition(b":")
        folded = name.translate(FOLD)
        if folded in self.names or folded.startswith(self._prefixes):
            return b""
        return b"%b: %b\r\n" % (name, value.strip(b" \t"))
