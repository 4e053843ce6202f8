"""Edits to a held request body. Each is a list of splices, so all other bytes stay as they came."""

import re
from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import orjson

from gateway.domain.errors import Code, Refusal
from gateway.llm.apis.table import PRIORITY_FIELD
from gateway.llm.apis.terms import Api
from gateway.llm.json.scanner import JsonScanner
from gateway.llm.request.fields import Values

_COMMA = re.compile(rb"\s*+,")
_READ_AS_TRUE = ("true", "t", "yes", "y", "on", "1", "1.0")  # by servers that use pydantic


class Splice(NamedTuple):
    start: int
    end: int
    text: bytes


@dataclass(slots=True)
class HeldBody:
    """A body that is kept until a server has responded, to be edited or sent again."""

    as_sent: Sequence[bytes] = ()
    decoded: Sequence[bytes] = ()
    # Where top-level fields have their values. None for a short body, until an edit needs them.
    spans: Mapping[str, tuple[int, int]] | None = None
    is_form: bool = False
    is_utf8: bool = False  # so that a search of `decoded` finds whatever a server would

    def release(self) -> None:
        self.as_sent = self.decoded = ()

    def span_of(self, name: str) -> tuple[int, int] | None:
        if self.spans is not None:
            return self.spans.get(name)
        scanner, text = JsonScanner((name,)), b"".join(self.decoded)
        if name.encode() in text:  # a body that escapes a letter has its spans already
            scanner.feed(text)
        return scanner.spans().get(name)

    def edited(self, edits: Iterable[Splice]) -> list[bytes]:
        pending, pieces, offset, copied_to = deque(sorted(edits)), [], 0, 0
        for piece in self.decoded:
            parts: list[bytes] = []
            while pending and pending[0].start < offset + len(piece):
                start, end, text = pending.popleft()
                parts += piece[max(copied_to - offset, 0) : start - offset], text
                copied_to = end
            pieces.append(b"".join([*parts, piece[max(copied_to - offset, 0) :]]))
            offset += len(piece)
        return pieces


def rename_model(body: HeldBody, api: Api, alias: str, model: str) -> list[Splice]:
    if prefix := api.model_prefix:  # each item of a batch repeats the model
        spellings = b"|".join(re.escape(orjson.dumps(start + alias)) for start in (prefix, ""))
        pattern = rb'(?<!\\)"model"\s*+:\s*+(%b)' % spellings  # a quote in a string is escaped
        name = orjson.dumps(prefix + model)
        matches = re.finditer(pattern, b"".join(body.decoded))
        return [Splice(*match.span(1), name) for match in matches]
    name = model.encode() if body.is_form else orjson.dumps(model)
    spans = map(body.span_of, {"model", *api.model_fields})
    return [Splice(*span, name) for span in spans if span]


def drop_priority(body: HeldBody) -> list[Splice]:
    """Removes the field with one comma. Its name holds no quote."""
    start, end = body.span_of(PRIORITY_FIELD) or (0, 0)
    text = b"".join(body.decoded)
    name = text.rindex(b'"', 0, text.rindex(b'"', 0, start))
    if comma := _COMMA.match(text, end):
        return [Splice(name, comma.end(), b"")]
    return [Splice(before if (before := text.rfind(b",", 0, name)) >= 0 else name, end, b"")]


def stream_options_for_usage(values: Values) -> bytes | None:
    """The `stream_options` that make an OpenAI-style stream report usage, if it needs them."""
    if str(values.get("stream")).lower() not in _READ_AS_TRUE:
        return None
    options = values.get("stream_options") or {}
    if not isinstance(options, dict) or options.get("include_usage") is True:
        return None
    try:
        return orjson.dumps({**options, "include_usage": True})
    except orjson.JSONEncodeError:
        message = "stream_options is nested too deeply."
        raise Refusal(Code.BAD_REQUEST, message, param="stream_options") from None


def set_field(body: HeldBody, name: str, value: bytes) -> list[Splice]:
    """Replaces a top-level field, or adds it to an object that has others."""
    if span := body.span_of(name):
        return [Splice(*span, value)]
    end = sum(map(len, body.decoded))
    for piece in reversed(body.decoded):
        end -= len(piece)
        if (brace := piece.rfind(b"}")) >= 0:
            return [Splice(end + brace, end + brace, b',"%b":%b' % (name.encode(), value))]
    return []
