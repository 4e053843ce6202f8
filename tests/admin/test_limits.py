"""The admin app's stated limits, and that its work holds up no call."""

import asyncio
import threading

import aiohttp
import pytest

from admin_api.rest import routes
from tests.support.stack import ADMIN_KEY
from tests.support.wire import Wire


@pytest.mark.parametrize(
    ("caller", "path", "size", "named"),
    [
        (None, "/login", 2**16, "64 KB"),
        ("user", "/keys", 2**18, "256 KB"),
        ("user", "/keys/import", 2**18, "256 KB"),
        ("admin", "/keys", 2**22, "4 MB"),
        ("admin", "/keys/import", 2**25, "32 MB"),
    ],
)
async def test_a_body_past_its_limit_is_refused_before_it_is_sent(stack, caller, path, size, named):
    secret = {"user": await stack.logged_in("ops"), "admin": ADMIN_KEY}.get(caller, "")
    wire = await Wire.connect(int(stack.admin_url.rpartition(":")[2]))
    head = f"POST /api/admin{path} HTTP/1.1\r\nHost: x\r\nX-API-Key: {secret}\r\n"
    await wire.send(f"{head}Content-Length: {size + 1}\r\n\r\n".encode())
    response = await wire.read_response()
    wire.close()
    assert (response.status, named in response.body.decode()) == (413, True)


@pytest.mark.parametrize("way", [{"chunked": True}, {"compress": "gzip"}])
async def test_a_body_that_does_not_say_its_size_is_limited_too(stack, way):
    url, login = stack.admin_url + "/api/admin/keys", await stack.logged_in("ops")
    response = await stack.fetch("POST", url, login, data=b" " * 2**19, **way)
    assert response.verdict == "body_too_large"


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        ({f"f{number}": 1 for number in range(20_000)}, "at most 100 fields"),
        ({"limits": {f"f{number}": 1 for number in range(101)}}, "at most 100 fields"),
        ({"ip_allowlist": ["::1"] * 20_000}, "at most 256 items"),
        ({"metadata": {"a": "x" * 8192}}, "at most 8192 bytes"),
        ({"metadata": {"a": [[]] * 127}}, "at most 128 objects and lists"),
        ({"metadata": {"a": 10**30}}, "over 64 bits"),
        ({"expires_in": "1s" * 10_000}, "expected a duration"),
        ({"x" * 100_000: 1}, "unknown name"),
    ],
)
async def test_a_refusal_names_the_limit_and_stays_short(stack, fields, named):
    response = await stack.admin("POST", "/keys", {"name": "x", **fields})
    assert (response.status, named in response.error["message"]) == (400, True), response.body
    assert len(response.body) < 500


async def test_calls_pass_while_the_admin_app_is_busy(stack, key, monkeypatch):
    began, may_end, loop = asyncio.Event(), threading.Event(), asyncio.get_running_loop()

    def slow_work():
        loop.call_soon_threadsafe(began.set)
        return {"was_let_go": may_end.wait(10)}

    monkeypatch.setattr(routes, "openapi_document", slow_work)
    requesting = asyncio.create_task(stack.fetch("GET", stack.admin_url + "/openapi.json"))
    await began.wait()
    assert await stack.verdict(key) == 200
    may_end.set()
    assert (await requesting).json == {"was_let_go": True}


async def test_a_users_requests_take_turns_and_hold_up_no_one_else(stack):
    login, other = await stack.logged_in("ops"), await stack.logged_in("other")
    held = [await Wire.connect(int(stack.admin_url.rpartition(":")[2])) for _ in range(2)]
    for wire in held:
        head = f"POST /api/admin/keys HTTP/1.1\r\nHost: x\r\nX-API-Key: {login}\r\n"
        await wire.send(f"{head}Content-Length: 2\r\n\r\n".encode())
    for _ in range(5):
        await stack.ok("GET", "/me", key=other)
    third = asyncio.create_task(stack.ok("GET", "/me", key=login))
    for _ in range(5):
        await stack.ok("GET", "/me", key=other)
    assert not third.done()
    for wire in held:
        wire.close()
    assert (await third)["user"]["username"] == "ops"


async def test_lists_of_megabytes_arrive_whole(stack):
    await stack.new_user("ops")
    models = [f"{number:0200}" for number in range(25)]
    keys = [
        {"name": "x", "owner": "ops", "secret": f"sk-{number:08}", "models": models}
        for number in range(450)
    ]
    await stack.ok("POST", "/keys/import", {"keys": keys})
    caller = await stack.new_key(owner="ops", scopes=["api_keys"])
    page = await stack.ok("GET", "/keys?limit=1000", key=caller)
    theirs = (await stack.fetch("GET", stack.admin_url + "/user/api-keys", caller)).json
    assert [item["number"] for item in page["items"]] == [item["id"] for item in theirs["keys"]]
    assert page["total"] == theirs["total_keys"] == len(page["items"]) == 451


@pytest.mark.slow
@pytest.mark.parametrize("mode", ["embedded", "fleet"])
async def test_the_largest_import_is_taken(stack):
    keys = [
        {
            "name": f"Key {number}",
            "secret": f"sk-imported-{number:032}",
            "metadata": {"note": "x" * 500},
        }
        for number in range(20_000)
    ]
    patient = aiohttp.ClientTimeout(total=120)
    response = await stack.admin("POST", "/keys/import", {"keys": keys}, timeout=patient)
    assert response.json == {"imported": 20_000, "skipped": 0}
    assert await stack.verdict(keys[-1]["secret"]) == 200
