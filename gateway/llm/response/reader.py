"""Finds the token usage in a response that comes in pieces.

Invariants:
- The result is the same however the bytes are cut.
- It holds at most one line and one small document, and never raises.
- It parses only events that may hold usage.
"""

import re
from typing import Literal

from gateway.llm.apis.terms import Api, Document, Items
from gateway.llm.decoding import Undecodable, decoder_for
from gateway.llm.estimates import OutputSize, has_output
from gateway.llm.json.documents import JsonDocument, values_in
from gateway.llm.json.nesting import Nesting
from gateway.llm.response.events import STREAM_TYPES, EventSplitter
from gateway.llm.response.tool_fees import ToolCallCounter
from gateway.llm.response.usage import ENVELOPES, FIELDS, MAY_REPORT, Report, opened

_MAX_PREAMBLE_SIZE = 512
_MAX_WHOLE_LINE_SIZE = 64 * 1024
_MODEL = re.compile(rb'"model": ?"([^"\\]{1,200})"')
_FIRST_DATA = re.compile(rb"(?m)^data:(.+)")
_STARTS_OF_SSE = b"deir:\xef"  # data, event, id, retry, a comment, or a byte-order mark
_ITEM_STRIDE = 4096


class ResponseBodyReader:
    def __init__(
        self, api: Api, content_type: bytes, encoding: bytes, has_provider: bool = False
    ) -> None:
        self._api, itemizes = api, has_provider or api.reports_steps
        # Servers mislabel streams, so without a stream's label the first byte decides.
        self._format: Literal["", "lines", "array", "document"] = ""
        self.report = Report(itemizes)
        fees = api.tool_fees if has_provider else ()
        self._tool_calls = ToolCallCounter(fees) if fees else None
        # A stream that is cut short has named its service tier only at its start.
        self._awaits_first_event = itemizes and bool(api.variant_fields)
        self.unreported = OutputSize(only_deltas=False)  # since the last report
        self.model: str | None = None
        self.response_id: str | None = None
        self._decode = decoder_for(encoding) if encoding else None
        self._splitter = EventSplitter()
        self._preamble = b""
        self._nesting: Nesting | None = None
        # A plain response, an array's item or one very long line, and its size.
        self._document: JsonDocument | None = None
        self._size = self._items_seen = 0
        if content_type.startswith(STREAM_TYPES):
            self._detect_format(b"data:")

    def feed(self, data: bytes) -> None:
        try:
            for piece in self._decode(data) if self._decode else [data]:
                self._take(piece)
        except Undecodable:
            self._decode, self._format, self._document = None, "document", JsonDocument(frozenset())
            self._take(data)  # from here on, only the size counts

    def finish(self) -> None:
        if self._splitter.pending:
            self._read_lines(self._splitter.flush())
        self._finish_document()
        if self._tool_calls:
            self.report.tool_calls = self._tool_calls.counts

    def _detect_format(self, start: bytes) -> None:
        if start[0] in _STARTS_OF_SSE:
            self._format, self.unreported = "lines", OutputSize(self._api.repeats_output)
        elif self._api.array_items is Items.EVENTS or (self._api.array_items and start[:1] == b"["):
            self._format = "array"
        else:
            self._format, self._document = "document", JsonDocument(FIELDS)

    def _take(self, data: bytes) -> None:
        if not self._format and (start := data.lstrip()):
            self._detect_format(start)
        if self._format == "lines":
            self._take_lines(data)
        elif self._format == "array":
            self._take_items(data)
        else:
            self._add_to_document(data)

    def _add_to_document(self, data: bytes) -> None:
        self._size += len(data)
        if self._document is not None:
            self._document.feed(data)
            if self._tool_calls:
                self._tool_calls.feed(data)

    def _take_lines(self, data: bytes) -> None:
        data = data.replace(b"\r", b"\n")  # a blank line more or less changes nothing here
        if self._document is not None:
            line, newline, data = data.partition(b"\n")
            self._add_to_document(line)
            if not newline:
                return
            self._finish_document()
        if lines := self._splitter.lines(data):
            self._read_lines(lines)
        if len(self._splitter.pending) > _MAX_WHOLE_LINE_SIZE:
            self._start_long_line()

    def _take_items(self, data: bytes) -> None:
        at = 0
        while at < len(data):
            if self._nesting is None:
                if (at := data.find(b"{", at)) < 0:
                    return
                self._nesting, self._document, self._size = Nesting(), JsonDocument(FIELDS), 0
            piece = data[at : at + _ITEM_STRIDE]
            try:
                end = self._nesting.end_in(piece)
            except ValueError:
                end = len(piece)
            self._add_to_document(piece[:end])
            at += end or len(piece)
            if end:
                self._nesting, self._items_seen = None, self._items_seen + 1
                self._finish_document()

    def _read_lines(self, lines: bytes) -> None:
        if self.model is None and (model := _MODEL.search(lines)):
            self.model = model[1].decode(errors="replace")
        if self._api.creates and self.response_id is None:
            for line in lines.splitlines():
                self._note_id(opened(values_in(line.removeprefix(b"data:"), FIELDS, ENVELOPES)))
        if self._awaits_first_event and (first := _FIRST_DATA.search(lines)):
            self._awaits_first_event = False
            self.report.note_details(opened(values_in(first[1], FIELDS, ENVELOPES)))
        # Events mostly begin alike, and it is quicker to cut that out than to search it.
        self._preamble = self._preamble or self._preamble_in(lines)
        # `replace` would prepare its search again for each event.
        rest = b"\n".join(lines.rsplit(self._preamble)) if self._preamble else lines
        if not MAY_REPORT.search(rest):
            self.unreported.feed(rest, 0, len(rest))
            return
        at = 0
        while candidate := MAY_REPORT.search(lines, at):
            start = lines.rfind(b"\n", 0, candidate.start()) + 1
            end = lines.find(b"\n", candidate.start()) + 1 or len(lines)
            self.unreported.feed(lines, at, end)
            event = values_in(lines[start:end].removeprefix(b"data:"), FIELDS, ENVELOPES)
            if self._tool_calls:
                self._tool_calls.feed(lines[start:end])
                self._tool_calls.end_document()
            if self.report.read(event, is_event=True, lane=self._lane_of(event)):
                self.unreported.reset()
            elif self.report.is_all_zero and not self.unreported.tokens:
                self.unreported.add_unread((end - start) * has_output(lines[start:end]))
            at = end
        self.unreported.feed(lines, at, len(lines))

    def _lane_of(self, event: Document) -> int:
        index = event.get("index") if self._api.array_items is Items.RESPONSES else 0
        return index if isinstance(index, int) else 0

    def _note_id(self, response: Document) -> None:
        if self.response_id is None and isinstance(found := response.get("id"), str):
            self.response_id = found

    def _preamble_in(self, lines: bytes) -> bytes:
        """Returns the last event's start, up to its text, unless that part may hold usage."""
        start = lines.rstrip().rfind(b"\n")
        end = self.unreported.start_of_text(lines, start) if start >= 0 else -1
        is_idle = 1 < end - start <= _MAX_PREAMBLE_SIZE and not MAY_REPORT.search(lines, start)
        return lines[start:end] if is_idle else b""

    def _start_long_line(self) -> None:
        start = self._splitter.flush()
        data = start.removeprefix(b"data:")
        self._document, self._size = JsonDocument(FIELDS, ENVELOPES), len(start) - len(data)
        self._add_to_document(data)

    def _finish_document(self) -> None:
        document, self._document = self._document, None
        if document is None:
            return
        if self._tool_calls:
            self._tool_calls.end_document()
        values = document.values()
        if isinstance(model := values.get("model"), str):
            self.model = self.model or model
        items = self._api.array_items if self._format == "array" else None
        is_event = self._format == "lines" or items is Items.EVENTS
        self._note_id(opened(values) if is_event else values)
        lane = self._items_seen if items is Items.RESPONSES else self._lane_of(values)
        if self.report.read(values, is_event=is_event, lane=lane):
            self.unreported.reset()
            return
        before = self.unreported.tokens
        self.unreported.feed(document.small, 0, len(document.small))
        is_known_empty = bool(document.small) and (is_event or not self.report.is_empty)
        if self.report.is_all_zero and has_output(document.small):
            is_known_empty = False
        # With no text found, it was too large to keep or of an unknown format, so its size counts.
        if self.unreported.tokens == before and not (is_known_empty or self.report.error):
            self.unreported.add_unread(self._size)
