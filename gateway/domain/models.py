"""Model allowlists."""

import re
from collections.abc import Iterable
from fnmatch import translate

LONGEST_MODEL = 512

# Some upstreams read these as a list of models or as a path, so a `*` must not cover them.
_SPECIAL = re.compile(r"[,\s\x00-\x1f\x7f]|(?:^|[/\\])\.\.(?:[/\\]|$)")
_DEFAULT_TAG = ":latest"


class Models:
    """Names and `*` patterns. As in Ollama, `name` and `name:latest` are one model."""

    __slots__ = ("_exact", "_pattern")

    def __init__(self, patterns: Iterable[str]) -> None:
        self._exact = frozenset(patterns)
        # `translate` guards against backtracking. Only `*` is left special.
        globs = [re.sub(r"[?\[]", r"[\g<0>]", it) for it in self._exact if "*" in it]
        self._pattern = re.compile("|".join(map(translate, globs))) if globs else None

    def covers(self, pattern: str) -> bool:
        """Whether all that `pattern` allows is allowed here."""
        if "*" not in pattern:
            return pattern in self
        return self._pattern is not None and self._pattern.match(pattern) is not None

    def __contains__(self, model: str) -> bool:
        bare = model.removesuffix(_DEFAULT_TAG)
        names = (model,) if ":" in bare else (bare, bare + _DEFAULT_TAG)
        if any(name in self._exact for name in names):
            return True
        if self._pattern is None or len(model) > LONGEST_MODEL or _SPECIAL.search(model):
            return False
        return any(self._pattern.match(name) for name in names)
