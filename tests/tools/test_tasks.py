"""An MCP server's sessions and tasks work only for the owner who started them."""

import gzip
import json
import uuid

import pytest
from aiohttp import web

from gateway.llm.mcp.tasks import NewTasks
from tests.support.stack import both_modes

JSON = {"Content-Type": "application/json"}


def message(method, **params):
    return {"jsonrpc": "2.0", "id": 1, "method": method, "params": params}


@pytest.fixture(autouse=True)
def server(upstream):
    async def respond(request):
        task = {"taskId": uuid.uuid4().hex, "status": "working"}
        results = {
            "new": {"resultType": "task", **task},
            "old": {"task": task},
            "large": {"resultType": "task", **task, "result": {"content": "x" * 900_000}},
            "todo": {"structuredContent": {"taskId": "shared"}},
        }
        body = {"jsonrpc": "2.0", "id": 1, "result": results.get(request.query.get("kind"), {})}
        session = {"Mcp-Session-Id": request.query["session"]} if "open" in request.query else {}
        if "stream" in request.query:
            events = (
                f"data: {'x' * 300_000}\r\n\r\nevent: message\r\ndata: {json.dumps(body)}\r\n\r\n"
            )
            return web.Response(text=events, content_type="text/event-stream")
        return web.json_response(body, headers=session)

    upstream.handler = respond


async def new_task(stack, key, query="kind=new"):
    response = await stack.call(key, f"/mcp?{query}", json=message("tools/call", name="slow"))
    return response.body.partition(b'"taskId": "')[2][:32].decode()


@both_modes
async def test_a_long_session_id_has_an_owner_after_a_restart(start):
    stack = await start()
    owner, stranger, session = await stack.new_key(), await stack.new_key(), "s" * 400
    await stack.call(owner, f"/mcp?open&session={session}", json=message("initialize"))
    await stack.stop()
    stack = await start()
    for key, id, verdict in (
        (stranger, session, "not_found"),
        (owner, session, 200),
        (stranger, session + "2", 200),
    ):
        sent = {"json": message("ping"), "headers": {"Mcp-Session-Id": id}}
        assert await stack.verdict(key, "/mcp", **sent) == verdict


@both_modes
async def test_a_task_works_only_for_its_owner_after_a_restart(start):
    stack = await start()
    owners = [await stack.new_key(), await stack.new_key(tools=["slow"])]
    queries = ("kind=new", "kind=old", "kind=new&stream", "kind=large")
    tasks = [(key, await new_task(stack, key, query)) for key in owners for query in queries]
    await stack.stop()
    stack = await start()
    for owner, task in tasks:
        for method in ("get", "update", "cancel", "result"):
            request = message(f"tasks/{method}", taskId=task)
            verdicts = [await stack.verdict(key, "/mcp", json=request) for key in owners]
            assert verdicts == [200 if key is owner else "not_found" for key in owners]


async def test_a_tasks_id_cannot_be_hidden(start, upstream):
    stack = await start(llm={"max_body_size": 100_000})
    task, stranger = await new_task(stack, await stack.new_key()), await stack.new_key()
    plain = json.dumps(message("tasks/get", taskId=task))
    upstream.received.clear()
    for body, headers in (
        (f"[{plain}]", {}),
        (plain.replace('"taskId"', '"taskId": "mine", "TASKID"'), {}),
        (plain.replace("tasks/", "\\u0074asks\\/").replace("taskId", "task\\u0049d"), {}),
        (plain.replace('"method"', '"method": "ping", "method"'), {}),
        (json.dumps(message("subscriptions/listen", notifications={"taskIds": ["a", task]})), {}),
        (gzip.compress(plain.encode()), {"Content-Encoding": "gzip"}),
        (plain.encode("utf-16"), {}),
        (plain, {"Content-Type": "application/json; charset=utf-7"}),
        (plain, {"Content-Encoding": "br"}),
        (plain + " " * 100_000, {}),
    ):
        response = await stack.call(stranger, "/mcp", data=body, headers=JSON | headers)
        assert response.status in (400, 404), body[:200]
    assert upstream.received == []


async def test_a_tools_own_task_id_belongs_to_nobody(stack, key):
    await new_task(stack, key, "kind=todo")
    task, other = await new_task(stack, key), await stack.new_key()
    assert await stack.verdict(other, "/mcp", json=message("tasks/get", taskId="shared")) == 200
    for more in (
        {},
        {"method": "tasks/list"},
        {"note": "café", "rows": [{"method": "GET"}] * 1001},
    ):
        call = message("tools/call", name="list_tasks", arguments={"taskId": task, **more})
        assert await stack.verdict(other, "/mcp", data=json.dumps(call), headers=JSON) == 200


async def test_a_request_names_at_most_sixteen_tasks(stack, key):
    async def listen(count):
        request = message("subscriptions/listen", taskIds=list(map(str, range(count))))
        return await stack.call(key, "/mcp", json=request, headers={"Mcp-Session-Id": "s"})

    assert (await listen(16)).status == 200
    for count in (17, 2000):
        assert "at most 16 tasks" in (await listen(count)).error["message"]


@pytest.mark.parametrize("is_stream", [False, True])
def test_a_large_message_creates_its_task_wherever_its_bulk_is(is_stream):
    bulk, task = {"text": "x" * 600_000}, {"resultType": "task", "taskId": "t"}
    for result, expected in (
        (task | {"result": bulk}, ["t"]),
        ({"_meta": bulk} | task, ["t"]),
        ({"task": {"taskId": "t", **bulk}}, ["t"]),
        ({"_meta": bulk, "task": {"taskId": "t"}}, ["t"]),
        ({"structuredContent": task | bulk}, []),
        ({"result": task | bulk}, []),
    ):
        text = json.dumps({"id": 1, "result": result})
        body = (f"event: message\ndata: {text}\n\n" * 2 if is_stream else text).encode()
        finder, found = NewTasks(is_stream), []
        for at in range(0, len(body), 50_000):
            found += finder.feed(body[at : at + 50_000], False)
        assert [id.id for id in found if id.id != "any"] == expected * (1 + is_stream)
