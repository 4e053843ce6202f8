import gzip
import json

import aiohttp
import ollama
import openai
import pytest
from aiohttp import web

from gateway.domain.models import Models
from tests.support.stack import CHAT, HELLO, bearer
from tests.support.waiting import eventually
from tests.support.wire import request_bytes

JSON = {"Content-Type": "application/json"}
TRANSCRIBE = "/v1/audio/transcriptions"


@pytest.fixture
async def key(stack):
    return await stack.new_key(models=["qwen-*", "llama3"])


@pytest.mark.parametrize(
    ("patterns", "model", "allowed"),
    [
        (["llama3"], "llama3:latest", True),
        (["llama3:latest"], "llama3", True),
        (["llama3"], "llama3:70b", False),
        (["llama3:*"], "llama3", True),
        (["llama3:8b"], "llama3:8b:latest", False),
        (["gpt-4"], "GPT-4", False),
        (["gpt-4"], "gpt-4 ", False),
        (["gpt-?", "a[bc]*"], "gpt-4", False),
        (["a[bc]*"], "a[bc]d", True),
        (["*-mini"], "gpt-4o-mini", True),
        (["*-mini"], "gpt-4o,gpt-4o-mini", False),
        (["org/*"], "org/../secret", False),
        (["org/*"], "org/a\nb", False),
    ],
)
def test_patterns(patterns, model, allowed):
    assert (model in Models(patterns)) is allowed


async def test_an_allowed_models_body_arrives_untouched(stack, key, upstream):
    body = (
        b' {"messages": [{"model": "org/secret", "content": "'
        + b"x" * 3_000_000
        + b'"}] ,\n"model":"qwen-7b"}\n'
    )

    async def in_pieces():
        yield body[:100]
        yield body[100:]

    for data in (body, in_pieces()):
        assert await stack.verdict(key, data=data, expect100=True) == 200
        assert upstream.last.body == body


async def test_a_body_whose_model_is_not_plain_is_refused(stack, key, upstream):
    for body, verdict in [
        (b'{"model": "org/secret"}', "model_denied"),
        (b'{"messages": [{"model": "qwen-7b"}]}', "model_denied"),
        (b'{"model": ""}', "model_denied"),
        (b'{"model": null}', "model_denied"),
        (b'{"model": ["qwen-7b"]}', "model_denied"),
        (b'{"name": "qwen-7b"}', "model_denied"),
        (b'{"model": "qwen-7b", "models": ["org/secret"]}', "model_denied"),
        (b'{"model": "qwen-7b", "model": "org/secret"}', "bad_request"),
        (b'{"model": "qwen-7b", "\\u006dodel": "org/secret"}', "bad_request"),
        (b'{"model": "qwen-7b", "MODEL": "org/secret"}', "bad_request"),
        (b'{"Model": "qwen-7b"}', "bad_request"),
        (b'{"model": "qwen-7b"}{"model": "org/secret"}', "bad_request"),
        (b'{"model": "qwen-7b"', "bad_request"),
        (b"", "bad_request"),
    ]:
        assert await stack.verdict(key, data=body, headers=JSON) == verdict, body
    assert await stack.verdict(key, headers={"Content-Encoding": "br"}) == "bad_request"
    assert await stack.verdict(key, CHAT + "?model=org/secret") == "model_denied"
    assert (
        await stack.verdict(key, "/api/show", json={"model": "llama3", "name": "org/secret"})
        == "model_denied"
    )
    assert await stack.verdict(key, "/v1/models/org%2Fsecret", "GET") == "model_denied"
    assert upstream.received == []
    assert await stack.verdict(key, "/api/show", json={"name": "llama3"}) == 200
    assert await stack.verdict(key, "/v1/models/qwen-7b", "GET") == 200
    assert await stack.verdict(key, "/mcp", json={"jsonrpc": "2.0"}) == 200


def form(*parts):
    return (
        b"".join(
            b"--b\r\nContent-Disposition: form-data; %b\r\n\r\n%b\r\n" % part for part in parts
        )
        + b"--b--\r\n"
    )


async def test_the_model_in_a_form_is_checked(stack, key, upstream):
    good, evil = (b'name="model"', b"llama3"), b"org/secret"
    multipart = {"Content-Type": "multipart/form-data; boundary=b"}
    for body in [
        form((b'name="model"', evil)),
        form((b'name="file"; filename="model"', b"llama3")),
        form(good, (b'name="model"', evil)),
        form(good, (b"name=MODEL", evil)),
        form(good, (b'name="model[]"', evil)),
        form(good, (b"name*=utf-8''model", evil)),
        form(good, (b'name="x"; name="model"', evil)),
        form(good, (b'name="mod\\el"', evil)),
        form(good, (b'name="x"\r\nContent-Disposition: form-data; name="model"', evil)),
        form((b'name="model"\r\nContent-Transfer-Encoding: base64', b"llama3")),
        form(
            good,
            (b'name="file"', b'\n--b\nContent-Disposition: form-data; name="model"\n\n' + evil),
        ),
        form(good) + form((b'name="model"', evil)),
        b'{"model": "org/secret"}\r\n' + form(good),
    ]:
        assert (await stack.call(key, TRANSCRIBE, data=body, headers=multipart)).status in (
            400,
            403,
        ), body
    assert await stack.verdict(key, CHAT, data=form(good), headers=multipart) == "bad_request"
    urlencoded = {"Content-Type": "application/x-www-form-urlencoded"}
    polyglot = b'{"model": "llama3", "x": "&model=org/secret&"}'
    assert await stack.verdict(key, TRANSCRIBE, data=polyglot, headers=urlencoded) == "bad_request"
    assert upstream.received == []

    async with openai.AsyncOpenAI(base_url=stack.url + "/v1", api_key=key["secret"]) as client:
        audio = "tö; ne.wav", bytes(range(256)) * 1000
        await client.audio.transcriptions.create(
            model="llama3", file=audio, timestamp_granularities=["word"]
        )
        with pytest.raises(openai.PermissionDeniedError):
            await client.audio.transcriptions.create(model="whisper-1", file=audio)
    assert len(upstream.received) == 1


async def test_lists_show_only_what_the_key_may_use(stack, key, upstream):
    async with openai.AsyncOpenAI(base_url=stack.url + "/v1", api_key=key["secret"]) as client:
        assert [model.id async for model in client.models.list()] == ["llama3:latest", "qwen-7b"]
    async with ollama.AsyncClient(stack.url, headers=bearer(key)) as client:
        assert [model.model for model in (await client.list()).models] == [
            "llama3:latest",
            "qwen-7b",
        ]
    assert upstream.last.headers.getall("Accept-Encoding") == ["identity"]
    assert b"org/secret" not in (await stack.call(key, "/v1/models/", "GET")).body


@pytest.mark.parametrize(
    ("body", "headers", "verdict"),
    [
        (gzip.compress(b'{"data": [{"id": "org/secret"}]}'), {"Content-Encoding": "gzip"}, 200),
        (b'{"data": [{"id": "org/secret"}], "models": [{"name": "org/secret"}]}', {}, 200),
        (b'{"data": [{"id": "org/secret"', {}, "upstream_failed"),
        (b'{"results": [{"id": "org/secret"}]}', {}, "upstream_failed"),
    ],
)
async def test_a_list_is_filtered_or_withheld(stack, key, upstream, body, headers, verdict):
    async def respond(_):
        return web.Response(body=body, headers=headers)

    upstream.handler = respond
    listing = await stack.call(key, "/v1/models", "GET")
    assert (listing.verdict, b"secret" in listing.body) == (verdict, False)


@pytest.mark.parametrize("rules", [{"models": ["qwen-*"]}, {"limits": {"tokens_per_month": 999}}])
async def test_what_cannot_be_seen_is_refused_saying_why(stack, upstream, rules):
    key = await stack.new_key(owner="admin", scopes=["*"], **rules)
    for path, body, reason in [
        ("/v1/batches", {}, "batch"),
        ("/v1/messages/batches", {}, "batch"),
        ("/v1/responses", {**HELLO, "background": True}, "background"),
        ("/v1/realtime/client_secrets", {}, "access"),
    ]:
        response = await stack.call(key, path, json=body)
        assert (response.verdict, reason in response.error["message"]) == (
            "rule_not_enforceable",
            True,
        )
    assert upstream.received == []
    assert await stack.verdict(key, "/v1/responses", json={**HELLO, "background": False}) == 200
    assert await stack.verdict(key, "/v1/files", data=b"anything") == 200


async def test_configured_routes_are_checked_unless_they_say_that_they_have_no_model(start):
    stack = await start(routes=[{"path": "/free", "like": "none"}, {"path": "/*", "scope": "chat"}])
    key = await stack.new_key(models=["qwen-*"])
    assert await stack.verdict(key, "/custom", json={"model": "other"}) == "model_denied"
    assert (
        await stack.verdict(key, "/custom") == await stack.verdict(key, "/free", data=b"x") == 200
    )
    assert await stack.verdict(key, "/V1/%62atches") == "rule_not_enforceable"


async def test_a_body_is_held_only_for_a_rule_and_only_so_much(start, upstream, connect):
    stack = await start(llm={"max_body_size": "100KB", "max_buffered": "150KB"})
    key, free = await stack.new_key(models=["qwen-*"]), await stack.new_key()
    large = json.dumps({**HELLO, "padding": "x" * 90_000}).encode()

    async def chunked():
        yield large * 2

    assert (
        await stack.verdict(key, data=large * 2)
        == await stack.verdict(key, data=chunked())
        == "body_too_large"
    )
    assert await stack.verdict(free, data=large * 2) == 200

    streams = [await stack.hold(key, json.loads(large)) for _ in range(3)]  # released once sent
    unfinished = await connect(stack, request_bytes(key, CHAT, "POST", body=large)[:-1])

    async def verdict_is(expected):
        return await stack.verdict(key, data=large) == expected

    await eventually(lambda: verdict_is("overloaded"))
    unfinished.close()
    await eventually(lambda: verdict_is(200))
    assert upstream.holding == len(streams)


async def test_narrowing_models_cuts_only_streams_of_other_models(stack, upstream):
    key = await stack.new_key()
    spared, cut = await stack.hold(key), await stack.hold(key, {"model": "org/secret"})
    await stack.ok("PATCH", f"/keys/{key['id']}", {"models": ["qwen-*"]})
    with pytest.raises(aiohttp.ClientPayloadError):
        await cut.read()
    upstream.release.set()
    assert await spared.read() == b"data: last\n\n"
