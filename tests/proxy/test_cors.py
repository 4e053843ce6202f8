import pytest
from aiohttp import web

from tests.support.browser import chromium
from tests.support.stack import CHAT, HELLO
from tests.support.wire import OK

ORIGIN = {"Origin": "https://app.example.com"}


async def test_a_preflight_is_served_here_for_free(stack, upstream):
    key = await stack.new_key(limits={"requests_per_minute": 1})
    preflight = {**ORIGIN, "Access-Control-Request-Method": "POST"}
    preflight["Access-Control-Request-Headers"] = "authorization,x-stainless-os"
    for caller in (None, key):
        response = await stack.call(caller, CHAT, "OPTIONS", headers=preflight)
        assert response.status == 204
        assert response.headers["Access-Control-Allow-Origin"] == ORIGIN["Origin"]
        assert response.headers["Access-Control-Allow-Methods"] == "POST"
        assert response.headers["Access-Control-Allow-Headers"] == "authorization,x-stainless-os"
    assert await stack.verdict(None, CHAT, "OPTIONS", headers=ORIGIN) == "missing_key"
    assert upstream.received == []
    assert await stack.verdict(key) == 200


async def test_the_upstreams_cors_headers_are_replaced(raw, raw_upstream):
    stack, key = raw
    theirs = b"Access-Control-Allow-Origin: *\r\naccess-control-allow-credentials: true\r\nVary: Accept\r\n"
    raw_upstream.response = OK.replace(b"OK\r\n", b"OK\r\n" + theirs)
    headers = (await stack.call(key, headers=ORIGIN)).headers
    assert headers.getall("Access-Control-Allow-Origin") == [ORIGIN["Origin"]]
    assert "Access-Control-Allow-Credentials" not in headers
    assert headers.getall("Vary") == ["Accept", "Origin"]


@pytest.mark.parametrize("keep", [False, True])
async def test_origin_is_removed_unless_a_setting_keeps_it(start, upstream, keep):
    stack = await start(upstreams={"default": {"url": upstream.url, "keep_origin": keep}})
    await stack.call(await stack.new_key(), headers=ORIGIN)
    assert ("Origin" in upstream.last.headers) is keep


FETCH = """async ([url, key, body]) => {
    const headers = {Authorization: `Bearer ${key}`, "Content-Type": "application/json", "X-Stainless-OS": "x"};
    const answer = await fetch(url, {method: "POST", headers, body: JSON.stringify(body)});
    return [answer.status, answer.headers.get("x-ratelimit-remaining-requests"), await answer.text()];
}"""


@pytest.mark.slow
async def test_a_referrer_restricted_key_works_from_its_page_in_a_real_browser(
    stack, aiohttp_server
):
    async def blank(_):
        return web.Response(text="<title>app</title>", content_type="text/html")

    site = web.Application()
    site.router.add_get("/", blank)
    port = (await aiohttp_server(site)).port
    key = await stack.new_key(
        referrers=[f"http://localhost:{port}"], limits={"requests_per_minute": 1}
    )
    call, results = [stack.url + CHAT, key["secret"], {**HELLO, "stream": True}], []
    async with chromium() as browser:
        page = await browser.new_page()
        for host in ("127.0.0.1", "localhost", "localhost"):
            await page.goto(f"http://{host}:{port}/")
            results.append(await page.evaluate(FETCH, call))
    assert [result[:2] for result in results] == [[403, None], [200, "0"], [429, "0"]]
    assert "referrer_not_allowed" in results[0][2]
    assert results[1][2].endswith("data: [DONE]\n\n")
