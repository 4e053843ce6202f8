"""`login`, `logout`, `token`, `whoami` and `run`, and the Connect page that tells of them."""

import asyncio
import html
import json
import re
import signal
import stat
import sys

import pytest

from tests.support.choosing import alias
from tests.support.llm_responses import TEXT
from tests.support.servers import free_port
from tests.support.stack import PASSWORD
from tests.support.visitor import Visitor
from tests.support.waiting import eventually

pytestmark = pytest.mark.slow

CALL = """curl -s $OPENAI_BASE_URL/chat/completions -H "Authorization: Bearer $OPENAI_API_KEY" \
-d '{"model": "qwen-7b"}'; echo"""


@pytest.fixture
async def stack(start, model_server):
    server = await model_server("qwen-7b", "qwen-14b")
    return await start(
        upstreams={"default": {"url": server.url, "models": "auto"}},
        aliases={"smart": alias("default:qwen-14b")},
        prices={"qwen-7b": {"per_call": 0.5}, "qwen-14b": {"input": 0.4, "output": 1.6}},
        admin_listen=free_port(),
    )


@pytest.fixture
def as_key(stack, key):
    return {"KEYTURN_URL": stack.url + "/v1/", "KEYTURN_API_KEY": key["secret"]}


async def test_from_login_to_logout(stack, person, terminal, clock):
    await stack.ok("PATCH", "/users/ops", {"models": ["qwen-7b"], "limits": {"cost_per_month": 20}})
    assert await terminal.run("keyturn", "token") == (
        *(1, "", "keyturn: You are not logged in. Run `keyturn login URL`.\n"),
    )
    assert await terminal.log_in(stack.url, person, "deny") == (
        1,
        "keyturn: The login was denied.\n",
    )
    assert await terminal.log_in(stack.admin_url + "/console/keys", person) == (0, "")
    assert await terminal.log_in(stack.url.removeprefix("http://"), person) == (0, "")
    assert (await stack.ok("GET", "/keys?owner=ops&status=active"))["total"] == 1
    assert stat.S_IMODE(terminal.login_file.stat().st_mode) == 0o600

    _, first, _ = await terminal.run("keyturn", "token")
    assert await stack.verdict(first.strip()) == 200
    _, shown, _ = await terminal.run("keyturn", "whoami")
    assert re.search(
        rf"{stack.url}.*ops.*qwen-7b.*cost_per_month +owner +20.00 +0.50 +19.50", shown, re.S
    )

    clock.advance(3600)
    terminal.age_the_login(3600)
    [(status, second, _)] = {
        *await asyncio.gather(*(terminal.run("keyturn", "token") for _ in range(6)))
    }
    assert (status, await stack.verdict(second.strip())) == (0, 200)

    await stack.ok("PATCH", "/users/ops", {"password": PASSWORD})
    assert "Run `keyturn login` again" in (await terminal.run("keyturn", "whoami"))[2]
    await terminal.log_in(stack.url, await Visitor(stack).log_in("ops"))
    _, second, _ = await terminal.run("keyturn", "token")
    assert (await terminal.run("keyturn", "logout"))[0] == 0
    assert (await stack.verdict(second.strip()), terminal.login_file.exists()) == (
        "key_revoked",
        False,
    )


async def test_token_loads_none_of_the_server(stack, person, terminal):
    await terminal.log_in(stack.url, person)
    for command in (["token"], ["whoami"], ["run", "true"]):
        status, _, imports = await terminal.run("keyturn", *command, PYTHONPROFILEIMPORTTIME="1")
        assert status == 0
        assert (
            re.findall(r"\| +(aiohttp|sqlalchemy|gateway\.config|admin_api\.services)\b", imports)
            == []
        )


async def test_run_stops_at_the_budget_and_says_what_was_spent(terminal, as_key):
    script = f"{CALL}; {CALL}; sleep 0.2; {CALL}; exit 7"
    status, output, errors = await terminal.run(
        "keyturn", "run", "--budget", "$1", "--", "sh", "-c", script, **as_key
    )
    assert ["error" in json.loads(line) for line in output.splitlines()] == [False, False, True]
    assert status == 7
    assert "qwen-7b, qwen-14b, smart" in errors
    assert errors.endswith("keyturn: Spent 1.00 USD of 1.00 USD, on 2 calls and 36 tokens.\n")


async def test_the_command_inherits_no_secret_but_its_token(stack, terminal, as_key, key):
    secrets = {"ANTHROPIC_API_KEY": "sk-ant-own", "KEYTURN_ADMIN_KEY": "admin-secret", **as_key}
    _, output, _ = await terminal.run("keyturn", "run", "--model", "smart", "env", **secrets)
    assert not any(secret in output for secret in ("sk-ant-own", "admin-secret", key["secret"]))
    variables = dict(line.split("=", 1) for line in output.splitlines())
    assert (variables["ANTHROPIC_BASE_URL"], variables["KEYTURN_MODEL"]) == (stack.url, "smart")
    assert await stack.verdict(variables["ANTHROPIC_AUTH_TOKEN"]) == 200


async def test_an_agent_gets_the_only_model_or_is_not_started(stack, terminal, as_key, key):
    (agent := terminal.home / "claude").write_text('#!/bin/sh\necho "$ANTHROPIC_MODEL"')
    agent.chmod(0o700)
    status, output, errors = await terminal.run("keyturn", "run", "--", agent, **as_key)
    assert (status, output) == (1, "")
    assert "--model. You may use these: qwen-7b, qwen-14b, smart" in errors
    named = await terminal.run("keyturn", "run", "--", agent, "--model", "smart", **as_key)
    await stack.ok("PATCH", f"/keys/{key['id']}", {"models": ["qwen-14b"]})
    only = await terminal.run("keyturn", "run", "--", agent, **as_key)
    assert (named[:2], only[:2]) == ((0, "smart\n"), (0, "qwen-14b\n"))
    assert (await terminal.run("keyturn", "run", "--", "no-such-agent", **as_key))[0] == 127


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP])
async def test_run_passes_signals_on(terminal, as_key, number):
    script = "echo started; exec sleep 60"
    process = await terminal.start("keyturn", "run", "--", "sh", "-c", script, **as_key)
    await process.stdout.readline()
    process.send_signal(number)
    _, errors = await process.communicate()
    assert (process.returncode, b"Spent 0.00 USD" in errors) == (128 + number, True)


async def test_plain_http_to_another_machine_gets_a_warning(start, terminal):
    stack = await start(public_url="http://gpu.example.com:8700")
    await stack.new_user("ops", password=PASSWORD)
    status, errors = await terminal.log_in(stack.admin_url, await Visitor(stack).log_in("ops"))
    assert (status, "http://gpu.example.com:8700 is plain HTTP" in errors) == (0, True)


async def test_the_connect_page_has_models_prices_and_lines_that_run(stack, person, terminal):
    rules = {"models": ["qwen-7b", "smart"], "limits": {"cost_per_month": 20}}
    await stack.ok("PATCH", "/users/ops", rules)

    async def page_with_models():
        page = (await person.send("GET", "/connect?model=smart")).body.decode()
        return "qwen-7b" in page and page

    page = await eventually(page_with_models)
    text = " ".join(re.sub(r"<[^>]+>", " ", page).split())
    assert "qwen-7b 0.00 0.00 0.50 smart 0.40 1.60 0.00" in text
    assert "qwen-14b" not in text
    assert "of 20.00 USD" in text
    await terminal.log_in(re.search(r"keyturn login (\S+)", text)[1], person)
    *agents, curl, openai, anthropic = map(html.unescape, re.findall(r"<pre[^>]*>([^<]+)", page))
    assert agents[0] == "keyturn run --model smart -- claude"
    for command in (
        ["sh", "-c", curl],
        *([sys.executable, "-c", each] for each in (openai, anthropic)),
    ):
        status, output, errors = await terminal.run(*command)
        assert (status, TEXT.split()[0] in output) == (0, True), errors
