"""Sign-in through providers that spell their claims, or split them up, in their own ways."""

import jwt
import pytest
from aiohttp import web
from cryptography.hazmat.primitives.asymmetric import ec
from yarl import URL

from tests.support.servers import free_port
from tests.support.visitor import Visitor

EMAIL = {"email": "dev@example.com"}
VERIFIED = {**EMAIL, "email_verified": True}
OVERAGES = [
    {"_claim_names": {"groups": "src1"}, "_claim_sources": {"src1": {"endpoint": "unused"}}},
    {"hasgroups": True},
    {"hasgroups": "true"},
]


class Provider:
    """Unlike `oidc-provider-mock`, it can give the ID token and userinfo different claims."""

    def __init__(self, clock):
        self.clock, self.key = clock, ec.generate_private_key(ec.SECP256R1())
        self.token, self.userinfo = {}, {}

    async def respond(self, request):
        endpoints = ("authorization_endpoint", "token_endpoint", "userinfo_endpoint", "jwks_uri")
        now = int(self.clock())
        usual = {"iss": self.url, "aud": "keyturn", "sub": "dev", "iat": now, "exp": now + 300}
        id_token = jwt.encode(usual | self.token, self.key, "ES256", headers={"kid": "k"})
        public = jwt.algorithms.ECAlgorithm.to_jwk(self.key.public_key(), True)
        documents = {
            "/token_endpoint": {"id_token": id_token, "access_token": "opaque"},
            "/userinfo_endpoint": {"sub": "dev", **self.userinfo},
            "/jwks_uri": {"keys": [public | {"kid": "k"}]},
        }
        discovery = {"issuer": self.url, **{name: f"{self.url}/{name}" for name in endpoints}}
        return web.json_response(documents.get(request.path, discovery))

    async def sign_in(self, visitor, token, userinfo=None):
        query = URL((await visitor.send("GET", "/auth/oidc/login")).headers["Location"]).query
        self.token, self.userinfo = {**token, "nonce": query["nonce"]}, userinfo or {}
        return await visitor.send("GET", f"/auth/oidc/callback?state={query['state']}&code=c")


@pytest.fixture
async def provider(aiohttp_server, clock):
    provider, app = Provider(clock), web.Application()
    app.router.add_route("*", "/{path:.*}", provider.respond)
    provider.url = str((await aiohttp_server(app)).make_url("")).rstrip("/")
    return provider


@pytest.fixture
def start_with(start, provider):
    async def start_with(**rules):
        port = free_port()
        oidc = {"issuer": provider.url, "client_id": "keyturn", "client_secret": "s", **rules}
        return await start(
            admin_listen=port, admin_public_url=f"http://127.0.0.1:{port}", oidc=oidc
        )

    return start_with


@pytest.mark.slow
async def test_a_verification_may_be_text_or_come_from_userinfo(start_with, provider):
    stack = await start_with(allowed_domains=["example.com"])
    other = {"email": "other@example.com"}
    for token, userinfo, status in [
        (EMAIL, VERIFIED, 303),
        ({**EMAIL, "email_verified": None}, VERIFIED, 303),
        (EMAIL, {"email": "Dev@Example.com", "email_verified": "true"}, 303),
        ({}, VERIFIED, 303),
        (EMAIL, EMAIL, 403),
        (EMAIL, {**other, "email_verified": True}, 403),
        (EMAIL, {**other, "xms_edov": True}, 403),
        ({**EMAIL, "email_verified": False}, VERIFIED, 403),
        ({"email_verified": True}, {**EMAIL, "email_verified": False}, 403),
        *(({**EMAIL, "xms_edov": yes}, {}, 303) for yes in (True, "1", 1, "True")),
        *(({**EMAIL, "xms_edov": no}, VERIFIED, 403) for no in (False, "0", 0, "False", "")),
    ]:
        response = await provider.sign_in(Visitor(stack), token, userinfo)
        assert response.status == status, (token, userinfo)


@pytest.mark.parametrize("allowed", [["staff"], []])
async def test_groups_that_are_left_out_refuse_the_sign_in_and_change_nothing(
    start_with, provider, allowed
):
    stack = await start_with(
        allowed_domains=["example.com"], allowed_groups=allowed, roles={"staff": "admin"}
    )
    assert (await provider.sign_in(Visitor(stack), VERIFIED | OVERAGES[0])).status == 403
    assert (await stack.admin("GET", "/users/dev")).status == 404

    await provider.sign_in(earlier := Visitor(stack), {**VERIFIED, "groups": ["staff"]})
    key, user = await stack.new_key(owner="dev"), await stack.ok("GET", "/users/dev")
    for overage in OVERAGES:
        page = await provider.sign_in(Visitor(stack), VERIFIED | overage)
        assert (page.status, b"left your groups out" in page.body) == (403, True)
    assert await stack.ok("GET", "/users/dev") == user
    assert (await stack.verdict(key), (await earlier.send("GET", "/users")).status) == (200, 200)
    [latest, *_] = (await stack.ok("GET", "/audit?action=login.failure"))["items"]
    assert latest["after"]["cause"] == "groups_unknown"

    from_userinfo = await provider.sign_in(earlier, VERIFIED | OVERAGES[0], {"groups": ["staff"]})
    assert from_userinfo.status == 303
    await provider.sign_in(earlier, {**VERIFIED, **OVERAGES[0], "email": "dev@example.org"})
    assert await stack.verdict(key) == "key_disabled"  # the domain is known, and is wrong


@pytest.mark.parametrize(
    "rules",
    [{"allowed_domains": ["example.com"]}, {"allowed_groups": ["app"], "groups_claim": "roles"}],
)
async def test_groups_that_no_setting_reads_may_be_left_out(start_with, provider, rules):
    visitor = Visitor(await start_with(**rules))
    for overage in OVERAGES:
        token = {**VERIFIED, "roles": ["app"], **overage}
        assert (await provider.sign_in(visitor, token)).status == 303
