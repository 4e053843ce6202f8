"""Why a call failed, whose calls are running, and what a key did: each in three clicks."""

import asyncio
import os

import pytest
from aiohttp import web
from playwright.async_api import expect

from gateway.domain.times import rfc3339
from tests.support.history import flushed, running
from tests.support.stack import PASSWORD

pytestmark = pytest.mark.slow

HOSTILE = "<img src=x onerror=alert(1)>{{7*7}}"
AGENT = {"User-Agent": "claude-cli/2.1.80 (external, cli)", "X-Claude-Code-Session-Id": "s-1"}


@pytest.fixture
async def stack(start, upstream):
    """A colleague has had a call served, one fail, and one refused."""

    async def failing(request):
        if "fail" in request.query:
            message = f"CUDA is out of memory {HOSTILE}"
            return web.json_response({"error": {"message": message}}, status=500)
        return await upstream.respond(request)

    upstream.handler = failing
    stack = await start(
        upstreams={"gpu": {"url": upstream.url, "max_concurrent": 1}},
        prices={"*": {"input": 10_000, "output": 20_000}},
        trusted_proxies=["127.0.0.1"],
        log={"access": False},
    )
    await stack.ok("PATCH", "/users/admin", {"password": PASSWORD})
    await stack.new_user("ops", password=PASSWORD)
    key = stack.key = await stack.new_key(name="laptop", owner="ops", scopes=["chat"])
    await stack.call(key, headers=AGENT)
    stack.failed = await stack.call(key, "/v1/chat/completions?fail", headers=AGENT)
    stranger = {"X-Forwarded-For": "203.0.113.9", "User-Agent": HOSTILE}
    await stack.call(key, "/v1/embeddings", headers=stranger)
    await flushed(stack)
    await stack.flush_usage()
    return stack


async def follow(console, name, **options):
    async with console.page.expect_navigation():
        await console.page.get_by_role("link", name=name, **options).first.click()


async def test_why_a_colleagues_call_failed(stack, console, clock):
    page = console.page
    await console.log_in("admin")
    await follow(console, "Calls", exact=True)
    await console.fill({"Owner": "ops", "From (UTC)": rfc3339(clock() - 120)[:16]})
    await console.submit("Apply")
    await page.get_by_role("row").filter(has_text="Failed").get_by_role("link").click()
    await expect(page.locator("main")).to_contain_text(
        "The upstream gpu responded with an error, which had the status 500."
    )
    await expect(page.locator("blockquote")).to_have_text(f"CUDA is out of memory {HOSTILE}")
    assert await page.locator("main img").count() == 0
    its_page = page.url

    await follow(console, "s-1")
    await expect(page.locator(".figures")).to_contain_text("Calls in this session2")
    await expect(page.locator(".figures")).to_contain_text("Cost, USD0.25")
    await console.fill({"Request id": f"x-request-id: {stack.failed.headers['x-request-id']} "})
    await console.submit("Apply")
    assert page.url == its_page
    await console.open("/calls?owner=nobody")
    await expect(page.locator(".error")).to_have_text("no user has the name 'nobody'.")


async def test_whose_calls_are_on_the_gpu_and_cancelling_one(stack, console, upstream):
    page = console.page
    await console.log_in("admin")
    stream = await stack.hold(await stack.new_key(name="batch"))
    waiting = asyncio.create_task(stack.verdict(stack.key))
    await running(stack, 2)
    await follow(console, "Running now")
    first, second = (page.get_by_role("row").nth(at) for at in (1, 2))
    for text in ("Running", "batch", "qwen-7b", upstream.url):
        await expect(first).to_contain_text(text)
    await expect(second).to_contain_text("Queued")
    await console.press("Cancel call", first)
    await console.submit("End the call", first)
    await expect(page.get_by_role("status")).to_contain_text("Cancelled the call.")
    assert await waiting == 200
    stream.close()


async def test_what_a_key_did_and_from_where_as_its_owner_sees_it(stack, console, upstream):
    page = console.page
    await stack.call(await stack.new_key(name="another's"))
    await console.log_in("ops")
    await follow(console, "laptop")
    networks = page.get_by_role("region", name="Networks that have used it")
    await expect(networks).to_contain_text("203.0.113.0/24")
    await expect(page.get_by_role("region", name="Clients that")).to_contain_text(HOSTILE)
    await page.locator("main").get_by_role("link", name="Calls", exact=True).click()
    await expect(page.get_by_role("row").nth(1)).to_contain_text("203.0.113.9")
    await flushed(stack)
    await follow(console, "Calls", exact=True)
    await expect(page.get_by_role("row")).to_have_count(4)
    await console.open(f"/calls/{stack.failed.headers['x-request-id']}")
    assert upstream.url not in await page.content()


@pytest.mark.parametrize(("scheme", "width"), [("light", 1280), ("dark", 375)])
async def test_the_pages_with_calls_are_accessible_and_fit(stack, console, scheme, width):
    """With SCREENSHOTS set to a folder, this also saves a picture of each page there."""
    page, stream = console.page, await stack.hold(stack.key)
    await page.emulate_media(color_scheme=scheme)
    await page.set_viewport_size({"width": width, "height": 800})
    await console.log_in("admin")
    await running(stack, 1)
    paths = ["/calls", "/calls?session=s-1", "/running", "/overview", f"/keys/{stack.key['id']}"]
    paths += [f"/calls/{call.headers['x-request-id']}" for call in (stack.failed, stream)]
    for number, path in enumerate(paths):
        await console.open(path)
        if folder := os.environ.get("SCREENSHOTS"):
            await page.screenshot(path=f"{folder}/calls-{width}-{number}.png", full_page=True)
        assert await console.findings() == []
        assert await page.evaluate("document.documentElement.scrollWidth") <= width, path
    await console.open("/overview")
    await expect(page.get_by_role("row").filter(has_text="gpu")).to_contain_text("50%")
