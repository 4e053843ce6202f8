"""Finds where a JSON string, array or object ends.

No step runs Python for each byte, string or bracket, so a megabyte takes milliseconds.
"""

import string
from itertools import accumulate
from operator import indexOf

_MAX_HALF_SIZE = 256  # the exact place is slow to find, so it is first narrowed down
_QUOTE = b'"'
_BRACKETS = b"[{]}"
_SPACES = b" \t\r\n"
_FLAT = (string.ascii_letters + string.digits + "-+.,: \t\r\n").encode()
# For `bytes.translate`: each byte's effect on the depth, as a signed byte.
_STEPS = bytes(1 if byte in b"[{" else 255 if byte in b"]}" else 0 for byte in range(256))


class Nesting:
    """Follows one value after another, from its first byte."""

    __slots__ = ("_depth", "_in_string", "_is_escaped", "spaces")

    def __init__(self) -> None:
        self.spaces = 0  # outside strings, so far
        self._depth = 0
        self._in_string = self._is_escaped = False

    def end_in(self, text: bytes) -> int | None:
        """Returns where the value ends, or None. Raises `ValueError` at an impossible byte."""
        text = self._without_escapes(text)
        if self._depth or not (self._in_string or text.startswith(_QUOTE)):
            end = self._end_of_brackets(text)
        else:
            end = text.find(_QUOTE, not self._in_string) + 1 or None
            self._in_string = True
        if end:
            self._depth, self._in_string, self._is_escaped = 0, False, False
        return end

    def _without_escapes(self, text: bytes) -> bytes:
        """Blanks escapes, keeping the length, so that every quote left begins or ends a string."""
        if self._is_escaped:
            text = b"_" + text[1:]
        self._is_escaped = False
        if b"\\" in text:
            self._is_escaped = (len(text) - len(text.rstrip(b"\\"))) % 2 == 1
            if text.rfind(b'\\\\"') >= 0:  # rare, and quicker to find (from the end) than replace
                text = text.replace(b"\\\\", b"__")
            text = text.replace(b'\\"', b"__")
        return text

    def _end_of_brackets(self, text: bytes) -> int | None:
        parts, end = text.split(_QUOTE), None
        bare = b"".join(parts[self._in_string :: 2])
        marks = bare.translate(None, _FLAT)
        steps = _steps(marks)
        if -self._depth in accumulate(steps):
            if (half := len(text) // 2) > _MAX_HALF_SIZE:
                if end := self._end_of_brackets(text[:half]):
                    return end
                return half + (self._end_of_brackets(text[half:]) or 0)
            marks = marks[: indexOf(accumulate(steps), -self._depth)]
            strings = slice(not self._in_string, None, 2)
            parts[strings] = map(bytes, map(len, parts[strings]))  # blanked
            bare = _QUOTE.join(parts)
            end = indexOf(accumulate(_steps(bare)), -self._depth) + 1
            bare = bare[:end]
        if marks.translate(None, _BRACKETS):
            raise ValueError
        self.spaces += len(bare) - len(bare.translate(None, _SPACES))
        self._depth += sum(steps)
        self._in_string ^= len(parts) % 2 == 0
        return end


def spaces_in(text: bytes) -> int:
    """Counts the white space outside the strings of a whole document."""
    bare = b"".join(text.replace(b"\\\\", b"").replace(b'\\"', b"").split(_QUOTE)[::2])
    return len(bare) - len(bare.translate(None, _SPACES))


def _steps(text: bytes) -> memoryview:
    return memoryview(text.translate(_STEPS)).cast("b")
