"""The upstream reader with no sockets: the same result whole, cut, and byte by byte."""

import random

import h11
import pytest

from gateway.http.responses import ResponseReader
from tests.support.messages import BROKEN_RESPONSES, cut, fields_of, some_response


def read(parts, method="GET", closes=False, reader=None):
    reader = reader or ResponseReader()
    reader.expect(head_only=method == "HEAD", may_upgrade=False)
    body = b"".join([reader.feed(part) for part in parts])
    if closes:
        reader.feed_close(clean=True)
    return reader, body


def is_whole(reader):
    return reader.has_ended and reader.error is None


def bytewise(data):
    return [data[index : index + 1] for index in range(len(data))]


def h11_reads(data):
    """The status and body, if h11 finds a whole response."""
    parser, status, body = h11.Connection(h11.CLIENT), None, b""
    parser.send(h11.Request(method="GET", target="/", headers=[("Host", "x")]))
    parser.receive_data(data)
    parser.receive_data(b"")
    try:
        while not isinstance(event := parser.next_event(), h11.EndOfMessage):
            status, body = getattr(event, "status_code", status), body + getattr(event, "data", b"")
    except h11.RemoteProtocolError:
        return None
    return status, body


@pytest.mark.parametrize("seed", range(4))
def test_a_valid_response_reads_the_same_however_it_is_cut(seed):
    chance, reader = random.Random(seed), None
    for _ in range(150):
        method = chance.choice(["GET", "GET", "HEAD"])
        sent = some_response(chance, method)
        for parts in (
            [sent.wire],
            cut(chance, sent.wire),
            [*bytewise(sent.wire[:900]), sent.wire[900:]],
        ):
            reader, body = read(
                parts, method, sent.closes, reader if reader and reader.reusable else None
            )
            assert (is_whole(reader), reader.response.status, body) == (
                True,
                sent.status,
                sent.body,
            )
            fields = fields_of(reader.response, reader.values)
            assert fields[: len(sent.headers)] == sent.headers
            assert len(fields) <= len(sent.headers) + 1
            assert reader.reusable == (method == "GET" and not sent.closes)


@pytest.mark.parametrize("broken", BROKEN_RESPONSES, ids=range(len(BROKEN_RESPONSES)))
def test_a_broken_response_is_known_without_waiting_for_a_close(broken):
    blocks = [broken[index : index + 65536] for index in range(0, len(broken), 65536)]
    for parts in (blocks, [*bytewise(broken[:200]), broken[200:]]):
        reader, _ = read(parts)
        assert (bool(reader.error), reader.reusable) == (True, False)


@pytest.mark.parametrize("seed", range(4))
def test_a_damaged_response_is_refused_or_read_as_h11_reads_it(seed):
    chance, compared = random.Random(seed), 0
    for _ in range(600):
        wire = bytearray(some_response(chance, "GET").wire[:4000])
        place = chance.randrange(min(len(wire), 300))
        wire[place : place + chance.randrange(2)] = chance.choice(
            [b"", b"\r", b"\n", b" ", b"0", b":", b"\0"]
        )
        reader, body = read(cut(chance, bytes(wire)), closes=True)
        assert reader.has_ended
        if is_whole(reader) and (theirs := h11_reads(bytes(wire))):
            assert (reader.response.status, body) == theirs
            compared += 1
    assert compared > 50
