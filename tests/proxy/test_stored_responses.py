"""A stored response belongs to whoever made it."""

import json

import openai
import pytest
from aiohttp import web

from tests.support.stack import both_modes

PATH = "/v1/responses"
REQUEST = {"model": "qwen-7b", "input": "Hi"}


async def made_by(stack, key, **more):
    response = await stack.call(key, PATH, json={**REQUEST, **more})
    return response.body.partition(b'"id": "')[2].partition(b'"')[0].decode()


async def verdicts(stack, key, id):
    """Returns the verdicts on each way to read or end the response, and each way to continue it."""
    reads = [("GET", f"{PATH}/{id}"), ("DELETE", f"{PATH}/{id}"), ("POST", f"{PATH}/{id}/cancel")]
    reads += [("GET", f"{PATH}/{id}/input_items"), ("GET", f"/openai/responses/{id}")]
    paths = (PATH, PATH + "/compact", PATH + "/input_tokens", "/responses", "/openai/v1/responses")
    body = {**REQUEST, "previous_response_id": id, "store": False}
    return (
        {await stack.verdict(key, path, method) for method, path in reads},
        {await stack.verdict(key, path, json=body) for path in paths},
    )


ALLOWED, DENIED, ONLY_CONTINUED = (
    ({200}, {200}),
    ({"not_found"}, {"not_found"}),
    ({"not_found"}, {200}),
)


@both_modes
@pytest.mark.parametrize("stream", [False, True])
async def test_only_its_owner_can_use_it_even_after_a_restart(start, stream):
    stack = await start()
    for name in ("ops", "other"):
        await stack.new_user(name)
    first, second, others = [
        await stack.new_key(owner=project) for project in ("ops", "ops", "other")
    ]
    shared, also_shared = await stack.new_key(), await stack.new_key()
    keeper = await stack.new_key(owner="admin", scopes=["chat", "stored"])
    id, shared_id = [await made_by(stack, key, stream=stream) for key in (first, shared)]
    await stack.stop()
    stack = await start()
    assert [await verdicts(stack, key, id) for key in (second, keeper, others)] == [
        ALLOWED,
        ALLOWED,
        DENIED,
    ]
    assert [await verdicts(stack, key, shared_id) for key in (shared, also_shared)] == [
        ALLOWED,
        DENIED,
    ]
    assert await verdicts(stack, first, "resp_unknown") == ONLY_CONTINUED


async def test_an_id_cannot_be_hidden_from_the_check(stack, key, upstream):
    id = await made_by(stack, await stack.new_key())
    upstream.received.clear()
    for fields in (
        f'"previous_response_id": "{id}", "previous_response_id": null',
        f'"Previous_Response_Id": "{id}"',
        f'"previous_response_id": "\\u0072{id[1:]}"',
        f'"previous_response_id": ["{id}"]',
        f'"previous_response_id": " {id.upper()}"',
        f'"request_id": "{id}"',
        f'"prompt_cache_options": {{"comparison_response_id": "{id}"}}',
        f'"input": "{"x" * 300_000}", "previous_response_id": "{id}"',
    ):
        assert (await stack.call(key, PATH, data=f"{{{fields}}}".encode())).status in (400, 404)
    assert (await stack.call(key, f"{PATH}/%72{id[1:]}", "GET")).status == 404
    assert upstream.received == []


async def test_the_sdk_can_fetch_its_response_while_the_stream_is_open(stack, key, upstream):
    async def slow(request):
        if request.method == "GET":
            return web.json_response({"id": "resp_1"})
        response = web.StreamResponse(headers={"Content-Type": "text/event-stream"})
        await response.prepare(request)
        created = {
            "type": "response.created",
            "response": {"instructions": "x" * 200_000, "id": "resp_1"},
        }
        await response.write(f"data: {json.dumps(created)}\n\n".encode())
        await upstream.release.wait()
        return response

    upstream.handler = slow
    async with openai.AsyncOpenAI(base_url=stack.url + "/v1", api_key=key["secret"]) as client:
        created = await anext(await client.responses.create(**REQUEST, stream=True))
        assert (await client.responses.retrieve(created.response.id)).id == "resp_1"


@both_modes
async def test_records_are_bounded_for_each_owner(start):
    stack = await start(llm={"responses_per_owner": 2})
    key, other = await stack.new_key(), await stack.new_key()
    spared, *ids = [await made_by(stack, caller) for caller in (other, key, key, key)]
    await made_by(stack, key, store=False)
    assert [await verdicts(stack, key, id) for id in ids] == [ONLY_CONTINUED, ALLOWED, ALLOWED]
    assert await verdicts(stack, other, spared) == ALLOWED
