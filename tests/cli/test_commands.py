"""Every operation of the admin API has a command, and each command reaches its operation."""

import asyncio
import json
import re
import shlex

import pytest
from rich.console import Console
from typer.testing import CliRunner

from admin_api.cli.api.client import AdminClient
from admin_api.cli.commands import app
from admin_api.rest.routes import SECTIONS
from gateway.domain.errors import SetupError
from gateway.domain.request_ids import find_request_id
from tests.support.history import flushed
from tests.support.stack import ADMIN_KEY, PASSWORD


@pytest.fixture
async def stack(start, upstream):
    webhooks = [{"url": upstream.url + "/hook", "format": "slack", "events": ["upstream.*"]}]
    return await start(log={"access": False}, keep_encrypted_secrets=True, webhooks=webhooks)


@pytest.fixture
def keyturn(stack):
    async def keyturn(line, key=ADMIN_KEY, input=None):
        variables = {"KEYTURN_ADMIN_URL": stack.admin_url, "KEYTURN_ADMIN_KEY": key}
        options = {"env": variables, "input": input, "catch_exceptions": False}
        result = await asyncio.to_thread(CliRunner().invoke, app, shlex.split(line), **options)
        assert result.exit_code == 0, result.output
        return json.loads(result.stdout) if "--json" in line else result.stdout

    return keyturn


@pytest.mark.slow
async def test_a_tour_of_the_commands_reaches_every_operation(
    stack, keyturn, monkeypatch, tmp_path
):
    calls, send = set(), AdminClient._send
    monkeypatch.setattr(
        AdminClient,
        "_send",
        lambda *arguments: (
            calls.add(f"{arguments[1]} {arguments[2].partition('?')[0]}") or send(*arguments)
        ),
    )

    await keyturn(
        "users create ops --password --email ops@example.com --concurrent 2", input=PASSWORD + "\n"
    )
    assert "/console/invitation/" in await keyturn("users invite ops")
    await keyturn("roles create maker --permission api_key/create")
    await keyturn("groups create team --role maker")
    await keyturn("projects create lab --member ops")
    for plural, name, links in [
        ("roles", "maker", ["permission upstream/manage"]),
        ("groups", "team", ["role viewer", "member ops"]),
        ("projects", "lab", ["member admin"]),
    ]:
        for link, item in map(str.split, links):
            await keyturn(f"{plural} add-{link} {name} {item}")
            assert item in await keyturn(f"{plural} get {name}")
            assert "would expire: 0" in await keyturn(
                f"{plural} remove-{link} {name} {item} --dry-run"
            )
            await keyturn(f"{plural} remove-{link} {name} {item}")
        await keyturn(f"{plural} edit {name} --description 'For tests'")
        assert re.search(rf"{name} .*For tests", await keyturn(f"{plural} list"))
    assert "upstream/stored" in await keyturn("roles permissions")

    key = await keyturn(
        "keys create ci --owner ops --project lab --scope chat,models --model 'qwen-*' --metadata a=b --json"
    )
    id = key["id"]
    assert (key["scopes"], key["project"], key["metadata"]) == (
        ["chat", "models"],
        "lab",
        {"a": "b"},
    )
    edited = await keyturn(
        f"keys edit {id} --scope none --tokens-per-month 99 --expires-in 90d --json"
    )
    assert (edited["scopes"], edited["models"], edited["limits"]) == (
        [],
        ["qwen-*"],
        {"tokens_per_month": 99},
    )
    assert (await keyturn(f"keys edit {id} --expires-in none --json"))["expires_at"] is None
    await keyturn(f"keys disable {id}")
    assert await stack.verdict(key) == "key_disabled"
    await keyturn(f"keys enable {id}")
    secret = (await keyturn(f"keys rotate {id} --overlap 1h")).strip()
    assert (await stack.verdict(secret), await keyturn(f"keys reveal {id}")) == (200, secret + "\n")
    await stack.flush_usage()
    assert re.search(r"key_disabled +1", await keyturn(f"keys usage {id}"))
    assert re.search(r"ops +qwen-7b +1 +0 +11 +7", await keyturn("usage --by owner,model"))
    assert (
        (await keyturn("usage --by project --csv"))
        .splitlines()[1]
        .endswith(",lab,1,1,11,7,0,18,0,0,0.0,1,0")
    )
    await stack.flush_history()
    assert re.search(r"network +127.0.0.0/24 +2", await keyturn(f"keys sources {id}"))
    refused = await keyturn("calls list --owner ops --outcome refused --since 1h")
    assert re.search(r"Z +ops +refused +\S+ +qwen-7b +ci +127.0.0.1 .* key is disabled", refused)
    assert "refused it with the code key_disabled" in await keyturn(
        f"calls get {find_request_id(refused)}"
    )
    call_id = (await stack.hold(secret)).headers["x-request-id"]
    assert re.search(r"Waiting for the server +\d", await keyturn(f"calls get {call_id}"))
    assert re.search(rf"ops +running .* {call_id} +qwen-7b +http://\S+ +ci", await keyturn("top"))
    assert await keyturn(f"calls cancel {call_id}") == "Cancelled.\n"
    assert "key.rotate" in await keyturn(f"keys audit {id}")
    assert "(admin)" in await keyturn("keys list --owner admin --status active")
    assert await keyturn("keys revoke-leaked", key="", input=secret) == "Revoked.\n"
    await keyturn(f"keys revoke {id} --descendants")
    assert re.search(r"status_reason +leaked", await keyturn(f"keys get {id}"))
    await keyturn(f"keys delete {id}")

    (tmp_path / "keys.csv").write_text("Secret;Owner\n\nsk-imported-1;ops\nsk-imported-2;nobody\n")
    with pytest.raises(
        SetupError,
        match=r"line 4: owner: there is no such user\. Create the user first\. Nothing was imported",
    ):
        await keyturn(f"keys import {tmp_path}/keys.csv")
    await keyturn("users create nobody --service")
    assert "Imported 2" in await keyturn(f"keys import {tmp_path}/keys.csv")
    assert (
        await stack.verdict((await keyturn("keys exchange", input="sk-imported-1")).strip()) == 200
    )

    for line in ("users login ops", "users login ops@example.com"):
        login = (await keyturn(line, key="", input=PASSWORD + "\n")).strip()
        assert re.search(r"username +ops", await keyturn("users me", login))
        await keyturn(
            "users change-password" if "@" in line else "users logout",
            login,
            f"{PASSWORD}\nnew password\n",
        )
    await stack.log_in("ops", "new password")
    for line in (
        "disable ops",
        "enable ops",
        "add-role ops viewer",
        "remove-role ops viewer",
        "edit ops --email none",
    ):
        await keyturn("users " + line)
    assert (await keyturn("users get ops --json"))["email"] is None
    assert "would expire: 1" in await keyturn("users edit ops --role none --dry-run")
    await keyturn("projects edit lab --cost-per-month '$1,000.50' --cost-total 0")
    await keyturn("users edit ops --cost-per-day 20 --tokens-per-day 9")
    assert re.search(r"cost_per_month +project +1,000.50 ", await keyturn("projects usage lab"))
    assert re.search(
        r"cost +unpriced.*cost_per_day +owner +20\.00 +0\.00",
        await keyturn("users usage ops"),
        re.S,
    )
    assert (await keyturn("projects edit lab --cost-total none --json"))["limits"] == {
        "cost_per_month": 1000.5
    }
    shared = await keyturn("keys create chat-ui --end-user-limit cost_per_day=$0.50 --json")
    assert shared["end_user_limits"] == {"cost_per_day": 0.5}
    assert "delivered" in await keyturn("webhooks test")
    assert "webhook.test" in await keyturn("webhooks deliveries")
    assert "revoked: 1" in await keyturn("users revoke-keys ops")
    for line in (
        "users delete ops",
        "groups delete team",
        "roles delete maker",
        "projects delete lab",
    ):
        await keyturn(line)
    assert "ops" not in await keyturn("users list")

    assert "items" in await keyturn("status --json")
    await keyturn("settings edit --max-key-lifetime '90 days'")
    assert re.search(r"max_key_lifetime +90d", await keyturn("settings get"))
    [old] = (await keyturn("signing-keys list --json"))["items"]
    await keyturn("signing-keys rotate --emergency")
    await keyturn(f"signing-keys withdraw {old['kid']}")
    assert re.search(r"admin +signing_key.delete", await keyturn("audit --since 1h --limit 1"))

    operations = [
        f"{operation.method} {operation.path}"
        for section in SECTIONS
        for operation in section.declared
    ]
    patterns = {operation: re.sub(r"\{[^}]+\}", "[^/]+", operation) for operation in operations}
    assert [
        operation
        for operation, pattern in patterns.items()
        if not any(re.fullmatch(pattern, call) for call in calls)
    ] == []


async def test_an_empty_list_does_not_lift_a_rule(keyturn):
    with pytest.raises(SetupError, match="To clear it, write 'none'"):
        await keyturn("keys create x --ip ''")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("a --tokens-per-month lots", "--tokens-per-month: expected a whole number, such as"),
        ("a --requests-per-minute -1", "--requests-per-minute: expected a whole number"),
        ("a --expires-in 90", "--expires-in: 90 needs a unit, such as 90d"),
        ("a --environment moon", "--environment: expected one of live"),
        ("''", "name is empty"),
    ],
)
async def test_a_mistake_in_a_flag_is_named_with_an_example(keyturn, flags, message):
    with pytest.raises(SetupError, match=message):
        await keyturn(f"keys create {flags}")


async def test_flags_take_values_as_people_write_them(keyturn):
    key = await keyturn("keys create a --tokens-per-month 5M --expires-at '4 Mar 2130' --json")
    assert (key["limits"], key["expires_at"]) == (
        {"tokens_per_month": 5_000_000},
        "2130-03-04T00:00:00Z",
    )


async def test_a_narrow_terminal_gets_every_fact_of_a_call(stack, keyturn, monkeypatch):
    key = await stack.new_key(name="[bold]leak", scopes=["models"])
    response = await stack.call(key, headers={"User-Agent": "curl/8.5.0"})
    await flushed(stack)
    monkeypatch.setattr("admin_api.cli.output._console", lambda: Console(width=80))
    shown = await keyturn("calls list --since 0:00")
    assert max(map(len, shown.splitlines())) <= 80
    for fact in (
        response.headers["x-request-id"],
        "[bold]leak",
        "127.0.0.1",
        "curl/8.5.0",
        "scope",
    ):
        assert fact in shown
    with pytest.raises(SetupError, match="not a request id"):
        await keyturn("calls get running")


async def test_allowances_take_one_command_each(stack, keyturn):
    role = await keyturn(
        "roles create intern --model-limit 'big*:requests_per_day=20' --priority low --json "
        "--model-limit llama3:70b:cost_per_day=0.5 --max-output-tokens 2000"
    )
    assert role["model_limits"] == {
        "big*": {"requests_per_day": 20},
        "llama3:70b": {"cost_per_day": 0.5},
    }
    await keyturn("roles edit user --cost-per-month 20")
    await keyturn("users create ops --role intern")
    shown = await keyturn("users usage ops")
    assert re.search(r"requests_per_day on big\* +20 +role intern", shown)
    assert re.search(r"cost_per_month +20(.0+)? +role user", shown)
    role = await keyturn("roles edit intern --model-limit 'big*:none' --priority none --json")
    assert (list(role["model_limits"]), role["priority"]) == (["llama3:70b"], None)
    assert (await keyturn("settings edit --month-starts first --json"))["month_starts"] == "first"
    with pytest.raises(SetupError, match="MODELS:NAME=VALUE"):
        await keyturn("roles edit intern --model-limit requests_per_day=20")
