"""Token counts from sizes, for when the upstream has not reported any."""

import re

BYTES_PER_TOKEN = 4
LARGEST_COUNT = 10**9

# An image or a file costs far less than its base64 would as text.
MOST_BYTES_FOR_MEDIA = 1500 * BYTES_PER_TOKEN
# Each has a quote that is not escaped, so the text of a message cannot pass for one. The search is
# for the colon, which is rarer.
_MEDIA_START = re.compile(
    rb':(?:(?:(?<="url":)|(?<="image_url":)|(?<="file_data":)) ?"data:[\w.+/\\-]{1,80};base64,'
    rb'|(?<="data":) ?"|(?<="images":) ?\[ ?")'
)
_BASE64 = re.compile(rb"(?:[A-Za-z0-9+/=]++|\\/)*+")
_LONGEST_MARKER = 128

_STRING = rb'": ?"((?:[^"\\]++|\\.)++)'
_DELTAS = re.compile(rb'"delta' + _STRING)
_TEXTS = re.compile(
    rb'"(?:content|text|response|refusal|transcript|thinking|reasoning|reasoning_content|'
    rb"arguments|partial_json)" + _STRING
)


def tokens_in(size: int) -> int:
    return -(-size // BYTES_PER_TOKEN)


class MediaExcess:
    """The bytes of a request body that are not counted, since embedded media has a flat rate."""

    __slots__ = ("_media", "_tail", "size")

    def __init__(self) -> None:
        self.size = 0
        self._media: int | None = None  # bytes so far of the media being read
        self._tail = b""

    def feed(self, data: bytes) -> None:
        data, at = self._tail + data, 0
        while at < len(data):
            if self._media is None:
                start = _MEDIA_START.search(data, at)
                if start is None:
                    break
                self._media, at = 0, start.end()
            run = _BASE64.match(data, at)
            length = run.end() - at if run else 0
            self.size += min(length, max(0, self._media + length - MOST_BYTES_FOR_MEDIA))
            at += length
            self._media = self._media + length if at == len(data) else None
        self._tail = data[max(at, len(data) - _LONGEST_MARKER) :]


class OutputSize:
    """The generated text in an answer, found without parsing it."""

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
        """Of the first field that holds some, or -1."""
        found = self._pattern.search(data, start)
        return found.start() if found else -1

    def add_unread(self, size: int) -> None:
        self._size += size

    def reset(self) -> None:
        self._pieces = self._size = 0
