"""A held request body, and the last edits that it needs before it is sent."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import orjson

from gateway.domain.errors import Code, Refusal
from gateway.llm.apis.terms import Api
from gateway.llm.json.editor import (
    AmbiguousField,
    Changes,
    Layout,
    NotAnObject,
    ObjectEditor,
    Splice,
)
from gateway.llm.request.fields import Values, ambiguous_field
from gateway.llm.request.reader import BodyReader

_READ_AS_TRUE = ("true", "t", "yes", "y", "on", "1", "1.0")  # by servers that use pydantic


@dataclass(slots=True)
class HeldBody:
    """A body that is kept until a server has responded, to be edited or sent again."""

    as_sent: Sequence[bytes] = ()
    decoded: Sequence[bytes] = ()
    layout: Layout | None = None  # if it is a JSON object, and has been read
    values: Values = field(default_factory=dict)  # its wanted fields
    is_form: bool = False
    model_in_form: tuple[int, int] | None = None
    is_utf8: bool = False  # so that a search of `decoded` finds whatever a server would

    def read_by(self, reader: BodyReader) -> Values:
        """Raises `ValueError` unless it is one JSON object."""
        self.values = reader.values()
        self.layout = reader.layout
        return self.values

    def release(self) -> None:
        self.as_sent = self.decoded = ()
        self.layout, self.values = None, {}

    @contextmanager
    def editing(self, api: Api, changes: Changes) -> Iterator[ObjectEditor]:
        """Refuses a body in which an edit might not have its effect."""
        assert self.layout is not None
        try:
            yield ObjectEditor(self.decoded, self.layout, changes, api.has_two_spellings)
        except AmbiguousField as error:
            raise ambiguous_field(str(error)) from None
        except NotAnObject as error:
            message = f"The gateway has to edit a field of '{error}'. Send it as one plain object."
            raise Refusal(Code.RULE_NOT_ENFORCEABLE, message, param=str(error)) from None


def splices_for(
    body: HeldBody,
    api: Api,
    changes: Changes,
    renaming: tuple[str, str] | None,
    stream_options: bytes | None,
) -> list[Splice]:
    """Adds to the changes an alias's replacement by its target, and the option for usage."""
    if body.layout is None:
        span = body.model_in_form
        return [Splice(*span, renaming[1].encode())] if span and renaming else []
    if not (changes or renaming or stream_options):
        return []
    with body.editing(api, changes) as editor:
        if stream_options:
            editor.set("stream_options", stream_options)
        if renaming and api.model_prefix:
            return editor.splices() + _rename_each(body, api.model_prefix, *renaming)
        if renaming:
            for path in filter(editor.get, {"model", *api.model_fields}):
                editor.set(path, orjson.dumps(renaming[1]))
        return editor.splices()


def _rename_each(body: HeldBody, prefix: str, alias: str, model: str) -> list[Splice]:
    """Each item of a batch repeats the model."""
    spellings = b"|".join(re.escape(orjson.dumps(start + alias)) for start in (prefix, ""))
    pattern = rb'(?<!\\)"model"\s*+:\s*+(%b)' % spellings  # a quote in a string is escaped
    name = orjson.dumps(prefix + model)
    return [Splice(*match.span(1), name) for match in re.finditer(pattern, b"".join(body.decoded))]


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
