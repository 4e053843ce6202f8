"""The real Claude Code and Codex, against a scripted upstream."""

import json
import re
import shlex

import pytest

from tests.support.llm_responses import TEXT
from tests.support.processes import ROOT, system_program
from tests.support.stack import ADMIN_KEY
from tests.support.waiting import eventually

pytestmark = pytest.mark.slow
both_agents = pytest.mark.parametrize("agent", ["claude", "codex"])

ASKING = {"claude": ["-p", "Hi"], "codex": ["exec", "--skip-git-repo-check", "Hi"]}
CODEX_OFFLINE = """
check_for_update_on_startup = false
analytics.enabled = false
feedback.enabled = false
features.plugins = false
features.apps = false
"""


@pytest.fixture
async def stack(start):
    return await start(prices={"*": {"per_call": 1}})


@pytest.fixture
async def terminal(terminal, stack, person, agent):
    """Logged in, with the agents' telemetry and updates off."""
    system_program(agent)
    switches = "CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC DISABLE_TELEMETRY DISABLE_AUTOUPDATER"
    terminal.variables |= dict.fromkeys(switches.split(), "1")
    (terminal.home / ".codex").mkdir()
    (terminal.home / ".codex/config.toml").write_text(CODEX_OFFLINE)
    await stack.ok("PATCH", "/users/ops", {"models": ["qwen-7b"]})
    await terminal.log_in(stack.admin_url, person)
    return terminal


@both_agents
async def test_it_works_through_run_and_shows_why_it_stops(stack, terminal, upstream, agent):
    status, output, errors = await terminal.run(
        "keyturn", "run", "--budget", "5", "--", agent, *ASKING[agent]
    )
    assert (status, TEXT in output) == (0, True), errors
    assert "of 5.00 USD" in errors.splitlines()[-1]
    assert json.loads(upstream.last.body)["model"] == "qwen-7b"

    upstream.received.clear()
    status, output, errors = await terminal.run(
        "keyturn", "run", "--budget", "0", "--", agent, *ASKING[agent]
    )
    assert status != 0
    assert "This token has spent its budget of 0.00 USD" in output + errors
    assert [call for call in upstream.received if call.method == "POST"] == []


@both_agents
async def test_it_works_through_token_across_an_expiry(stack, terminal, clock, agent):
    # The agent's first token is one that was live when it was printed, and has expired since.
    (terminal.home / "first").write_text((await terminal.run("keyturn", "token"))[1])
    clock.advance(3600)
    terminal.age_the_login(3600)
    script = "cd && if [ -e first ]; then cat first && rm first; else keyturn token; fi"
    if agent == "claude":
        terminal.variables["ANTHROPIC_BASE_URL"] = stack.url
        settings = ["--settings", json.dumps({"apiKeyHelper": shlex.join(["sh", "-c", script])})]
    else:
        auth = f'auth={{command="sh", args=["-c", "{script}"], timeout_ms=60000}}'
        provider = f'{{name="Keyturn", base_url="{stack.url}/v1", {auth}}}'
        settings = ["-c", "model_provider=keyturn", "-c", f"model_providers.keyturn={provider}"]
    status, output, errors = await terminal.run(
        agent, *settings, *ASKING[agent], "--model", "qwen-7b"
    )
    assert (status, TEXT in output) == (0, True), errors
    await eventually(lambda: stack.metric("keyturn_requests_total", outcome="key_expired"))


@both_agents
async def test_the_budget_binds_whatever_the_agents_own_settings_say(stack, terminal, agent):
    manual = (ROOT / "docs/terminal.md").read_text().replace("https://llm.example.com", stack.url)
    [claude], [codex] = (re.findall(f"```{kind}\n([^`]+)", manual) for kind in ("json", "toml"))
    settings = json.loads(claude)
    settings["env"] |= {"ANTHROPIC_MODEL": "other", "ANTHROPIC_AUTH_TOKEN": ADMIN_KEY}
    (terminal.home / ".claude").mkdir(exist_ok=True)
    (terminal.home / ".claude/settings.json").write_text(json.dumps(settings))
    (terminal.home / ".codex/config.toml").write_text(CODEX_OFFLINE + codex)
    command = "keyturn", "run", "--budget", "0", "--", agent, *ASKING[agent]
    _, output, errors = await terminal.run(*command)
    assert "This token has spent its budget" in output + errors


@pytest.mark.parametrize("agent", ["codex"])
async def test_codex_shows_why_it_stops_on_a_socket(stack, terminal, heard, agent):
    await stack.ok("PATCH", "/users/ops", {"limits": {"cost_per_month": 0.5}})
    auth = 'auth={command="keyturn", args=["token"], timeout_ms=60000}'
    provider = f'{{name="Keyturn", base_url="{stack.url}/v1", supports_websockets=true, {auth}}}'
    settings = ["-c", "model_provider=keyturn", "-c", f"model_providers.keyturn={provider}"]
    _, output, errors = await terminal.run(agent, *settings, *ASKING[agent], "--model", "qwen-7b")
    assert "of its budget of 0.50 USD for the month" in output + errors
    await eventually(lambda: stack.metric("keyturn_requests_total", code="101"))
