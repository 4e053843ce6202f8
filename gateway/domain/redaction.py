"""Makes text from a client or an upstream fit to record: short, printable and free of secrets."""

import re
from collections.abc import Iterable

HIDDEN = "[hidden]"

_MAX_SEARCHED = 4096
_MAX_PATH_SIZE = 200
_KNOWN_SHAPES = re.compile(
    r"(?:gw|ak)_\w{24,}|eyJ[\w-]{8,}(?:\.[\w-]*){0,2}|\bsk-[\w*.-]{12,}|AIza[\w-]{30,}", re.ASCII
)
# Servers quote a secret in part, or escaped, so a word is hidden if this much of it is in one.
_TELLING_SIZE = 12
_LONG_WORD = re.compile(rf"[\w.~+%*-]{{{_TELLING_SIZE},}}", re.ASCII)
_ANY_LONG_SEGMENT = re.compile(r"[A-Za-z0-9_%+=-]{24,}")
_NOT_VISIBLE_ASCII = re.compile(r"[^!-~]")


def redacted(text: str, limit: int, secrets: Iterable[str] = ()) -> str:
    """Hides the given secrets and whatever has the shape of a key, and then cuts the text."""
    text = _KNOWN_SHAPES.sub(HIDDEN, text[:_MAX_SEARCHED])
    for secret in secrets:
        text = text.replace(secret, HIDDEN)
        for word in _LONG_WORD.findall(text):
            starts = range(len(word) - _TELLING_SIZE + 1)
            if any(word[at : at + _TELLING_SIZE] in secret for at in starts):
                text = text.replace(word, HIDDEN)
    if not text.isprintable():
        text = "".join(char if char.isprintable() else "?" for char in " ".join(text.split()))
    return text[:limit]


def redacted_path(path: str) -> str:
    """Hides whatever could be a key, in case a client put one in the path."""
    return _NOT_VISIBLE_ASCII.sub("?", _ANY_LONG_SEGMENT.sub(HIDDEN, path)[:_MAX_PATH_SIZE])
