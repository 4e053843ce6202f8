"""`keyturn gateway` and `keyturn admin` as separate processes, on PostgreSQL and Valkey."""

import asyncio
from collections import Counter

import jwt
import openai
import pytest

from tests.support.llm_responses import TEXT
from tests.support.processes import run_keyturn
from tests.support.stack import HELLO, both_modes, fleet_mode
from tests.support.waiting import eventually


@both_modes
async def test_the_openai_sdk_gets_responses_from_an_upstream_that_verifies_the_jwt(
    mode, spawn, store_variables, upstream
):
    if mode == "embedded":
        gateway = admin = spawn("up", "--upstream", upstream.url, env=store_variables)
    else:
        gateway = spawn("gateway", "--upstream", upstream.url, env=store_variables)
        admin = spawn("admin", env=store_variables)
    await asyncio.gather(gateway.ready(), admin.ready())
    jwks, verified = jwt.PyJWKClient(gateway.url + "/.well-known/jwks.json"), []

    async def verify(request):
        token = request.headers["Authorization"].removeprefix("Bearer ")
        public = await asyncio.to_thread(jwks.get_signing_key_from_jwt, token)
        verified.append(jwt.decode(token, public, ["ES256"], audience="default")["key_id"])
        return await upstream.respond(request)

    upstream.handler = verify
    key = await admin.new_key()
    async with openai.AsyncOpenAI(base_url=gateway.url + "/v1", api_key=key["secret"]) as client:
        plain = await client.chat.completions.create(**HELLO)
        stream = await client.chat.completions.create(**HELLO, stream=True)
        assert "".join([chunk.choices[0].delta.content async for chunk in stream]) == TEXT
    assert plain.choices[0].message.content == TEXT
    assert verified == [key["id"]] * 2


@fleet_mode
@pytest.mark.slow
async def test_two_gateways_share_limits_and_both_confirm_a_revocation(
    spawn, store_variables, upstream
):
    admin = spawn("admin", env=store_variables)
    gateways = [spawn("gateway", "--upstream", upstream.url, env=store_variables) for _ in range(2)]
    await asyncio.gather(*(process.ready() for process in (admin, *gateways)))
    for limit, code in (
        ("requests_per_minute", "rate_limited"),
        ("requests_per_month", "quota_exceeded"),
    ):
        key = await admin.new_key(limits={limit: 5})
        verdicts = await asyncio.gather(*(gateway.verdict(key) for gateway in gateways * 25))
        assert Counter(verdicts) == {200: 5, code: 45}
    assert len(upstream.received) == 10
    for _ in range(20):
        key = await admin.new_key()
        assert [await gateway.verdict(key) for gateway in gateways] == [200] * 2
        assert (await admin.ok("POST", f"/keys/{key['id']}/revoke"))["propagated"]
        assert [await gateway.verdict(key) for gateway in gateways] == ["key_revoked"] * 2


@fleet_mode
@pytest.mark.slow
async def test_a_gateway_waits_unready_while_several_admins_set_up_a_new_database(
    spawn, store_variables, upstream, postgres, tmp_path
):
    url = postgres.url(await postgres.new_database()).replace("postgresql:", "postgres:")
    variables = {**store_variables, "KEYTURN_DATABASE_URL": url + "?sslmode=disable"}
    gateway = spawn("gateway", "--upstream", upstream.url, env=variables)
    await eventually(lambda: "Waiting for `keyturn admin`" in gateway.output)
    response = await gateway.call("gw_live_any")
    assert (response.status, response.verdict, response.headers["Retry-After"]) == (
        503,
        "store_unavailable",
        "1",
    )
    assert not await gateway.is_ready()
    assert upstream.received == []

    admins = [spawn("admin", env=variables) for _ in range(3)]
    await asyncio.gather(*(process.ready() for process in (gateway, *admins)))
    assert sum("first credentials" in admin.output for admin in admins) == 1
    assert (await admins[0].ok("GET", "/keys"))["total"] == 1
    assert await gateway.verdict(await admins[1].new_key()) == 200

    words = (
        "gateway",
        "--upstream",
        upstream.url,
        "--listen",
        "127.0.0.1:0",
        "--ops-listen",
        "127.0.0.1:0",
    )
    stranger = await run_keyturn(tmp_path, *words, env={**variables, "KEYTURN_SECRET": "x" * 32})
    assert (stranger.returncode, "another master secret" in stranger.stderr) == (1, True)
