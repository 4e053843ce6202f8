"""Settings from `KEYTURN_*` variables."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, get_args, get_origin

from pydantic import SecretStr

from gateway.config.files import parse_yaml, read_text
from gateway.config.problems import Problem
from gateway.config.schema import Settings
from gateway.config.shape import bare, field_names, suggestion, type_at

PREFIX = "KEYTURN_"
_READ_BY_THE_COMMAND = {"KEYTURN_CONFIG", "KEYTURN_ADMIN_URL", "KEYTURN_ADMIN_CA_FILE"}


@dataclass
class Variables:
    values: list[tuple[list[str], Any]] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def read_variables(environ: Mapping[str, str]) -> Variables:
    found = Variables()
    for name, text in sorted(environ.items()):
        # An empty variable is how Compose and Helm say "unset".
        if not name.startswith(PREFIX) or name in _READ_BY_THE_COMMAND or not text:
            continue
        path, stem = _path(name), name.removesuffix("_FILE")
        try:
            if (kind := type_at(Settings, path)) is not None:
                found.values.append((path, _parse(text, kind)))
            elif (kind := type_at(Settings, _path(stem))) and _is_secret(kind):
                if environ.get(stem):
                    raise ValueError(f"{stem} is set too; keep one of them")
                found.values.append((_path(stem), _secrets_in(Path(text), kind)))
            else:
                hint = suggestion(name.removeprefix(PREFIX), _variable_names(Settings), PREFIX)
                found.warnings.append(f"Ignoring {name}, which is not a setting{hint or '.'}")
        except ValueError as error:
            found.problems.append(Problem(name, str(error)))
    return found


def _path(name: str) -> list[str]:
    return name.removeprefix(PREFIX).lower().split("__")


def _is_secret(kind: Any) -> bool:
    return (bare(get_args(kind)[0]) if get_origin(kind) is list else kind) is SecretStr


def _secrets_in(file: Path, kind: Any) -> str | list[str]:
    text = read_text(file).strip()
    if kind is SecretStr:
        return text
    return [secret.strip() for secret in re.split(r"[,\n]", text) if secret.strip()]


def _parse(text: str, kind: Any) -> Any:
    is_list = get_origin(kind) is list
    if is_list and not text.lstrip().startswith("["):
        return [item.strip() for item in text.split(",") if item.strip()]
    if is_list or get_origin(kind) is dict or field_names(kind):
        return parse_yaml(text, marks_quotes=True)
    return text


def _variable_names(model: Any) -> Iterator[str]:
    for name in field_names(model):
        kind, stem = type_at(model, [name]), name.upper()
        if get_origin(kind) is dict:
            kind, stem = type_at(model, [name, "default"]), f"{stem}__DEFAULT"
        yield from [f"{stem}__{inner}" for inner in _variable_names(kind)] or [stem]
