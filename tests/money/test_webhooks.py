"""Events reach webhooks signed, once, and whatever else is slow."""

import asyncio
import base64
import json
from email.utils import formatdate

import pytest
from aiohttp import web
from standardwebhooks import Webhook

from admin_api.services.events.receivers import retry_time
from gateway.domain.times import DAY, HOUR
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
@pytest.mark.slow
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


@pytest.mark.slow
async def test_a_restart_does_not_report_a_server_as_back(start, receiver, model_server):
    await (server := await model_server("m")).stop()
    settings = {
        "upstreams": {"gpu": {"url": server.url}},
        "webhooks": [hook(receiver, "upstream.*")],
    }
    stack = await start(**settings)
    await stack.call(key := await stack.new_key())
    await eventually(lambda: receiver.received)
    await stack.stop()
    stack = await start(**settings)
    await asyncio.sleep(3)  # past the watcher's next look
    assert len(receiver.received) == 1
    await server.start()
    await stack.call(key)
    await eventually(lambda: receiver.received[1:])
    assert heard(receiver, "upstream") == [("upstream.down", "gpu"), ("upstream.up", "gpu")]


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


def responding(receiver, status, **headers):
    async def respond(_):
        return web.Response(status=status, headers=headers)

    receiver.handler = respond


async def results(stack):
    items = (await stack.ok("GET", "/webhooks/deliveries?q=key."))["items"]
    return [(item["status"], item["last_result"]) for item in reversed(items)]


async def comes_to(stack, *expected):
    async def agrees():
        return await results(stack) == list(expected)

    await eventually(agrees)


@pytest.fixture
def held_clock(clock, monkeypatch):
    """A clock that moves only when it is told to, so that no pause ends by itself."""
    start = float(int(clock()))
    monkeypatch.setattr(type(clock), "__call__", lambda self: start + self.offset)
    return clock


@both_modes
@pytest.mark.slow
async def test_a_receiver_that_is_gone_gets_nothing_until_it_takes_a_sample(start, receiver):
    gone, unsent = ("failed", "HTTP 410"), ("failed", "Not sent, since the receiver answered 410")
    responding(receiver, 410)
    stack = await start(webhooks=[hook(receiver, "key.created")])
    await stack.new_key()
    await comes_to(stack, gone)
    await stack.stop()
    responding(receiver, 204)
    stack = await start(webhooks=[hook(receiver, "key.created")])
    await stack.new_key()
    await comes_to(stack, gone, unsent)
    assert len(receiver.received) == 1
    await stack.ok("POST", "/webhooks/test")
    await stack.new_key()
    await comes_to(stack, gone, unsent, ("delivered", "HTTP 204"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("mode", "status", "retry_after", "pause"),
    [
        ("embedded", 429, "seconds", HOUR),
        ("fleet", 503, "date", HOUR),
        ("embedded", 429, "soon", 4),
        ("embedded", 502, "", 4),
        ("fleet", 504, "", 4),
    ],
)
async def test_a_receiver_under_load_is_paused_and_then_sent_one_event_at_a_time(
    held_clock, start, receiver, status, retry_after, pause
):
    spelled = {"seconds": "3600", "date": formatdate(held_clock() + HOUR, usegmt=True)}
    responding(receiver, status, **{"Retry-After": spelled.get(retry_after, retry_after)})
    stack = await start(webhooks=[hook(receiver, "key.created")])
    await stack.new_key()
    await comes_to(stack, ("pending", f"HTTP {status}"))
    for _ in range(2):
        await stack.new_key()
    held_clock.advance(pause - 1)
    await asyncio.sleep(1.2)  # the sender looks twice
    assert len(receiver.received) == 1

    async def hold(_):
        await may_respond.wait()
        return web.Response()

    receiver.handler, may_respond = hold, asyncio.Event()
    held_clock.advance(1)
    await eventually(lambda: receiver.received[1:])
    await asyncio.sleep(0.6)
    assert len(receiver.received) == 2
    may_respond.set()
    await comes_to(stack, *[("delivered", "HTTP 200")] * 3)


@pytest.mark.slow
async def test_any_other_failure_holds_up_no_later_event(held_clock, start, receiver):
    responding(receiver, 500)
    stack = await start(webhooks=[hook(receiver, "key.created")])
    await stack.new_key()
    await comes_to(stack, ("pending", "HTTP 500"))
    responding(receiver, 202)
    await stack.new_key()
    await comes_to(stack, ("pending", "HTTP 500"), ("delivered", "HTTP 202"))


@pytest.mark.parametrize(
    ("header", "seconds"),
    [
        *((" 120", 120), ("0", 0), ("9" * 5000, DAY), ("Fri, 01 Jan 2100 00:00:00 GMT", DAY)),
        ("Fri, 15 Jan 2027 08:01:00 GMT", 60),
        ("Friday, 15-Jan-27 08:01:00 GMT", 60),
        ("Fri Jan 15 08:01:00 2027", 60),
        *((text, None) for text in ("", "-5", "nan", "²", "Fri, 99 Jan 2027 08:01:00 GMT")),
    ],
)
def test_retry_after_in_each_form(header, seconds):
    now = 1_800_000_000  # 2027-01-15T08:00:00Z
    assert retry_time(header, now) == (None if seconds is None else now + seconds)
