"""An upstream's `fields` and `isolate_cache`."""

import json

import pytest
from pydantic import ValidationError

from gateway.config.schema import Settings
from tests.support.choosing import alias, request_for
from tests.support.sockets import CREATE, socket_to, verdict
from tests.support.stack import EVERY_ROUTE, HELLO

FIELDS = {
    "set": {"store": False, "options.num_ctx": 4096},
    "default": {"temperature": 0.2},
    "drop": ["keep_alive", "options.num_gpu"],
}


@pytest.fixture
def start_with(start, upstream):
    return lambda **options: start(upstreams={"default": {"url": upstream.url, **options}})


async def test_fields_are_set_filled_and_dropped(start_with, upstream):
    stack = await start_with(fields=FIELDS)
    key = await stack.new_key(**EVERY_ROUTE)
    edited = {**HELLO, "store": False, "options": {"num_ctx": 4096}, "temperature": 0.2}
    own = {"store": True, "keep_alive": -1, "options": {"num_gpu": 0}, "temperature": 1}
    for body, expected in ((HELLO, edited), (HELLO | own, edited | {"temperature": 1})):
        assert await stack.verdict(key, "/api/chat", json=body) == 200
        assert json.loads(upstream.last.body) == expected
    await stack.call(key, "/api/show", json={"model": "m"})
    assert json.loads(upstream.last.body) == {"model": "m"}
    assert await stack.verdict(key, "/v1/batches", json={}) == "rule_not_enforceable"


async def test_no_spelling_keeps_a_field(start_with, upstream):
    stack = await start_with(fields=FIELDS)
    key = await stack.new_key()
    for field in (
        b'"keep_\\u0061live": 1',
        b'"Keep_Alive": 1',
        b'"keep_alive": 1, "keep_alive": 1',
    ):
        upstream.received.clear()
        response = await stack.call(key, "/api/chat", data=b'{"model": "m", %b}' % field)
        assert response.status in (200, 400)
        assert all(b"live" not in call.body for call in upstream.received)


async def test_a_keys_cap_has_the_last_word(start_with, upstream):
    stack = await start_with(fields={"set": {"n": 2, "max_tokens": 500}})
    await stack.call(await stack.new_key(max_output_tokens=100))
    assert json.loads(upstream.last.body) == {**HELLO, "n": 2, "max_tokens": 50}


async def test_a_price_sees_the_edited_request(start_with, upstream):
    stack = await start_with(provider="openai", fields={"set": {"modalities": ["audio"]}})
    key = await stack.new_key(limits={"cost_total": 5})
    assert await stack.verdict(key, json=request_for("gpt-4.1")) == "model_not_priced"


async def test_each_target_gets_only_its_own_edits(start, model_server):
    first, second = await model_server("m"), await model_server("m")
    upstreams = {
        "default": {"url": first.url, "fields": {"set": {"a": 1}, "drop": ["b"]}},
        "other": {"url": second.url, "fields": {"set": {"c": 3}}},
    }
    stack = await start(upstreams=upstreams, aliases={"smart": alias("default:m", "other:m")})
    first.status = 503
    assert await stack.verdict(await stack.new_key(), json=request_for("smart", b=2)) == 200
    assert first.bodies + second.bodies == [request_for("m", a=1), request_for("m", b=2, c=3)]


async def test_a_message_on_a_socket_is_edited(start_with, heard):
    stack = await start_with(fields={"set": {"store": False}}, isolate_cache="owner")
    async with socket_to(stack, await stack.new_key()) as socket:
        assert await verdict(socket, {**CREATE, "store": True}) == 200
    assert heard[0].pop("cache_salt")
    assert heard == [{**CREATE, "store": False}]


@pytest.mark.parametrize(("scope", "groups"), [("owner", [0, 0, 2, 2]), ("project", [0, 1, 1, 3])])
async def test_a_salt_is_shared_only_within_an_owner_or_a_project(
    start_with, upstream, scope, groups
):
    stack, salts = await start_with(isolate_cache=scope), []
    for name in "ab":
        await stack.new_user(name)
    await stack.ok("POST", "/projects", {"name": "lab", "members": ["a", "b"]})
    for owner, project in (("a", None), ("a", "lab"), ("b", "lab"), ("b", None)):
        key = await stack.new_key(owner=owner, project=project)
        await stack.call(key, json={**HELLO, "cache_salt": "chosen"})
        salts.append(json.loads(upstream.last.body)["cache_salt"])
    assert [salts.index(salt) for salt in salts] == groups


@pytest.mark.parametrize(
    "fields",
    [
        {"set": {"model": "m"}},
        {"drop": ["Stream"]},
        {"default": {"stream_options.include_usage": False}},
        {"set": {"stream_options": {}}},
        {"set": {"a..b": 1}},
        {"set": {"a.b": 1}, "drop": ["a"]},
    ],
)
def test_fields_that_cannot_be_edited_are_a_config_error(fields):
    with pytest.raises(ValidationError, match="fields"):
        Settings(upstreams={"default": {"url": "http://a", "fields": fields}})
