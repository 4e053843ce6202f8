"""The proxy, forward-auth and a socket give one verdict, wherever each can know the facts."""

import json
import logging
import random
import uuid
from contextlib import AsyncExitStack

import pytest
import websockets
from aiohttp import web

from gateway.llm.response.meter import Meter
from tests.support.servers import free_port
from tests.support.stack import CHAT, HELLO, bearer
from tests.support.usage import usage_of
from tests.support.waiting import eventually
from tests.support.wire import request_bytes

RESPONSES = "/v1/responses"
SETTINGS = {
    "trusted_proxies": ["127.0.0.1"],
    "forward_auth": {"source": "x-original"},
    "environments": ["live"],
    "prices": {"qwen-*": {"input": 1, "output": 2}},
}
ALLOWED_CLIENT = {"X-Forwarded-For": "192.0.2.7", "Origin": "https://a.example"}
OTHER_CLIENT = {"X-Forwarded-For": "192.0.2.8", "Origin": "https://b.example"}
RULES = [
    {"scopes": ["embeddings"]},
    {"scopes": ["chat"]},
    {"ip_allowlist": ["192.0.2.7"]},
    {"referrers": ["https://a.example"]},
    {"environment": "test"},
    {"models": ["qwen-*"]},
    {"tools": ["read"]},
    {"limits": {"requests_per_day": 2}},
    {"limits": {"tokens_per_day": 10}},
    {"limits": {"cost_total": 5}},
]


@pytest.fixture(autouse=True)
def server(upstream):
    """Gives out responses and MCP sessions, over HTTP and on a socket."""

    def new_response():
        return {"id": f"resp_{uuid.uuid4().hex}", "usage": {"input_tokens": 4, "output_tokens": 2}}

    async def handle(request):
        socket = web.WebSocketResponse()
        if request.path == "/api/tags":
            return await upstream.respond(request)
        if not socket.can_prepare(request):
            return web.json_response(new_response(), headers={"Mcp-Session-Id": uuid.uuid4().hex})
        await socket.prepare(request)
        async for _ in socket:
            await socket.send_json({"type": "response.completed", "response": new_response()})
        return socket

    upstream.handler = handle


async def by_proxy(stack, key, method, target, body, headers):
    response = await stack.call(key, target, method, headers=headers, json=body)
    return response.verdict


async def by_forward_auth(stack, key, method, target, headers):
    original = {"X-Original-Method": method, "X-Original-URI": target}
    return await stack.verdict(key, "/_keyturn/auth", "GET", headers=headers | original)


def open_socket(stack, key, headers=()):
    url = stack.url.replace("http", "ws") + RESPONSES
    return websockets.connect(url, additional_headers=bearer(key) | dict(headers), proxy=None)


async def by_socket(socket, body):
    await socket.send(json.dumps({"type": "response.create", **body}))
    event = json.loads(await socket.recv())
    return event["error"]["code"] if event["type"] == "error" else 200


async def ids_of(stack, owner):
    await stack.new_user(owner)
    key = await stack.new_key(owner=owner)
    response_id = (await stack.call(key, RESPONSES)).json["id"]
    return response_id, (await stack.call(key, "/mcp")).headers["Mcp-Session-Id"]


def random_client(chance):
    clients = [ALLOWED_CLIENT] * 3 + [OTHER_CLIENT]
    return {name: chance.choice(clients)[name] for name in ALLOWED_CLIENT}


async def like_keys(stack, rules, is_revoked, count):
    keys = [await stack.new_key(owner="ours", **rules) for _ in range(count)]
    for key in keys if is_revoked else ():
        await stack.ok("POST", f"/keys/{key['id']}/revoke")
    return keys


def needs_the_body(rules):
    return "models" in rules or not set(rules.get("limits", ())) <= {"requests_per_day"}


ACCESS_REFUSALS = {
    "invalid_key",
    "key_revoked",
    "ip_not_allowed",
    "referrer_not_allowed",
    "scope_denied",
    "route_not_found",
}


async def test_a_response_gets_one_verdict_through_all_three(start):
    stack, chance, seen = await start(**SETTINGS), random.Random(1), set()
    (own_id, _), (others_id, _) = await ids_of(stack, "ours"), await ids_of(stack, "theirs")
    # Each with whether forward-auth, which sees no body, knows all that matters of it.
    bodies = [
        ({"model": "qwen-7b"}, True),
        ({"model": "other"}, True),
        ({"model": "qwen-7b", "tools": [{"model": "other"}]}, True),
        ({"model": "qwen-7b", "background": True}, True),
        ({"model": "qwen-7b", "previous_response_id": own_id}, True),
        ({"model": "qwen-7b", "previous_response_id": others_id}, False),
        ({"model": "qwen-7b", "previous_response_id": 7}, False),
    ]
    cases = [(rules, ALLOWED_CLIENT, False) for rules in [*RULES, {}]]
    cases += [(rules, OTHER_CLIENT, False) for rules in RULES[2:4]] + [({}, ALLOWED_CLIENT, True)]
    for _ in range(6):
        cases.append((chance.choice(RULES) | chance.choice(RULES), random_client(chance), False))
    for rules, headers, is_revoked in cases:
        keys = await like_keys(stack, rules, is_revoked, 3)
        if limit := rules.get("limits", {}).get("requests_per_day"):  # the handshake is one
            edit = {"limits": {"requests_per_day": limit + 1}}
            await stack.admin("PATCH", f"/keys/{keys[2]['id']}", edit)
        async with AsyncExitStack() as sockets:
            try:
                socket = await sockets.enter_async_context(open_socket(stack, keys[2], headers))
            except websockets.InvalidStatus as error:
                socket, refused = None, json.loads(error.response.body)["error"]["code"]
            for body, is_knowable in chance.sample(bodies, len(bodies)):
                case = rules, headers, body
                seen.add(
                    verdict := await by_proxy(stack, keys[0], "POST", RESPONSES, body, headers)
                )
                assert (await by_socket(socket, body) if socket else refused) == verdict, case
                if is_knowable:
                    is_blind = needs_the_body(rules) and verdict not in ACCESS_REFUSALS
                    decided = await by_forward_auth(stack, keys[1], "POST", RESPONSES, headers)
                    assert decided == ("rule_not_enforceable" if is_blind else verdict), case
    by_content = {"model_denied", "model_not_priced", "rule_not_enforceable", "bad_request"}
    by_state = {200, "not_found", "quota_exceeded"}
    assert seen == ACCESS_REFUSALS - {"route_not_found"} | by_content | by_state


async def test_a_head_gets_one_verdict_through_the_proxy_and_forward_auth(start):
    stack, chance, seen = await start(**SETTINGS), random.Random(2), set()
    owned = await ids_of(stack, "ours"), await ids_of(stack, "theirs"), ("resp_none", "none")
    calls = [("POST", CHAT, {}), ("GET", CHAT, {}), ("POST", "/messages", {})]
    for response_id, session in owned:
        calls += [
            ("GET", f"{RESPONSES}/{response_id}", {}),
            ("DELETE", f"{RESPONSES}/{response_id.upper()}", {}),
            ("POST", "/mcp", {"Mcp-Session-Id": session}),
            ("POST", f"/messages?sessionId={session}", {}),
            ("POST", f"/messages/?session_id={session}", {"Mcp-Session-Id": owned[0][1]}),
        ]
    head_rules = [rules for rules in RULES if not (needs_the_body(rules) or "tools" in rules)]
    for rules in (*head_rules, {}, {}):
        proxied, decided = await like_keys(stack, rules, False, 2)
        for method, target, sent in chance.sample(calls, len(calls)):
            headers = random_client(chance) | sent
            seen.add(verdict := await by_proxy(stack, proxied, method, target, HELLO, headers))
            case = rules, method, target, headers
            assert await by_forward_auth(stack, decided, method, target, headers) == verdict, case
    by_state = {200, "not_found", "bad_request", "quota_exceeded"}
    assert seen == ACCESS_REFUSALS - {"key_revoked"} | by_state


async def test_forward_auth_keeps_a_session_with_its_owner(start):
    stack = await start(**SETTINGS)
    _, session = await ids_of(stack, "theirs")
    owner, stranger = await stack.new_key(owner="theirs"), await stack.new_key()
    for target, headers in [
        ("/mcp", {"Mcp-Session-Id": session}),
        (f"/messages?sessionId={session}", {}),
    ]:
        assert await by_forward_auth(stack, owner, "POST", target, headers) == 200
        assert await by_forward_auth(stack, stranger, "POST", target, headers) == "not_found"
    assert await by_forward_auth(stack, stranger, "POST", "/messages?sessionId=a", {}) == 200


@pytest.mark.parametrize("replicas", [1, 2])
@pytest.mark.parametrize("limit", ["requests_per_day", "requests_per_minute"])
async def test_a_call_that_reaches_no_server_is_refunded(start, replicas, limit):
    urls = [f"http://127.0.0.1:{free_port()}" for _ in range(replicas)]
    stack = await start(upstreams={"default": {"url": urls}})
    key = await stack.new_key(limits={limit: 2, "concurrent": 1})
    assert [await stack.verdict(key) for _ in range(4)] == ["upstream_failed"] * 4
    with pytest.raises(websockets.InvalidStatus, match="502"):
        await open_socket(stack, key)
    assert (await usage_of(stack, key))["requests"] == 0


async def test_a_call_that_a_server_drops_is_charged(start, raw_upstream):
    async def hang_up(wire):
        await wire.read_until(b"\r\n\r\n")
        wire.close()

    raw_upstream.script = hang_up
    stack = await start(upstreams={"default": {"url": raw_upstream.url}})
    key = await stack.new_key(limits={"requests_per_day": 1})
    assert [await stack.verdict(key) for _ in range(2)] == ["upstream_failed", "quota_exceeded"]


async def test_a_list_that_no_server_gives_is_refunded(start):
    stack = await start(
        upstreams={"gone": {"url": f"http://127.0.0.1:{free_port()}", "models": "auto"}}
    )
    key = await stack.new_key(limits={"requests_per_day": 1})
    assert [await stack.verdict(key, "/v1/models", "GET") for _ in range(2)] == ["overloaded"] * 2


async def test_a_list_of_models_is_filtered_under_a_rule_on_tools_too(start):
    stack = await start(routes=[{"path": "/api/*", "scope": "mcp"}])
    key = await stack.new_key(models=["qwen-*"], tools=["read"])
    listing = (await stack.call(key, "/api/tags", "GET")).json
    assert [model["name"] for model in listing["models"]] == ["qwen-7b"]


@pytest.mark.parametrize("way", ["proxy", "socket"])
async def test_a_meter_that_fails_leaves_nothing_reserved(stack, monkeypatch, caplog, way):
    key = await stack.new_key(limits={"tokens_per_day": 100})  # one reservation takes it all
    monkeypatch.setattr(Meter, "usage", lambda *_: 1 / 0)
    logger = logging.getLogger("keyturn")
    monkeypatch.setattr(logger, "exception", logger.warning)  # an error would fail the test
    async with open_socket(stack, key) as socket:
        for _ in range(2):
            sent = by_socket(socket, HELLO) if way == "socket" else stack.verdict(key, RESPONSES)
            assert await sent == 200
    await eventually(stack.is_idle)
    assert caplog.text.count("The usage meter failed") >= 2


async def test_continue_comes_before_admission_under_a_rule_on_the_body(stack, connect):
    key, body = await stack.new_key(models=["qwen-*"]), b'{"model": "other"}'
    expecting = ["Expect: 100-continue", f"Content-Length: {len(body)}"]
    client = await connect(stack, request_bytes(key, CHAT, "POST", expecting))
    assert await client.read_until(b"\r\n\r\n") == b"HTTP/1.1 100 Continue\r\n\r\n"
    await client.send(body)
    assert (await client.read_response()).status == 403


async def test_a_socket_that_closes_while_its_response_queues_keeps_no_slot(start, upstream):
    stack = await start(upstreams={"default": {"url": upstream.url, "max_concurrent": 1}})
    key, handler, upstream.handler = (
        await stack.new_key(limits={"concurrent": 1}),
        upstream.handler,
        None,
    )
    async with await stack.hold(await stack.new_key()):
        upstream.handler = handler
        socket = await open_socket(stack, key)
        await socket.send(json.dumps({"type": "response.create", **HELLO}))
        await eventually(lambda: stack.metric("keyturn_queue_depth"))
        socket.transport.abort()
    await eventually(stack.is_idle)
    assert await stack.verdict(key) == 200
