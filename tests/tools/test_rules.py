"""The rule on tools, against messages that no SDK would send."""

import json
import uuid

import pytest
from aiohttp import web

from gateway.domain.patterns import Patterns
from gateway.llm.mcp.tool_lists import ToolListFilter
from tests.support.stack import both_modes
from tests.support.usage import usage_of

JSON = {"Content-Type": "application/json"}
LIST = {"jsonrpc": "2.0", "id": 1, "method": "tools/list"}
PAGE = {"tools": [{"name": "read"}, {"name": "drop"}], "nextCursor": "2", "cacheScope": "public"}


def calling(tool):
    return {"jsonrpc": "2.0", "id": "a7", "method": "tools/call", "params": {"name": tool}}


@pytest.fixture
async def server(aiohttp_server):
    async def respond(request):
        seen.append(await request.read())
        opened = {} if "Mcp-Session-Id" in request.headers else {"Mcp-Session-Id": uuid.uuid4().hex}
        return web.json_response({"jsonrpc": "2.0", "id": 1, "result": PAGE}, headers=opened)

    app, seen = web.Application(), []
    app.router.add_route("*", "/{path:.*}", respond)
    server = await aiohttp_server(app)
    server.seen = seen
    return server


@pytest.fixture
async def stack(start, server):
    return await start(
        upstreams={"default": {"url": str(server.make_url(""))}},
        unlisted_routes="allow",
        routes=[
            {"path": "/files/*", "scope": "files", "like": "mcp"},
            {"path": "/own/mcp", "scope": "own"},
        ],
    )


@pytest.fixture
async def key(stack):
    return await stack.new_key(scopes=["*"], tools=["read"])


@pytest.mark.parametrize(
    "path", ["/mcp", "/message", "/messages?sessionId=1", "/files/rpc", "/own/mcp", "/unlisted/mcp"]
)
async def test_every_way_to_a_server_is_bound(stack, key, server, path):
    refused = await stack.call(key, path, json=calling("drop"))
    assert (refused.status, refused.json["id"], server.seen) == (200, "a7", [])
    assert "'drop'" in refused.json["error"]["message"]
    page = (await stack.call(key, path, json=LIST)).json["result"]
    assert page == {"tools": [{"name": "read"}], "nextCursor": "2", "cacheScope": "private"}


@pytest.mark.parametrize(
    ("body", "headers"),
    [
        (json.dumps([calling("drop")]), {}),
        ('{"method":"ping","method":"tools/call","params":{"name":"drop"}}', {}),
        ('{"Method":"tools/call","params":{"name":"drop"}}', {}),
        ('{"method":["tools/call"],"params":{"name":"drop"}}', {}),
        ('{"method":"tools/call","params":{"name":"read","name":"drop"}}', {}),
        ('{"method":"tools/call","params":{"name":"read","NAME":"drop"}}', {}),
        ('{"method":"tools/call","params":{"name":"read"},"params":{"name":"drop"}}', {}),
        ('{"method":"tools/call","params":["drop"]}', {}),
        ('{"method":"tools/call"}', {}),
        (json.dumps(LIST) + json.dumps(calling("drop")), {}),
        (json.dumps(calling("drop")).encode("utf-16"), {}),
        (json.dumps(LIST), {"Content-Type": "application/json; charset=utf-7"}),
        (json.dumps(LIST), {"Content-Encoding": "br"}),
    ],
)
async def test_what_cannot_be_checked_passes_only_with_no_rule(stack, key, server, body, headers):
    sent = {"data": body, "headers": JSON | headers}
    assert await stack.verdict(key, "/mcp", **sent) == "bad_request"
    assert server.seen == []
    if "Content-Encoding" not in headers:
        assert (await stack.call(await stack.new_key(), "/mcp", **sent)).json["result"] == PAGE


async def test_an_escape_hides_nothing(stack, key, server):
    body = r'{"m\u0065thod":"tools\/call","id":1,"params":{"n\u0061me":"dr\u006fp"}}'
    assert "error" in (await stack.call(key, "/mcp", data=body, headers=JSON)).json
    assert server.seen == []


async def test_the_rules_of_key_owner_and_project_all_bind(stack):
    await stack.new_user("ops", tools=["a*", "b*"])
    await stack.ok("POST", "/projects", {"name": "lab", "members": ["ops"], "tools": ["*1"]})
    key = await stack.new_key(owner="ops", project="lab", tools=["a*", "c*"])

    async def allowed():
        calls = {
            name: await stack.call(key, "/mcp", json=calling(name))
            for name in ("a1", "a2", "b1", "c1")
        }
        return [tool for tool, call in calls.items() if "result" in call.json]

    assert await allowed() == ["a1"]
    await stack.ok("PATCH", "/projects/lab", {"tools": None})
    assert await allowed() == ["a1", "a2"]


async def test_an_owner_may_narrow_an_admins_rule_but_not_widen_it(stack):
    login = await stack.logged_in("ops")
    path = "/keys/" + (await stack.new_key(owner="ops", tools=["read_*"]))["id"]
    edits = [None, ["*"], ["re*"], ["read_file"], ["read_*"]]
    statuses = [(await stack.admin("PATCH", path, {"tools": edit}, login)).status for edit in edits]
    assert statuses == [403, 403, 403, 200, 200]


@both_modes
async def test_a_session_works_only_for_its_owner(stack, key):
    session = (await stack.call(key, "/mcp", json=LIST)).headers["Mcp-Session-Id"]
    stranger = await stack.new_key(scopes=["*"])
    assert await stack.verdict(key, "/mcp", json=LIST, headers={"Mcp-Session-Id": session}) == 200
    for path, header in [
        ("/mcp", session),
        ("/unlisted", session.upper()),
        (f"/messages/?session_id={uuid.UUID(session)}", ""),
    ]:
        sent = {"json": LIST, "headers": {"Mcp-Session-Id": header}}
        assert await stack.verdict(stranger, path, **sent) == "not_found"
    sent = {"json": LIST, "headers": {"Mcp-Session-Id": "mine"}}
    assert await stack.verdict(stranger, f"/mcp?session_id={session}", **sent) == "bad_request"


@both_modes
async def test_usage_shows_calls_by_tool_in_bounded_rows(stack, key):
    free = await stack.new_key()
    for caller, tool in [(key, "read"), (key, "drop"), *((free, f"t{n}") for n in range(60))]:
        await stack.call(caller, "/mcp", json=calling(tool))
    await usage_of(stack, key)
    rows = (await stack.ok("GET", "/usage?by=tool"))["items"]
    counts = {row["tool"]: (row["requests"], row["refusals"]) for row in rows}
    assert (counts["read"], counts["drop"], counts["(other)"]) == ((1, 0), (0, 1), (10, 0))
    assert len(counts) == 53


@pytest.mark.parametrize("end", [b"\n", b"\r\n", b"\r"])
def test_a_stream_is_filtered_wherever_it_is_split(end):
    lines = [
        b": ping",
        b"",
        b"id: 4",
        b'data: {"result":',
        b"data: " + json.dumps(PAGE).encode() + b"}",
        b"",
    ]
    stream = end.join([*lines, b""])
    for at in range(len(stream)):
        editor = ToolListFilter(Patterns(["read"]).__contains__, 1000, is_stream=True)
        passed = editor.edit(stream[:at], False) + editor.edit(stream[at:], False)
        assert passed.startswith(b": ping")
        assert b'id: 4\ndata: {"result":{"tools":[{"name":"read"}],' in passed
