"""Finds the token usage in an answer that comes in pieces.

Invariants:
- The result is the same however the bytes are cut.
- It holds at most one line and one small document, and never raises.
- It parses only events that may hold usage.
"""

import re

from gateway.llm.decoding import Undecodable, decoder_for
from gateway.llm.estimates import OutputSize
from gateway.llm.json_documents import JsonDocument
from gateway.llm.reports import ENVELOPES, FIELDS, MAY_REPORT, Report

STREAM_TYPES = (b"text/event-stream", b"application/x-ndjson")

_LONGEST_PREAMBLE = 512
_LONGEST_WHOLE_LINE = 64 * 1024
_MODEL = re.compile(rb'"model": ?"([^"\\]{1,200})"')


class AnswerReader:
    __slots__ = (
        "_decode",
        "_document",
        "_held",
        "_is_stream",
        "_next_look",
        "_preamble",
        "_size",
        "model",
        "report",
        "unreported",
    )

    def __init__(self, content_type: bytes, encoding: bytes, repeats_output: bool) -> None:
        self._is_stream = content_type.startswith(STREAM_TYPES)
        self.report = Report()
        self.unreported = OutputSize(repeats_output and self._is_stream)  # since the last report
        self.model: str | None = None
        self._decode = decoder_for(encoding) if encoding else None
        self._held = bytearray()
        self._next_look = 0
        self._preamble = b""
        self._size = 0  # of `_document`, which is a plain answer or one very long line
        self._document = None if self._is_stream else JsonDocument(FIELDS)

    def feed(self, data: bytes) -> None:
        if self._decode is None:
            self._take(data)
            return
        try:
            for piece in self._decode(data):
                self._take(piece)
        except Undecodable:
            self._decode, self._is_stream, self._document = None, False, JsonDocument(frozenset())
            self._take(data)  # from here on, only the size counts

    def finish(self) -> None:
        if self._held:
            self._look(bytes(self._held))
        self._finish_document()

    def _take(self, data: bytes) -> None:
        if self._document is not None:
            line, newline, data = data.partition(b"\n") if self._is_stream else (data, b"", b"")
            self._size += len(line)
            self._document.feed(line)
            if not newline:
                return
            self._finish_document()
        held = self._held
        held += data
        if len(held) >= self._next_look:
            end = held.rfind(b"\n") + 1
            self._look(bytes(held[:end]))
            del held[:end]
            if len(held) > _LONGEST_WHOLE_LINE:
                self._start_long_line()
            self._next_look = 2 * len(held)

    def _look(self, lines: bytes) -> None:
        if self.model is None and (model := _MODEL.search(lines)):
            self.model = model[1].decode(errors="replace")
        # Events mostly begin alike, and it is quicker to cut that out than to search it.
        self._preamble = self._preamble or self._preamble_in(lines)
        rest = lines.replace(self._preamble, b"\n") if self._preamble else lines
        if not MAY_REPORT.search(rest):
            self.unreported.feed(rest, 0, len(rest))
            return
        at = 0
        while candidate := MAY_REPORT.search(lines, at):
            start = lines.rfind(b"\n", 0, candidate.start()) + 1
            end = lines.find(b"\n", candidate.start()) + 1 or len(lines)
            self.unreported.feed(lines, at, end)
            event = JsonDocument(FIELDS, ENVELOPES)
            event.feed(lines[start:end].removeprefix(b"data:"))
            if self.report.read(event.values(), is_event=True):
                self.unreported.reset()
            at = end
        self.unreported.feed(lines, at, len(lines))

    def _preamble_in(self, lines: bytes) -> bytes:
        """From the line end before the last event to its text, if nothing in that matters."""
        start = lines.rstrip().rfind(b"\n")
        end = self.unreported.start_of_text(lines, start) if start >= 0 else -1
        is_idle = 1 < end - start <= _LONGEST_PREAMBLE and not MAY_REPORT.search(lines, start)
        return lines[start:end] if is_idle else b""

    def _start_long_line(self) -> None:
        self._document, self._size = JsonDocument(FIELDS, ENVELOPES), len(self._held)
        self._document.feed(bytes(self._held).removeprefix(b"data:"))
        self._held.clear()

    def _finish_document(self) -> None:
        document, self._document = self._document, None
        if document is None:
            return
        values = document.values()
        if isinstance(model := values.get("model"), str):
            self.model = self.model or model
        if self.report.read(values, is_event=self._is_stream):
            self.unreported.reset()
            return
        before = self.unreported.tokens
        self.unreported.feed(document.small, 0, len(document.small))
        # Too large to hold, or with no text that is known.
        if self.unreported.tokens == before and not self.report.failed:
            self.unreported.add_unread(self._size)
