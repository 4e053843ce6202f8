import pytest
from axe_playwright_python.async_playwright import Axe

from tests.support.browser import chromium
from tests.support.stack import PASSWORD


class Console:
    """A browser on the console, as a person would use it."""

    def __init__(self, page, url):
        self.page, self.url = page, url

    async def open(self, path):
        await self.page.goto(f"{self.url}/console{path}")

    async def log_in(self, username, password=PASSWORD):
        await self.page.goto(self.url)
        await self.fill({"Username": username, "Password": password})
        await self.page.keyboard.press("Enter")
        await self.page.wait_for_url("**/keys")

    async def fill(self, fields):
        for label, text in fields.items():
            await self.page.get_by_label(label, exact=True).fill(text)

    async def press(self, name, within=None):
        await (within or self.page).get_by_role("button", name=name, exact=True).click()

    async def submit(self, name, within=None):
        async with self.page.expect_navigation():
            await self.press(name, within)

    def row(self, text):
        return self.page.get_by_role("row").filter(
            has=self.page.get_by_role("link", name=text, exact=True)
        )

    async def findings(self):
        violations = (await Axe().run(self.page)).response["violations"]
        serious = [
            violation for violation in violations if violation["impact"] in ("serious", "critical")
        ]
        return [
            (self.page.url, violation["id"], violation["nodes"][0]["html"][:200])
            for violation in serious
        ]


@pytest.fixture
async def stack(start, upstream):
    webhooks = [{"url": upstream.url + "/hook", "format": "slack", "events": ["key.rotated"]}]
    stack = await start(log={"access": False}, webhooks=webhooks)
    await stack.ok("PATCH", "/users/admin", {"password": PASSWORD})
    return stack


@pytest.fixture
async def console(stack):
    """The test fails on a script error, a CSP violation or a request to another host."""
    async with chromium("--host-resolver-rules=MAP console.test 127.0.0.1") as browser:
        context = await browser.new_context(viewport={"width": 1280, "height": 800})
        page, problems = await context.new_page(), []

        def note(message):
            # Chromium also logs the status of a page that refuses a form.
            if message.type == "error" and not (
                message.text.startswith("Failed to load")
                and "/static/" not in message.location["url"]
                and "favicon" not in message.location["url"]
            ):
                problems.append(message.text)

        page.on("console", note)
        page.on("pageerror", problems.append)
        page.on(
            "request",
            lambda request: request.url.startswith(console.url) or problems.append(request.url),
        )
        page.set_default_timeout(20_000)
        console = Console(page, stack.admin_url)
        yield console
        assert problems == []
