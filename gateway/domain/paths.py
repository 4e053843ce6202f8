"""The ways in which an upstream might read a path.

The gateway forwards a path byte for byte and cannot know how the upstream normalizes it, so
routing considers every reading and requires that they agree.
"""

import re
from collections.abc import Callable
from urllib.parse import unquote

from gateway.domain.errors import Code, Refusal

_MAX_DECODINGS = 3
_DOT_SEGMENT = re.compile(r"/\.\.?\s*(?:[/;?#]|\Z)")
_CONTROL = re.compile(r"[\x00-\x1f\x7f]")
# Overlong UTF-8 and %uXXXX, which some servers decode to `.` and `/`.
_ODD_ESCAPE = re.compile(r"%c[01]%|%e0%[89]|%f0%8|%u[0-9a-f]{4}", re.IGNORECASE)
_PLAIN = re.compile(r"(?:/[A-Za-z0-9_~:@-][A-Za-z0-9_.~:@-]*)*/?")


def _decode_within_segments(path: str) -> str:
    return "/".join(unquote(segment).replace("/", "%2F") for segment in path.split("/"))


def _decode_fully(path: str) -> str:
    for _ in range(_MAX_DECODINGS):
        path = unquote(path)
    return path


def _drop_parameters(path: str) -> str:
    return re.sub(r";[^/]*", "", path)


_DECODERS = (_decode_within_segments, unquote, _decode_fully)
# A server applies any subset of these after decoding.
_NORMALIZERS: tuple[Callable[[str], str], ...] = (
    lambda path: path.replace("\\", "/"),
    lambda path: re.split(r"[?#]", path, maxsplit=1)[0],
    _drop_parameters,
    lambda path: re.sub(r"//+", "/", path),
    lambda path: "/".join(segment.rstrip() for segment in path.split("/")),
)


def readings(path: str) -> set[str]:
    """Returns the path and all that a server might take it for. Refuses path traversal."""
    if _PLAIN.fullmatch(path):
        return {path}
    found = {path, _drop_parameters(path)}
    found |= {decode(reading) for reading in found for decode in _DECODERS}
    for normalize in _NORMALIZERS:
        found |= {normalize(reading) for reading in found}
    if any(_DOT_SEGMENT.search(reading) for reading in found):
        raise Refusal(Code.BAD_REQUEST, "The path has a '.' or '..' segment. Send it without.")
    decoded = _decode_fully(path)
    if _CONTROL.search(decoded):
        raise Refusal(Code.BAD_REQUEST, "The path has a control character. Send it without.")
    if unquote(decoded) != decoded or any(_ODD_ESCAPE.search(reading) for reading in found):
        raise Refusal(Code.BAD_REQUEST, "The path is oddly escaped. Percent-encode its UTF-8 once.")
    return found
