"""A request's body that is kept until it is answered, and the edits that an upstream may need."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import orjson

from gateway.llm.apis.table import PRIORITY_FIELD
from gateway.llm.apis.terms import Api
from gateway.llm.json.scanner import JsonScanner

Spans = Mapping[str, tuple[int, int]]  # where top-level fields have their values

_COMMA = re.compile(rb"\s*+,")


class Splice(NamedTuple):
    start: int
    end: int
    text: bytes

    def applied_to(self, pieces: Iterable[bytes]) -> list[bytes]:
        (start, end, text), at, edited = self, 0, []
        for piece in pieces:
            is_touched = start - at < len(piece) and end >= at
            edited.append(
                piece[: max(start - at, 0)] + text * (start >= at) + piece[end - at :]
                if is_touched
                else piece
            )
            at += len(piece)
        return edited


@dataclass(slots=True)
class Body:
    as_sent: Sequence[bytes]
    decoded: Sequence[bytes] = ()  # once it has been read
    spans: Spans | None = None  # None: it is short, so they are found when needed
    is_form: bool = False
    has_priority: bool = False
    asking_for_usage: Splice | None = None

    def edited(
        self, api: Api, renamed: tuple[str, str] | None, drops_priority: bool, asks_for_usage: bool
    ) -> Sequence[bytes] | None:
        """None if there is nothing to edit. `renamed` is an alias, and the model to send for it."""
        splices = [self.asking_for_usage] if asks_for_usage and self.asking_for_usage else []
        if drops_priority and self.has_priority:
            splices.append(_removal(b"".join(self.decoded), *self._spans(api)[PRIORITY_FIELD]))
        if renamed and not api.model_prefix:
            name = renamed[1].encode() if self.is_form else orjson.dumps(renamed[1])
            spans = self._spans(api)
            splices += [Splice(*spans[it], name) for it in {"model", *api.model_fields} & {*spans}]
        pieces = self.decoded
        for splice in sorted(splices, reverse=True):
            pieces = splice.applied_to(pieces)
        if renamed and api.model_prefix and pieces:
            return [_renamed_throughout(b"".join(pieces), api.model_prefix, *renamed)]
        return pieces if splices else None

    def _spans(self, api: Api) -> Spans:
        if self.spans is None:
            scanner = JsonScanner({"model", PRIORITY_FIELD, *api.model_fields})
            scanner.feed(b"".join(self.decoded))
            self.spans = scanner.spans()
        return self.spans


def _removal(text: bytes, start: int, end: int) -> Splice:
    """Of the field whose value is there, with one comma. Its name holds no quote."""
    name = text.rindex(b'"', 0, text.rindex(b'"', 0, start))
    if comma := _COMMA.match(text, end):
        return Splice(name, comma.end(), b"")
    return Splice(before if (before := text.rfind(b",", 0, name)) >= 0 else name, end, b"")


def _renamed_throughout(text: bytes, prefix: str, alias: str, model: str) -> bytes:
    """Each item of a batch repeats the model. Inside a string, the quotes would be escaped."""
    spellings = b"|".join(re.escape(orjson.dumps(it + alias)) for it in (prefix, ""))
    field = b'"model":' + orjson.dumps(prefix + model)
    return re.sub(rb'(?<!\\)"model"\s*+:\s*+(?:%b)' % spellings, lambda _: field, text)
