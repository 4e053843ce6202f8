"""Callers that bring their own JWT."""

import asyncio
import re

import jwt
import pytest
from aiohttp import web
from cryptography.hazmat.primitives.asymmetric import ec

from tests.support.processes import ROOT
from tests.support.stack import PASSWORD, both_modes
from tests.support.usage import usage_of
from tests.support.visitor import Visitor

IDENTITY = {"issuer": "ci", "claims": {"sub": "repo:org/app:*"}}


class Issuer:
    def __init__(self, clock):
        self.clock, self.fetches, self.is_down = clock, 0, False
        self.keys = {kid: ec.generate_private_key(ec.SECP256R1()) for kid in ("old", "new")}
        self.published = ["old"]

    async def respond(self, request):
        if self.is_down:
            return web.Response(status=502)
        if request.path != "/keys":
            return web.json_response({"issuer": self.url, "jwks_uri": self.url + "/keys"})
        self.fetches += 1
        to_jwk = jwt.algorithms.ECAlgorithm.to_jwk
        keys = [to_jwk(self.keys[key].public_key(), True) | {"kid": key} for key in self.published]
        return web.json_response({"keys": keys})

    def claims(self, **more):
        usual = {"iss": self.url, "aud": "keyturn", "sub": "repo:org/app:ref:main"}
        claims = {**usual, "exp": int(self.clock()) + 300, **more}
        return {name: value for name, value in claims.items() if value is not None}

    def token(self, kid="old", signer=None, **more):
        key = self.keys[signer or kid]
        return jwt.encode(self.claims(**more), key, "ES256", headers={"kid": kid})


@pytest.fixture
async def issuer(aiohttp_server, clock):
    issuer, app = Issuer(clock), web.Application()
    app.router.add_get("/{path:.*}", issuer.respond)
    issuer.url = str((await aiohttp_server(app)).make_url("")).rstrip("/")
    return issuer


@pytest.fixture
async def stack(start, issuer):
    return await start(trusted_issuers={"ci": {"issuer": issuer.url, "audience": "keyturn"}})


@pytest.fixture
async def key(stack):
    return await stack.new_key(identity=IDENTITY, owner="admin", scopes=["*", "admin"])


@both_modes
async def test_a_token_stands_for_its_key_until_that_is_revoked(stack, issuer, key, upstream):
    token = issuer.token()
    assert (key["secret"], key["identity"]) == ("", IDENTITY)
    assert [await stack.verdict(token) for _ in range(2)] == [200, 200]
    assert token not in str(upstream.last.headers)
    assert (await usage_of(stack, key))["requests"] == 2
    await stack.ok("POST", f"/keys/{key['id']}/revoke")
    assert await stack.verdict(token) == "key_revoked"
    await stack.new_key(identity=IDENTITY)
    assert await stack.verdict(token) == 200


async def test_a_cached_token_follows_its_expiry_and_every_edit(stack, issuer, key, clock):
    token, path = issuer.token(teams=["a", "b"]), f"/keys/{key['id']}"
    assert await stack.verdict(token) == 200
    for team, verdict in (("c", "invalid_key"), ("b", 200)):
        await stack.ok("PATCH", path, {"identity": {**IDENTITY, "claims": {"teams": team}}})
        assert await stack.verdict(token) == verdict
    second = await stack.new_key(identity=IDENTITY)
    assert await stack.verdict(token) == "invalid_key"
    await stack.ok("DELETE", f"/keys/{second['id']}")
    assert await stack.verdict(token) == 200
    clock.advance(301)
    assert await stack.verdict(token) == "key_expired"


async def test_a_token_that_fails_any_check_is_a_401(stack, issuer, key, clock, upstream):
    tokens = [
        issuer.token(aud="other"),
        issuer.token(aud=None),
        issuer.token(iss=issuer.url + "/"),
        issuer.token(sub="repo:org/other:ref:main"),
        issuer.token(exp=None),
        issuer.token(exp="never"),
        issuer.token(exp=int(clock()) - 1),
        issuer.token(nbf=int(clock()) + 3600),
        issuer.token(signer="new"),
        jwt.encode(issuer.claims(), "x" * 32, "HS256", headers={"kid": "old"}),
        jwt.encode(issuer.claims(), None, "none", headers={"kid": "old"}),
        "eyJ." + issuer.token().partition(".")[2],
    ]
    assert [(await stack.call(token)).status for token in tokens] == [401] * len(tokens)
    assert upstream.received == []


async def test_unknown_keys_cause_few_fetches_and_rotation_needs_no_restart(
    stack, issuer, key, clock
):
    old = issuer.token()
    assert await stack.verdict(old) == 200
    before = issuer.fetches
    flood = [stack.verdict(issuer.token(f"k{n}", "new")) for n in range(40)]
    assert set(await asyncio.gather(*flood)) == {"invalid_key"}
    assert issuer.fetches - before <= 2
    issuer.published = ["new"]
    clock.advance(6)
    assert await stack.verdict(issuer.token("new")) == 200
    assert await stack.verdict(old) == "invalid_key"


async def test_while_the_issuer_is_down_only_known_keys_work(stack, issuer, key, clock):
    assert await stack.verdict(issuer.token()) == 200
    issuer.is_down = True
    clock.advance(6)
    assert await stack.verdict(issuer.token("new")) == "issuer_unavailable"
    assert await stack.verdict(issuer.token(jti="another")) == 200
    assert await stack.verdict(issuer.token(signer="new")) == "invalid_key"


async def test_keyturns_own_tokens_are_not_an_issuers(start, issuer):
    trusted = {"ci": {"issuer": issuer.url, "audience": "keyturn"}}
    stack = await start(trusted_issuers=trusted, jwt={"issuer": issuer.url})
    await stack.new_key(identity=IDENTITY)
    assert await stack.verdict(issuer.token()) == "invalid_key"


async def test_such_a_key_has_no_secret_and_opens_nothing_in_the_admin_api(stack, issuer, key):
    path = f"/keys/{key['id']}"
    assert (await stack.admin("GET", "/keys", key=issuer.token())).status == 401
    for action in ("rotate", "reveal"):
        assert (await stack.admin("POST", f"{path}/{action}")).status == 409
    assert (await stack.admin("PATCH", path, {"identity": None})).status == 409
    assert (await stack.ok("GET", "/settings"))["keys_on_lost_secrets"] == 0


async def test_only_an_admin_sets_an_identity_and_it_must_name_somebody(stack):
    login, new = await stack.logged_in("ops"), {"name": "a", "identity": IDENTITY}
    assert (await stack.admin("POST", "/keys", new, login)).status == 403
    path = "/keys/" + (await stack.new_key(owner="ops", identity=IDENTITY))["id"]
    wider = {"identity": {**IDENTITY, "claims": {"sub": "repo:*"}}}
    assert (await stack.admin("PATCH", path, wider, login)).status == 403
    for wrong in ({"claims": {}}, {"claims": {"sub": "**", "aud": "keyturn"}}, {"issuer": "x"}):
        assert (await stack.admin("PATCH", path, {"identity": IDENTITY | wrong})).status == 400


async def test_the_console_makes_and_edits_one(stack, issuer):
    await stack.new_user("boss", password=PASSWORD, roles=["admin"])
    visitor = await Visitor(stack).log_in("boss")
    await visitor.send("POST", "/keys/new", name="ci", issuer="ci", claims="sub = repo:org/app:*")
    assert await stack.verdict(issuer.token()) == 200
    path = "/keys/" + (await stack.ok("GET", "/keys?name=ci"))["items"][0]["id"]
    form = await visitor.open_form(path) | {"claims": "sub=other"}
    assert (await visitor.send("POST", path, **form)).status == 303
    assert await stack.verdict(issuer.token()) == "invalid_key"


async def test_a_key_that_expires_gives_way_to_its_successor(stack, issuer, clock):
    await stack.new_key(identity=IDENTITY, expires_in=60)
    await stack.new_key(identity=IDENTITY)
    assert await stack.verdict(token := issuer.token()) == "invalid_key"
    clock.advance(61)
    assert await stack.verdict(token) == 200


async def test_the_manuals_github_example_admits_one_repository_in_either_form(stack, issuer):
    manual = (ROOT / "docs" / "workloads.md").read_text()
    claims = dict(re.findall(r"--claim '(\w+)=(.*?)'", manual))
    await stack.new_key(identity={"issuer": "ci", "claims": claims})
    for owner, name, verdict in (
        ("org", "app", 200),
        ("org", "app-two", "invalid_key"),
        ("org-two", "app", "invalid_key"),
    ):
        for subject in (f"repo:{owner}/{name}", f"repo:{owner}@123/{name}@456"):
            token = issuer.token(sub=f"{subject}:ref:refs/heads/main", repository=f"{owner}/{name}")
            assert await stack.verdict(token) == verdict
