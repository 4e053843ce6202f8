"""The one reader of request bodies. It sees each piece once, whether the body is held or not."""

from collections.abc import Collection

import orjson

from gateway.llm.apis.terms import Api
from gateway.llm.estimates import tokens_in
from gateway.llm.json.documents import JsonDocument
from gateway.llm.json.editor import Changes, Layout
from gateway.llm.json.nesting import spaces_in
from gateway.llm.mcp.tool_calls import tool_in
from gateway.llm.request.fields import NOTHING, Values, Wanted, fields_of, unambiguous
from gateway.llm.request.size import PromptSize, shortest_size

LARGEST_SHORT_BODY = 4096
_LONG = 2 * 2**20


class BodyReader:
    """Reads the `wanted` fields strictly. It notes any other model or tool leniently, for usage."""

    def __init__(self, api: Api, wanted: Wanted = NOTHING, may_be_mcp: bool = False) -> None:
        self.api = api
        self.model: str | None = None
        self.tool = ""
        fields = self._fields = fields_of(api, wanted, may_be_mcp)
        self._document: JsonDocument | None = JsonDocument(*fields.scanned)
        self._short = b""  # a short body is kept instead of measured, since few need an estimate
        self._size: PromptSize | None = None
        self._length = 0

    @property
    def is_long(self) -> bool:
        """Whether searching it could hold up other calls."""
        return self._length > _LONG

    @property
    def field_names(self) -> Collection[str]:
        return self._fields.strict.keys()

    @property
    def layout(self) -> Layout | None:
        return self._document.layout if self._document else None

    def with_changes(self, values: Values, changes: Changes) -> Values:
        """The wanted fields, as they are after these changes."""
        changed = dict(values)
        for name in changes.keys() & self._fields.strict.values():
            changed.pop(name, None)
            if text := changes[name]:
                changed[name] = (
                    text if name in self._fields.scanned.unparsed else orjson.loads(text)
                )
        return changed

    def estimate_tokens(self) -> int:
        if not self.api.is_estimated:
            return 0
        if self._size is None:
            return tokens_in(shortest_size(self._short) - spaces_in(self._short))
        return tokens_in(max(0, self._size.size))

    def feed(self, data: bytes, last: bool) -> None:
        if last and not self._length and len(data) <= LARGEST_SHORT_BODY:
            self._short = data
        elif self.api.is_estimated:
            self._size = self._size or PromptSize(self.api.has_media_lists)
            self._size.feed(data)
        self._length += len(data)
        if (document := self._document) is not None:
            document.feed(data)
            if last:
                self._finish(document)

    def values(self) -> Values:
        """The wanted fields. Raises `ValueError` unless the body was one JSON object."""
        if not self._fields.strict:
            return {}
        assert self._document is not None
        if (values := self._document.values_if_plain()) is not None:
            return values
        scanner, spellings = self._document.scanner(), self._fields.strict
        if not scanner.is_whole:
            raise ValueError
        fields = [field for field in scanner.fields if field.name.casefold() in spellings]
        return unambiguous(fields, spellings)

    def close(self) -> None:
        """Frees the fields. The size of any further pieces is still counted."""
        self._document = None

    def _finish(self, document: JsonDocument) -> None:
        if self._size is not None:
            self._size.size -= document.spaces
        if self._fields.has_lenient:
            values = document.values()
            self.model = model if isinstance(model := values.get("model"), str) else None
            self.tool = tool_in(values) if "params" in self._fields.scanned.nested else ""
        if not self._fields.strict:
            self.close()
