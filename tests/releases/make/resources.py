"""Rules on MCP tools, and what an upstream holds for one caller: sessions and stored responses."""

import re

from tests.releases.observing import verdict_of
from tests.releases.peers import PEERS, tool_call
from tests.support.stack import HELLO

# A replica's path shows which of them a request went to.
UPSTREAMS = {"replicas": {"url": [f"{PEERS}/{letter}" for letter in "abcd"], "prefix": "/replicas"}}


async def _with_rules_on_tools(stack, facts):
    await stack.new_user("agent", kind="service", tools=["read_*", "key", "project"])
    project = {"name": "agents", "members": ["agent"], "tools": ["read_*", "key", "owner"]}
    await stack.ok("POST", "/projects", project)
    tools = ["read_*", "owner", "project"]
    key = await stack.new_key(
        name="tools", owner="agent", project="agents", scopes=["mcp"], tools=tools
    )
    facts.expect("a tool on every list", key, path="/mcp", json=tool_call("read_file"))
    for holder in ("key", "owner", "project"):  # each names the tool that only its list lacks
        facts.expect(
            f"not its {holder}'s tool", key, "tool_denied", path="/mcp", json=tool_call(holder)
        )
    for tool, verdict in (("read_file", 200), ("delete", "tool_denied")):
        assert await verdict_of(stack, key, "/mcp", json=tool_call(tool)) == verdict


async def _held_for_one_caller(stack, facts):
    """An owner's keys share what they made, unless that owner is `default`."""
    for owner, for_a_sibling in (("ci", 200), ("default", "not_found")):
        maker, sibling, stranger = [
            await stack.new_key(name=f"{role} of {owner}", owner=of, scopes=["chat", "mcp"])
            for role, of in (("maker", owner), ("sibling", owner), ("stranger", "developer"))
        ]
        for resource, request in (await _make_resources(stack, maker)).items():
            for key, verdict in ((maker, 200), (sibling, for_a_sibling), (stranger, "not_found")):
                facts.expect(f"{resource}, by the {key['name']}", key, verdict, **request)


async def _make_resources(stack, key):
    """Returns a request that uses each."""
    response = (await stack.call(key, "/replicas/v1/responses")).json["id"]
    opened = await stack.call(key, "/replicas/mcp", json={"id": 1, "method": "initialize"})
    stream = await stack.call(key, "/replicas/sse", "GET")
    endpoint = re.search(r"data: (\S+)", stream.body.decode())[1]
    return {
        "stored response": {"method": "GET", "path": f"/replicas/v1/responses/{response}"},
        "follow-up": {
            "path": "/replicas/v1/responses",
            "json": {"model": HELLO["model"], "previous_response_id": response},
        },
        "session": {
            "path": "/replicas/mcp",
            "headers": {"Mcp-Session-Id": opened.headers["Mcp-Session-Id"]},
            "json": tool_call("search"),
        },
        "SSE session": {"path": "/replicas" + endpoint, "json": tool_call("search")},
    }


OF_THE_LAST_DAY = (_with_rules_on_tools, _held_for_one_caller)
