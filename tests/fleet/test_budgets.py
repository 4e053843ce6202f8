"""A project's budget holds across gateways, members and Redis's shards."""

import asyncio
import json

import pytest

from tests.support.choosing import request_for
from tests.support.waiting import eventually


@pytest.mark.parametrize("redis", ["single", "cluster"])
@pytest.mark.slow
async def test_sixty_calls_at_once_admit_exactly_what_a_projects_budget_allows(
    fleet, upstream, request, valkey, redis
):
    nodes = request.getfixturevalue("valkey_cluster") if redis == "cluster" else [valkey]
    if redis == "cluster":
        fleet.variables["KEYTURN_REDIS_URL"] = f"redis+cluster://127.0.0.1:{nodes[0].port}"
    admin = await fleet.start(prices=json.dumps({"flat": {"per_call": 0.25}}))
    members = [f"member{number}" for number in range(3)]
    for name in members:
        await admin.new_user(name, limits={"requests_per_month": 30, "cost_per_day": 100})
    project = {"name": "lab", "members": members, "limits": {"cost_per_month": 4.25}}
    await admin.ok("POST", "/projects", project)
    keys = [await admin.new_key(owner=member, project="lab") for member in members]

    async def burst():
        pairs = [(gateway, key) for gateway in fleet.gateways for key in keys] * 10
        verdicts = await asyncio.gather(
            *(gateway.verdict(key, json=request_for("flat")) for gateway, key in pairs)
        )
        assert set(verdicts) <= {200, "quota_exceeded"}
        return verdicts.count(200)

    async def used(name):
        responses = [await fleet.gateways[0].call(key, "/_keyturn/key", "GET") for key in keys]
        return [
            budget["used"]
            for own in responses
            for budget in own.json["budgets"]
            if budget["name"] == name
        ]

    async def is_settled():
        recorded = (await admin.ok("GET", "/projects/lab/usage"))["cost"]
        return (recorded, await used("cost_per_month")) == (4.25, [4.25] * 3)

    assert (await burst(), len(upstream.received)) == (17, 17)
    await eventually(is_settled)
    assert sum(await used("requests_per_month")) == 17
    for node in nodes:
        node.client.flushall()
    await eventually(is_settled)
    assert await burst() == 0
