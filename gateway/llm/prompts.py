"""A request's body, read once as it passes, into the facts that later stages use."""

from typing import Any, NamedTuple

import orjson

from gateway.domain.errors import Code, Refusal
from gateway.llm.apis import Api
from gateway.llm.estimates import MOST_BYTES_FOR_MEDIA, MediaExcess, tokens_in
from gateway.llm.json_documents import JsonDocument, values_in
from gateway.llm.requests import fields_for_rules, unambiguous

_MODEL_ALONE = frozenset({"model"})


class Splice(NamedTuple):
    start: int
    end: int
    text: bytes


class Prompt:
    __slots__ = ("_api", "_document", "_is_checked", "_media", "_size", "model")

    def __init__(self, api: Api, is_checked: bool = False) -> None:
        """One that no rule checks is read leniently, and only for its model."""
        self.model: str | None = None
        self._api, self._is_checked = api, is_checked
        self._size = 0
        self._media: MediaExcess | None = None
        self._document = (
            JsonDocument(fields_for_rules(api.caps, api.takes_name)) if is_checked else None
        )

    @property
    def tokens(self) -> int:
        """An estimate."""
        excess = self._media.size if self._media else 0
        return tokens_in(self._size - excess) if self._api.is_estimated else 0

    def feed(self, data: bytes, last: bool) -> None:
        is_first, self._size = not self._size, self._size + len(data)
        if (self._size > MOST_BYTES_FOR_MEDIA or not last) and self._api.is_estimated:
            self._media = self._media or MediaExcess()
            self._media.feed(data)
        if is_first and not self._is_checked:
            if last:  # all in one read, as most are
                self.name_model(values_in(data, _MODEL_ALONE).get("model"))
                return
            self._document = JsonDocument(_MODEL_ALONE)
        if (document := self._document) is not None:
            document.feed(data)
            if last and not self._is_checked:
                self.name_model(document.values().get("model"))
                self._document = None

    def name_model(self, model: object) -> None:
        self.model = model if isinstance(model, str) else None

    def values(self) -> dict[str, Any]:
        """The fields that rules need. Raises `ValueError` unless it is one JSON object."""
        assert self._document is not None
        if (values := self._document.values_if_plain()) is not None:
            return values
        scanner = self._document.scanner()
        if not scanner.is_whole:
            raise ValueError
        return unambiguous([(field.name, field.value) for field in scanner.fields])

    def ask_for_usage(self, values: dict[str, Any]) -> Splice | None:
        """The edit that makes an OpenAI-style stream report usage, if it needs one."""
        assert self._document is not None
        if values.get("stream") not in (True, "true"):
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
