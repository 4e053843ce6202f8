"""Heads, kept as bytes and parsed once for each shape.

A client or a server sends much the same head every time, but for a few values such as the length.
A head's shape is what is left without those. All messages of one shape share one `Head`, and each
has only its list of the varying values.
"""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Generic, NamedTuple, TypeVar

from gateway.cache import Memo
from gateway.http.framing import Malformed, Parser, validate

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

# Exactly the values that llhttp takes, so a head that it would refuse never has a known shape.
_VALUE = rb"[ \t]*+((?:[\t -~\x80-\xff]*[!-~\x80-\xff])?)[ \t]*+(?=\r\n)"


def items(values: Iterable[bytes]) -> list[bytes]:
    """The members of a comma-separated list, over any number of header lines."""
    return [item for value in values for part in value.split(b",") if (item := part.strip())]


class Line(NamedTuple):
    name: bytes  # in lower case
    folded: bytes
    value: bytes | None  # None if it varies
    # For a template, which is filled with the varying values:
    passed: bytes
    dropped: bytes


class Head:
    """What requests and responses have in common. It is shared, so it never changes."""

    __slots__ = ("headers", "lines", "options", "repeated", "size", "varying")

    def __init__(self, lines: list[Line], size: int) -> None:
        self.lines, self.size = lines, size
        self.varying = tuple([it.name for it in lines if it.value is None])
        # The last value of each of the others.
        self.headers = {it.name: it.value for it in lines if it.value is not None}
        has_repeats = len(self.headers) + len(self.varying) < len(lines)
        self.repeated = _repeats_in(lines) if has_repeats else {}
        # What `Connection` lists: `close`, say, or a header that is meant for this hop alone.
        self.options = {it.translate(FOLD) for it in items(self.values(b"connection"))}

    def values(self, name: bytes) -> Sequence[bytes]:
        return self.repeated.get(name) or ([self.headers[name]] if name in self.headers else [])

    def place_of(self, name: bytes) -> int | None:
        """Among the varying values."""
        return self.varying.index(name) if name in self.varying else None


def _repeats_in(lines: list[Line]) -> dict[bytes, list[bytes]]:
    by_name: dict[bytes, list[bytes]] = {}
    for line in lines:
        if line.value is not None:
            by_name.setdefault(line.name, []).append(line.value)
    return {name: values for name, values in by_name.items() if len(values) > 1}


H = TypeVar("H", bound=Head)


class Shapes(Generic[H]):
    def __init__(
        self, parser: type[Parser], make: Callable[[bytes, list[Line], int], H], *varying: bytes
    ) -> None:
        """`make` is given the first line, the others, and the size. Names are in lower case."""
        self._parser, self._make, self._varying = parser, make, varying
        self._pattern = re.compile(rb"(\n(?i:%b):)%b" % (b"|".join(varying), _VALUE))
        self._known = Memo(self._parse, _weight_of)
        self._line = Memo(self._parse_line).__getitem__

    def read(self, head: bytes) -> tuple[H, list[bytes]]:
        """Raises `Malformed`."""
        parts = self._pattern.split(head)
        values = parts[2::3]
        del parts[2::3]
        return self._known[b"".join(parts)], values

    def _parse(self, shape: bytes) -> H:
        validate(self._parser(None), self._pattern.sub(rb"\g<1>0", shape))
        first, *lines = shape[:-4].split(b"\r\n")
        return self._make(first, list(map(self._line, lines)), _weight_of(shape))

    def _parse_line(self, line: bytes) -> Line:
        spelling, _, value = line.partition(b":")
        name, folded, value = spelling.lower(), spelling.translate(FOLD), value.strip(b" \t")
        if name in self._varying:
            return Line(name, folded, None, spelling + b": %b\r\n", b"%.0b")
        return Line(name, folded, value, literally(b"%b: %b\r\n" % (spelling, value)), b"")


def _weight_of(shape: bytes) -> int:
    """For memos. A parsed line takes far more memory than a short one's bytes."""
    return len(shape) + 40 * shape.count(b"\n")


def literally(text: bytes) -> bytes:
    """As part of a template."""
    return text.replace(b"%", b"%%")


def template_of(head: Head, removed: Collection[bytes], prefixes: tuple[bytes, ...] = ()) -> bytes:
    """Its lines in order, less hop-by-hop ones and those that are named, which must be folded."""
    gone = HOP_BY_HOP.union(removed, head.options - {b"content-length"})  # which frames the message
    return b"".join(
        [
            it.dropped if it.folded in gone or it.folded.startswith(prefixes) else it.passed
            for it in head.lines
        ]
    )


def length_in(digits: bytes) -> int:
    """Raises `Malformed`."""
    if not digits.isdigit() or len(digits) > 19:  # llhttp takes any number of zeros
        raise Malformed
    return int(digits)
