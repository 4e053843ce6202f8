"""Points a command at the gateway, and edits none of the user's files."""

import json
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from admin_api.cli.terminal.gateway import Gateway

_CLAUDE_MODELS = (
    "ANTHROPIC_MODEL",
    "ANTHROPIC_DEFAULT_OPUS_MODEL",
    "ANTHROPIC_DEFAULT_SONNET_MODEL",
    "ANTHROPIC_DEFAULT_HAIKU_MODEL",  # for its calls in the background
    "CLAUDE_CODE_SUBAGENT_MODEL",
)


class Setup(NamedTuple):
    arguments: list[str]
    variables: dict[str, str]


class Target(NamedTuple):
    gateway: Gateway
    model: str | None
    folder: Path  # private, and removed when the command ends


def _claude(target: Target) -> Setup:
    """The user's own settings beat the environment, and only `--settings` beats them."""
    gateway, file = target.gateway, target.folder / "settings.json"
    variables = dict.fromkeys(_CLAUDE_MODELS, target.model) if target.model else {}
    variables |= {"ANTHROPIC_BASE_URL": gateway.url, "ANTHROPIC_AUTH_TOKEN": gateway.secret}
    file.write_text(json.dumps({"apiKeyHelper": "", "env": {**variables, "ANTHROPIC_API_KEY": ""}}))
    return Setup(["--settings", str(file)], variables)


def _codex(target: Target) -> Setup:
    """The provider has a name of its own, since Codex would merge it with the user's."""
    base_url = json.dumps(f"{target.gateway.url}/v1")
    provider = f'{{name="Keyturn", base_url={base_url}, env_key="OPENAI_API_KEY"}}'
    settings = ['model_provider="keyturn_run"', f"model_providers.keyturn_run={provider}"]
    settings += [f"model={json.dumps(target.model)}"] if target.model else []
    return Setup([word for setting in settings for word in ("-c", setting)], {})


def _opencode(target: Target) -> Setup:
    url, model = target.gateway.url, target.model
    provider = {
        "npm": "@ai-sdk/openai-compatible",
        "options": {"baseURL": f"{url}/v1", "apiKey": "{env:OPENAI_API_KEY}"},
        "models": {model: {}} if model else {},
    }
    chosen = dict.fromkeys(("model", "small_model"), f"keyturn/{model}") if model else {}
    config = {"provider": {"keyturn": provider}, **chosen}
    return Setup([], {"OPENCODE_CONFIG_CONTENT": json.dumps(config)})


_AGENTS: dict[str, Callable[[Target], Setup]] = {
    "claude": _claude,
    "codex": _codex,
    "opencode": _opencode,
}


def is_agent(command: Sequence[str]) -> bool:
    return Path(command[0]).name in _AGENTS


def model_named_in(command: Sequence[str]) -> str | None:
    """The model that an agent's own arguments name."""
    for word, following in zip(command, [*command[1:], ""], strict=True):
        if word in ("--model", "-m") or word.startswith("--model="):
            return (word.partition("=")[2] or following).removeprefix("keyturn/")
    return None


def pointed_at(target: Target, command: Sequence[str], environment: Mapping[str, str]) -> Setup:
    """Returns the whole command line, and its whole environment."""
    gateway, model, _ = target
    variables = {
        name: value
        for name, value in environment.items()
        if not name.startswith("KEYTURN_") and name != "ANTHROPIC_API_KEY"
    }
    variables |= {"OPENAI_BASE_URL": f"{gateway.url}/v1", "OPENAI_API_KEY": gateway.secret}
    variables |= {"ANTHROPIC_BASE_URL": gateway.url, "ANTHROPIC_AUTH_TOKEN": gateway.secret}
    variables |= {"KEYTURN_MODEL": model} if model else {}
    agent = _AGENTS.get(Path(command[0]).name)
    own = agent(target) if agent else Setup([], {})
    return Setup([command[0], *own.arguments, *command[1:]], variables | own.variables)
