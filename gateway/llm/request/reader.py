"""A request's body, read once as it passes, into the facts that later stages use."""

import orjson

from gateway.domain.errors import Code, Refusal
from gateway.llm.apis.terms import Api
from gateway.llm.estimates import tokens_in
from gateway.llm.json.documents import JsonDocument, values_in
from gateway.llm.json.nesting import spaces_in
from gateway.llm.request.body import Spans, Splice
from gateway.llm.request.fields import Values, Wanted, unambiguous
from gateway.llm.request.size import PromptSize, shortest_size

_MODEL_ALONE = frozenset({"model"})
_READ_AS_TRUE = ("true", "t", "yes", "y", "on", "1", "1.0")  # by servers that use pydantic
LARGEST_KEPT, _LONG = 4096, 2 * 2**20


class Prompt:
    __slots__ = ("_api", "_document", "_length", "_short", "_size", "_spaces", "_wanted", "model")

    def __init__(self, api: Api, wanted: Wanted | None = None) -> None:
        """With nothing wanted, it is read leniently, and only for its model."""
        self.model: str | None = None
        self._api, self._wanted = api, wanted
        self._short = b""  # a short body is kept, since its size is seldom needed
        self._size: PromptSize | None = None
        self._length = self._spaces = 0
        self._document = wanted and JsonDocument(wanted.folded, (), wanted.unparsed)

    @property
    def tokens(self) -> int:
        """An estimate."""
        if not self._api.is_estimated:
            return 0
        if self._size is not None:
            return tokens_in(max(0, self._size.size - self._spaces))
        return tokens_in(shortest_size(self._short) - spaces_in(self._short))

    @property
    def is_long(self) -> bool:
        return self._length > _LONG

    @property
    def spans(self) -> Spans | None:
        return self._document.spans if self._document else None

    def feed(self, data: bytes, last: bool) -> None:
        if last and self._size is None and len(data) <= LARGEST_KEPT:
            self._short = data
            if self._document is None:
                self.name_model(values_in(data, _MODEL_ALONE).get("model"))
            else:
                self._document.feed(data)
        elif data or last:
            self._feed_one_of_many(data, last)

    def read_whole(self, text: bytes) -> bool:
        """In place of `feed`. False unless it is one JSON object that names a model."""
        try:
            model = orjson.loads(text)["model"]
        except (ValueError, TypeError, KeyError):
            return False
        self._short, self.model = text, model
        return type(model) is str and model != ""

    def _feed_one_of_many(self, data: bytes, last: bool) -> None:
        if self._size is None:
            self._size = PromptSize(self._api.has_media_lists)
            self._document = self._document or JsonDocument(_MODEL_ALONE)
        self._length += len(data)
        if self._api.is_estimated:
            self._size.feed(data)
        if (document := self._document) is not None:
            document.feed(data)
            self._spaces = document.spaces if last else 0
            if last and self._wanted is None:
                self.name_model(document.values().get("model"))
                self._document = None

    def name_model(self, model: object) -> None:
        self.model = model if isinstance(model, str) else None

    def values(self) -> Values:
        """The fields that rules need. Raises `ValueError` unless it is one JSON object."""
        assert self._document is not None
        assert self._wanted is not None
        if (values := self._document.values_if_plain()) is not None:
            return values
        scanner = self._document.scanner()
        if not scanner.is_whole:
            raise ValueError
        return unambiguous(scanner.fields, self._wanted.spellings)

    def ask_for_usage(self, values: Values) -> Splice | None:
        """The edit that makes an OpenAI-style stream report usage, if it needs one."""
        assert self._document is not None
        if str(values.get("stream")).lower() not in _READ_AS_TRUE:
            return None
        if "stream_options" not in values:
            end = self._document.closing_brace
            return Splice(end, end, b',"stream_options":{"include_usage":true}')
        current = values["stream_options"] or {}
        if not isinstance(current, dict) or current.get("include_usage") is True:
            return None
        [field] = [it for it in self._document.scanner().fields if it.name == "stream_options"]
        try:
            return Splice(field.start, field.end, orjson.dumps({**current, "include_usage": True}))
        except orjson.JSONEncodeError:
            raise Refusal(
                Code.BAD_REQUEST, "stream_options is nested too deeply.", param="stream_options"
            ) from None

    def stop_reading(self) -> None:
        self._document = None
