"""Seeded conversations, valid and mutated, and what h11 reads in them."""

import os
from typing import NamedTuple

import h11

from tests.support.messages import some_request

# For a long run: DIFFERENTIAL_SEEDS=1000 make test ARGS='-k h11'
SEEDS = range(int(os.environ.get("DIFFERENTIAL_SEEDS", "4")))

_BYTES = b'\r\n\0\t\x0b\x0c\x7f\x80\xff :;,"=+-_/#?0159afx'
# No longer run of zeros: h11 refuses a chunk size of over 20 digits, which RFC 9112 allows.
_PIECES = [
    *(bytes([byte]) for byte in _BYTES),
    *(b"\r\n", b"\r\n\r\n", b"\r\n ", b"0\r\n\r\n", b"0" * 5, b"0x", b"chunked", b"HTTP/1.0"),
]
_LINES = [
    *(b"Content-Length: " + value for value in (b"0", b"5", b"05", b"5, 5", b"-1", b"", b"0" * 30)),
    *(
        b"Transfer-Encoding: " + value
        for value in (b"chunked", b"identity", b"chunked, chunked", b"")
    ),
    *(
        b"Connection: " + value
        for value in (b"close", b"keep-alive", b"upgrade", b"content-length")
    ),
    b"Connection: transfer-encoding",
    b"Content_Length: 5",
    b"Transfer_Encoding: chunked",
    b"Connection: upgrade\r\nUpgrade: h2c",
    b"Expect: 100-continue",
    b"Host: other.test",
    b"GET /smuggled HTTP/1.1",
]


class Read(NamedTuple):
    method: bytes
    target: bytes
    headers: list
    body: bytes


def conversation(chance, secret):
    """Up to three pipelined requests, and whether they were left valid."""
    methods = chance.choices(["GET", "POST", "POST", "PUT", "DELETE"], k=chance.randint(1, 3))
    data = b"".join(
        some_request(chance, method, f"/call/{number}?q=1", secret, sizes=(0, 1, 5, 30)).wire
        for number, method in enumerate(methods)
    )
    changes = chance.choice([0, 1, 1, 1, 2, 3])
    for _ in range(changes):
        data = _mutated(chance, data)
    return data, not changes


def _mutated(chance, data):
    line_ends = [at for at in range(len(data)) if data.startswith(b"\r\n", at)] or [0]
    near_a_line_end = max(0, chance.choice(line_ends) + chance.randint(-3, 4))
    at = chance.choice([near_a_line_end, chance.randrange(len(data))])
    start, end = sorted(chance.choices(line_ends, k=2))
    return chance.choice(
        [
            data[:at] + chance.choice(_PIECES) + data[at:],
            data[:at] + chance.choice(_PIECES) + data[at + 1 :],
            data[:at] + data[at + chance.randint(1, 3) :],
            data[:start] + b"\r\n" + chance.choice(_LINES) + data[start:],
            data[:end] + data[start:],
            data[:start] + data[end:],
        ]
    )


def read_by_h11(data):
    """The whole requests, up to the first that is malformed or unfinished."""
    found = []
    # RFC 9112 asks a server to skip line ends before a request. h11 does not.
    while data := data.lstrip(b"\r\n"):
        parser, body = h11.Connection(h11.SERVER), b""
        parser.receive_data(data)
        try:
            head = event = parser.next_event()
            while event is not h11.NEED_DATA and not isinstance(event, h11.EndOfMessage):
                event = parser.next_event()
                body += event.data if isinstance(event, h11.Data) else b""
        except h11.RemoteProtocolError:
            break
        if event is h11.NEED_DATA:
            break
        found.append(Read(head.method, head.target, list(head.headers.raw_items()), body))
        data = parser.trailing_data[0]
    return found
