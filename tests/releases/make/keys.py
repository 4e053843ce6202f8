"""Every kind of key, each with what a call with it must get."""

import hashlib
import secrets

from tests.releases.observing import verdict_of
from tests.support.stack import ADMIN_KEY, PASSWORD

_ELSEWHERE = "192.0.2.0/24"


async def of_long_ago(stack, facts):
    """Returns one to use after the master secret has changed."""
    await _key(stack, facts, "unused since the master secret changed")
    await _key(stack, facts, "expired by date", "key_expired", expires_in="1d")
    await _key(stack, facts, "expired by inactivity", "key_expired", inactivity_days=7)
    rotated = await stack.new_key(name="overlap ended")
    facts.expect("secret whose overlap ended", rotated, "key_expired")
    facts.expect("secret after an overlap", await _do(stack, rotated, "rotate", overlap="1h"))
    await _import(stack, facts, "imported by SHA-256 long ago", hashed=True)
    moved = await _key(stack, facts, "moved to the new master secret", scopes=["chat"])
    assert await stack.verdict(moved) == 200  # usage that is later summed by day
    assert await stack.verdict(moved, "/v1/embeddings") == "scope_denied"
    return moved


async def with_copies(stack, facts, when):
    key = await _key(stack, facts, f"copy kept {when}")
    facts.revealable[key["id"]] = (await _do(stack, key, "reveal"))["secret"]


async def _in_each_environment(stack, facts):
    metadata = {"team": "Büro 検索 🔑", "cost": 1.5, "tags": ["a", None, True], "more": {"n": 1}}
    plain = await _key(stack, facts, "plain", metadata=metadata)
    assert await stack.verdict(plain) == 200
    assert await stack.verdict(plain, "/v1/embeddings") == 200
    assert await stack.verdict(plain, "/api/pull") == "scope_denied"
    for environment in ("test", "staging", "dev"):
        await _key(stack, facts, environment, environment=environment)


async def _with_each_rule(stack, facts):
    key = await _key(
        stack,
        facts,
        "scopes, models and dates",
        owner="developer",
        scopes=["write:chat", "read:models"],
        models=["qwen-*"],
        expires_in="60 years",
        inactivity_days=36500,
    )
    facts.expect("another scope", key, "scope_denied", path="/v1/embeddings")
    facts.expect("another model", key, "model_denied", model="llama3")
    await _key(stack, facts, "from this address", ip_allowlist=["127.0.0.1", "2001:db8::/32"])
    await _key(stack, facts, "from other addresses", "ip_not_allowed", ip_allowlist=[_ELSEWHERE])
    key = await _key(
        stack, facts, "no referrer", "referrer_not_allowed", referrers=["*.example.com"]
    )
    facts.expect("its referrer", key, headers={"Origin": "https://docs.example.com"})
    for project, verdict in (("search", 200), ("support", "project_denied")):
        key = await stack.new_key(name=project, owner="developer", project=project)
        facts.expect(f"project {project}", key, verdict, path="/search")
        assert await stack.verdict(key) == 200
    key = await stack.new_key(name="privileged", owner="ci", scopes=["operator"])
    facts.expect("privileged through a group", key, path="/health")


async def _with_each_limit(stack, facts):
    await _key(stack, facts, "concurrent", limits={"concurrent": 2})
    for unit in ("requests", "tokens"):
        name = f"{unit}_per_minute"
        key = await _key(stack, facts, name, limits={name: 1})
        facts.expect(f"{name} again", key, "rate_limited")
        name = f"{unit}_per_month"
        key = await _key(stack, facts, f"{name} spent", "quota_exceeded", limits={name: 1})
        assert await stack.verdict(key) == 200


async def _under_an_owners_rules(stack, facts):
    rules = {"scopes": ["chat"], "models": ["qwen-7b"], "ip_allowlist": ["127.0.0.0/8"]}
    await stack.new_user("batch", kind="service", limits={"requests_per_month": 2}, **rules)
    key = await stack.new_key(name="bound by its owner", owner="batch")
    assert await stack.verdict(key) == 200
    facts.expect("not its owner's scope", key, "scope_denied", path="/v1/embeddings")
    facts.expect("not its owner's model", key, "model_denied", model="qwen-32b")
    facts.expect("its owner's last request", key)
    facts.expect("its owner's quota spent", key, "quota_exceeded")


async def _ended(stack, facts):
    await _do(stack, await _key(stack, facts, "disabled", "key_disabled"), "disable")
    await _do(stack, await _key(stack, facts, "revoked", "key_revoked"), "revoke")
    key = await _key(stack, facts, "leaked", "key_revoked")
    await stack.ok("POST", "/keys/revoke-leaked", {"secret": key["secret"]}, None)
    key = await _key(stack, facts, "deleted", "invalid_key")
    assert await verdict_of(stack, key, "/v1/rerank") == 200  # its usage stays, as an estimate
    await stack.ok("DELETE", f"/keys/{key['id']}")
    await _key(
        stack, facts, "left its project", "key_expired", owner="contractor", project="search"
    )
    await stack.ok("DELETE", "/projects/search/members/contractor")
    await _key(stack, facts, "lost the permission", "key_expired", owner="contractor")
    await stack.ok("PATCH", "/users/contractor", {"roles": []})
    await stack.new_user("retired-job", kind="service")
    await _key(stack, facts, "owner disabled", "key_disabled", owner="retired-job")
    await stack.ok("PATCH", "/users/retired-job", {"disabled": True})


async def _made_by_their_owner(stack, facts):
    login = await stack.log_in("developer")
    key = await _key(stack, facts, "disabled by its owner", "key_disabled", by=login)
    await stack.ok("POST", f"/keys/{key['id']}/disable", key=login)
    for state, verdict in (("revoked", "key_revoked"), ("live", 200)):
        scopes = ["api_keys", "chat"]
        parent = await _key(stack, facts, f"{state} parent", verdict, by=login, scopes=scopes)
        await _key(stack, facts, f"{state} parent's child", verdict, by=parent, scopes=["chat"])
        if state == "revoked":
            await _do(stack, parent, "revoke", descendants=True)
    await stack.ok("POST", "/logout", key=login)


async def _rotated(stack, facts):
    key = await _key(stack, facts, "secret in its overlap")
    facts.expect("secret beside an overlap", await _do(stack, key, "rotate", overlap="60 years"))
    key = await _key(stack, facts, "secret rotated away", "invalid_key")
    facts.expect("secret after a rotation", key := await _do(stack, key, "rotate"))
    token = await stack.ok("POST", "/exchange", key=key)
    facts.expect("exchange token", token["access_token"])


async def _seen_by_a_revoked_key(stack, facts):
    key = await stack.new_key(name="overlap cut short")
    rotator = await stack.new_key(name="rotator", owner="admin", scopes=["*", "admin"])
    seen = await stack.ok("POST", f"/keys/{key['id']}/rotate", key=rotator)
    facts.expect("secret that it never saw", await _do(stack, key, "rotate", overlap="60 years"))
    await _do(stack, rotator, "revoke", descendants=True)
    facts.expect("secret that a revoked key saw", seen, "invalid_key")


async def _imported(stack, facts):
    for form, hashed in (("secret", False), ("SHA-256", True)):
        await _import(stack, facts, f"imported by {form}, unused", hashed=hashed)
        used = await _import(stack, facts, f"imported by {form}, used", hashed=hashed)
        assert await stack.verdict(used) == 200


async def _through_compatible_apis(stack, facts):
    async def post(path, body, key=ADMIN_KEY):
        answer = await stack.fetch("POST", stack.admin_url + path, key, json=body)
        assert answer.status < 300, answer.body
        return answer.json

    user = await stack.new_user("scripts", password=PASSWORD)
    made = await post("/api/v1/admin/api_keys", {"user_id": user["id"], "name": "h2ogpte"})
    facts.expect("h2oGPTe", primary := made["secret_key"])
    facts.ask("/api/v1/admin/api_keys?filter=scripts", "/api/v1/configurations", "/api/v1/groups")

    email = {"email": "mcp@example.com"}
    await post("/api/v1/users", email)
    await post("/api/v1/projects", {"project_name": "tools"})
    await post("/api/v1/projects/tools/users", email)
    made = await post("/api/v1/users/mcp@example.com/api-keys", {"project_name": "tools"})
    facts.expect("Enkrypt", made["data"]["api_key"])
    facts.ask("/api/v1/users/mcp@example.com/api-keys", "/api/v1/users", "/api/v1/projects")

    login = await post("/auth/login", {"username": "scripts", "password": PASSWORD}, None)
    body = {"name": "langgraph", "expires_days": 36500}
    made = await post("/api/v1/api-keys", body, login["access_token"])
    facts.expect("mcp-server-langgraph", made["api_key"])

    body = {"key_name": "gatewayz", "scope_permissions": {"write": ["chat"]}, "max_requests": 1000}
    facts.expect("Gatewayz", (made := await post("/user/api-keys", body, primary))["api_key"])
    facts.ask(f"/user/api-keys/{made['id']}", secret=primary)


OF_THE_LAST_DAY = (
    _in_each_environment,
    _with_each_rule,
    _with_each_limit,
    _under_an_owners_rules,
    _ended,
    _made_by_their_owner,
    _rotated,
    _seen_by_a_revoked_key,
    _imported,
    _through_compatible_apis,
)


async def _key(stack, facts, name, verdict=200, **fields):
    facts.expect(name, key := await stack.new_key(name=name, **fields), verdict)
    return key


async def _do(stack, key, action, **body):
    return await stack.ok("POST", f"/keys/{key['id']}/{action}", body)


async def _import(stack, facts, name, *, hashed):
    secret = "legacy-" + secrets.token_hex(12)
    form = {"sha256": hashlib.sha256(secret.encode()).hexdigest()} if hashed else {"secret": secret}
    await stack.ok("POST", "/keys/import", {"keys": [{"name": name, **form}]})
    facts.expect(name, secret)
    return secret
