"""The key goes no further than the gateway, and the upstream gets what it was set to get."""

import asyncio
import ssl

import jwt
import pytest
from aiohttp import web

from tests.support.servers import scratch_folder
from tests.support.stack import CHAT, both_modes
from tests.support.upstream import FakeUpstream

CARRIERS = ["X-API-Key", "apikey", "api-key", "Authorization"]


async def verified(url, token, algorithm="ES256", audience="default"):
    def verify():
        public = jwt.PyJWKClient(url + "/.well-known/jwks.json").get_signing_key_from_jwt(token)
        return jwt.decode(token, public, [algorithm], audience=audience, issuer="keyturn")

    return await asyncio.to_thread(verify)


@pytest.mark.parametrize("place", range(4))
async def test_the_first_carrier_counts_and_all_are_removed(stack, key, upstream, place):
    values = [""] * place + [key["secret"]] + ["dummy-value"] * (3 - place)
    headers = dict(zip(CARRIERS, values, strict=True))
    headers["Authorization"] = "bearer  " + headers["Authorization"]
    assert await stack.verdict(None, headers={**headers, "X_API_KEY": key["secret"]}) == 200
    sent = str(upstream.last.headers)
    assert key["secret"] not in sent
    assert "dummy-value" not in sent
    assert len(upstream.last.headers.getall("Authorization")) == 1


@both_modes
async def test_the_token_has_the_documented_claims_and_verifies_at_both_listeners(
    stack, upstream, clock
):
    key = await stack.new_key(owner="admin", environment="staging", scopes=["chat", "read:models"])
    before = int(clock())
    await stack.call(key)
    claims = await verified(stack.url, upstream.last.token)
    assert claims == await verified(stack.admin_url, upstream.last.token)
    issued = claims.pop("iat") + 30
    assert before <= issued <= clock()
    assert len(claims.pop("jti")) >= 16
    assert claims == {
        "iss": "keyturn",
        "aud": "default",
        "sub": key["owner_id"],
        "nbf": issued - 30,
        "exp": issued + 300,
        "key_id": key["id"],
        "username": "admin",
        "email": None,
        "roles": ["admin"],
        "scope": "chat read:models",
        "project": None,
        "project_id": None,
        "environment": "staging",
    }


async def test_a_token_is_reused_for_half_its_life_and_opens_nothing_here(
    stack, key, upstream, clock
):
    for seconds in (0, 130, 21):
        clock.advance(seconds)
        await stack.call(key)
    first, second, third = (request.token for request in upstream.received)
    assert first == second != third
    assert await stack.verdict(third) == "invalid_key"
    assert (await stack.admin("GET", "/keys", key=third)).status == 401


@pytest.mark.parametrize("algorithm", ["ES256", "RS256", "EdDSA"])
async def test_each_algorithm_publishes_only_its_public_half(start, upstream, algorithm):
    stack = await start(jwt={"algorithm": algorithm})
    await stack.call(await stack.new_key())
    assert (await verified(stack.url, upstream.last.token, algorithm))["username"] == "default"
    for url in (stack.url, stack.admin_url):
        discovery = (await stack.fetch("GET", url + "/.well-known/openid-configuration")).json
        assert discovery["jwks_uri"] == url + "/.well-known/jwks.json"
        for jwk in (await stack.fetch("GET", discovery["jwks_uri"])).json["keys"]:
            assert set(jwk) <= {"kty", "kid", "alg", "use", "crv", "x", "y", "n", "e"}


async def test_hs256_signs_with_the_shared_secret_and_never_publishes_it(start, upstream):
    shared = "shared-with-the-upstream-0123456789"
    stack = await start(jwt={"algorithm": "HS256", "shared_secret": shared})
    await stack.call(await stack.new_key())
    assert (
        jwt.decode(upstream.last.token, shared, ["HS256"], audience="default")["iss"] == "keyturn"
    )
    jwks = (await stack.call(None, "/.well-known/jwks.json", "GET")).json
    assert [key["kty"] for key in jwks["keys"]] == ["EC"]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"auth": "static", "credential": "sk-1"}, {"Authorization": ["Bearer sk-1"]}),
        ({"auth": "static", "credential": "Basic eDp5"}, {"Authorization": ["Basic eDp5"]}),
        ({"auth": "static", "credential": "sk-1", "header": "X-Token"}, {"X-Token": ["sk-1"]}),
        ({"auth": "none", "header": "X-Token"}, {}),
    ],
)
async def test_an_upstream_can_take_a_fixed_credential_or_none(start, upstream, options, expected):
    stack = await start(upstreams={"default": {"url": upstream.url, **options}})
    forged = {"X-Token": "forged", "x_token": "forged"} if "header" in options else {}
    await stack.call(await stack.new_key(), headers=forged)
    headers = upstream.last.headers
    names = [name for name in ("Authorization", "X-Token", "x_token") if name in headers]
    assert {name: headers.getall(name) for name in names} == expected


async def test_routes_lead_to_named_upstreams_over_tcp_and_a_unix_socket(start, upstream):
    tools = FakeUpstream()
    runner = web.AppRunner(tools.application())
    await runner.setup()
    with scratch_folder() as folder:
        await web.UnixSite(runner, folder / "tools.sock").start()
        stack = await start(
            upstreams={
                "default": {"url": upstream.url + "/base/v1"},
                "tools": {"url": f"unix://{folder}/tools.sock", "audience": "toolbox"},
            },
            routes=[
                {"path": "/tools/status", "upstream": "tools", "public": True},
                {"path": "/tools/{name}", "upstream": "tools", "scope": "tools"},
            ],
        )
        key = await stack.new_key(scopes=["tools", "chat"])
        assert [
            await stack.verdict(key, path) for path in (CHAT, "/tools/grep", "/tools/status")
        ] == [200] * 3
        assert await stack.verdict(None, "/tools/status") == 200
        await runner.cleanup()
    assert [(request.target, request.claims["aud"]) for request in upstream.received] == [
        ("/base" + CHAT, "default")
    ]
    assert tools.received[0].claims["aud"] == "toolbox"
    assert ["Authorization" in request.headers for request in tools.received] == [
        True,
        False,
        False,
    ]


async def test_unlisted_routes_can_be_allowed_under_the_scope_other(start, upstream):
    stack = await start(unlisted_routes="allow")
    other = await stack.new_key(scopes=["other"])
    assert await stack.verdict(await stack.new_key(scopes=["chat"]), "/custom") == "scope_denied"
    for spelling in ("/api//pull", "/api/pull/", "/%61pi/pull", "/api/pull;x", "/API/Pull"):
        assert await stack.verdict(other, spelling) == "route_not_found"
    assert upstream.received == []
    assert await stack.verdict(other, "/custom") == 200


@pytest.mark.parametrize(
    ("trust", "wants_certificate", "verdict"),
    [
        ([], False, "upstream_failed"),
        (["verify"], False, 200),
        (["ca_file"], False, 200),
        (["ca_file", "localhost"], False, "upstream_failed"),
        (["ca_file"], True, "upstream_failed"),
        (["ca_file", "cert_file"], True, 200),
    ],
)
async def test_https_upstreams_are_verified(
    start, aiohttp_server, certificates, trust, wants_certificate, verdict
):
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH, cafile=certificates["ca"])
    context.load_cert_chain(certificates["server"])
    context.verify_mode = ssl.CERT_REQUIRED if wants_certificate else ssl.CERT_NONE
    secure = FakeUpstream()
    server = await aiohttp_server(secure.application(), ssl=context)
    choices = {"verify": False, "ca_file": certificates["ca"], "cert_file": certificates["client"]}
    url = f"https://{'localhost' if 'localhost' in trust else '127.0.0.1'}:{server.port}"
    options = {name: value for name, value in choices.items() if name in trust}
    stack = await start(upstreams={"default": {"url": url, **options}})
    assert await stack.verdict(await stack.new_key()) == verdict
    assert len(secure.received) == (verdict == 200)
