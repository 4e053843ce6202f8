"""Events reach webhooks signed, once, and whatever else is slow."""

import asyncio
import base64
import json

import pytest
from aiohttp import web
from standardwebhooks import Webhook

from gateway.domain.times import DAY
from tests.support.choosing import request_for
from tests.support.stack import both_modes, fleet_mode
from tests.support.waiting import eventually

SECRET = "whsec_" + base64.b64encode(b"a secret of thirty-two bytes....").decode()


@pytest.fixture
async def receiver(model_server):
    return await model_server()


def hook(receiver, *events, **more):
    return {"url": receiver.url + "/hook/T0KEN", "secret": SECRET, "events": events or None, **more}


def heard(receiver, *fields):
    events = [json.loads(request.body) for request in receiver.received]
    return [(event["type"], *(event["data"][name] for name in fields)) for event in events]


async def settled(stack, count):
    """Waits until so many events are delivered, and then for the watchers to look again."""

    async def deliveries():
        page = await stack.ok("GET", "/webhooks/deliveries")
        return [item["status"] for item in page["items"]] == ["delivered"] * count

    await eventually(deliveries)
    await asyncio.sleep(2.5)
    assert await deliveries()


@both_modes
async def test_a_keys_life_is_reported_signed_and_with_no_secret(start, receiver):
    stack = await start(webhooks=[hook(receiver, "key.*")])
    key = await stack.new_key(expires_in="6d")
    await eventually(lambda: len(receiver.received) == 2)
    rotated = await stack.ok("POST", f"/keys/{key['id']}/rotate")
    for _ in "12":
        await stack.ok("POST", f"/keys/{key['id']}/revoke")
    await settled(stack, 4)
    kinds = ("created", "expiring", "revoked", "rotated")
    assert sorted(heard(receiver, "key_id")) == [(f"key.{kind}", key["id"]) for kind in kinds]
    for request in receiver.received:
        assert Webhook(SECRET).verify(request.body, dict(request.headers)).keys() == {
            "type",
            "timestamp",
            "data",
        }
        assert not any(issued["secret"].encode() in request.body for issued in (key, rotated))
    assert b"T0KEN" not in (await stack.admin("GET", "/webhooks/deliveries")).body


@fleet_mode
@pytest.mark.slow
async def test_a_budget_alerts_once_for_each_amount_whatever_the_admin_apps(start, receiver):
    settings = {"webhooks": [hook(receiver, "budget.*")], "prices": {"flat": {"per_call": 1}}}
    stack, _ = await start(**settings), await start(**settings)
    project = await stack.ok("POST", "/projects", {"name": "lab", "limits": {"cost_per_month": 5}})
    key = await stack.new_key(project="lab", limits={"requests_per_day": 100})
    for calls, events in ((4, 1), (2, 2)):
        for _ in range(calls):
            await stack.call(key, json=request_for("flat"))
        await eventually(lambda events=events: len(receiver.received) == events)
    await stack.ok("PATCH", "/projects/lab", {"limits": {"cost_per_month": 6}})
    await settled(stack, 3)
    assert heard(receiver, "project_id", "limit_name", "used", "limit") == [
        (f"budget.{kind}", project["id"], "cost_per_month", used, limit)
        for kind, used, limit in (("warning", 4, 5), ("spent", 5, 5), ("warning", 5, 6))
    ]


@both_modes
async def test_a_failed_delivery_outlives_a_restart_and_is_given_up_after_a_day(
    start, receiver, clock
):
    async def redirect(_):
        raise web.HTTPTemporaryRedirect("/elsewhere")

    async def has_result(status, attempts):
        [delivery] = (await stack.ok("GET", "/webhooks/deliveries"))["items"]
        return (delivery["status"], delivery["attempts"], delivery["last_result"]) == (
            status,
            attempts,
            "HTTP 307",
        )

    receiver.handler = redirect
    stack = await start(webhooks=[hook(receiver)])
    await stack.new_key()
    await eventually(lambda: has_result("pending", 1))
    await stack.stop()
    clock.advance(10)
    stack = await start(webhooks=[hook(receiver)])
    await eventually(lambda: len(receiver.received) == 2)
    clock.advance(DAY)
    await eventually(lambda: has_result("failed", 3))
    assert (
        len(
            {
                (request.target, request.headers["webhook-id"], request.body)
                for request in receiver.received
            }
        )
        == 1
    )


async def test_a_silent_receiver_delays_no_other_and_slack_gets_a_safe_line(
    start, receiver, model_server
):
    silent = await model_server()
    silent.handler = lambda _: asyncio.Event().wait()
    stack = await start(webhooks=[hook(silent), {"url": receiver.url, "format": "slack"}])
    for _ in range(20):
        await stack.new_key(name="<!channel>")
    await eventually(lambda: len(receiver.received) == 20)
    assert len(silent.received) <= 16
    assert json.loads(receiver.last.body) == {
        "text": "The key &lt;!channel&gt; was created for default."
    }


@pytest.mark.slow
async def test_a_server_that_goes_and_comes_back_is_reported(start, receiver, model_server):
    server = await model_server("m")
    await server.stop()
    await start(upstreams={"gpu": {"url": server.url, "models": "auto"}}, webhooks=[hook(receiver)])
    await eventually(lambda: receiver.received)
    await server.start()
    await eventually(lambda: receiver.received[1:])
    assert heard(receiver, "upstream", "url") == [
        (f"upstream.{state}", "gpu", server.url) for state in ("down", "up")
    ]


async def test_a_sample_says_how_each_receiver_responded(start, receiver, model_server):
    failing = await model_server()
    failing.status = 500
    stack = await start(webhooks=[hook(receiver, "budget.spent"), hook(failing)])
    sent = (await stack.ok("POST", "/webhooks/test"))["items"]
    assert [(event["status"], event["last_result"]) for event in sent] == [
        ("delivered", "HTTP 200"),
        ("failed", "HTTP 500"),
    ]
    assert (
        Webhook(SECRET).verify(receiver.last.body, dict(receiver.last.headers))["type"]
        == "webhook.test"
    )
