"""Limits on cost, and limits by the day, for keys, owners and projects."""

import asyncio

import pytest
from sqlalchemy import insert

from admin_api.services.installation import upkeep
from gateway.backends.sql.dialects import DatabaseTime
from gateway.backends.sql.tables import gateways
from gateway.domain.times import DAY
from tests.support.choosing import request_for
from tests.support.stack import both_modes
from tests.support.usage import usage_of
from tests.support.visitor import Visitor
from tests.support.waiting import eventually

FLAT = request_for("flat")


async def admitted(stack, key, count=6, **options):
    verdicts = [await stack.verdict(key, json=FLAT, **options) for _ in range(count)]
    assert set(verdicts) <= {200, "quota_exceeded"}
    return verdicts.count(200)


async def limited(stack, holder, **limits):
    """A key of the user `ops` in the project `lab`, one of which has these limits."""
    rules = {holder: {"limits": limits}}
    await stack.new_user("ops", password="correct horse", **rules.get("owner", {}))
    await stack.ok(
        "POST", "/projects", {"name": "lab", "members": ["ops"], **rules.get("project", {})}
    )
    return await stack.new_key(owner="ops", project="lab", **rules.get("key", {}))


@both_modes
@pytest.mark.parametrize(
    ("holder", "limit", "who"),
    [
        ("key", "cost_per_day", "This API key has spent its budget of 3.00 USD for the day"),
        (
            "owner",
            "cost_per_month",
            "owner has spent its budget of 3.00 USD for the month, which resets at",
        ),
        ("project", "cost_total", "project has spent its budget of 3.00 USD in total"),
        ("project", "requests_per_day", "project has used its 3 requests for the day"),
    ],
)
async def test_a_budget_admits_what_it_allows_and_says_whose_it_is(
    stack, clock, holder, limit, who
):
    key = await limited(stack, holder, **{limit: 3})
    assert await admitted(stack, key) == 3
    assert who in (await stack.call(key, json=FLAT)).error["message"]
    own = (await stack.call(key, "/_keyturn/key", "GET")).json
    assert [
        (budget["holder"], budget["name"], budget["used"], budget["remaining"])
        for budget in own["budgets"]
    ] == [(holder, limit, 3, 0)]
    assert own["budgets"] == (await usage_of(stack, key))["budgets"]
    clock.advance(DAY if "day" in limit else 31 * DAY)
    assert await admitted(stack, key) == (0 if limit == "cost_total" else 3)


async def test_with_no_money_only_what_is_free_can_be_called(stack):
    key = await stack.new_key(limits={"cost_per_month": 0})
    assert key["limits"] == {"cost_per_month": 0}
    verdicts = [
        await stack.verdict(key, json=request_for(model))
        for model in ("free", "qwen-7b", "x", None)
    ]
    assert verdicts == [200, "quota_exceeded", "model_not_priced", "model_not_priced"]
    assert await stack.verdict(key, "/v1/models", "GET") == 200
    assert await stack.verdict(key, "/tokenize", json=request_for("x")) == 200
    await stack.ok("PATCH", f"/keys/{key['id']}", {"limits": {"cost_per_month": None}})
    assert await stack.verdict(key, json=request_for("x")) == 200


@pytest.mark.parametrize(
    ("path", "body", "verdict"),
    [
        ("/v1/images/generations", request_for("qwen-7b"), "model_not_priced"),
        ("/v1/audio/speech", request_for("x"), "model_not_priced"),
        ("/v1/images/generations", FLAT, 200),
        ("/v1/batches", {}, "rule_not_enforceable"),
        ("/v1/responses", request_for("qwen-7b", background=True), "rule_not_enforceable"),
        ("/v1/chat/completions", request_for("free", models=["qwen-7b"]), "model_not_priced"),
        ("/v1/responses", request_for("free", tools=[{"model": "flat"}]), "model_not_priced"),
        ("/v1/chat/completions?model=flat", request_for("free"), "bad_request"),
        ("/v1/chat/completions", request_for("free", Model="flat"), "bad_request"),
    ],
)
async def test_a_call_whose_cost_cannot_be_known_is_refused(stack, upstream, path, body, verdict):
    key = await stack.new_key(owner="admin", scopes=["*"], limits={"cost_total": 5})
    assert await stack.verdict(key, path, json=body) == verdict
    assert len(upstream.received) == (await usage_of(stack, key))["cost"] == (verdict == 200)


async def test_a_batch_can_be_priced_by_its_path(start):
    stack = await start(prices={"/v1/batches": {"per_call": 2}})
    key = await stack.new_key(owner="admin", scopes=["stored"], limits={"cost_total": 4})
    assert await admitted(stack, key, path="/v1/batches") == 2


@both_modes
@pytest.mark.parametrize("holder", ["keys", "users", "projects"])
async def test_a_budget_that_is_set_late_counts_what_was_spent(stack, holder):
    key = await limited(stack, "nobody")
    assert await admitted(stack, key, 3) == 3
    name = {"keys": key["id"], "users": "ops", "projects": "lab"}[holder]
    await stack.ok("PATCH", f"/{holder}/{name}", {"limits": {"cost_per_month": "$5"}})
    assert await admitted(stack, key) == 2


@both_modes
@pytest.mark.parametrize("holder", ["key", "owner", "project"])
async def test_a_total_survives_rotation_a_restart_and_the_summing_of_old_usage(
    start, clock, request, mode, holder
):
    prices = {"flat": {"per_call": 1}}
    stack = await start(prices=prices)
    key = await limited(stack, holder, cost_total=4)
    for _ in range(3):
        assert await admitted(stack, key, 1) == 1
        clock.advance(3600)
    key = await stack.ok("POST", f"/keys/{key['id']}/rotate")
    await usage_of(stack, key)
    clock.advance(200 * DAY)
    await upkeep.keep_up(stack.core)
    await stack.stop()
    if mode == "fleet":
        request.getfixturevalue("valkey").client.flushall()
    assert await admitted(await start(prices=prices), key) == 1


@both_modes
async def test_spend_stays_where_it_was_made_when_keys_move_or_go(start, clock):
    prices = {"flat": {"per_call": 1}}
    stack = await start(prices=prices)
    key = await limited(stack, "project", cost_total=4)
    await stack.ok("POST", "/projects", {"name": "other", "members": ["ops"]})
    for project, calls in (("lab", 1), ("other", 2), (None, 4), ("lab", 1)):
        await stack.ok("PATCH", f"/keys/{key['id']}", {"project": project})
        assert await admitted(stack, key, calls) == calls
        await usage_of(stack, key)
    await stack.ok("DELETE", f"/keys/{key['id']}")
    clock.advance(200 * DAY)
    await upkeep.keep_up(stack.core)
    report = await stack.ok("GET", "/usage?by=project&since=2000-01-01")
    assert {row["project"]: row["cost"] for row in report["items"]} == {
        "lab": 2,
        "other": 2,
        None: 4,
    }
    await stack.stop()
    stack = await start(prices=prices)
    assert await admitted(stack, await stack.new_key(project="lab")) == 2


async def test_a_projects_models_bind_its_keys_at_once(stack):
    key = await limited(stack, "nobody")
    assert await stack.verdict(key) == 200
    await stack.ok("PATCH", "/projects/lab", {"models": ["free"]})
    assert [await stack.verdict(key, json=request_for(model)) for model in ("flat", "free")] == [
        "model_denied",
        200,
    ]


async def test_an_owner_cannot_widen_a_budget_or_leave_a_project_that_has_rules(stack):
    key = await limited(stack, "key", cost_per_month=0)
    await stack.ok("PATCH", f"/keys/{key['id']}", {"end_user_limits": {"cost_total": 2}})
    login = await stack.log_in("ops")
    own = await stack.new_key(login, project="lab")

    async def edit(key, **fields):
        return (await stack.admin("PATCH", f"/keys/{key['id']}", fields, login)).verdict

    for wider in (
        *(
            {"limits": limits}
            for limits in (None, {"cost_per_month": None}, {"cost_per_month": 0.01})
        ),
        *({"end_user_limits": limits} for limits in (None, {"cost_total": 2.001})),
        {"project": None},
    ):
        assert await edit(key, **wider) == "permission_denied", wider
    assert await edit(key, end_user_limits={"cost_total": 0}, limits={"cost_per_day": 1}) == 200
    assert [await edit(own, project=project) for project in (None, "lab")] == [200, 200]
    await stack.ok("PATCH", "/projects/lab", {"limits": {"cost_total": 9}})
    assert await edit(own, project=None) == "permission_denied"


@both_modes
async def test_a_new_kind_of_rule_waits_for_old_gateways_to_go(stack):
    key = await limited(stack, "nobody")
    old = insert(gateways).values(id="old", applied=10**9, lease_until=DatabaseTime() + 60)
    await stack.core.database.write(lambda connection: connection.execute(old))
    for path, body in (
        (f"/keys/{key['id']}", {"limits": {"cost_total": 0}}),
        (f"/keys/{key['id']}", {"end_user_limits": {"concurrent": 1}}),
        ("/users/ops", {"limits": {"tokens_per_day": 1}}),
        ("/projects/lab", {"limits": {"concurrent": 1}}),
        ("/projects/lab", {"models": ["m"]}),
    ):
        refusal = (await stack.admin("PATCH", path, body)).error
        assert (refusal["code"], "earlier release" in refusal["message"]) == ("conflict", True)
    assert (
        await stack.admin("POST", "/keys", {"name": "k", "limits": {"cost_total": 1}})
    ).status == 409
    await stack.ok("PATCH", "/users/ops", {"limits": {"concurrent": 1}})


@pytest.mark.parametrize("amount", [-1, 1e30, "lots", True])
async def test_a_bad_amount_names_its_field(stack, amount):
    response = await stack.admin("POST", "/keys", {"name": "k", "limits": {"cost_per_day": amount}})
    assert (response.status, response.error["param"]) == (400, "limits.cost_per_day")


async def test_a_key_can_read_its_own_status_with_any_scope_and_at_no_cost(stack):
    limits = {"requests_per_minute": 2, "cost_per_month": 0.25}
    key = await stack.new_key(scopes=["chat"], models=["qwen-*"], limits=limits)
    await stack.call(key)
    await usage_of(stack, key)
    responses = await asyncio.gather(*(stack.call(key, "/_keyturn/key", "GET") for _ in range(5)))
    own = responses[-1].json
    assert (own["id"], own["models"], own["limits"]) == (key["id"], ["qwen-*"], limits)
    assert [budget["remaining"] for budget in own["budgets"]] == [1, 0]
    assert (own["usage"]["cost"], own["usage"]["resets_at"]) == (
        0.25,
        own["budgets"][1]["resets_at"],
    )
    assert [(await usage_of(stack, key))[count] for count in ("requests", "refusals")] == [1, 0]
    await stack.ok("POST", f"/keys/{key['id']}/revoke")
    verdicts = [
        await stack.verdict(credential, "/_keyturn/key", "GET") for credential in (key, None)
    ]
    assert verdicts == ["key_revoked", "missing_key"]


async def test_the_console_takes_amounts_as_typed_and_shows_spend_against_budget(stack):
    key = await limited(stack, "nobody")
    await admitted(stack, key, 2)
    await usage_of(stack, key)
    await stack.ok("PATCH", "/users/admin", {"password": "correct horse"})
    visitor = await Visitor(stack).log_in("admin")
    for path in (f"/keys/{key['id']}", "/users/ops", "/projects/lab"):
        form = await visitor.open_form(path)
        bad = await visitor.send("POST", path, **form, cost_per_month="-5")
        assert (bad.status, b'id="cost_per_month-note">Must be from 0' in bad.body) == (400, True)
        assert (await visitor.send("POST", path, **form, cost_per_month="$1,000.50")).status == 303
        assert "<b>2.00</b> of 1,000.50 USD" in (await visitor.send("GET", path)).body.decode()
    assert b"do not bind: ops." in (await visitor.send("GET", "/projects/lab")).body
    assert b"Most expensive projects this month" in (await visitor.send("GET", "/usage")).body


@pytest.mark.parametrize(
    ("path", "body", "verdict"),
    [
        ("/v1/chat/completions?model=free", {"messages": []}, "model_not_priced"),
        ("/v1/chat/completions?model=free", None, "model_not_priced"),
        ("/v1/chat/completions?model=free", {"model": "free"}, 200),
        ("/v1/images/generations?deployment=free", {"prompt": "x"}, "model_not_priced"),
        ("/v1/batches?model=free", {}, "rule_not_enforceable"),
        ("/v1/chat/completions", {"model": "qwen-7b", "modalities": ["audio"]}, "model_not_priced"),
        ("/v1/chat/completions", {"model": "qwen-7b", "modalities": ["text"]}, 200),
        ("/v1/chat/completions", {"model": "flat", "modalities": ["audio"]}, 200),
        (
            "/v1/responses",
            {"model": "qwen-7b", "tools": [{"type": "image_generation"}]},
            "model_not_priced",
        ),
        ("/v1/responses", {"model": "qwen-7b", "tools": [{"type": "function"}]}, 200),
    ],
)
async def test_a_call_is_priced_by_what_the_upstream_will_read(stack, path, body, verdict):
    key = await stack.new_key(owner="admin", scopes=["*"], limits={"cost_total": 5})
    assert await stack.verdict(key, path, json=body) == verdict


async def test_a_priced_batch_is_charged_though_its_client_leaves(start, upstream):
    upstream.respond = lambda _: upstream.release.wait()
    stack = await start(prices={"/v1/batches": {"per_call": 2}})
    key = await stack.new_key(owner="admin", scopes=["stored"], limits={"cost_total": 2})
    pending = asyncio.create_task(stack.call(key, "/v1/batches"))
    await eventually(lambda: upstream.received)
    pending.cancel()
    assert (await usage_of(stack, key))["cost"] == 2


async def test_clients_may_retry_at_a_budget_that_is_only_reserved(start, upstream):
    upstream.respond = lambda _: upstream.release.wait()
    stack = await start(prices={"flat": {"per_call": 2}}, quota_status=402)
    key = await stack.new_key(limits={"cost_total": 2})
    pending = asyncio.create_task(stack.call(key, json=FLAT))
    await eventually(lambda: upstream.received)
    held = await stack.call(key, json=FLAT)
    assert (held.status, held.headers["Retry-After"]) == (429, "1")
    assert (held.error["code"], held.error["type"]) == ("quota_exceeded", "rate_limit_error")
    assert "x-should-retry" not in held.headers
    pending.cancel()
    await eventually(stack.is_idle)
    spent = await stack.call(key, json=FLAT)
    assert (spent.status, spent.headers["x-should-retry"]) == (402, "false")


@both_modes
async def test_a_prompt_that_costs_more_than_remains_is_refused(stack, upstream):
    def prompt(tokens):  # each costs 0.01
        return request_for("qwen-7b", messages=[{"role": "user", "content": "word" * tokens}])

    key = await stack.new_key(limits={"cost_per_day": 1})
    refusal = await stack.call(key, json=prompt(300))
    assert (refusal.verdict, refusal.headers["x-should-retry"]) == ("quota_exceeded", "false")
    assert "This API key has 1.00 USD left" in refusal.error["message"]
    assert upstream.received == []
    async with await stack.hold(key, prompt(40)):
        blocked = await stack.call(key, json=prompt(40))
        assert (blocked.status, blocked.headers["Retry-After"]) == (429, "1")
    under_tokens = await stack.new_key(limits={"tokens_per_day": 10})
    assert await stack.verdict(under_tokens, json=prompt(300)) == 200
