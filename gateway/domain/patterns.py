"""Names and `*` patterns."""

from collections.abc import Iterable, Sequence

ANYTHING = "*"


def matches(parts: Sequence[str], text: str) -> bool:
    """Matches a pattern that is split at its stars. A regular expression compiles too slowly."""
    if len(parts) == 1:
        return text == parts[0]
    first, *middle, last = parts
    at, end = len(first), len(text) - len(last)
    if at > end or not (text.startswith(first) and text.endswith(last)):
        return False
    for part in middle:
        if (at := text.find(part, at, end)) < 0:
            return False
        at += len(part)
    return True


class Patterns:
    def __init__(self, entries: Iterable[str]) -> None:
        self._parts = [entry.split("*") for entry in entries]

    def __contains__(self, name: str) -> bool:
        return any(matches(parts, name) for parts in self._parts)

    def covers(self, entry: str) -> bool:
        # No part holds a star, so each of the entry's can only fall under one of ours.
        return entry in self
