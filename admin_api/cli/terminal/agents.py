"""Points a command at the gateway, through its environment and its arguments alone."""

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


def _claude(url: str, model: str | None) -> Setup:
    return Setup([], dict.fromkeys(_CLAUDE_MODELS, model) if model else {})


def _codex(url: str, model: str | None) -> Setup:
    provider = f'name="Keyturn", base_url={json.dumps(f"{url}/v1")}, env_key="OPENAI_API_KEY"'
    settings = ['model_provider="keyturn"', f"model_providers.keyturn={{{provider}}}"]
    settings += [f"model={json.dumps(model)}"] if model else []
    return Setup([word for setting in settings for word in ("-c", setting)], {})


def _opencode(url: str, model: str | None) -> Setup:
    provider = {
        "npm": "@ai-sdk/openai-compatible",
        "options": {"baseURL": f"{url}/v1", "apiKey": "{env:OPENAI_API_KEY}"},
        "models": {model: {}} if model else {},
    }
    chosen = dict.fromkeys(("model", "small_model"), f"keyturn/{model}") if model else {}
    config = {"provider": {"keyturn": provider}, **chosen}
    return Setup([], {"OPENCODE_CONFIG_CONTENT": json.dumps(config)})


_AGENTS: dict[str, Callable[[str, str | None], Setup]] = {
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


def pointed_at(
    gateway: Gateway, model: str | None, command: Sequence[str], environment: Mapping[str, str]
) -> Setup:
    """Returns the whole command line, and its whole environment."""
    variables = {
        name: value
        for name, value in environment.items()
        if not name.startswith("KEYTURN_") and name != "ANTHROPIC_API_KEY"
    }
    variables |= {"OPENAI_BASE_URL": f"{gateway.url}/v1", "OPENAI_API_KEY": gateway.secret}
    variables |= {"ANTHROPIC_BASE_URL": gateway.url, "ANTHROPIC_AUTH_TOKEN": gateway.secret}
    variables |= {"KEYTURN_MODEL": model} if model else {}
    agent = _AGENTS.get(Path(command[0]).name)
    own = agent(gateway.url, model) if agent else Setup([], {})
    return Setup([command[0], *own.arguments, *command[1:]], variables | own.variables)
