"""An installation that has been in use for a month."""

import random

from gateway.backends.sql.usage import SqlUsageStore
from gateway.domain.calls import Tally, UsageBatch
from gateway.domain.times import DAY, HOUR
from tests.support.stack import PASSWORD

_KEYS = {
    "Old prototype": {"environment": "dev"},
    "Load test": {"environment": "test", "scopes": ["completions"]},
    "Workshop": {"expires_in": "7d", "scopes": ["chat"]},
    "Nightly evals": {"owner": "ci", "scopes": ["chat", "completions", "embeddings", "tokenize"]},
    "Search indexer": {"owner": "ci", "project": "search", "scopes": ["embeddings", "rerank"]},
    "Docs site": {"referrers": ["*.example.com"], "scopes": ["chat"]},
    "Editor plug-in": {"owner": "analyst"},
    "Support bot": {
        "owner": "analyst",
        "project": "support",
        "scopes": ["chat", "read:models"],
        "models": ["qwen-*", "llama3"],
        "limits": {
            "requests_per_minute": 60,
            "requests_per_month": 20_000,
            "cost_per_month": 75,
        },
    },
}


async def fill(stack, clock):
    await stack.ok("PATCH", "/roles/user", {"model_limits": {"big*": {"requests_per_day": 20}}})
    """Returns the keys by name."""
    clock.advance(-25 * DAY)
    await stack.new_user(
        "analyst", email="analyst@example.com", password=PASSWORD, limits={"concurrent": 8}
    )
    await stack.new_user("ci", kind="service")
    await stack.ok(
        "POST",
        "/groups",
        {"name": "platform", "description": "Runs the GPUs", "roles": ["user"], "members": ["ci"]},
    )
    for name, description in (("search", "Site search"), ("support", "The help desk")):
        await stack.ok(
            "POST",
            "/projects",
            {"name": name, "description": description, "members": ["analyst", "ci"]},
        )
    keys = {name: await stack.new_key(name=name, **fields) for name, fields in _KEYS.items()}
    clock.advance(25 * DAY)
    await stack.ok("POST", f"/keys/{keys['Old prototype']['id']}/revoke")
    await stack.ok("POST", f"/keys/{keys['Load test']['id']}/disable")
    await stack.ok("PATCH", f"/keys/{keys['Support bot']['id']}", {"expires_in": "90d"})

    chance, tallies = random.Random(4), {}
    for weight, key in enumerate(list(keys.values())[3:], 1):
        for age in range(25):
            at, count = (
                clock() - age * DAY - (5 - weight) ** 3 * 1000,
                chance.randint(20, 140) * weight,
            )
            slot = (
                key["id"],
                at // HOUR * HOUR,
                chance.choice(["qwen-7b", "qwen-32b", "llama3"]),
                key["owner_id"],
                key["project_id"],
                chance.choice(["default", "default", "paid"]),
                "",
                "",
            )
            refusals = {
                chance.choice(["rate_limited", "model_denied"]): chance.randint(1, 12 * weight)
            }
            tally = tallies[slot] = Tally(
                count, count * 610, count * 240, count // 50, refusals, at
            )
            tally.cost = count * 3_925_000
    await SqlUsageStore(stack.core.database, clock).write(UsageBatch("sample", 1, tallies))
    return keys
