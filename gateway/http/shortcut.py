"""The way of most of a stream: a read that is exactly one chunk goes to the client as it came.

It would be parsed and framed again to the same bytes. An event finds the processor's caches cold,
so each step that it skips counts, and all else about it is done later, for many at once.
"""

from collections.abc import Callable
from typing import NamedTuple

_BATCH = 6144
# By the length of a whole chunk.
_SIZE_LINES = {len(line) + size + 2: line for size in range(1, 2048) if (line := b"%x\r\n" % size)}


class Unedited(NamedTuple):
    """Which chunks an edit would leave as they are."""

    ending: bytes = b""
    unless_it_has: bytes = b""
    is_idle: Callable[[], bool] = lambda: True  # it holds nothing back


class Shortcut:
    __slots__ = ("_alarm", "_ending", "_passed", "_report", "_room", "_write", "is_clear")

    def __init__(
        self, write: Callable[[bytes], None], report: Callable[[bytes], None], unedited: Unedited
    ) -> None:
        """`report` is given the body bytes that have passed."""
        self._write, self._report = write, report
        self._ending, self._alarm = unedited.ending + b"\r\n", unedited.unless_it_has
        self.is_clear = unedited.is_idle
        self._passed: list[bytes] = []
        self._room = _BATCH

    def takes(self, data: bytes) -> bool:
        """Call this only between two chunks."""
        if not (data.startswith(_SIZE_LINES.get(len(data), ())) and data.endswith(self._ending)):
            return False
        if self._alarm and data.find(self._alarm) >= 0:
            return False
        try:
            self._write(data)
        except RuntimeError:  # the client has gone this moment
            return False
        self._passed.append(data)
        self._room -= len(data)
        if self._room < 0:
            self.catch_up()
        return True

    def catch_up(self) -> None:
        if passed := self._passed:
            self._passed, self._room = [], _BATCH
            self._report(b"".join([it[len(_SIZE_LINES[len(it)]) : -2] for it in passed]))
