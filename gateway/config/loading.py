"""Merges flags over variables over the YAML file, and reports every problem together."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import ValidationError

from gateway.config.environment import read_variables
from gateway.config.files import parse_yaml, read_text
from gateway.config.problems import problems_in
from gateway.config.schema import DEFAULT_UPSTREAM, Settings
from gateway.config.values import AUTO
from gateway.domain.errors import SetupError


class Loaded(NamedTuple):
    settings: Settings
    warnings: list[str]


def load_settings(
    file: Path | None, environ: Mapping[str, str], flags: Mapping[str, Any] | None = None
) -> Loaded:
    """`flags` are top-level settings, and `upstream` for a list of upstreams' URLs."""
    tree = _read_file(file) if file else {}
    variables = read_variables(environ)
    for path, value in variables.values:
        _assign(tree, path, value)
    for name, value in (flags or {}).items():
        if name == "upstream":
            _assign_upstreams(tree, value or [])
        elif value is not None:
            _assign(tree, [name], value)

    problems = variables.problems
    currency = str(tree.get("currency") or Settings.model_fields["currency"].default)
    try:
        settings = Settings.model_validate(_without_nulls(tree), context={"currency": currency})
    except ValidationError as error:
        problems += problems_in(error, Settings)
    if problems:
        raise SetupError("\n  ".join(["The settings need mending:", *map(str, problems)]))
    return Loaded(settings, variables.warnings)


def _read_file(file: Path) -> dict[str, Any]:
    try:
        tree = parse_yaml(read_text(file), marks_quotes=True) or {}
    except ValueError as error:
        raise SetupError(f"{file}: {error}") from None
    if not isinstance(tree, dict):
        raise SetupError(f"{file}: expected settings, one `name: value` to a line")
    return tree


def _assign_upstreams(tree: dict[str, Any], urls: Sequence[str]) -> None:
    """One URL sets the only or the default upstream. Several each get `models: auto`."""
    upstreams = tree.get("upstreams")
    if len(urls) == 1:
        is_alone = isinstance(upstreams, dict) and len(upstreams) == 1
        name = str(next(iter(upstreams or ()))) if is_alone else DEFAULT_UPSTREAM
        _assign(tree, ["upstreams", name, "url"], urls[0])
        return
    for number, url in enumerate(dict.fromkeys(urls), 1):
        name = f"upstream-{number}" if number > 1 else DEFAULT_UPSTREAM
        _assign(tree, ["upstreams", name, "url"], url)
        tree["upstreams"][name].setdefault("models", AUTO)
        tree["upstreams"][name].setdefault("audience", DEFAULT_UPSTREAM)


def _assign(tree: dict[str, Any], path: Sequence[str], value: Any) -> None:
    # A variable's name cannot spell `gpu-Box`, so GPU_BOX reaches it.
    spelled = (key for key in tree if str(key).lower().replace("-", "_") == path[0])
    name = next(spelled, path[0]) if len(path) > 1 else path[0]
    if len(path) == 1:
        tree[name] = value
        return
    # Copied, because YAML anchors let two sections share one mapping.
    tree[name] = dict(tree[name]) if isinstance(tree.get(name), dict) else {}
    _assign(tree[name], path[1:], value)


def _without_nulls(value: Any, path: tuple[object, ...] = ()) -> Any:
    """Drops names with no value, such as a section that is all comments, so they count as unset."""
    # Not in prices: YAML reads `{input: 0,40}` as 0 and a name `40`, which must be reported.
    if path == ("prices",) or (path[::2] == ("upstreams", "prices") and len(path) == 3):
        return value
    if path[::2] == ("upstreams", "fields") and len(path) == 4:  # a field may be set to null
        return value
    if isinstance(value, dict):
        named = {name: item for name, item in value.items() if item is not None}
        return {name: _without_nulls(item, (*path, name)) for name, item in named.items()}
    if isinstance(value, list):
        return [_without_nulls(item, (*path, 0)) for item in value]
    return value
