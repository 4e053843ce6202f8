"""What a request body asks for, as far as rules need to know."""

import json
import math
import re
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from gateway.domain.errors import Code, Refusal
from gateway.llm.apis.table import PRIORITY_FIELD
from gateway.llm.apis.terms import Api
from gateway.llm.estimates import LARGEST_COUNT
from gateway.llm.json.nesting import Nesting
from gateway.llm.json.scanner import Field

Values = dict[str, Any]  # top-level fields. Those with wanted fields inside are bytes.

# OpenRouter and LiteLLM try these when `model` fails.
_FALLBACKS = ("models", "fallbacks")
_ALWAYS_READ = ("model", "stream", "stream_options", "store", "type", "event_id", "stream_id")
_END_USER = ("user", "safety_identifier", "metadata.user_id")
_ALSO_FOLDS_TO = {"s": "\N{LATIN SMALL LETTER LONG S}", "k": "\N{KELVIN SIGN}"}
_COLON = re.compile(rb"\s*+:\s*+")
_MOST_PARSED, _MOST_BRACKETS = 2**20, 50_000
_STRIDE, _WINDOW = 2048, 2**18


class Wanted(NamedTuple):
    spellings: dict[str, str]  # of top-level fields, by their folded names
    folded: frozenset[str]
    unparsed: frozenset[str]


@cache
def fields_of(api: Api, for_rules: bool, for_choice: bool, for_end_user: bool) -> Wanted:
    paths = [*_ALWAYS_READ, *api.response_fields]
    if for_end_user:
        paths += _END_USER
    if for_choice:
        paths += [PRIORITY_FIELD, *api.model_fields]
    if for_rules:
        paths += ["background", *_FALLBACKS, *api.caps, *api.copies]
        paths += [*api.model_fields, *api.other_models, *(it for it, _ in api.asks_for_media)]
    spellings = {(name := it.partition(".")[0]).casefold(): name for it in paths}
    unparsed = frozenset(it.partition(".")[0] for it in paths if "." in it)
    return Wanted(spellings, frozenset(spellings), unparsed)


def unambiguous(fields: list[Field], spellings: dict[str, str]) -> Values:
    """Decoders differ on a repeated field, and Go's ignores letter case."""
    values: Values = {}
    for spelling, value, _, _ in fields:
        name = spelling.casefold().partition("[")[0]
        name = spellings.get(name, name)
        if name in values or name != spelling:
            message = (
                f"'{name}' is repeated or spelled oddly, so servers could disagree. Send it once."
            )
            raise Refusal(Code.BAD_REQUEST, message, param=name)
        values[name] = value
    return values


def found_at(values: Values, paths: tuple[str, ...]) -> list[Any]:
    """All that any decoder might find at these paths, but for nulls."""
    found: list[Any] = []
    for path in paths:
        if "." not in path:
            if (value := values.get(path)) is not None:
                found.append(value)
        elif text := values.get(path[: path.index(".")]):
            found += _found_within(text, path)
    return found


def _found_within(text: bytes, path: str) -> Iterator[Any]:
    outer, *names = path.split(".")
    try:
        level = _values_named(names[0], text, anywhere=len(names) > 1)
    except (ValueError, RecursionError):
        message = f"'{outer}' is not valid JSON, or is too large for rules to read."
        raise Refusal(Code.BAD_REQUEST, message, param=outer) from None
    for name in names[1:]:
        level = _fields(level, name)
    yield from (it for it in level if it is not None)


def _values_named(name: str, text: bytes, *, anywhere: bool) -> list[Any]:
    """The standard parser keeps repeated fields but is slow, so it gets as little as can be."""
    if not anywhere:
        return _fields([_parse(text)], name) if next(_places_of(name, text), 0) else []
    found, room = [], _MOST_PARSED
    for start in _places_of(name, text):
        if text[start : start + 1] in b"[{":
            nesting, at, end = Nesting(), start, None
            while not end and room > 0:
                end = nesting.end_in(text[at : at + _STRIDE])
                at, room = at + (end or _STRIDE), room - _STRIDE
            found.append(_parse(text[start:at]))
    return found


def _places_of(name: str, text: bytes) -> Iterator[int]:
    """Where each value of that name starts. In windows, so that other threads get their turn."""
    for at in range(0, len(text), _WINDOW):
        for match in _any_spelling(name).finditer(text, at, at + _WINDOW + 8 * len(name)):
            if colon := _COLON.match(text, match.end()):
                yield colon.end()


def _parse(text: bytes) -> Any:
    if len(text) > _MOST_PARSED or text.count(b"[") + text.count(b"{") > _MOST_BRACKETS:
        raise ValueError
    return json.loads(text.decode(), object_pairs_hook=tuple)


def _fields(level: list[Any], name: str) -> list[Any]:
    objects = [it for each in level for it in _items(each) if isinstance(it, tuple)]
    return [value for it in objects for key, value in it if key.casefold() == name.casefold()]


@cache
def _any_spelling(name: str) -> re.Pattern[bytes]:
    """Of a field's name. In a string, the quotes would be escaped."""

    def letter(it: str) -> bytes:
        forms = {it.lower(), it.upper(), _ALSO_FOLDS_TO.get(it.lower(), it)}
        return b"(?:%b)" % b"|".join(rb"%b|\\u(?i:%04x)" % (it.encode(), ord(it)) for it in forms)

    return re.compile(b'"%b"' % b"".join(map(letter, name)))


def _items(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def models_named(api: Api, values: Values, must_name_one: bool) -> list[str]:
    """Every model that the upstream might take from the body."""
    is_alone = api.model_fields == ("model",) and _outermost(api.other_models).isdisjoint(values)
    if is_alone and type(model := values.get("model")) is str and model:  # as nearly always
        return [model.removeprefix(api.model_prefix)]
    if any(map(values.get, _FALLBACKS)):
        message = "This API key is limited to certain models, so name one and no fallbacks."
        raise Refusal(Code.MODEL_DENIED, message, param="model")
    names = [it for it in found_at(values, api.model_fields) if it != ""]
    is_unnamed = must_name_one and not names
    for other in found_at(values, api.other_models):
        names += [it for it in _items(other) if it not in (None, "")]
    if is_unnamed or not {str}.issuperset(map(type, names)):
        message = "This API key is limited to certain models, so the request must name its model."
        raise Refusal(Code.MODEL_DENIED, message, param="model")
    return [it.removeprefix(api.model_prefix) for it in names] if api.model_prefix else names


def the_model(api: Api, values: Values, in_target: list[str]) -> str | None:
    """The one that a server is chosen by, if the call names any."""
    model = values.get("model")
    if (
        type(model) is str
        and api.model_fields == ("model",)
        and not (in_target or api.model_prefix)
    ):
        return model or None  # as nearly always
    model = None
    for name in (*in_target, *found_at(values, api.model_fields)):
        if type(name) is str and api.model_prefix:
            name = name.removeprefix(api.model_prefix)
        if type(name) is not str or (model and name and name != model):
            message = "The request does not name one model clearly. Name it once, as a string."
            raise Refusal(Code.BAD_REQUEST, message, param="model")
        model = model or name
    return model or None


def other_models(api: Api, values: Values) -> set[str]:
    """Those that a call may also use: fallbacks, adapters, and the models of built-in tools."""
    found = found_at(values, (*_FALLBACKS, *api.other_models))
    return {str(it).removeprefix(api.model_prefix) for each in found for it in _items(each) if it}


@cache
def _outermost(other_models: tuple[str, ...]) -> frozenset[str]:
    return frozenset(it.partition(".")[0] for it in (*_FALLBACKS, *other_models))


@cache
def fields_for_extras(api: Api) -> frozenset[str]:
    """Without one of these, a call uses no other model and asks for no media."""
    return _outermost((*api.other_models, *(path for path, _ in api.asks_for_media)))


def asks_for_media(api: Api, values: Values) -> bool:
    for path, kind in api.asks_for_media:
        text = values.get(path.partition(".")[0])
        is_absent = isinstance(text, bytes | bytearray) and not (
            kind.encode() in text or b"\\u00" in text  # so that most lists of tools are not parsed
        )
        if text and not is_absent and any(kind in _items(it) for it in found_at(values, (path,))):
            return True
    return False


def end_user_in(values: Values) -> str | None:
    names = (str(it).strip() for it in found_at(values, _END_USER) if type(it) in (str, int))
    return next(filter(None, names), None)


def responses_named(api: Api, values: Values) -> list[str]:
    ids = found_at(values, api.response_fields)
    if not all(isinstance(it, str) for it in ids):
        raise Refusal(Code.BAD_REQUEST, "A response's id must be a string.")
    return ids


def output_cap(api: Api, values: Values, default: int) -> int:
    """The most that the request can generate, over all the copies that it asks for."""
    cap, copies = 0, 1
    for value in found_at(values, api.caps):
        cap = max(cap, value if type(value) is int and value > 0 else default)
    for name in api.copies:
        for value in found_at(values, (name,)) if name in values or "." in name else ():
            copies = max(copies, _copies(name, value))
    return min((cap or default) * copies, LARGEST_COUNT)


def _copies(name: str, value: Any) -> int:
    """Servers take "50" and 50.0 for 50."""
    try:
        return math.ceil(min(float(value), LARGEST_COUNT))
    except (TypeError, ValueError, OverflowError):
        raise Refusal(Code.BAD_REQUEST, f"'{name}' must be a whole number.", param=name) from None
