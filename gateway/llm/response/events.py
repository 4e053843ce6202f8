"""Splits a stream of server-sent events, or of JSON lines. A line ends in CR, LF or both."""

import re

STREAM_TYPES = EVENT_STREAM, JSON_LINES = b"text/event-stream", b"application/x-ndjson"

_END_OF_EVENT = re.compile(rb"(?>\r\n|\r|\n){2}")
_PAIRS = (b"\n\n", b"\n\r", b"\r\r")  # every end of an event has one of them
MAX_END_SIZE = 4
_DATA = b"data:"


class EventSplitter:
    """Returns what each piece completes, and keeps the rest in `pending`."""

    __slots__ = ("pending",)

    def __init__(self) -> None:
        self.pending = bytearray()

    def lines(self, data: bytes) -> bytes:
        """Returns the completed lines as one text, for a reader that must not wait for more."""
        last_feed = data.rfind(b"\n")
        end = max(last_feed, data.rfind(b"\r", last_feed + 1)) + 1
        lines = self.flush() + data[:end] if end else b""
        self.pending += data[end:]
        return lines

    def events(self, data: bytes) -> list[bytes]:
        """Returns the completed events, each with the blank line that ends it."""
        searched = max(len(self.pending) - MAX_END_SIZE, 0)
        self.pending += data
        if b"\n" not in data and b"\r" not in data:
            return []
        ends: list[int] = []
        # The pattern is slow over long lines, so a quick search finds where it can match.
        pairs = _PAIRS if self.pending.find(b"\r", searched) >= 0 else _PAIRS[:1]
        next_of = {pair: self.pending.find(pair, searched) for pair in pairs}
        while found := [at for at in next_of.values() if at >= 0]:
            end = _END_OF_EVENT.match(self.pending, min(found))
            assert end is not None
            ends.append(end.end())
            for pair, at in next_of.items():
                if 0 <= at < end.end():
                    next_of[pair] = self.pending.find(pair, end.end())
        text = bytes(self.pending[: max(ends, default=0)])
        del self.pending[: len(text)]
        return [text[start:end] for start, end in zip([0, *ends], ends, strict=False)]

    def flush(self) -> bytes:
        rest = bytes(self.pending)
        self.pending.clear()
        return rest


def ends_an_event(tail: bytes) -> bool:
    """Whether a stream that ends in these bytes, or has had none, is between two events."""
    return not tail or tail.replace(b"\r\n", b"\n").replace(b"\r", b"\n").endswith(b"\n\n")


def data_of(event: bytes) -> bytes:
    lines = event.splitlines()
    return b"\n".join(line.removeprefix(_DATA) for line in lines if line.startswith(_DATA))


def with_data(event: bytes, data: bytes) -> bytes:
    """The same event with other data, which must be one line."""
    fields = [line for line in event.splitlines() if line and not line.startswith(_DATA)]
    return b"\n".join([*fields, b"%b %b" % (_DATA, data), b"\n"])
