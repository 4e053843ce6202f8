"""A call that names what only one account has goes to that account."""

import gzip
import json
import random
import uuid

import aiohttp
import pytest
from aiohttp import web

from gateway.llm.apis.terms import OUTPUT_ITEM, IdField
from gateway.llm.shared_ids import HandedOutIds
from tests.support.choosing import paid, request_for
from tests.support.stack import CHAT, both_modes

RESPONSES = "/v1/responses"


def account(server):
    """Hands out ids of every kind, each of which has this server's port."""

    async def handle(request):
        if "hold" in request.query:
            return await server.respond(request)

        def new_id(kind):
            return f"{kind}_{server.port}-{uuid.uuid4().hex}"

        reasoning = {"id": new_id("rs"), "encrypted_content": new_id("g/" * 3000)}
        output = [
            reasoning,
            {"container_id": new_id("cntr")},
            {"id": new_id("ig")},
            {"id": new_id("msg")},
        ]
        body = {"id": new_id("id"), "output": output, "container": {"id": new_id("container")}}
        body["choices"] = [{"message": {"audio": {"id": new_id("audio")}}}]
        if "stream" not in request.query:
            packed = gzip.compress(json.dumps(body).encode())
            return web.Response(body=packed, headers={"Content-Encoding": "gzip"})
        events = [{"type": "response.output_item.done", "item": item} for item in output]
        text = "".join(f"data: {json.dumps(event)}\n\n" for event in events)
        return web.Response(text=text, content_type="text/event-stream")

    server.handler = handle
    return server


@pytest.fixture
async def accounts(model_server):
    return [account(await model_server()) for _ in range(2)]


@pytest.fixture
async def restart(before, accounts, upstream):
    async def restart():
        first, second = (paid(server, models=["m"]) for server in accounts)
        local = {"url": upstream, "models": ["local"]}
        return await before(
            default=first | {"prefix": "/first"}, second=second | {"prefix": "/second"}, local=local
        )

    return restart


async def served_by(stack, key, accounts, path, body, method="POST"):
    """Which accounts get the same call after the caller has used each, which it would stay with."""
    served = set()
    for prefix in ("/first", "/second"):
        await stack.call(key, prefix + CHAT, json=request_for("m"))
        for server in accounts:
            server.received.clear()
        assert (await stack.call(key, path, method, json=body)).status == 200
        served |= {number for number, server in enumerate(accounts) if server.calls}
    return sorted(served)


@both_modes
async def test_reasoning_returns_to_its_account_though_that_is_busy(restart, accounts):
    stack, key = await restart()
    request = request_for("m", store=False)
    streamed = await stack.call(key, f"/second{RESPONSES}?stream", json=request)
    item = json.loads(streamed.body.splitlines()[0].removeprefix(b"data: "))["item"]
    await stack.stop()

    stack, key = await restart()
    turn = request | {
        "input": [{"type": "reasoning", "encrypted_content": item["encrypted_content"]}]
    }
    assert await served_by(stack, key, accounts, RESPONSES, request) == [0, 1]
    busy = [await stack.hold(key, request, "/second" + RESPONSES) for _ in range(3)]
    assert await served_by(stack, key, accounts, RESPONSES, turn) == [1]
    assert await stack.verdict(key, RESPONSES, json=turn | {"model": "local"}) == 200
    for response in busy:
        response.close()


async def test_every_kind_of_id_leads_to_its_account(restart, accounts):
    stack, _ = await restart()
    key = await stack.new_key(owner="admin", scopes=["*"])

    async def made(path, **options):
        return (await stack.call(key, "/second" + path, **options)).json

    form = aiohttp.FormData({"purpose": "user_data"})
    form.add_field("file", b"text", filename="a.txt")
    file = (await made("/v1/files", data=form))["id"]
    conversation, store, container = [
        (await made(f"/v1/{kind}"))["id"]
        for kind in ("conversations", "vector_stores", "containers")
    ]
    output = (await made(RESPONSES, json=request_for("m")))["output"]
    message = await made("/v1/messages", json=request_for("m", thread={"type": "create"}))
    spoken = await made(CHAT, json=request_for("m", modalities=["text", "audio"]))
    no_ids = [{"file_id": None, "id": "mine"}] * 5
    for path, more in (
        (RESPONSES, {"input": [{"type": "reasoning", "id": output[0]["id"], "summary": []}]}),
        (RESPONSES, {"input": [{"type": "image_generation_call", **output[2]}, *no_ids]}),
        (RESPONSES, {"input": [output[3]]}),
        (RESPONSES, {"input": [{"file_id": file}, *no_ids]}),
        (CHAT, {"messages": [spoken["choices"][0]["message"]], "audio": {"voice": "alloy"}}),
        (RESPONSES, {"input": [{"content": [{"type": "input_file", "file_id": file}]}]}),
        (RESPONSES, {"conversation": conversation}),
        (RESPONSES, {"conversation": {"id": conversation}}),
        (RESPONSES, {"tools": [{"type": "file_search", "vector_store_ids": [store]}]}),
        (RESPONSES, {"tools": [{"container": container}]}),
        (RESPONSES, {"tools": [{"container": output[1]["container_id"]}]}),
        (RESPONSES, {"tools": [{"container": {"type": "auto", "file_ids": [file]}}]}),
        (RESPONSES, {"input": [{"type": "item_reference", "id": output[0]["id"]}]}),
        ("/v1/chat/completions", {"messages": [{"content": [{"file": {"file_id": file}}]}]}),
        ("/v1/messages", {"container": message["container"]["id"]}),
        ("/v1/messages", {"thread": {"previous_message_id": message["id"]}}),
        ("/v1/batches", {"input_file_id": file}),
    ):
        assert await served_by(stack, key, accounts, path, request_for("m", **more)) == [1], more
    for whole in (
        output[3] | {"role": "assistant", "content": "Hi"},
        {"id": output[0]["id"], "content": [{"type": "reasoning_text", "text": "Hm"}]},
    ):
        request = request_for("m", input=[whole])
        assert await served_by(stack, key, accounts, RESPONSES, request) == [0, 1]
    assert await served_by(stack, key, accounts, f"/v1/files/{file}/content", None, "GET") == [1]
    assert await served_by(stack, key, accounts, "/v1/files/unknown", None, "GET") == [0]


def test_ids_are_found_however_a_response_is_cut():
    rng, ids = random.Random(4), ["a/b", "", "x" * 2000, "c"]
    items = [{"text": '"encrypted_content": "no"', "encrypted_content": id} for id in ids]
    text = json.dumps(items).replace("/", "\\/").encode()
    for _ in range(200):
        finder, cuts = (
            HandedOutIds((IdField(OUTPUT_ITEM, "encrypted_content"),)),
            rng.sample(range(len(text)), 60),
        )
        pieces = [text[a:b] for a, b in zip([0, *sorted(cuts)], [*sorted(cuts), None], strict=True)]
        assert [found.id for piece in pieces for found in finder.feed(piece, False)] == [
            *filter(None, ids)
        ]
