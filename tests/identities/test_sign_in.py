"""Sign-in through a real OpenID provider."""

import base64
import hashlib

import pytest
from oidc_provider_mock import run_server_in_thread
from yarl import URL

from admin_api.cli.maintenance.checks import run_checks
from admin_api.services.people import provider as conversation
from gateway.config.schema import Settings
from gateway.domain.times import DAY
from tests.support.browser import chromium
from tests.support.servers import free_port
from tests.support.stack import PASSWORD, both_modes
from tests.support.terminals import new_login, renew
from tests.support.visitor import Visitor

STAFF = {"email": "dev@example.com", "email_verified": True, "groups": ["staff"]}


@pytest.fixture(scope="module")
def provider():
    with run_server_in_thread(require_nonce=True) as server:
        yield f"http://127.0.0.1:{server.server_port}"


def settings_for(provider, **more):
    port = free_port()
    oidc = {
        "issuer": provider,
        "client_id": "keyturn",
        "client_secret": "a secret",
        "allowed_domains": ["example.com"],
        "allowed_groups": ["staff"],
        "roles": {"platform": "admin", "audit": "viewer"},
    }
    return {
        "admin_listen": port,
        "admin_public_url": f"http://127.0.0.1:{port}",
        "oidc": oidc | more,
    }


@pytest.fixture
async def stack(start, provider):
    return await start(**settings_for(provider))


class Colleague(Visitor):
    def __init__(self, stack, provider, subject="s1"):
        super().__init__(stack)
        self.provider, self.subject = provider, subject

    async def authorize(self, query="", **claims):
        """Returns the callback to which the provider sends the browser."""
        fetch = self.stack.fetch
        await fetch("PUT", f"{self.provider}/users/{self.subject}", json=STAFF | claims)
        self.authorization_url = (await self.send("GET", "/auth/oidc/login" + query)).headers[
            "Location"
        ]
        response = await fetch("POST", self.authorization_url, data={"sub": self.subject})
        return URL(response.headers["Location"]).path_qs

    async def sign_in(self, **claims):
        return await self.send("GET", await self.authorize(**claims))


@pytest.fixture
def colleague(stack, provider):
    return Colleague(stack, provider)


async def roles_of(stack, user="dev"):
    return (await stack.ok("GET", f"/users/{user}"))["roles"]


@pytest.mark.slow
async def test_a_colleague_signs_in_and_makes_a_key(stack, provider):
    await stack.fetch("PUT", f"{provider}/users/s1", json=STAFF)
    async with chromium() as browser:
        page = await browser.new_page()
        # The provider's page takes its styles from the internet.
        await page.route(lambda url: "127.0.0.1" not in url, lambda route: route.abort())
        await page.goto(stack.admin_url + "/console/keys/new")
        await page.get_by_role("link", name="Sign in with your company account").click()
        await page.locator("input[name=sub]").first.fill("s1")
        await page.get_by_role("button", name="Authorize").click()
        await page.get_by_label("Name", exact=True).fill("laptop")
        await page.get_by_role("button", name="Create key").click()
        secret = await page.locator("#secret-text").inner_text()
    assert await stack.verdict(secret) == 200
    assert (await stack.ok("GET", "/keys?name=laptop"))["items"][0]["owner"] == "dev"


@both_modes
async def test_roles_follow_the_groups_but_an_admins_grant_stays(stack, colleague):
    await colleague.sign_in(groups=["staff", "platform"])
    assert await roles_of(stack) == ["admin"]
    await stack.ok("POST", "/roles", {"name": "extra"})
    await stack.ok("PATCH", "/users/dev", {"roles": ["admin", "extra"]})
    await colleague.sign_in(email="renamed@example.com")
    assert await roles_of(stack) == ["extra", "user"]
    await colleague.sign_in(groups=["staff", "platform"])
    key = await stack.new_key(owner="dev")
    assert (await colleague.sign_in(groups=["platform"])).status == 403
    assert await stack.verdict(key) == "key_disabled"
    assert (await stack.ok("GET", f"/keys/{key['id']}"))["status_reason"] == "owner_not_signed_in"
    assert await roles_of(stack) == ["extra", "user"]
    assert (await colleague.send("GET", "/keys")).status == 303


@pytest.mark.parametrize(
    "claims",
    [
        {"email": "dev@example.org"},
        {"email": "dev@sub.example.com"},
        {"email": "dev@example.com@example.org"},
        {"email_verified": False},
        {"email_verified": "false"},
        {"groups": ["others"]},
        {"groups": "not staff"},
    ],
)
async def test_an_outsider_gets_no_user(stack, colleague, claims):
    assert (await colleague.sign_in(**claims)).status == 403
    assert (await stack.admin("GET", "/users/dev")).status == 404


async def test_a_name_or_an_email_takes_over_nothing_until_an_admin_links(
    stack, provider, colleague
):
    user = await stack.new_user("ops", email="Dev@example.com", password=PASSWORD)
    page = await colleague.sign_in()
    assert (page.status, b"Ask an admin to link" in page.body) == (409, True)
    await stack.ok("PATCH", "/users/ops", {"oidc_subject": "s1"})
    assert (await colleague.sign_in()).status == 303
    assert b"ops" in (await colleague.send("GET", "/account")).body
    await Visitor(stack).log_in("ops")

    other = Colleague(stack, provider, "s2")
    await other.sign_in(email="two@example.com", preferred_username="OPS")
    created = await stack.ok("GET", "/users/two@example.com")
    assert (created["id"] != user["id"], created["roles"]) == (True, ["user"])
    assert (
        await stack.admin("PATCH", f"/users/{created['id']}", {"password": PASSWORD})
    ).status == 400


async def test_a_callback_works_once_in_its_own_browser_and_stays_on_the_site(
    stack, provider, colleague
):
    callback = await colleague.authorize("?next=//example.org")
    assert (await Colleague(stack, provider).send("GET", callback)).status == 403
    kept, url = (
        {name: cookie.value for name, cookie in colleague.cookies.items()},
        colleague.authorization_url,
    )
    assert (await colleague.send("GET", callback)).headers["Location"] == "/console/keys"
    fresh_code = (await stack.fetch("POST", url, data={"sub": "s1"})).headers["Location"]
    for again in (callback, URL(fresh_code).path_qs):
        colleague.cookies.load(kept)
        assert (await colleague.send("GET", again)).status == 403


async def test_a_code_of_another_attempt_is_refused(stack, provider, colleague):
    stolen = URL(await Colleague(stack, provider, "s2").authorize()).query["code"]
    state = URL(await colleague.authorize()).query["state"]
    response = await colleague.send("GET", f"/auth/oidc/callback?state={state}&code={stolen}")
    assert (response.status, b"another sign-in" in response.body) == (403, True)


async def test_the_verifier_fits_the_challenge(colleague, monkeypatch):
    """This provider accepts any, so the request to it is watched."""
    sent, fetch = {}, conversation.fetch_document

    def watched(*words, **options):
        sent.update(options.get("data", {}))
        return fetch(*words, **options)

    monkeypatch.setattr(conversation, "fetch_document", watched)
    await colleague.sign_in()
    digest = hashlib.sha256(sent["code_verifier"].encode()).digest()
    assert (
        URL(colleague.authorization_url).query["code_challenge"] + "="
        == base64.urlsafe_b64encode(digest).decode()
    )


@pytest.mark.parametrize("mode", ["fleet"])
async def test_another_admin_app_can_finish_a_sign_in(start, provider):
    settings = settings_for(provider)
    colleague = Colleague(await start(**settings), provider)
    callback = await colleague.authorize()
    colleague.stack = await start(**settings | {"admin_listen": 0})
    assert (await colleague.send("GET", callback)).status == 303


@both_modes
async def test_keys_stop_when_their_owner_stays_away(stack, colleague, clock):
    await colleague.sign_in()
    theirs, local = await stack.new_key(owner="dev"), await stack.new_key()
    assert await stack.verdict(theirs) == 200
    await stack.ok("PATCH", "/settings", {"max_sign_in_age": "30d"})
    clock.advance(29 * DAY)
    assert await stack.verdict(theirs) == 200
    clock.advance(DAY + 1)
    assert [await stack.verdict(key) for key in (theirs, local)] == ["key_disabled", 200]
    await stack.ok("PATCH", "/users/dev", {"oidc_subject": "s1"})  # which is no sign-in
    assert await stack.verdict(theirs) == "key_disabled"
    clock.advance(-30 * DAY - 1)  # the provider keeps real time
    await stack.ok("PATCH", "/settings", {"max_sign_in_age": "10m"})
    clock.advance(601)
    assert await stack.verdict(theirs) == "key_disabled"
    await colleague.sign_in()
    assert await stack.verdict(theirs) == 200


async def test_a_terminals_login_ends_where_a_key_only_stops(stack, colleague, clock):
    async def logged_in_terminal():
        await colleague.sign_in()
        await colleague.send("GET", "/keys")
        return await new_login(stack, colleague)

    await stack.ok("PATCH", "/settings", {"max_sign_in_age": "10m"})
    first = await logged_in_terminal()
    await colleague.sign_in()
    assert await stack.verdict(first["access_token"]) == 200
    clock.advance(601)
    assert await renew(stack, first) == {"error": "invalid_grant"}
    second = await logged_in_terminal()
    assert await renew(stack, first) == {"error": "invalid_grant"}
    await colleague.sign_in(groups=[])
    assert await stack.verdict(second["access_token"]) == "key_revoked"


@pytest.mark.parametrize("error", ["is down", "has another name", None])
async def test_a_faulty_provider_gets_a_page_and_the_check_finds_it(
    start, provider, tmp_path, error
):
    issuer = {"is down": f"http://127.0.0.1:{free_port()}", "has another name": provider + "/"}
    settings = settings_for(issuer.get(error, provider))
    page = await Visitor(await start(**settings)).send("GET", "/auth/oidc/login")
    assert (page.status, b"down or misconfigured" in page.body) == (
        (503, True) if error else (302, False)
    )
    findings = await run_checks(Settings(data_dir=tmp_path / "none", **settings))
    assert [finding.ok for finding in findings if finding.subject == "sign-in"] == [error is None]


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        ({"allowed_domains": [], "allowed_groups": []}, "anybody could sign in"),
        ({"issuer": "http://id.example.com"}, "expected an https://"),
    ],
)
def test_unsafe_settings_are_refused(wrong, cause):
    with pytest.raises(ValueError, match=cause):
        Settings(**settings_for("https://id.example.com", **wrong))


async def test_joining_a_group_ends_no_key_and_a_new_address_is_followed(stack, colleague):
    await colleague.sign_in()
    key = await stack.new_key(owner="dev")
    await colleague.sign_in(groups=["staff", "audit"], email="new@example.com")
    assert (await roles_of(stack, "new@example.com"), await stack.verdict(key)) == (
        ["user", "viewer"],
        200,
    )


@both_modes
async def test_the_last_admin_who_loses_the_group_is_logged_out(stack, colleague):
    await colleague.sign_in(groups=["staff", "platform"])
    await stack.ok("PATCH", "/users/admin", {"disabled": True})
    assert (await colleague.sign_in()).status == 409
    assert (await colleague.send("GET", "/users")).status == 303
