"""Half a year of use, which leaves every kind of row. Extend it when a release stores more."""

import re

from gateway.domain.times import DAY, HOUR
from tests.releases.make import keys
from tests.releases.make.facts import Facts
from tests.support.stack import PASSWORD


async def live_through(installation):
    facts = Facts()
    installation.settings |= {
        "routes": [{"path": "/search", "scope": "search", "project": "search"}],
    }
    # Each algorithm leaves a signing key of its own.
    async with installation.running(180 * DAY, jwt={"algorithm": "RS256"}) as stack:
        _read_first_credentials(installation, facts)
        await _people(stack, facts)
        moved = await keys.of_long_ago(stack, facts)

    kept = {"keep_encrypted_secrets": True}
    async with installation.running(179 * DAY, jwt={"algorithm": "EdDSA"}, **kept) as stack:
        await keys.with_copies(stack, facts, "under the previous master secret")

    installation.change_master_secret()
    async with installation.running(2 * HOUR, **kept) as stack:
        assert await stack.verdict(moved) == 200
        await keys.with_copies(stack, facts, "under the present master secret")
        await stack.ok("POST", "/signing-keys/rotate", {"emergency": True})  # retires the first

    async with installation.running() as stack:
        for make in keys.OF_THE_LAST_DAY:
            await make(stack, facts)
        await _last_day(stack, facts)

    async with installation.running() as stack:
        stack.kill()  # only a crash leaves a gateway's lease behind
    return facts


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
    await stack.ok("PATCH", "/settings", {"max_key_lifetime": "90d", "self_service_limit": 9})
    await stack.ok("POST", "/signing-keys/rotate", {"emergency": True})
    key = await stack.ok("GET", "/keys?name=plain")
    facts.ask(f"/api/admin/keys/{key['items'][0]['id']}/usage")
    await stack.ok("POST", "/signing-keys/rotate")
    facts.logins["auditor"] = await stack.log_in("auditor")
    wrong = {"username": "developer", "password": "not the password"}
    assert (await stack.admin("POST", "/login", wrong, None)).verdict == "invalid_login"
    native = ("users", "groups", "roles", "projects", "settings", "signing-keys", "keys?limit=1000")
    facts.ask(*(f"/api/admin/{it}" for it in native))
    facts.ask("/api/admin/usage?by=day,owner,project,model&since=2000-01-01")
    facts.ask("/api/admin/audit?action=key.rotate", "/.well-known/jwks.json")
