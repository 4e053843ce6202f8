import asyncio
import os
import re
import subprocess
import sys

import pytest
from playwright.async_api import expect

from tests.support import sample_data
from tests.support.llm_responses import TEXT
from tests.support.stack import PASSWORD

pytestmark = pytest.mark.slow

expect.set_options(timeout=15_000)

HOSTILE = "<img src=x onerror=alert(1)>\"'&{{7*7}}"


async def shown_secret(console):
    dialog = console.page.get_by_role("dialog", name="Copy your API key now")
    await expect(dialog).to_be_visible()
    assert await dialog.evaluate("it => it.matches(':modal')")
    return dialog, await dialog.locator("#secret-text").inner_text()


@pytest.mark.parametrize(
    "host", ["127.0.0.1", "console.test"], ids=["with the clipboard API", "on plain HTTP"]
)
async def test_create_copy_use_search_rotate_and_revoke(stack, console, host):
    page, console.url = console.page, console.url.replace("127.0.0.1", host)
    await console.log_in("admin")
    assert await page.evaluate("Boolean(navigator.clipboard)") == (host == "127.0.0.1")
    await console.submit("Create API Key")
    await console.fill({"Name": "Support bot", "Rate Limit": "60"})
    await page.get_by_label("Expires In").select_option("90 days")
    await page.get_by_role("checkbox", name="chat", exact=True).check()
    await console.submit("Create key")

    dialog, secret = await shown_secret(console)
    assert await console.findings() == []
    await console.press("Copy", dialog)
    await expect(dialog.get_by_role("button", name="Copied")).to_be_visible()
    await console.press("Done", dialog)
    await page.get_by_label("Search").focus()
    await page.keyboard.press("ControlOrMeta+V")
    await expect(page.get_by_label("Search")).to_have_value(secret)
    assert [
        await stack.verdict(secret, path) for path in ("/v1/chat/completions", "/v1/embeddings")
    ] == [200, "scope_denied"]
    for move in (page.reload, page.go_back, page.go_forward):
        await move()
        assert secret not in await page.content()

    await stack.flush_usage()
    await console.fill({"Search": secret[-4:]})
    await console.submit("Apply")
    await expect(page.get_by_role("row")).to_have_count(2)
    await expect(console.row("Support bot")).to_contain_text(
        re.compile(rf"gw_live_…{secret[-4:]}\s+chat\s+Active.*Just now", re.DOTALL)
    )
    await page.get_by_role("link", name="Support bot").click()
    await expect(page.get_by_role("progressbar", name="Requests per minute")).to_have_attribute(
        "value", "1"
    )
    await expect(page.get_by_text("scope_denied")).to_be_visible()

    await console.press("Rotate")
    await page.get_by_label("Overlap").select_option("1 hour")
    await console.submit("Rotate key")
    _, rotated = await shown_secret(console)
    assert [await stack.verdict(credential) for credential in (secret, rotated)] == [200, 200]
    await console.open("/usage")
    await page.go_back()
    assert rotated not in await page.content()
    for action, verdict in (("Disable", "key_disabled"), ("Enable", 200)):
        await console.submit(action)
        assert await stack.verdict(rotated) == verdict

    await console.open("/keys")
    await console.press("Revoke", console.row("Support bot"))
    await expect(page.get_by_role("dialog")).to_contain_text("lose access at once")
    assert await console.findings() == []
    await page.keyboard.press("Enter")  # the focus starts on Cancel
    assert await stack.verdict(rotated) == 200
    await console.press("Revoke", console.row("Support bot"))
    await console.submit("Revoke key")
    await expect(console.row("Support bot")).to_contain_text("Revoked")
    assert [await stack.verdict(credential) for credential in (secret, rotated)] == [
        "key_revoked"
    ] * 2


@pytest.mark.parametrize("scope", [None, "chat"])
async def test_the_snippets_run_as_they_are(stack, console, upstream, scope):
    await console.log_in("admin")
    await console.open("/keys/new")
    await console.fill({"Name": "x"})
    if scope:
        await console.page.get_by_label(scope, exact=True).check()
    await console.submit("Create key")
    dialog, _ = await shown_secret(console)
    curl, *scripts, claude, codex = await dialog.locator("pre").all_text_contents()
    assert all(
        stack.url in snippet for snippet in (claude, codex)
    )  # neither agent is installed here
    for command in (["sh", "-c", curl], *([sys.executable, "-c", script] for script in scripts)):
        output = await asyncio.to_thread(
            subprocess.check_output, command, stderr=subprocess.DEVNULL
        )
        assert (TEXT.split()[0] if scope else "qwen-7b") in output.decode()
    assert len(upstream.received) == 3


async def test_an_error_stands_beside_its_field_and_keeps_what_was_typed(stack, console):
    page = console.page
    await stack.ok("PATCH", "/settings", {"max_key_lifetime": "100d"})
    await console.log_in("admin")
    await console.open("/keys/new")
    assert await page.get_by_label("Expires In").locator("option").all_inner_texts() == [
        "30 days",
        "90 days",
        "100 days (the maximum)",
    ]
    await page.get_by_text("More options").click()
    await console.fill({"Name": HOSTILE, "Rate Limit": "many", "Addresses": "192.0.2.1\nnowhere"})
    await page.get_by_role("checkbox", name="models", exact=True).check()
    await console.submit("Create key")
    await expect(page.get_by_label("Rate Limit")).to_be_focused()
    await expect(page.get_by_label("Addresses")).to_have_accessible_description(
        re.compile("Expected an address")
    )
    await expect(page.get_by_label("Name", exact=True)).to_have_value(HOSTILE)
    assert await console.findings() == []
    await console.fill({"Rate Limit": "0", "Addresses": "192.0.2.1"})
    await console.submit("Create key")
    [key] = (await stack.ok("GET", "/keys?limit=1"))["items"]
    assert (key["name"], key["scopes"], key["ip_allowlist"], key["limits"]) == (
        HOSTILE,
        ["models"],
        ["192.0.2.1"],
        {},
    )

    await console.open(f"/keys/{key['id']}")
    await stack.ok("PATCH", f"/keys/{key['id']}", {"models": ["set-meanwhile"]})
    await console.fill({"Tokens per month": "5000"})
    await console.submit("Save rules")
    edited = await stack.ok("GET", f"/keys/{key['id']}")
    assert (edited["limits"], edited["models"], edited["expires_at"]) == (
        {"tokens_per_month": 5000},
        ["set-meanwhile"],
        key["expires_at"],
    )
    for path in ("/keys", f"/keys/{key['id']}", "/audit"):
        await console.open(path)
        await expect(page.locator("main")).to_contain_text(HOSTILE)
        assert await page.locator("main img").count() == 0


async def test_removing_a_permission_first_says_how_many_keys_will_expire(stack, console):
    page = console.page
    await console.log_in("admin")
    for path, fields, box in [
        ("/roles/new", {"Name": "maker"}, "api_key/create Hold"),
        ("/users/new", {"Username": "analyst", "Password": PASSWORD}, "maker"),
        ("/projects/new", {"Name": "lab", "Members": "analyst"}, None),
    ]:
        await console.open(path)
        await console.fill(fields)
        if box:
            await page.get_by_role("checkbox", name=box).check()
        await console.submit(f"Create {path[1:-5]}")
    await stack.ok("DELETE", "/users/analyst/roles/user")
    keys = [await stack.new_key(owner="analyst", project="lab") for _ in range(2)]
    await console.open("/roles")
    await page.get_by_role("link", name="maker").click()
    await page.get_by_role("checkbox", name="api_key/create Hold").uncheck()
    await console.submit("Save")
    await expect(page.get_by_role("heading", level=1)).to_have_text("2 keys will expire")
    assert (await console.findings(), await stack.verdict(keys[0])) == ([], 200)
    await console.submit("Save and expire 2 keys")
    assert await stack.verdict(keys[0]) == "key_expired"


async def test_a_user_sees_only_their_own_and_can_change_their_password(stack, console, clock):
    page = console.page
    await sample_data.fill(stack, clock)
    await console.log_in("analyst")
    assert await page.get_by_role("navigation", name="Main").get_by_role(
        "link"
    ).all_inner_texts() == ["Connect", "API Keys", "Calls", "Running now", "Usage", "API reference"]
    for path in ("/keys", "/usage"):
        await console.open(path)
        assert {*await page.locator("td > a").all_inner_texts()} == {
            "Support bot",
            "Editor plug-in",
        }
    async with page.expect_download() as download:
        await page.get_by_role("link", name="Download CSV").click()
    assert set(
        re.findall(r",(analyst|ci|default),", (await (await download.value).path()).read_text())
    ) == {"analyst"}
    await console.open("/account")
    await console.fill(
        {
            "Current password": PASSWORD,
            "New password": "a new password",
            "Repeat it": "a new password",
        }
    )
    await console.submit("Change password")
    await console.log_in("analyst", "a new password")
    await console.submit("Log out")
    await console.open("/keys")
    await expect(page.get_by_role("heading", level=1)).to_have_text("Log in")


@pytest.mark.parametrize(
    ("state", "scheme", "width"),
    [
        ("full", "light", 1280),
        ("full", "dark", 375),
        ("empty", "dark", 1280),
        ("empty", "light", 375),
    ],
)
async def test_every_page_is_accessible_and_fits(stack, console, clock, state, scheme, width):
    """With SCREENSHOTS set to a folder, this also saves a picture of each page there."""
    page, findings = console.page, []
    keys = (
        await sample_data.fill(stack, clock)
        if state == "full"
        else {"Support bot": await stack.new_key()}
    )
    await page.emulate_media(color_scheme=scheme)
    await page.set_viewport_size({"width": width, "height": 800})
    paths = [
        "/login",
        "/keys",
        "/keys/new",
        f"/keys/{keys['Support bot']['id']}",
        "/usage",
        "/users",
        "/users/new",
        "/roles",
    ]
    paths += [
        "/roles/user",
        "/projects",
        "/overview",
        "/keys/import",
        "/upstreams",
        "/webhooks",
        "/audit",
        "/settings",
        "/reference",
        "/account",
        "/connect",
        "/device",
        "/keys/none",
    ]
    paths += (
        ["/users/analyst", "/groups/platform"]
        if state == "full"
        else ["/keys?q=nothing", "/audit?q=nothing", "/calls", "/calls?q=nothing", "/running"]
    )
    for number, path in enumerate(paths):
        await console.open(path)
        await page.evaluate(
            "document.querySelector('details:not(.inline)')?.setAttribute('open', '')"
        )
        if folder := os.environ.get("SCREENSHOTS"):
            await page.screenshot(
                path=f"{folder}/{state}-{scheme}-{width}-{number:02}.png", full_page=True
            )
        findings += await console.findings()
        assert await page.evaluate("document.documentElement.scrollWidth") <= width, path
        if path == "/login":
            await console.log_in("admin")
    assert findings == []
