"""Half a year of use, which leaves every kind of row. Extend it when a release stores more."""

import re

from gateway.domain.times import DAY, HOUR
from tests.releases import events
from tests.releases.make import budgets, identities, keys, resources
from tests.releases.make.facts import Facts
from tests.releases.peers import PEERS
from tests.support.stack import PASSWORD
from tests.support.waiting import eventually

_UPSTREAMS = {"default": {"url": PEERS}, **budgets.UPSTREAMS, **resources.UPSTREAMS}


async def live_through(installation):
    facts, peers = Facts(), installation.peers
    installation.settings |= {
        "routes": [{"path": "/search", "scope": "search", "project": "search"}],
        "upstreams": _UPSTREAMS,
        **budgets.SETTINGS,
        **identities.SETTINGS,
    }
    # Each algorithm leaves a signing key of its own.
    async with installation.running(180 * DAY, jwt={"algorithm": "RS256"}) as stack:
        _read_first_credentials(installation, facts)
        await _people(stack, facts)
        moved = await keys.of_long_ago(stack, facts)
        await budgets.of_long_ago(stack, facts)
        await identities.of_long_ago(stack, peers, facts)

    kept = {"keep_encrypted_secrets": True}
    async with installation.running(179 * DAY, jwt={"algorithm": "EdDSA"}, **kept) as stack:
        await keys.with_copies(stack, facts, "under the previous master secret")

    installation.change_master_secret()
    async with installation.running(2 * HOUR, **kept) as stack:
        assert await stack.verdict(moved) == 200
        await keys.with_copies(stack, facts, "under the present master secret")
        await stack.ok("POST", "/signing-keys/rotate", {"emergency": True})  # retires the first

    async with installation.running() as stack:
        for subject in (keys, budgets, resources):
            for make in subject.OF_THE_LAST_DAY:
                await make(stack, facts)
        await identities.of_the_last_day(stack, peers, facts)
        await _last_day(stack, facts)

    await _with_webhooks(installation, facts)

    async with installation.running() as stack:
        await eventually(lambda: _has_reported_its_upstreams(stack))
        stack.kill()  # only a crash leaves a gateway's lease behind
    return facts


async def _has_reported_its_upstreams(stack):
    return (await stack.ok("GET", "/upstreams"))["items"]


async def _with_webhooks(installation, facts):
    """Leaves events that were delivered, one that was given up, and one that awaits its next try."""
    peers, facts.webhooks = installation.peers, events.WEBHOOKS
    peers.failing = set(events.FAILING_PATHS)
    upstreams = _UPSTREAMS | events.FAILING_UPSTREAMS
    async with installation.running(webhooks=facts.webhooks, upstreams=upstreams) as stack:

        async def unsent():
            page = await stack.ok("GET", "/webhooks/deliveries?limit=1000")
            return [
                delivery["last_result"]
                for delivery in page["items"]
                if delivery["status"] != "delivered"
            ]

        async def has_unsent(*results):
            return await unsent() == list(results)

        await events.send_every_type(stack, peers)
        await eventually(has_unsent)
        peers.failing.add(events.EVERY_EVENT)
        await stack.ok("POST", "/webhooks/test")
        await stack.new_key(name="made while a webhook was down")
        await eventually(lambda: has_unsent("HTTP 503", "HTTP 503"))
    peers.failing.clear()
    facts.ask("/api/admin/webhooks/deliveries?limit=1000", is_exported=False)


def _read_first_credentials(installation, facts):
    text = (installation.stores["data_dir"] / "first-credentials.txt").read_text()
    facts.passwords["admin"] = re.search(r"Console password +(\S+)", text)[1]
    facts.expect("first client key", re.search(r"Client key +(\S+)", text)[1])


async def _people(stack, facts):
    permissions = ["api_key/create", "api_key/create_global", "upstream/operator"]
    role = {"name": "operators", "description": "Läuft die GPUs 🔧", "permissions": permissions}
    await stack.ok("POST", "/roles", role)
    await stack.new_user("developer", email="developer@example.com", password=PASSWORD)
    await stack.new_user("auditor", password=PASSWORD, roles=["viewer"])
    facts.passwords |= dict.fromkeys(("developer", "auditor"), PASSWORD)
    await stack.new_user("ci", kind="service", roles=[])
    await stack.new_user("contractor")
    group = {
        "name": "platform",
        "description": "On call",
        "roles": ["operators"],
        "members": ["ci"],
    }
    await stack.ok("POST", "/groups", group)
    for name in ("search", "support"):
        members = ["developer", "contractor"]
        await stack.ok("POST", "/projects", {"name": name, "description": name, "members": members})


async def _last_day(stack, facts):
    policy = {"max_key_lifetime": "90d", "self_service_limit": 9, "max_sign_in_age": "30d"}
    await stack.ok("PATCH", "/settings", policy)
    await stack.ok("POST", "/signing-keys/rotate", {"emergency": True})
    key = await stack.ok("GET", "/keys?name=plain")
    facts.ask(f"/api/admin/keys/{key['items'][0]['id']}/usage", is_exported=False)
    await stack.ok("POST", "/signing-keys/rotate")
    facts.logins["auditor"] = await stack.log_in("auditor")
    wrong = {"username": "developer", "password": "not the password"}
    assert (await stack.admin("POST", "/login", wrong, None)).verdict == "invalid_login"
    native = ("users", "groups", "roles", "projects", "settings", "signing-keys", "keys?limit=1000")
    facts.ask(*(f"/api/admin/{path}" for path in native))
    facts.ask("/api/admin/usage?by=day,owner,project,model&since=2000-01-01")
    facts.ask("/api/admin/usage?by=project,upstream,end_user,tool&since=2000-01-01")
    facts.ask("/api/admin/audit?action=key.rotate", "/.well-known/jwks.json")
