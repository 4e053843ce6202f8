"""Message heads, kept as bytes and parsed once for each shape.

A head's shape is its first line, the names of its headers, and the values of a few "fixed" headers
that decide how a message is handled. A client or a server sends the same shape nearly every time.
All messages of one shape share one `Head`, and each has only its list of the varying values.
"""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Generic, NamedTuple, TypeVar

from gateway.cache import Memo
from gateway.http.framing import Malformed, Parser, validate

_READ_BY_LLHTTP = (b"connection", b"proxy-connection", b"transfer-encoding", b"upgrade")
HOP_BY_HOP = frozenset(_READ_BY_LLHTTP).union(
    (b"keep-alive", b"proxy-authenticate", b"proxy-authorization", b"te", b"trailer")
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
    # Its part of a template, which is filled with the varying values:
    passed: bytes
    dropped: bytes


class Head:
    """What requests and responses have in common. It is shared, so it never changes."""

    def __init__(self, lines: list[Line], size: int) -> None:
        self.lines, self.size = lines, size
        self.fixed = {line.name: line.value for line in lines if line.value is not None}
        self.varying: dict[bytes, list[int]] = {}  # where each name's values are in the list
        for at, line in enumerate(line for line in lines if line.value is None):
            self.varying.setdefault(line.name, []).append(at)
        self.length_at = self.varying.get(b"content-length", [None])[0]
        # What `Connection` lists: `close`, say, or a header that is meant for this hop alone.
        self.options = {item.translate(FOLD) for item in items(self.values(b"connection"))}

    def values(self, name: bytes, varying: Sequence[bytes] = ()) -> Sequence[bytes]:
        """All of a header's values. Unless it is a fixed one, pass the message's varying values."""
        if name in self.varying:
            return [varying[at] for at in self.varying[name]]
        if name not in self.fixed:
            return ()
        return [line.value or b"" for line in self.lines if line.name == name]


H = TypeVar("H", bound=Head)


class Shapes(Generic[H]):
    def __init__(
        self, parser: type[Parser], make: Callable[[bytes, list[Line], int], H], *fixed: bytes
    ) -> None:
        """`make` is given the first line, the others, and the size. Names are in lower case."""
        self._parser, self._make = parser, make
        names = b"|".join((*_READ_BY_LLHTTP, *fixed))
        self._varying_line = re.compile(rb"(\n(?!(?i:%b):)[\w-]++:)%b" % (names, _VALUE))
        self._heads = Memo(self._parse, _weight_of)

    def read(self, head: bytes) -> tuple[H, list[bytes]]:
        """Returns the shared head and the varying values. Raises `Malformed`."""
        parts = self._varying_line.split(head)
        values = parts[2::3]
        del parts[2::3]
        return self._heads[b"".join(parts)], values

    def _parse(self, shape: bytes) -> H:
        validate(self._parser(None), self._varying_line.sub(rb"\g<1>0", shape))
        first, *lines = shape[:-4].split(b"\r\n")
        return self._make(first, list(map(self._parse_line, lines)), _weight_of(shape))

    def _parse_line(self, line: bytes) -> Line:
        spelling, _, value = line.partition(b":")
        name, folded, value = spelling.lower(), spelling.translate(FOLD), value.strip(b" \t")
        if self._varying_line.match(b"\n%b\r\n" % line):
            return Line(name, folded, None, spelling + b": %b\r\n", b"%.0b")
        return Line(name, folded, value, literally(b"%b: %b\r\n" % (spelling, value)), b"")


def _weight_of(shape: bytes) -> int:
    """Its size in a memo. A parsed line takes far more memory than a short one's bytes."""
    return len(shape) + 40 * shape.count(b"\n")


def literally(text: bytes) -> bytes:
    """Escapes text for use in a template."""
    return text.replace(b"%", b"%%")


def template_of(head: Head, removed: Collection[bytes], prefixes: tuple[bytes, ...] = ()) -> bytes:
    """The head's lines without hop-by-hop headers and the `removed` ones, which must be folded."""
    gone = HOP_BY_HOP.union(removed, head.options - {b"content-length"})  # which frames the message
    return b"".join(
        line.dropped if line.folded in gone or line.folded.startswith(prefixes) else line.passed
        for line in head.lines
    )


def length_in(digits: bytes) -> int:
    """Raises `Malformed`."""
    if not digits.isdigit() or len(digits) > 19:  # llhttp takes any number of zeros
        raise Malformed
    return int(digits)
