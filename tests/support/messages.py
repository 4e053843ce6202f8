"""Seeded generators of HTTP messages, valid and broken."""

import string
from dataclasses import dataclass

_TOKEN = string.ascii_letters + string.digits + "!#$%&'*+-.^_`|~"
_VISIBLE = bytes([*range(0x21, 0x7F), *range(0x80, 0x100)])
_SIZES = (0, 1, 30, 3000, 3000, 150_000)
_AWKWARD = [b"\r\n", b"0\r\n\r\n", b"HTTP/1.1 200 OK\r\nContent-Length: 1\r\n\r\nx", b"\0", b"\xff"]


@dataclass
class Generated:
    wire: bytes
    headers: list  # those that must arrive
    body: bytes
    status: int = 0
    reason: bytes = b""
    closes: bool = False


def some_headers(chance):
    names = [
        b"X-" + "".join(chance.choices(_TOKEN, k=chance.randint(4, 12))).encode() for _ in range(3)
    ]

    def value():
        words = [
            bytes(chance.choices(_VISIBLE, k=chance.randint(1, 20)))
            for _ in range(chance.randrange(4))
        ]
        return chance.choice([b" ", b"\t", b",  "]).join(words)

    return [
        (chance.choice([*names, b"Set-Cookie", b"accept"]), value())
        for _ in range(chance.randrange(7))
    ]


def some_body(chance, sizes=_SIZES):
    size = chance.choice(sizes)
    return chance.randbytes(size) + chance.choice(_AWKWARD) * bool(size)


def cut(chance, data):
    """Cuts the bytes into pieces, mostly near the ends, where the framing is."""
    places = [*range(min(len(data), 400)), *range(max(0, len(data) - 40), len(data))] or [0]
    points = sorted({chance.choice(places) for _ in range(chance.choice([0, 1, 3, 8]))})
    return [data[a:b] for a, b in zip([0, *points], [*points, len(data)], strict=True) if b > a]


def _lines(chance, headers):
    def space():
        return chance.choice([b" ", b" ", b"", b"\t ", b"  "])

    return b"".join(name + b":" + space() + value + space() + b"\r\n" for name, value in headers)


def _framed(chance, start, headers, framing, body):
    lines = _lines(chance, headers)
    if framing == "length":
        lines += chance.choice([b"Content-Length", b"content-length"]) + b": %d\r\n" % len(body)
    if framing == "chunked":
        lines += chance.choice(
            [b"Transfer-Encoding: chunked\r\n", b"transfer-encoding: Chunked\r\n"]
        )
        sizes = [b"%x", b"%X", b"00%x", b"%x;ext", b'%x;a="b"']
        parts = [
            chance.choice(sizes) % len(piece) + b"\r\n" + piece + b"\r\n"
            for piece in cut(chance, body)
        ]
        body = b"".join(parts) + b"0\r\n" + _lines(chance, some_headers(chance)[:2]) + b"\r\n"
    return start + b"\r\n" + lines + b"\r\n" + body


def some_request(chance, method, target, secret, sizes=_SIZES):
    framing = chance.choice(["length", "chunked", "none"])
    headers, body = some_headers(chance), b"" if framing == "none" else some_body(chance, sizes)
    start = f"{method} {target} HTTP/1.1\r\nHost: gateway.test\r\nX-API-Key: {secret}".encode()
    return Generated(_framed(chance, start, headers, framing, body), headers, body)


def some_response(chance, method):
    status = chance.choice([200, 200, 200, 201, 204, 304, 404, 500, 599])
    reason = chance.choice([b"OK", b"", b"Tr\xe8s  bien"])
    framing = chance.choice(["length", "length", "chunked", "chunked", "close"])
    headers, body = some_headers(chance), some_body(chance)
    if status in (204, 304):
        framing, body = "none", b""
    wire = _framed(chance, b"HTTP/1.1 %d %b" % (status, reason), headers, framing, body)
    if method == "HEAD":
        wire, body = wire[: wire.index(b"\r\n\r\n") + 4], b""
    for interim in chance.choices(
        [b"100 Continue", b"102 x", b"103 Hints"], k=chance.choice([0, 0, 1, 3])
    ):
        wire = _framed(chance, b"HTTP/1.1 " + interim, some_headers(chance), "none", b"") + wire
    return Generated(wire, headers, body, status, reason, closes=framing == "close")


_CHUNKED = b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n"
# Each is wrong in itself, so the gateway must not wait for a close.
BROKEN_RESPONSES = [
    b"garbage\r\n\r\n",
    b"HTTP/1.1 20 OK\r\n\r\n",
    b"HTTP/1.1 099 Low\r\nContent-Length: 0\r\n\r\n",
    b"HTTP/2.0 200 OK\r\nContent-Length: 0\r\n\r\n",
    b"HTTP/1.1 200 OK\r\nBad Name: x\r\nContent-Length: 0\r\n\r\n",
    b"HTTP/1.1 200 OK\r\n: x\r\nContent-Length: 0\r\n\r\n",
    b"HTTP/1.1 200 OK\r\nX: a\0b\r\nContent-Length: 0\r\n\r\n",
    b"HTTP/1.1 200 OK\r\nX: a\rSet-Cookie: b\r\nContent-Length: 0\r\n\r\n",
    b"HTTP/1.1 200 OK\r\nX: a\r\n folded\r\nContent-Length: 0\r\n\r\n",
    b"HTTP/1.1 200 OK\r\nContent-Length: -1\r\n\r\n",
    b"HTTP/1.1 200 OK\r\nContent-Length: 1\r\nContent-Length: 2\r\n\r\nab",
    b"HTTP/1.1 200 OK\r\nContent-Length: 99999999999999999999999\r\n\r\n",
    b"HTTP/1.1 200 OK\r\nContent-Length: 5\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n",
    b"HTTP/1.1 200 OK\r\nTransfer-Encoding: gzip\r\n\r\n",
    b"HTTP/1.1 200 OK\r\nTransfer-Encoding: gzip, chunked\r\n\r\n0\r\n\r\n",
    b"HTTP/1.1 101 Switching\r\nConnection: upgrade\r\nUpgrade: websocket\r\n\r\n",
    b"HTTP/1.1 101 Switching\r\n\r\n",
    b"HTTP/1.1 103 Hints\r\nContent-Length: 2\r\n\r\nab",
    b"HTTP/1.1 200 OK\r\nX-Huge: " + b"x" * 600_000,
    b"HTTP/1.1 100 Continue\r\n\r\n" * 30_000,
    _CHUNKED + b"zz\r\n",
    _CHUNKED + b"2\r\nabc\r\n0\r\n\r\n",
    _CHUNKED + b"2\r\nab\r\n-1\r\n",
    _CHUNKED + b"fffffffffffffffff\r\n",
    _CHUNKED + b"2\r\nab\r\n0\r\nBad Trailer\r\n\r\n",
    _CHUNKED + b"2\r\nab\r\n0\r\nX-Huge: " + b"x" * 900_000,
]


def fields_of(head, values):
    """Every name and value of a message that the gateway has read, in order."""
    text = b"".join(line.passed for line in head.lines) % tuple(values)
    return [tuple(line.split(b": ", 1)) for line in text.split(b"\r\n")[:-1]]
