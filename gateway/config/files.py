"""Reads the files that people write, however their editor saved them."""

import codecs
import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

_MARKED_ENCODINGS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = re.compile("[\0\udc80-\udcff]")
_JSON_LITERAL = re.compile(
    r"(?i:true|false)|[-+]?((0|[1-9][0-9]*)(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?"
)
_KEPT_TAGS = ("tag:yaml.org,2002:null", "tag:yaml.org,2002:merge")


class Quoted(str):
    """Text that was written in quotes, and so is text even where any JSON value may stand."""


class _Loader(yaml.SafeLoader):
    """Leaves scalars as text for the schema to read, so that `no` and `0123` keep their meaning."""

    yaml_implicit_resolvers = {  # noqa: RUF012
        first: [resolver for resolver in resolvers if resolver[0] in _KEPT_TAGS]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        node = super().compose_mapping_node(anchor)
        seen = set()
        for name, _ in node.value:
            if str(name.value) in seen:
                raise ValueError(f"line {name.start_mark.line + 1}: {name.value} is set twice")
            seen.add(str(name.value))
        return node


class _SettingsLoader(_Loader):
    def construct_scalar(self, node: Any) -> Any:
        text = super().construct_scalar(node)
        return Quoted(text) if node.style and is_json_literal(text) else text


def is_json_literal(text: str) -> bool:
    return _JSON_LITERAL.fullmatch(text) is not None


def encoding_of(start: bytes) -> str:
    return next((name for mark, name in _MARKED_ENCODINGS if start.startswith(mark)), "utf-8-sig")


def read_lines(path: Path) -> Iterator[str]:
    """Yields lines with their endings, honouring a byte-order mark. Raises `ValueError`."""
    try:
        with path.open("rb") as raw:
            encoding = encoding_of(raw.peek(4))
            lines = io.TextIOWrapper(raw, encoding, errors="surrogateescape", newline="")
            for number, line in enumerate(lines, 1):
                if _NOT_TEXT.search(line):
                    raise ValueError(f"line {number} is not UTF-8; save the file as UTF-8")
                yield line
    except UnicodeError:
        raise ValueError("the file is not valid UTF-16 or UTF-32; save it as UTF-8") from None
    except OSError as error:
        raise ValueError(f"cannot read the file: {error.strerror}") from None


def read_text(path: Path) -> str:
    return "".join(read_lines(path))


def parse_yaml(text: str, *, marks_quotes: bool = False) -> Any:
    try:
        return yaml.load(text, _SettingsLoader if marks_quotes else _Loader)
    except yaml.YAMLError as error:
        # PyYAML's own message quotes the line, which may hold a secret.
        mark = getattr(error, "problem_mark", None)
        place = f"line {mark.line + 1}, column {mark.column + 1}: " if mark else ""
        at_tab = mark is not None and text[mark.index : mark.index + 1] == "\t"
        hint = "use spaces, not tabs" if at_tab else "check the indentation and quotes"
        raise ValueError(f"{place}not valid YAML; {hint}") from None
