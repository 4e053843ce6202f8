"""Tokens that a key makes for a sandbox, a job or a browser page."""

import asyncio
import json
from datetime import datetime

import pytest
from sqlalchemy import select

from admin_api.services.installation import upkeep
from gateway.backends.sql.tables import model_totals
from tests.support.choosing import request_for
from tests.support.history import flushed
from tests.support.sockets import CREATE, socket_to, verdict
from tests.support.stack import ADMIN_KEY, HELLO, both_modes
from tests.support.usage import usage_of
from tests.support.waiting import eventually

TOKENS, HOUR = "/_keyturn/tokens", 3600


async def child_of(stack, parent, **terms):
    response = await stack.call(parent, TOKENS, json=terms)
    assert response.status == 201, response.body
    return response.json["token"]


async def test_it_is_bound_by_its_own_rules_and_by_its_parents(stack):
    parent = await stack.new_key(models=["qwen-*"], scopes=["chat", "embeddings"])
    rules = {"models": ["qwen-7b", "other"], "scopes": ["chat", "models"]}
    token = await child_of(stack, parent, **rules, referrers=["https://app.example.com"])
    page = {"Origin": "https://app.example.com"}
    for path, model, headers, expected in [
        ("/v1/chat/completions", "qwen-7b", page, 200),
        ("/v1/chat/completions", "qwen-7b", {}, "referrer_not_allowed"),
        ("/v1/chat/completions", "qwen-14b", page, "model_denied"),
        ("/v1/chat/completions", "other", page, "model_denied"),
        ("/v1/embeddings", "qwen-7b", page, "scope_denied"),
    ]:
        assert (
            await stack.verdict(token, path, json=request_for(model), headers=headers) == expected
        )
    assert await stack.verdict(token, "/v1/models", "GET", headers=page) == "scope_denied"
    assert await stack.verdict(parent, json=request_for("qwen-14b")) == 200


async def test_it_opens_nothing_privileged_and_makes_no_token(stack):
    parent = await stack.new_key(owner="admin", scopes=["*"])
    token = await child_of(stack, parent, scopes=["*"])
    assert await stack.verdict(parent, "/v1/files", "GET") == 200
    assert await stack.verdict(token, "/v1/files", "GET") == "scope_denied"
    assert (await stack.admin("GET", "/keys", key=token)).verdict == "invalid_key"
    assert await stack.verdict(token, TOKENS, json={}) == "permission_denied"
    head, _, signature = token.split(".")
    other = (await child_of(stack, ADMIN_KEY)).split(".")[1]
    assert await stack.verdict(f"{head}.{other}.{signature}") == "invalid_key"


@both_modes
async def test_its_budget_holds_across_a_restart_and_counts_as_its_parents(start, mode, request):
    settings = {"prices": {"*": {"per_call": 1}}}
    stack = await start(**settings)
    parent = await stack.new_key(limits={"requests_per_day": 7})
    token, sibling = [await child_of(stack, parent, limits={"cost_total": 2}) for _ in "12"]
    assert await stack.verdict(token) == 200
    await eventually(stack.is_idle)
    await stack.stop()
    if mode == "fleet":
        request.getfixturevalue("valkey").client.flushall()
    stack = await start(**settings)
    assert await stack.verdict(token) == 200
    await eventually(stack.is_idle)
    assert (
        "This token has spent its budget of 2.00 USD" in (await stack.call(token)).error["message"]
    )
    assert await stack.verdict(sibling) == 200
    usage = await usage_of(stack, parent)
    assert (usage["requests"], usage["cost"], usage["remaining"]["requests"]) == (5, 3, 2)
    own = (await stack.call(token, "/_keyturn/key", "GET")).json["token"]
    assert own["usage"] == {"requests": 2, "tokens": 36, "cost": 2}


@both_modes
async def test_a_limit_of_n_admits_n_on_all_gateways(start, stack, key, mode):
    token = await child_of(stack, key, limits={"requests_per_day": 5})
    gateways = [stack, await start() if mode == "fleet" else stack]
    assert (await asyncio.gather(*(each.verdict(token) for each in gateways * 10))).count(200) == 5


@pytest.mark.parametrize(
    ("ending", "code"),
    [("revoke", "key_revoked"), ("rotate", "invalid_key"), ("time", "key_expired")],
)
async def test_it_ends_with_its_time_its_parent_or_its_secret(stack, key, clock, ending, code):
    token = await child_of(stack, key)
    async with await stack.hold(token):
        if ending == "time":
            clock.advance(HOUR)
        else:
            await stack.ok("POST", f"/keys/{key['id']}/{ending}")
        await eventually(stack.is_idle)
    assert await stack.verdict(token) == code


async def test_it_stays_narrow_when_its_parent_is_edited(stack, key, heard):
    async with socket_to(stack, await child_of(stack, key, models=["qwen-7b"])) as socket:
        await stack.ok("PATCH", f"/keys/{key['id']}", {"name": "edited"})
        assert await verdict(socket, {**CREATE, "model": "other"}) == "model_denied"
        assert await verdict(socket) == 200


async def test_it_does_not_outlive_the_exchange_token_that_made_it(stack, key, clock):
    exchanged = await stack.ok("POST", "/exchange", key=key)
    made = await stack.call(exchanged["access_token"], TOKENS, json={"expires_in": "24h"})
    assert datetime.fromisoformat(made.json["expires_at"]).timestamp() <= clock() + 900


async def test_its_end_user_wins_and_the_history_names_it(stack, upstream):
    parent = await stack.new_key(end_user_limits={"requests_per_day": 2})
    made = (await stack.call(parent, TOKENS, json={"end_user": "visitor-1"})).json
    claimed = {"json": {**HELLO, "user": "other"}, "headers": {"X-Keyturn-End-User": "other"}}
    assert [await stack.verdict(made["token"], **claimed) for _ in "12"] == [200, "quota_exceeded"]
    await flushed(stack)
    calls = (await stack.ok("GET", "/calls"))["items"]
    assert [(call["token_id"], call["end_user"]) for call in calls] == [
        *[(made["id"], "visitor-1")] * 2,
        (None, "visitor-1"),
    ]
    assert made["token"][-20:] not in json.dumps(calls) + str(upstream.last)


async def test_a_bad_request_names_its_field_and_costs_nothing(stack):
    parent = await stack.new_key(limits={"requests_per_day": 1})
    for body, field in [
        ({"expires_in": "25h"}, "expires_in"),
        ({"expires_in": 0}, "expires_in"),
        ({"scopes": ["admin"]}, "scopes"),
        ({"scopes": ["chta"]}, "scopes"),
        ({"models": "qwen"}, "models"),
        ({"models": [f"model-{number}" for number in range(900)]}, "fit"),
        ({"limits": {"cost_total": "5 EUR"}}, "cost_total"),
        ({"limits": {"speed": 1}}, "speed"),
        ({"budget": 1}, "budget"),
        ([], "mapping"),
    ]:
        response = await stack.call(parent, TOKENS, json=body)
        assert (response.status, field in response.error["message"]) == (400, True), body
    assert await stack.verdict(None, TOKENS, json={}) == "missing_key"
    assert [await stack.verdict(parent, TOKENS, data=b"") for _ in "12"] == [201, "quota_exceeded"]


@both_modes
async def test_it_stores_nothing_until_it_is_used_and_leaves_nothing(stack, clock, mode, request):
    async def stored():
        await usage_of(stack, parent)
        found = await stack.core.read(lambda sql: sql.scalars(select(model_totals.c.subject)))
        return {subject.partition("_")[0] for subject in found}

    parent = await stack.new_key(model_limits={"*": {"requests_per_day": 9}})
    token = await child_of(stack, parent, limits={"cost_total": 1})
    assert await stored() == set()
    await stack.call(token)
    await upkeep.keep_up(stack.core)
    assert await stored() == {"key", "token"}
    if mode == "fleet":
        valkey = request.getfixturevalue("valkey").client
        [lifetime] = map(valkey.ttl, valkey.keys("*token_*total*"))
        assert 0 < lifetime <= 25 * HOUR
    clock.advance(3 * HOUR)
    await upkeep.keep_up(stack.core)
    assert await stored() == {"key"}


async def test_codex_alone_is_told_of_a_budget_in_its_own_terms(start):
    stack = await start(prices={"*": {"per_call": 1}}, quota_status=402)
    key, codex = await stack.new_key(limits={"cost_per_month": 2}), {"originator": "codex_exec"}

    async def call(headers):
        response = await stack.call(key, "/v1/responses", headers=headers)
        await eventually(stack.is_idle)
        return response

    assert "x-codex-primary-used-percent" not in (await call({"originator": "other"})).headers
    headers = (await call(codex)).headers
    assert headers["x-codex-primary-used-percent"] == "50.0"
    assert headers["x-codex-primary-window-minutes"] == "43200"
    spent, plain = await call(codex), await call({})
    assert (spent.status, spent.error["type"]) == (429, "usage_limit_reached")
    assert spent.error["resets_at"] == int(headers["x-codex-primary-reset-at"])
    assert "has spent its budget" in spent.headers["x-codex-promo-message"]
    assert (plain.status, plain.error["type"]) == (402, "insufficient_quota")


async def test_it_beats_another_credential_and_never_reaches_the_upstream(
    stack, key, upstream, clock
):
    token = await child_of(stack, key, models=["other"])
    both = {"X-API-Key": key["secret"]}
    assert await stack.verdict(token, headers=both) == "model_denied"
    await stack.call(key, f"/v1/chat/completions?a=1&key={token}")
    assert upstream.last.target == "/v1/chat/completions?a=1"
    clock.advance(HOUR)
    assert await stack.verdict(token, headers=both) == "key_expired"
