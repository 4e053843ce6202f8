"""Token counts from sizes, for when the upstream has not reported any."""

import re

from gateway.llm.apis.table import DIALECTS

BYTES_PER_TOKEN = 4
MAX_COUNT = 10**9

_STRING = rb'": ?"((?:[^"\\]++|\\.)++)'
_DELTAS = re.compile(rb'"delta' + _STRING)
_NAMES = "|".join(sorted({name for dialect in DIALECTS for name in dialect.texts}))
_TEXTS = re.compile(b'"(?:%b)' % _NAMES.encode() + _STRING)
_OTHER_NAMES = "|".join(sorted({name for dialect in DIALECTS for name in dialect.other_outputs}))
_OTHER_OUTPUT = re.compile(rb'"(?:%b)": ?[\[{"\s]+[\w+/-]' % _OTHER_NAMES.encode())


def has_output(response: bytes) -> bool:
    return bool(_TEXTS.search(response) or _OTHER_OUTPUT.search(response))


def tokens_in(size: int) -> int:
    return -(-size // BYTES_PER_TOKEN)


class OutputSize:
    """Measures the generated text in a response without parsing it."""

    __slots__ = ("_pattern", "_pieces", "_size")

    def __init__(self, only_deltas: bool) -> None:
        self._pattern = _DELTAS if only_deltas else _TEXTS
        self._pieces = self._size = 0

    @property
    def tokens(self) -> int:
        # Local servers stream one token in each event, and hosted ones several.
        return max(self._pieces, tokens_in(self._size))

    def feed(self, data: bytes, start: int, end: int) -> None:
        pieces = self._pattern.findall(data, start, end)
        self._pieces += len(pieces)
        self._size += sum(map(len, pieces))

    def start_of_text(self, data: bytes, start: int) -> int:
        """Returns the offset of the first field with generated text, or -1."""
        found = self._pattern.search(data, start)
        return found.start() if found else -1

    def add_unread(self, size: int) -> None:
        self._size += size

    def reset(self) -> None:
        self._pieces = self._size = 0
