"""The reader of requests, alone, fed with bytes."""

import random

import pytest

from gateway.config.schema import ClientSettings
from gateway.http.errors import HttpError
from gateway.http.framing import Malformed
from gateway.http.limits import ClientLimits
from gateway.http.requests import REQUEST_SHAPES as SHAPES
from gateway.http.requests import RequestReader
from tests.support.messages import fields_of
from tests.support.mutations import SEEDS, conversation, read_by_h11

LIMITS = ClientLimits(**dict(ClientSettings()))
GET = b"GET /x HTTP/1.1\r\nHost: h\r\n\r\n"
CHUNKED = b"POST /x HTTP/1.1\r\nHost: h\r\nTransfer-Encoding: chunked\r\n\r\n"


def read(parts):
    """The whole requests, and the status of the refusal that came after them, if one did."""
    reader, found, request = RequestReader(LIMITS), [], None
    try:
        for part in parts:
            reader.feed(part)
            while reader.unread:
                if request is None and (head := reader.next_head()):
                    (request, values), body = SHAPES.read(head), b""
                    reader.begin(request, values, len(head))
                elif request is not None:
                    body += reader.read_body()
                if request is not None and not reader.is_in_body:
                    headers = fields_of(request, values)
                    found.append((request.method.encode(), request.target.encode(), headers, body))
                    request = None
    except Malformed:
        return found, 400
    except HttpError as error:
        return found, error.status
    return found, None


def byte_by_byte(data):
    return [data[at : at + 1] for at in range(len(data))]


def comparable(requests):
    """h11 lowers the case of a transfer coding."""
    return [
        (method, target, [(n, v.lower() if v.lower() == b"chunked" else v) for n, v in lines], body)
        for method, target, lines, body in requests
    ]


@pytest.mark.parametrize("seed", SEEDS)
def test_it_takes_only_what_h11_reads_wherever_the_bytes_are_cut(seed):
    chance, taken, refused = random.Random(seed), 0, 0
    for number in range(400):
        data, is_valid = conversation(chance, "secret")
        ours, refusal = read([data])
        theirs = read_by_h11(data)
        assert comparable(ours) == comparable(theirs if is_valid else theirs[: len(ours)]), data
        assert refusal or len(ours) == len(theirs), data
        assert read(byte_by_byte(data))[0] == ours, data
        for at in range(1, len(data)) if number % 20 == 0 else [chance.randrange(len(data))]:
            assert read([data[:at], data[at:]])[0] == ours, (at, data)
        taken, refused = taken + (len(ours) > 0 and not is_valid), refused + bool(refusal)
    assert min(taken, refused) > 50


@pytest.mark.parametrize(
    "data",
    [
        GET.replace(b"HTTP/1.1", b"RTSP/1.0"),
        GET.replace(b"GET", b"SOURCE").replace(b"HTTP/1.1", b"ICE/1.0"),
        GET.replace(b" HTTP/1.1", b""),
        GET.replace(b"1.1", b"0.9"),
        GET.replace(b"1.1", b"2.0"),
        GET.replace(b"GET ", b"GET  "),
        GET.replace(b" HTTP", b"  HTTP"),
        GET.replace(b"/x", b"/x\ty"),
        GET.replace(b"/x", b"/caf\xc3\xa9"),
        GET.replace(b"Host: h\r\n", b""),
        GET.replace(b"Host: h", b"Host: h\r\nhost: h"),
        GET.replace(b"Host: h", b"Host: h\r\nContent-Type: a\r\nContent-Type: b"),
        CHUNKED.replace(b"1.1", b"1.0") + b"0\r\n\r\n",
        CHUNKED.replace(b"chunked", b"gzip, chunked") + b"0\r\n\r\n",
        CHUNKED + b"0\r\nTransfer-Encoding:\r\n\r\n",
        GET.replace(b"Host: h", b"Host: h\r\nContent-Length: " + b"0" * 5000),
        b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n",
    ],
)
def test_what_llhttp_alone_would_take_is_refused(data):
    assert read([data]) == read(byte_by_byte(data)) == ([], 400)


def test_a_request_for_an_upgrade_keeps_its_body():
    data = CHUNKED.replace(b"Host: h", b"Host: h\r\nConnection: upgrade\r\nUpgrade: h2c")
    [(*_, body)], refusal = read([data + b"2\r\nab\r\n0\r\n\r\n"])
    assert (body, refusal) == (b"ab", None)


@pytest.mark.parametrize(
    ("start", "endless"),
    [
        (b"GET /", b"x" * 1000),
        (GET[:-2] + b"X: ", b"x" * 1000),
        (GET[:-2], b"X: 1\r\n"),
        (CHUNKED + b"1;", b"x" * 1000),
        (CHUNKED, b"0" * 1000),
        (CHUNKED + b"0\r\n", b"X: 1\r\n" * 200),
    ],
)
def test_nothing_but_a_body_can_go_on_for_ever(start, endless):
    assert read([start, *[endless] * 300]) == ([], 431)


def test_a_known_shape_takes_no_value_that_llhttp_refuses():
    for byte in (bytes([byte]) for byte in range(256)):
        for value in (byte, b"a" + byte + b"b", b"a" + byte):
            varying, fixed = (
                GET[:-2] + name + value + b"\r\n\r\n" for name in (b"X-Api-Key:", b"Origin:")
            )
            assert read([varying])[1] == read([fixed])[1], value


def test_no_secret_is_part_of_a_shape():
    first, second = (
        SHAPES.read(GET[:-2] + b"x-API-key:\t%b \r\n\r\n" % value) for value in (b"one", b"two")
    )
    assert (first[0] is second[0], first[1], second[1]) == (True, [b"one"], [b"two"])


@pytest.mark.parametrize("length", [b"", b"+1", b"-1", b"1 1", b"1,1", b"0x1", b"1_0", b"9" * 20])
def test_a_known_shape_takes_no_odd_length(length):
    head = GET[:-2] + b"Content-Length: %b\r\n\r\n"
    assert [read([head % value])[1] for value in (b"0", length)] == [None, 400]


def test_line_ends_before_a_request_are_skipped_wherever_it_is_cut():
    data = b"\r\n" + GET
    assert all(read([data[:at], data[at:]]) == read([GET]) for at in range(1, len(data)))
