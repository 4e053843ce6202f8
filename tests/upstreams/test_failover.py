"""Replicas, and the next server when one has done no work."""

import asyncio
import uuid

import httpx2
import mcp
import pytest
from aiohttp import web
from mcp.client.sse import sse_client
from mcp.client.streamable_http import streamable_http_client
from mcp.server.mcpserver import MCPServer

from tests.support.asgi import served
from tests.support.choosing import alias, paid, request_for
from tests.support.stack import CHAT, both_modes
from tests.support.usage import usage_of
from tests.support.waiting import eventually


@pytest.fixture
async def pair(model_server):
    return [await model_server("m"), await model_server("m")]


async def health(stack):
    return [
        sample.value for sample in await stack.samples() if sample.name == "keyturn_upstream_up"
    ]


async def test_the_least_busy_wins_but_a_caller_stays_while_loads_are_about_even(before, pair):
    stack, key = await before(default={"url": pair})
    other = await stack.new_key()
    for caller in (key, other) * 3:
        await stack.call(caller)
    assert [{call.claims["key_id"] for call in server.calls} for server in pair] == [
        {key["id"]},
        {other["id"]},
    ]
    held = [await stack.hold(key) for _ in range(10)]
    assert sorted(server.holding for server in pair) in ([5, 5], [4, 6])
    for stream in held:
        stream.close()


@pytest.mark.slow
async def test_killing_a_replica_under_load_fails_only_the_calls_that_it_had(before, pair):
    stack, _ = await before(default={"url": pair})
    keys, verdicts = [await stack.new_key() for _ in range(6)], {}
    doomed, is_running = pair[0], True

    async def keep_calling(key):
        while is_running and len(verdicts) < 20_000:
            mark = uuid.uuid4().hex
            verdicts[mark] = await stack.verdict(key, json=request_for("m", mark=mark))

    callers = asyncio.gather(*map(keep_calling, keys))
    await eventually(lambda: all(len(server.calls) > 20 for server in pair))
    doomed.turns = asyncio.Semaphore(0)  # so that it is known which calls it has

    async def is_stuck():
        before = len(doomed.calls)
        await asyncio.sleep(0.3)
        return len(doomed.calls) == before

    await eventually(is_stuck)
    await doomed.stop()
    so_far = len(verdicts)
    await eventually(lambda: len(verdicts) > so_far + 100)
    failed = {mark for mark, verdict in verdicts.items() if verdict != 200}
    assert failed
    assert failed <= {body["mark"] for body in doomed.bodies}
    assert not failed & {body["mark"] for body in pair[1].bodies}

    doomed.turns, had = None, len(doomed.calls)
    await doomed.start()
    await eventually(lambda: len(doomed.calls) > had)
    is_running = False
    await callers
    assert await stack.metric("keyturn_upstream_in_flight") == 0


@both_modes
@pytest.mark.parametrize("status", [429, 502, 503, 529, None])
async def test_an_alias_goes_on_with_its_own_credential_and_is_charged_once(
    before, model_server, status
):
    local, provider = await model_server("big"), await model_server("mini")
    aliases = {"smart": alias("default:big", "paid:mini")}
    stack, _ = await before({"aliases": aliases}, default={"url": local}, paid=paid(provider))
    key = await stack.new_key(models=["smart"], limits={"requests_per_month": 5, "concurrent": 1})
    local.status = status or await local.stop()
    response = await stack.call(key, json=request_for("smart", stream=True))
    assert (response.status, response.headers["x-ratelimit-remaining-requests"]) == (200, "4")
    assert [(call.claims["aud"], b'"big"' in call.body) for call in local.calls] == [
        ("default", True)
    ] * bool(status)
    assert (provider.bodies[0]["model"], provider.calls[0].token) == ("mini", "paid-secret")
    usage = await usage_of(stack, key)
    assert (usage["requests"], usage["estimated_requests"]) == (1, 0)


@pytest.mark.parametrize("status", [400, 404, 500, 504])
async def test_a_call_that_may_have_been_worked_on_is_not_sent_again(before, pair, status):
    stack, key = await before(default={"url": pair})
    pair[0].status = status
    assert ((await stack.call(key)).status, pair[1].calls) == (status, [])


async def test_only_an_alias_crosses_to_another_provider(before, model_server):
    local, provider = await model_server("big"), await model_server("big")
    stack, key = await before(default=local, paid=paid(provider, models=["*"]))
    local.status = 503
    assert [(await stack.call(key, json=request_for("big"))).status for _ in range(5)] == [503] * 5
    assert provider.calls == []


@pytest.mark.parametrize("size", [10, 3_000_000])
async def test_when_all_fail_the_client_gets_the_last_real_response(before, model_server, size):
    servers = [await model_server("m") for _ in range(3)]
    aliases = {"m": alias("default:m", "two:m", "three:m")}
    upstreams = dict(
        zip(("default", "two", "three"), ({"url": server} for server in servers), strict=True)
    )
    stack, key = await before({"aliases": aliases}, **upstreams)
    servers[0].status, servers[1].status = 503, 429
    await servers[2].stop()
    response = await stack.call(key, json=request_for("m", padding="x" * size))
    assert (response.status, response.error["code"]) == (429, servers[1].url)
    assert servers[0].calls[0].body == servers[1].calls[0].body
    assert await stack.metric("keyturn_failovers_total") == 2
    await eventually(stack.is_idle)
    assert await stack.metric("keyturn_upstream_in_flight") == 0


async def test_a_body_too_large_to_hold_moves_on_only_before_its_first_byte(before, pair):
    stack, key = await before({"llm": {"max_body_size": "1KB"}}, default={"url": pair})
    body = request_for("m", padding="x" * 5000)
    pair[0].status = 503
    assert (await stack.call(key, json=body)).status == 503
    await pair[0].stop()
    assert (await stack.verdict(key, json=body), pair[1].bodies) == (200, [body])


async def test_a_replica_that_fails_its_calls_is_the_last_choice(before, pair):
    stack, key = await before(default={"url": pair})
    pair[0].status = 500
    assert [(await stack.call(key)).status for _ in range(6)] == [500] * 3 + [200] * 3
    pair[0].status, pair[1].status = 200, 503
    assert [await stack.verdict(key) for _ in range(6)] == [200] * 6
    assert (await health(stack), len(pair[1].calls)) == ([1, 1], 4)


async def test_a_server_that_keeps_refusing_work_is_passed_over(before, model_server):
    local, provider = await model_server("m"), await model_server("m")
    aliases = {"smart": alias("default:m", "paid:m")}
    stack, key = await before({"aliases": aliases}, default={"url": local}, paid=paid(provider))
    local.status = 500  # as a bad request can make it
    assert [(await stack.call(key, json=request_for("smart"))).status for _ in range(5)] == [
        500
    ] * 5
    local.status = 503
    assert [await stack.verdict(key, json=request_for("smart")) for _ in range(5)] == [200] * 5
    assert (len(local.calls), len(provider.calls), await health(stack)) == (8, 5, [0, 1])


async def test_the_health_path_decides_and_a_lone_server_is_never_probed(
    before, pair, model_server
):
    lone = await model_server()
    pair[0].status = lone.status = 503
    stack, key = await before(
        default={"url": pair, "health_path": "/ready"},
        lone={"url": lone, "health_path": "/ready", "prefix": "/lone"},
    )

    async def has_health(*expected):
        return await health(stack) == list(expected)

    await eventually(lambda: has_health(0, 1, 1))
    assert (await stack.verdict(key), pair[0].calls) == (200, [])
    assert [await stack.verdict(key, "/lone" + CHAT) for _ in range(5)] == [lone.url] * 5
    pair[0].status = 200
    await lone.stop()
    assert await stack.verdict(key, "/lone" + CHAT) == "upstream_failed"
    await eventually(lambda: has_health(1, 1, 0))
    await lone.start()
    await eventually(lambda: has_health(1, 1, 1))
    assert len(lone.received) == 5


@both_modes
async def test_a_follow_up_goes_to_the_server_that_holds_the_response(before, pair):
    def remembering(server):
        created = set()

        async def handle(request):
            if request.path == "/v1/models":
                return await server.respond(request)
            body = await request.json() if request.can_read_body or request.method == "POST" else {}
            named = body.get("previous_response_id") or request.path.partition("responses/")[2]
            if named and named not in created:
                return web.json_response({"error": {"code": "elsewhere"}}, status=404)
            created.add(id := f"resp_{uuid.uuid4().hex}")
            return web.json_response({"id": id, "object": "response"})

        return handle

    for server in pair:
        server.handler = remembering(server)
    stack, _ = await before(default=pair[0], two=pair[1])
    keys = [await stack.new_key() for _ in "12"]
    keeper = await stack.new_key(owner="admin", scopes=["chat", "stored"])
    ids = [
        (await stack.call(key, "/v1/responses", json=request_for("m"))).json["id"] for key in keys
    ]
    assert [len(server.calls) for server in pair] == [1, 1]
    await stack.stop()
    stack, _ = await before(default=pair[0], two=pair[1])
    for key, id in [*zip(keys, ids, strict=True), *((keeper, id) for id in ids)][::-1]:
        body = request_for("m", previous_response_id=id)
        assert await stack.verdict(key, "/v1/responses", json=body) == 200
        assert await stack.verdict(key, f"/v1/responses/{id}", "GET") == 200
    await pair[1].stop()
    assert await stack.verdict(keys[1], f"/v1/responses/{ids[1]}", "GET") == "upstream_failed"


@pytest.mark.parametrize("transport", ["streamable", "sse"])
async def test_an_mcp_session_stays_on_its_replica(before, transport):
    def application(number):
        server = MCPServer("tools")
        server.tool(name="where")(lambda: number)
        return server.sse_app() if transport == "sse" else server.streamable_http_app()

    async def places(stack, key, all_open):
        headers = {"apikey": key["secret"]}
        async with httpx2.AsyncClient(headers=headers, timeout=30) as http:
            if transport == "sse":
                streams = sse_client(stack.url + "/sse", headers)
            else:
                streams = streamable_http_client(stack.url + "/mcp", http_client=http)
            async with mcp.Client(streams, mode="legacy") as client:
                await all_open.wait()
                return {(await client.call_tool("where")).content[0].text for _ in range(4)}

    async with served(application(1)) as first, served(application(2)) as second:
        stack, key = await before(default={"url": [first, second]})
        all_open = asyncio.Barrier(6)
        found = await asyncio.gather(*(places(stack, key, all_open) for _ in range(6)))
        await stack.stop()
    assert {frozenset(verdict) for verdict in found} == {frozenset("1"), frozenset("2")}
