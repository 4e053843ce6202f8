"""The Responses and Realtime sockets under rules."""

import asyncio
import json

import aiohttp
import openai
import pytest
import websockets

from tests.support.llm_responses import INPUT, OUTPUT, TEXT, WORDS
from tests.support.sockets import CREATE, REALTIME, outcome, socket_to, verdict
from tests.support.stack import bearer, both_modes
from tests.support.usage import tokens_of, usage_of
from tests.support.waiting import eventually

RULES = {"models": ["qwen-*"], "limits": {"tokens_per_month": 10**6, "concurrent": 1}}


@both_modes
@pytest.mark.parametrize("rules", [RULES, {}], ids=["rules", "no rules"])
async def test_the_sdks_sockets_work_and_are_metered(stack, heard, rules):
    key, ws_url = await stack.new_key(**rules), stack.url.replace("http", "ws") + "/v1"
    async with openai.AsyncOpenAI(
        base_url=stack.url + "/v1", websocket_base_url=ws_url, api_key=key["secret"]
    ) as client:
        for connect, message in (
            (client.responses.connect, CREATE),
            (lambda: client.realtime.connect(model="qwen-7b"), {"type": "response.create"}),
        ):
            async with connect() as socket:
                for _ in range(2):
                    await socket.send(message)
                    events = [await socket.recv() for _ in range(len(WORDS) + 2)]
                    assert "".join(event.delta for event in events[1:-1]) == TEXT
            await eventually(stack.is_idle)
    assert await tokens_of(stack, key) == (4 * INPUT, 4 * OUTPUT, 0)


async def test_no_message_hides_its_model_and_the_socket_lives_on(stack, heard, upstream):
    other = json.dumps({**CREATE, "model": "other"})
    async with socket_to(stack, await stack.new_key(**RULES)) as socket:
        for message, expected in [
            (other, "model_denied"),
            (other.encode(), "model_denied"),
            (list(other), "model_denied"),  # a frame for each character
            ({"type": "response.create"}, "model_denied"),
            ({**CREATE, "tools": [{"type": "image_generation", "model": "other"}]}, "model_denied"),
            ({**CREATE, "response": {"tools": [{"model": "other"}]}}, "model_denied"),
            ({**CREATE, "background": True}, "rule_not_enforceable"),
            (other[:-1] + ', "type": "ping"}', "bad_request"),
            (other.encode("utf-16"), "bad_request"),
        ]:
            assert await verdict(socket, message) == expected, message
        assert heard == []
        assert await verdict(socket, list(json.dumps(CREATE))) == 200
    assert "Sec-WebSocket-Extensions" not in upstream.last.headers


async def test_realtime_is_held_to_the_model_rule(stack, heard):
    key = await stack.new_key(**RULES)
    for path in ("/v1/realtime", "/v1/realtime?model=other", "/openai/realtime?deployment=other"):
        with pytest.raises(websockets.InvalidStatus, match="403"):
            async with socket_to(stack, key, path):
                pass
    transcription = {"audio": {"input": {"transcription": {"model": "other"}}}}
    async with socket_to(stack, key, REALTIME) as socket:
        for fields in (
            {"model": "other"},
            {"session": {"model": "other"}},
            {"session": transcription},
        ):
            event = await outcome(socket, {"type": "session.update", "event_id": "e", **fields})
            assert (event["error"]["code"], event["error"]["event_id"]) == ("model_denied", "e")
    assert heard == []


async def test_a_frame_that_cannot_be_read_ends_the_socket(stack, heard):
    async with socket_to(stack, await stack.new_key(**RULES)) as socket:
        socket.transport.write(b"\xc1\x81\0\0\0\0x")  # compressed
        assert json.loads(await socket.recv())["error"]["code"] == "bad_request"
        with pytest.raises(websockets.ConnectionClosedError, match="1008"):
            await socket.recv()


@both_modes
async def test_each_response_is_charged_and_the_socket_keeps_its_slot(stack, heard):
    key = await stack.new_key(limits={"tokens_per_month": 2 * (INPUT + OUTPUT), "concurrent": 1})
    async with socket_to(stack, key) as socket:
        assert await verdict(socket, {**CREATE, "input": "bad"}) is None
        assert await verdict(socket) == 200
        assert await stack.verdict(key) == "too_many_concurrent"
        assert [await verdict(socket) for _ in range(2)] == [200, "quota_exceeded"]
    assert len(heard) == 3


async def test_work_that_the_server_starts_ends_with_the_budget(stack, heard):
    key = await stack.new_key(limits={"tokens_per_month": INPUT + OUTPUT + 1})
    async with socket_to(stack, key, REALTIME) as socket:
        assert [await verdict(socket, {"type": "input_audio_buffer.append"}) for _ in range(2)] == [
            200,
            200,
        ]
        assert json.loads(await socket.recv())["error"]["type"] == "insufficient_quota"
        await socket.wait_closed()
    assert await tokens_of(stack, key) == (2 * INPUT, 2 * OUTPUT, 0)


async def test_hanging_up_is_charged_and_frees_all(stack, heard):
    key = await stack.new_key(**RULES)
    async with socket_to(stack, key) as socket:
        await socket.send(json.dumps({**CREATE, "input": "hang"}))
        for _ in range(len(WORDS) + 1):
            await socket.recv()
    assert await tokens_of(stack, key) == (15, 6, 1)
    assert await stack.verdict(key) == 200


async def test_a_narrowed_key_binds_later_messages(stack, key, heard):
    async with socket_to(stack, key) as socket:
        assert await verdict(socket) == 200
        await stack.ok("PATCH", f"/keys/{key['id']}", {"models": ["llama3"]})
        assert await verdict(socket) == "model_denied"


async def test_a_response_made_on_a_socket_belongs_to_its_owner(stack, key, heard):
    async with socket_to(stack, key) as mine, socket_to(stack, await stack.new_key()) as theirs:
        id = (await outcome(mine))["response"]["id"]
        for kind in ("response.create", "response.steer"):
            assert (
                await verdict(theirs, {**CREATE, "type": kind, "previous_response_id": id})
                == "not_found"
            )
        for naming in (
            {"response": {"previous_response_id": id}},
            {"type": "response.inject", "response_id": id},
        ):
            assert await verdict(theirs, {**CREATE, **naming}) == "not_found"
        assert await verdict(mine, {**CREATE, "previous_response_id": id}) == 200
    assert await stack.verdict(key, f"/v1/responses/{id}", "GET") == 200


async def test_any_other_socket_gets_a_426_under_rules(start, heard):
    stack = await start(routes=[{"path": "/ws"}])
    with pytest.raises(aiohttp.WSServerHandshakeError) as error:
        await stack.session.ws_connect(
            stack.url + "/ws", headers=bearer(await stack.new_key(**RULES))
        )
    assert error.value.status == 426


async def test_steering_and_errors_leave_nothing_reserved(stack, heard):
    key = await stack.new_key(limits={"tokens_per_month": 1000})
    async with socket_to(stack, key) as socket:
        for _ in range(3):
            await socket.send(json.dumps({"type": "response.steer", "input": "x" * 2000}))
        assert await verdict(socket, {**CREATE, "input": "fail"}) is None
        assert await verdict(socket) == 200
        left = (await stack.call(key, "/v1/models", "GET")).headers["x-ratelimit-remaining-tokens"]
    assert int(left) == 1000 - INPUT - OUTPUT


async def test_a_transcription_is_charged(stack, heard):
    key = await stack.new_key(limits={"tokens_per_month": 7})
    async with socket_to(stack, key, REALTIME) as socket:
        assert await verdict(socket, {"type": "input_audio_buffer.commit"}) == "quota_exceeded"
    assert await tokens_of(stack, key) == (5, 2, 0)


async def test_a_socket_serves_only_its_servers_models_and_waits_its_turn(
    start, upstream, heard, model_server
):
    elsewhere = await model_server("other")
    stack = await start(
        upstreams={
            "default": {"url": upstream.url, "max_concurrent": 1},
            "two": {"url": elsewhere.url, "models": ["other"]},
        },
        aliases={"smart": [{"upstream": "default", "model": "qwen-7b"}]},
    )
    key = await stack.new_key()
    async with socket_to(stack, key) as socket:
        refused = await outcome(socket, {**CREATE, "model": "other"})
        assert (refused["error"]["code"], heard) == ("model_not_found", [])
        async with await stack.hold(key):
            message = {**CREATE, "model": "smart", "priority": -1}
            waiting = asyncio.create_task(outcome(socket, message))
            await eventually(lambda: stack.metric("keyturn_queue_depth"))
            assert heard == []
            upstream.release.set()
            assert ((await waiting)["type"], heard) == ("response.completed", [CREATE])
        assert await stack.verdict(key) == 200
    async with socket_to(stack, key, "/v1/realtime?model=smart"):
        assert upstream.last.target == REALTIME


@pytest.mark.parametrize("ending", ["closes", "is revoked"])
async def test_a_response_that_waits_on_a_socket_and_ends_there_costs_nothing(
    start, upstream, heard, ending
):
    stack = await start(upstreams={"default": {"url": upstream.url, "max_concurrent": 1}})
    key = await stack.new_key(limits={"tokens_per_month": 10**6})
    async with await stack.hold(await stack.new_key()), socket_to(stack, key) as socket:
        await socket.send(json.dumps(CREATE))
        await eventually(lambda: stack.metric("keyturn_queue_depth"))
        await asyncio.wait_for(await socket.ping(), 20)
        if ending == "is revoked":
            await stack.ok("POST", f"/keys/{key['id']}/revoke")
            assert json.loads(await socket.recv())["error"]["code"] == "key_revoked"
    assert (await tokens_of(stack, key), heard) == ((0, 0, 0), [])


async def test_each_response_on_a_socket_is_charged_to_a_budget(start, heard):
    stack = await start(prices={"qwen-*": {"input": 10_000, "output": 20_000}})
    key = await stack.new_key(limits={"cost_total": 0.5})
    async with socket_to(stack, key) as socket:
        events = [
            await outcome(socket, message) for message in ({**CREATE, "model": "x"}, *[CREATE] * 3)
        ]
    codes = [event.get("error", {}).get("code") for event in events]
    assert (codes, len(heard)) == (["model_not_priced", None, None, "quota_exceeded"], 2)
    for path, status in ((REALTIME, 429), ("/v1/realtime?model=x", 403)):
        with pytest.raises(websockets.InvalidStatus, match=str(status)):
            async with socket_to(stack, key, path):
                pass


async def test_a_realtime_session_keeps_the_price_of_its_model(start, heard):
    prices = {"qwen-*": {"input": 10_000, "output": 20_000}, "free": {"input": 0, "output": 0}}
    stack = await start(prices=prices)
    key = await stack.new_key(limits={"cost_total": 0.5})
    async with socket_to(stack, key, REALTIME) as socket:
        await outcome(socket, {"type": "response.create", "model": "free"})
    assert (await usage_of(stack, key))["cost"] == 0.25
