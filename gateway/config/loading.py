"""Merges flags over variables over the YAML file, and reports every problem together."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import ValidationError

from gateway.config.environment import read_variables
from gateway.config.files import parse_yaml, read_text
from gateway.config.problems import problems_in
from gateway.config.schema import DEFAULT_UPSTREAM, Settings
from gateway.domain.errors import SetupError


class Loaded(NamedTuple):
    settings: Settings
    warnings: list[str]


def load_settings(
    file: Path | None, environ: Mapping[str, str], flags: Mapping[str, Any] | None = None
) -> Loaded:
    """`flags` are top-level settings, and `upstream` for the default upstream's URL."""
    tree = _read_file(file) if file else {}
    variables = read_variables(environ)
    for path, value in variables.values:
        _assign(tree, path, value)
    for name, value in (flags or {}).items():
        if value is not None:
            path = ["upstreams", _flag_upstream(tree), "url"] if name == "upstream" else [name]
            _assign(tree, path, value)

    problems = variables.problems
    try:
        settings = Settings.model_validate(_without_nulls(tree))
    except ValidationError as error:
        problems += problems_in(error, Settings)
    if problems:
        raise SetupError("The settings need mending:" + "".join(f"\n  {it}" for it in problems))
    return Loaded(settings, variables.warnings)


def _read_file(file: Path) -> dict[str, Any]:
    try:
        tree = parse_yaml(read_text(file)) or {}
    except ValueError as error:
        raise SetupError(f"{file}: {error}") from None
    if not isinstance(tree, dict):
        raise SetupError(f"{file}: expected settings, one `name: value` to a line")
    return tree


def _flag_upstream(tree: dict[str, Any]) -> str:
    upstreams = tree.get("upstreams")
    if isinstance(upstreams, dict) and len(upstreams) == 1:
        return str(next(iter(upstreams)))
    return DEFAULT_UPSTREAM


def _assign(tree: dict[str, Any], path: Sequence[str], value: Any) -> None:
    # A variable's name cannot spell `gpu-Box`, so GPU_BOX reaches it.
    spelled = (it for it in tree if str(it).lower().replace("-", "_") == path[0])
    name = next(spelled, path[0]) if len(path) > 1 else path[0]
    if len(path) == 1:
        tree[name] = value
        return
    # Copied, because YAML anchors let two sections share one mapping.
    tree[name] = dict(tree[name]) if isinstance(tree.get(name), dict) else {}
    _assign(tree[name], path[1:], value)


def _without_nulls(value: Any) -> Any:
    """A name with nothing after it, such as a section that is all comments, is unset."""
    if isinstance(value, dict):
        return {name: _without_nulls(it) for name, it in value.items() if it is not None}
    return [_without_nulls(it) for it in value] if isinstance(value, list) else value
