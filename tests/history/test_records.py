"""Each call with a known key leaves a row that says what happened."""

import csv
import gzip
import io
import json
from datetime import datetime
from urllib.parse import quote
from uuid import UUID

import openai
import pytest
from aiohttp import web

from gateway.backends.sql.history import SqlHistory, hash_of
from gateway.domain.calls import CallRecord
from gateway.domain.keys import KeyRecord, OwnerRecord
from gateway.domain.request_ids import new_request_id
from tests.support.choosing import alias, request_for
from tests.support.history import calls_of, flushed, record_of
from tests.support.llm_responses import INPUT, OUTPUT
from tests.support.servers import free_port
from tests.support.stack import HELLO, both_modes
from tests.support.usage import usage_of

PRICES = {"*": {"input": 10_000, "output": 20_000}}
CREDENTIAL = "Up5tream/Cred+ential0123456789"


def responding(status, body, content_type="application/json", **headers):
    async def handler(_):
        data = body if isinstance(body, bytes) else json.dumps(body).encode()
        return web.Response(status=status, body=data, content_type=content_type, headers=headers)

    return handler


@both_modes
async def test_a_call_from_an_sdk_is_on_record_and_in_the_log_with_the_same_facts(
    start, upstream, capsys
):
    stack = await start(prices=PRICES, aliases={"fast": alias("default:qwen-7b")})
    await stack.new_user("ops")
    await stack.ok("POST", "/projects", {"name": "lab", "members": ["ops"]})
    key = await stack.new_key(name="laptop", owner="ops", project="lab", track_end_users=True)
    async with openai.AsyncOpenAI(base_url=f"{stack.url}/v1", api_key=key["secret"]) as client:
        response = await client.chat.completions.with_raw_response.create(
            **request_for("fast", user="u-7"),
            extra_headers={"session-id": "third", "X-Claude-Code-Session-Id": "second"},
            extra_query={"token": "in-the-query"},
        )
    call = await record_of(stack, response)
    facts = {
        "key_id": key["id"],
        "key_name": "laptop",
        "token_id": None,
        "owner": "ops",
        "project": "lab",
        "end_user": "u-7",
        "session": "second",
        "user_agent": client.user_agent,
        "method": "POST",
        "path": "/v1/chat/completions",
        "model": "fast",
        "sent_model": "qwen-7b",
        "upstream": "default",
        "server": upstream.url,
        "tries": 1,
        "status": 200,
        "code": None,
        "input_tokens": INPUT,
        "output_tokens": OUTPUT,
        "cached_tokens": 0,
        "estimated": False,
        "cost": 0.25,
        "queue_ms": None,
    }
    assert call.items() >= {**facts, "address": "127.0.0.1", "outcome": "ok", "error": None}.items()
    assert 0 < call["first_byte_ms"] <= call["duration_ms"]
    assert (UUID(call["id"]).version, await calls_of(stack)) == (4, [call])
    await stack.stop()
    line = json.loads(capsys.readouterr().out.splitlines()[-1])
    assert line.items() >= {**facts, "outcome": "forwarded", "result": "ok"}.items()
    assert line["time"][:23] == datetime.fromisoformat(call["started_at"]).isoformat()[:23]


@pytest.mark.parametrize(
    ("handler", "error"),
    [
        (responding(500, {"error": {"message": "CUDA is out of memory"}}), "CUDA is out of memory"),
        (responding(400, {"object": "error", "message": "Too long"}), "Too long"),
        (responding(404, {"error": "model 'x' not found"}), "model 'x' not found"),
        (responding(400, {"error": "Bad Request", "message": "No such tool"}), "No such tool"),
        (responding(422, {"detail": [{"msg": "Field required"}]}), "Field required"),
        (responding(429, [{"error": {"code": 429, "message": "Slow down"}}]), "Slow down"),
        (responding(500, {"error": "Half \ud800"}), "Half ?"),
        (responding(500, {"oops": 1}), '{"oops":1}'),
        (
            responding(502, b"<h1>Bad\r\n\x1b[2J\x00\xff</h1>", "text/html"),
            "<h1>Bad ?[2J?\ufffd</h1>",
        ),
        (responding(500, b"x" * 100_000, "text/plain"), "x" * 300),
        (responding(503, b""), None),
        (responding(500, gzip.compress(b'{"error":"Zip"}'), **{"Content-Encoding": "gzip"}), "Zip"),
        (responding(200, {"error": {"message": "No credit"}}), "No credit"),
        *(
            (responding(200, b'data: {"a":1}\n\n%b\n\n' % event, "text/event-stream"), "Mid-way")
            for event in (
                b'data: {"error":{"message":"Mid-way"}}',
                b'event: error\ndata: {"type":"error","error":{"type":"x","message":"Mid-way"}}',
                b'event: error\ndata: {"type":"error","code":"x","message":"Mid-way"}',
                b'data: {"type":"response.failed","response":{"error":{"message":"Mid-way"}}}',
            )
        ),
    ],
)
async def test_an_upstreams_error_is_a_failure_in_its_own_words(
    stack, key, upstream, handler, error
):
    upstream.handler = handler
    call = await record_of(stack, response := await stack.call(key))
    assert (call["outcome"], call["status"], call["code"]) == ("failed", response.status, None)
    assert call["error"] == error
    usage = await usage_of(stack, key)
    assert (usage["requests"], usage["failed_requests"], usage["refusals"]) == (1, 1, 0)
    assert await stack.metric("keyturn_failed_requests_total", upstream="default") == 1


async def test_the_word_error_in_a_response_is_no_failure(stack, key, upstream):
    events = b'data: {"error":null,"choices":[{"delta":{"content":"error"}}]}\n\n'
    upstream.handler = responding(200, events, "text/event-stream")
    assert (await record_of(stack, await stack.call(key)))["outcome"] == "ok"


async def test_an_upstream_that_cannot_be_reached_is_a_failure_and_no_request(start):
    stack = await start(upstreams={"default": {"url": f"http://127.0.0.1:{free_port()}"}})
    call = await record_of(stack, await stack.call(key := await stack.new_key()))
    assert (call["outcome"], call["status"], call["code"]) == ("failed", 502, "upstream_failed")
    assert "refused" in call["cause"]
    usage = await usage_of(stack, key)
    assert (usage["requests"], usage["failed_requests"], usage["refusals"]) == (0, 1, 0)
    [row] = (await stack.ok("GET", "/usage?by=upstream,month"))["items"]
    assert (row["upstream"], row["month"]) == ("default", call["started_at"][:7])


async def test_refusals_of_a_known_key_and_hang_ups_are_kept_and_strangers_are_not(stack, key):
    (await stack.hold(key)).close()
    await flushed(stack)
    await stack.ok("POST", f"/keys/{key['id']}/revoke")
    for secret in (key, "gw_live_unknown", None):
        await stack.call(secret)
    refused, abandoned = await calls_of(stack)
    assert (refused["outcome"], refused["code"], refused["status"], refused["model"]) == (
        "refused",
        "key_revoked",
        401,
        "qwen-7b",
    )
    assert refused["error"] == "This API key was revoked. Ask for a new one."
    assert (abandoned["outcome"], abandoned["estimated"]) == ("abandoned", True)
    await stack.ok("DELETE", f"/keys/{key['id']}")
    assert [call["key_name"] for call in await calls_of(stack, "key=test")] == ["test"] * 2
    assert (await stack.ok("GET", f"/keys/{key['id']}/sources"))["networks"][0]["calls"] == 2


async def test_no_credential_is_kept_wherever_it_is_quoted(start, upstream, capsys):
    static = {"url": upstream.url, "auth": "static", "credential": CREDENTIAL}
    signed = {"url": upstream.url, "prefix": "/signed"}
    stack = await start(upstreams={"default": static, "signed": signed})
    secret, other = "imported-with-no-prefix-42", (await stack.new_key())["secret"]
    await stack.ok("POST", "/keys/import", {"keys": [{"name": "k", "secret": secret}]})

    async def quoting(request):
        token = request.headers["Authorization"].removeprefix("Bearer ")
        quotes = f"{token} {quote(token, '')} {token[:9]}{token[9:].replace('/', '')}*** {secret}"
        return web.json_response({"error": f"Bad key {quotes} {'.' * 180}{token}"}, status=401)

    upstream.handler = quoting
    for path in ("/v1/chat/completions", "/signed/v1/chat/completions", f"/v1/{secret}"):
        headers = {"User-Agent": f"agent {secret}", "X-Keyturn-Session": other}
        await stack.call(secret, path, headers=headers, json=request_for(other))
    calls = await calls_of(stack)
    assert [call["error"][:16] for call in calls[1:]] == ["Bad key [hidden]"] * 2
    sources = await stack.ok("GET", f"/keys/{calls[0]['key_id']}/sources")
    await stack.stop()
    kept = json.dumps([calls, sources]) + capsys.readouterr().out
    for telling in (CREDENTIAL[-12:], upstream.last.token[-12:], "eyJ", secret[-12:], other[-12:]):
        assert telling not in kept


@both_modes
async def test_what_a_client_chose_is_bounded_and_stays_text(stack, key, connect):
    head = b"POST /v1/chat/completions HTTP/1.1\r\nHost: x\r\nX-API-Key: " + key["secret"].encode()
    body = rb'{"model": "=cmd\u0000\u001b[2J\u202e' + b"m" * 5000 + b'"}'
    head += b"\r\nUser-Agent: @SUM(A1)\xff%b\r\nSession-Id: -1\t\xc2\x9b" % (b"u" * 5000)
    wire = await connect(stack, head + b"\r\nContent-Length: %d\r\n\r\n%b" % (len(body), body))
    assert (await wire.read_response()).status == 200
    [call] = await calls_of(stack)
    assert (call["model"], call["session"]) == ("=cmd??[2J?".ljust(200, "m"), "-1 ?")
    assert call["user_agent"] == "@SUM(A1)\ufffd".ljust(200, "u")
    [row] = csv.DictReader(
        io.StringIO((await stack.admin("GET", "/calls?format=csv")).body.decode())
    )
    assert [row[name][:2] for name in ("model", "session", "user_agent")] == ["'=", "'-", "'@"]


@both_modes
async def test_each_filter_narrows_the_list_and_a_session_has_its_total(start, upstream):
    stack = await start(prices=PRICES)
    await stack.new_user("ops")
    await stack.ok("POST", "/projects", {"name": "lab", "members": ["ops"]})
    first = await stack.new_key(name="first", owner="ops", project="lab", models=["a", "b"])
    second = await stack.new_key(name="second", track_end_users=True)
    session = {"X-Keyturn-Session": "s-1"}
    ids = [
        (await stack.call(key, json=body, headers=headers)).headers["x-request-id"]
        for key, body, headers in (
            (first, request_for("a", user="ignored"), session),
            (first, request_for("b"), session),
            (first, request_for("c"), session),
            (second, request_for("a", user="u"), {}),
        )
    ]
    began = [call["started_at"] for call in reversed(await calls_of(stack))]
    for query, expected in {
        "": [3, 2, 1, 0],
        "key=first": [2, 1, 0],
        f"key={second['id']}": [3],
        "owner=ops&model=a": [0],
        "project=lab&outcome=ok": [1, 0],
        "project=lab&outcome=refused": [2],
        "owner=default&outcome=refused": [],
        "session=s-1&outcome=refused": [2],
        "outcome=failed": [],
        "upstream=default": [3, 1, 0],
        "end_user=u": [3],
        "end_user=ignored": [],
        "address=::ffff:127.0.0.1&limit=1": [3],
        "address=192.0.2.1": [],
        f"since={began[1]}&until={began[3]}": [2, 1],
        f"key=first&since={began[1]}&until={began[2]}": [1],
        f"owner=ops&before={ids[2]}": [1, 0],
        "since=1h": [3, 2, 1, 0],
    }.items():
        assert [ids.index(call["id"]) for call in await calls_of(stack, query)] == expected, query
    sums = (await stack.ok("GET", "/calls?session=s-1&limit=1"))["sums"]
    assert (sums["calls"], sums["cost"], sums["input_tokens"]) == (3, 0.5, 2 * INPUT)
    for query in ("outcome=good", "before=3", "address=x", "owner=nobody", "limit=0", "since=x"):
        assert (await stack.admin("GET", f"/calls?{query}")).error["param"] == query.split("=")[0]


async def test_a_network_that_a_key_was_used_from_finds_its_calls(start):
    stack = await start(trusted_proxies=["127.0.0.1"])
    key, networks = (
        await stack.new_key(),
        {
            "10.0.1.0/24": {"10.0.1.0", "10.0.1.200"},
            "10.0.10.0/24": {"10.0.10.1"},
            "2001:db8::/48": {"2001:db8::1", "2001:db8:0:5:6:7:8:9"},
            "2001:db8:1::/48": {"2001:db8:1::1", "2001:db8:1:2::"},
            "2001:db8:10::/48": {"2001:db8:10::1"},
        },
    )
    for address in set().union(*networks.values()):
        await stack.call(key, headers={"X-Forwarded-For": address})
    for network, addresses in networks.items():
        assert {
            call["address"] for call in await calls_of(stack, f"address={network}")
        } == addresses
    listed = (await stack.ok("GET", f"/keys/{key['id']}/sources"))["networks"]
    assert {row["name"] for row in listed} == networks.keys()
    assert (await stack.admin("GET", "/calls?address=10.0.0.0/8")).error["param"] == "address"


@both_modes
async def test_pages_miss_no_call_of_one_microsecond_and_a_repeated_batch_adds_none(stack, clock):
    # These two sessions have one hash.
    sessions, now = ("plumless", "buckeroo"), clock()
    assert hash_of(sessions[0]) == hash_of(sessions[1])
    key = KeyRecord(id="k", created_at=0, owner=OwnerRecord(id="u", created_at=0, username="u"))
    records = [
        CallRecord(new_request_id(now), now, key=key, result="ok", session=sessions[number % 2])
        for number in range(14)
    ]
    for _ in "12":
        await SqlHistory(stack.core.database).add_calls(records)
    for query, expected in (("", records), ("session=plumless", records[::2])):
        seen, before = [], ""
        while before is not None:
            page = await stack.ok("GET", f"/calls?limit=3&before={before}&{query}")
            seen, before = seen + [call["id"] for call in page["items"]], page["next"]
        assert seen == sorted((record.id for record in expected), reverse=True)


@both_modes
async def test_people_see_only_their_own_calls_and_not_the_server(stack):
    mine, theirs = await stack.logged_in("mine"), await stack.logged_in("theirs")
    key = await stack.new_key(mine)
    response = await stack.call(key, headers={"X-Keyturn-Session": "s", "User-Agent": "first"})
    [call] = await calls_of(stack, key=mine)
    assert (call["upstream"], call["server"]) == ("default", None)
    for query in ("", "owner=mine", f"key={key['id']}", "session=s", "outcome=ok"):
        assert await calls_of(stack, query, theirs) == []
    assert (await stack.ok("GET", "/calls?session=s", key=theirs))["sums"]["calls"] == 0
    path = f"/calls/{response.headers['x-request-id']}"
    assert [(await stack.admin("GET", path, key=who)).status for who in (mine, theirs)] == [
        200,
        404,
    ]

    await stack.ok("PATCH", f"/keys/{key['id']}", {"owner": "theirs"})
    await stack.call(key, json=HELLO, headers={"User-Agent": "second"})
    assert [call["user_agent"] for call in await calls_of(stack, key=theirs)] == ["second"]
    sources = await stack.ok("GET", f"/keys/{key['id']}/sources", key=theirs)
    assert [client["name"] for client in sources["clients"]] == ["second"]
    sources = await stack.ok("GET", f"/keys/{key['id']}/sources")
    assert [(row["name"], row["calls"]) for row in sources["networks"]] == [("127.0.0.0/24", 2)]
