"""What reaches the upstream, against what h11 reads in the client's bytes."""

import asyncio
import random
import re
from contextlib import suppress

import pytest

from tests.support.messages import cut
from tests.support.mutations import SEEDS, conversation, read_by_h11
from tests.support.waiting import eventually
from tests.support.wire import Wire, request_bytes

EDITED = re.compile(
    rb"host|connection|upgrade|expect|content.length|transfer.encoding"
    rb"|authorization|(x.)?api.?key|te|x-request-id|x-forwarded-.*",
    re.IGNORECASE,
)


def essence(method, target, headers, body):
    return method, target, [header for header in headers if not EDITED.fullmatch(header[0])], body


async def statuses_for(stack, parts, count):
    """Returns the statuses of the first `count` responses, or fewer if the gateway closes."""
    client, statuses = await Wire.connect(stack.port), []
    # Read meanwhile: if a write fails after `Connection: close`, asyncio drops unread responses.
    sending = asyncio.create_task(client.send(*parts))
    while len(statuses) < count and (response := await client.read_response()):
        statuses.append(response.status)
    with suppress(ConnectionError):
        await sending
    client.close()
    return statuses


@pytest.mark.parametrize("seed", SEEDS)
async def test_requests_are_refused_or_arrive_as_h11_reads_them(raw, raw_upstream, seed):
    stack, key = raw
    chance, outcomes = random.Random(seed), []
    for _ in range(150):
        data, is_valid = conversation(chance, key["secret"])
        expected = read_by_h11(data)
        statuses = await statuses_for(stack, cut(chance, data), len(expected))
        # Anything that was wrongly sent on is ahead of this.
        assert await statuses_for(stack, [request_bytes(key, "/end")], 1) == [200]
        arrived = [
            essence(request.head.method, request.head.target, request.headers, request.body)
            for request in raw_upstream.requests
            if request.complete and request.head.target != b"/end"
        ]
        raw_upstream.requests.clear()
        passed = [
            request for request, status in zip(expected, statuses, strict=False) if status == 200
        ]
        assert arrived == [essence(*request) for request in passed], data
        assert set(statuses) <= {200, 400, 401, 413}, data
        assert not is_valid or statuses == [200] * len(expected), data
        outcomes += statuses
    assert {200, 400} <= set(outcomes)
    await eventually(stack.is_idle)


@pytest.mark.parametrize(
    "junk", [b"\0", b"junk\r\n\r\n", b"GET / HTTP/9\r\n", b"\x16\x03\x01" * 999]
)
@pytest.mark.parametrize(
    ("headers", "body"),
    [([], b""), (["Content-Length: 2"], b"ab"), (["Transfer-Encoding: chunked"], b"0\r\n\r\n")],
)
async def test_a_valid_request_is_served_though_junk_follows_it(raw, headers, body, junk):
    stack, key = raw
    data = request_bytes(key, "/x", "POST", headers) + body + junk
    assert await statuses_for(stack, [data], 3) == [200, 400]
