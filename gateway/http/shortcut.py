"""The fast path for streams: a read that is exactly one chunk goes to the client unparsed.

Parsing and framing it again would give the same bytes. An event finds the processor's caches cold,
so each skipped step counts, and metering is done later, for many chunks at once.
"""

from collections.abc import Callable
from typing import NamedTuple

_BATCH = 6144
_LINE_FEED = ord("\n")
_NO_CHUNK = b"", -1
# A chunk's first line and its size, by its whole length.
_CHUNKS = {
    len(line) + size + 2: (line, size) for size in range(1, 2048) if (line := b"%x\r\n" % size)
}


class Unedited(NamedTuple):
    """Which chunks an edit would leave as they are: all, or whole lines that lack a marker."""

    marker: bytes = b""
    is_idle: Callable[[], bool] = lambda: True  # whether the editor holds nothing back


class Shortcut:
    __slots__ = ("_marker", "_passed", "_report", "_room", "_write", "is_clear")

    def __init__(
        self, write: Callable[[bytes], None], report: Callable[[bytes], None], unedited: Unedited
    ) -> None:
        """`report` is given the body bytes that have passed."""
        self._write, self._report = write, report
        self._marker, self.is_clear = unedited
        self._passed: list[bytes] = []
        self._room = _BATCH

    def takes(self, data: bytes) -> bool:
        """Forwards the read if it is exactly one chunk. Call this only between two chunks."""
        size_line, size = _CHUNKS.get(len(data), _NO_CHUNK)
        body = data.removeprefix(size_line).removesuffix(b"\r\n")  # quicker than `startswith`
        if len(body) != size:
            return False
        if self._marker and (body[-1] != _LINE_FEED or body.partition(self._marker)[1]):
            return False
        write = self._write
        try:
            write(data)
        except RuntimeError:  # the client has gone this moment
            return False
        self._passed.append(body)
        self._room -= size
        if self._room < 0:
            self.catch_up()
        return True

    def catch_up(self) -> None:
        if passed := self._passed:
            self._passed, self._room = [], _BATCH
            self._report(b"".join(passed))
