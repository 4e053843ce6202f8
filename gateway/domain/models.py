"""Model allowlists, and the spellings of a model's name."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from gateway.domain.patterns import matches

LONGEST_MODEL = 512
ANY_MODEL = "*"  # no rule at all, so it lets through even what a pattern would not

# Some upstreams read these as a list of models or as a path, so no pattern covers them.
_SPECIAL = re.compile(r"[,\s\x00-\x1f\x7f]|(?:^|[/\\])\.\.(?:[/\\]|$)")
_DEFAULT_TAG = "latest"
# What Ollama assumes before a name that lacks it: a scheme, its registry and its namespace.
_DEFAULT_ORIGIN = re.compile(r"(?s)(?:.*?://)?(?:registry\.ollama\.ai/)?(?:library/(?=[^/]*$))?")


class _Glob(NamedTuple):
    parts: list[str]  # between its stars
    untagged_only: bool

    def matches(self, text: str) -> bool:
        return matches(self.parts, text)

    def covers(self, other: "_Glob") -> bool:
        # No part holds a star, so each of the other's can only fall under one of ours.
        return (other.untagged_only or not self.untagged_only) and self.matches(
            "*".join(other.parts)
        )


class Models:
    """Names and `*` patterns. As in Ollama, `name` and `name:latest` are one model.

    A pattern is tried on the name without that tag, or `*test*` would match every model.
    """

    __slots__ = ("_globs", "_is_unlimited", "names")

    def __init__(self, entries: Iterable[str]) -> None:
        entries = list(entries)
        self._is_unlimited = ANY_MODEL in entries
        self.names = frozenset(without_default_tag(entry) for entry in entries if "*" not in entry)
        self._globs = [glob for entry in entries if "*" in entry for glob in _globs_of(entry)]

    def covers(self, entry: str) -> bool:
        """Whether all that `entry` allows is allowed here."""
        if self._is_unlimited or entry == ANY_MODEL:
            return self._is_unlimited
        if "*" not in entry:
            return entry in self
        return not _SPECIAL.search(entry) and all(
            any(ours.covers(theirs) for ours in self._globs) for theirs in _globs_of(entry)
        )

    def __contains__(self, model: str) -> bool:
        name = without_default_tag(model)
        if name in self.names or self._is_unlimited:
            return True
        if len(name) > LONGEST_MODEL or _SPECIAL.search(name):
            return False
        is_tagged = ":" in name
        return any(
            glob.matches(name) for glob in self._globs if not (is_tagged and glob.untagged_only)
        )


def most_specific_first(entries: Iterable[str]) -> list[tuple[str, Models]]:
    """Compiles the entries that are patterns. The most specific has the most text of its own."""
    patterns = [entry for entry in entries if "*" in entry]
    patterns.sort(key=lambda pattern: pattern.count("*") - len(pattern))
    return [(pattern, Models([pattern])) for pattern in patterns]


def without_default_tag(model: str) -> str:
    name, _, tag = model.partition(":")
    return name if tag == _DEFAULT_TAG else model


def folded(model: str) -> str:
    """Gives one spelling to all the names that Ollama takes for one model."""
    name = model.strip().lower()
    base, _, source = name.rpartition(":")
    if base and source.strip() == "local":
        name = base
    elif ":" in base.rpartition("/")[2] and source.strip() == "cloud":
        name = f"{base}-cloud"
    return _DEFAULT_ORIGIN.sub("", name, count=1).removesuffix(f":{_DEFAULT_TAG}")


def _globs_of(pattern: str) -> Iterator[_Glob]:
    """Compiles a pattern. `qwen*:latest` and `llama3:*` also match the name with no tag."""
    name, colon, tag = pattern.partition(":")
    if tag != _DEFAULT_TAG:
        yield _Glob(pattern.split("*"), untagged_only=False)
    if colon and (tag == _DEFAULT_TAG or set(tag) == {"*"}):
        yield _Glob(name.split("*"), untagged_only=True)
