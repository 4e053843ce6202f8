"""Which fields of a request body are wanted, and how to find them as any server's decoder would."""

import json
import math
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

import orjson

from gateway.domain.errors import Code, Refusal
from gateway.llm.apis.table import PRIORITY_FIELD
from gateway.llm.apis.terms import Api
from gateway.llm.estimates import MAX_COUNT
from gateway.llm.json.nesting import Nesting
from gateway.llm.json.scanner import Field
from gateway.llm.pricing.price import PLAIN_ORDER, Order, variant_name

Values = dict[str, Any]  # top-level fields. Those with wanted fields inside are bytes.

# OpenRouter and LiteLLM try these when `model` fails.
_FALLBACKS = ("models", "fallbacks")
_DEFAULT_FALLBACKS = "default"  # Anthropic then chooses them
# What OpenRouter bills besides a model's tokens. A preset may hold any of it.
_EXTRAS = ("plugins", "preset", "web_search_options")
_SERVER_TOOLS = ("openrouter:", "web_search", "web_fetch")
_END_USER = ("user", "safety_identifier", "metadata.user_id")
_ALSO_FOLDS_TO = {"s": "\N{LATIN SMALL LETTER LONG S}", "k": "\N{KELVIN SIGN}"}
_SESSION_SUFFIX = re.compile(r"(?<=_account_)([0-9a-f-]*)_session_[0-9a-f-]{36}$")
_COLON = re.compile(rb"\s*+:\s*+")
_STRING = rb'"[^"\\]*(?:\\.[^"\\]*)*"'
_STRINGS = re.compile(rb"%b|\[\s*%b(?:\s*,\s*%b)*\s*\]" % (_STRING, _STRING, _STRING))
_MAX_PARSED, _MAX_BRACKETS = 2**20, 50_000
_STRIDE, _WINDOW = 2048, 2**18


class Wanted(NamedTuple):
    """What the rules and the route need from a body."""

    model: bool = False  # with the ids that the body names
    other_models: bool = False
    estimate: bool = False
    order: bool = False  # what else decides its price
    extras: bool = False  # what OpenRouter adds to that
    end_user: bool = False
    priority: bool = False
    usage: bool = False  # whether a stream has to be asked to report it
    tool: bool = False
    tasks: bool = False  # the ids of an MCP server's tasks
    places: bool = False  # which ids its response may hand out
    resend: bool = False  # the body itself, for another server or another model
    edits: bool = False  # the body itself, for a cap on output or an upstream's `fields`
    event: bool = False  # the type and ids of a message on a socket
    default_output_tokens: int = 0


NOTHING = Wanted()


class ScannedFields(NamedTuple):
    """The arguments of a `JsonDocument`."""

    folded: frozenset[str]
    nested: tuple[str, ...]
    unparsed: frozenset[str]


class Fields(NamedTuple):
    strict: dict[str, str]  # the spellings of top-level fields, by their folded names
    scanned: ScannedFields
    has_lenient: bool


@cache
def fields_of(api: Api, wanted: Wanted, may_be_mcp: bool) -> Fields:
    ids = (path for _, path in api.id_fields)
    paths = [
        *("model", *api.model_fields, *ids, *["store"] * bool(api.creates)) * wanted.model,
        *("background", *_FALLBACKS, *api.other_models) * wanted.other_models,
        *(*api.media_fields, *api.variant_fields, *api.copies * api.makes_images) * wanted.order,
        *(*_EXTRAS, "tools.type") * wanted.extras,
        *("background", *api.caps, *api.copies) * wanted.estimate,
        *_END_USER * wanted.end_user,
        *(PRIORITY_FIELD,) * wanted.priority,
        *("stream", "stream_options") * wanted.usage,
        *("id", "method", "params.name") * wanted.tool,
        *("type", "event_id", "stream_id") * wanted.event,
    ]
    strict = {(name := path.partition(".")[0]).casefold(): name for path in paths}
    unparsed = frozenset(path.partition(".")[0] for path in paths if "." in path)
    watches_tool = may_be_mcp and not wanted.tool
    lenient = ("model",) * (not wanted.model) + ("method", "name") * watches_tool
    scanned = ScannedFields(frozenset((*strict, *lenient)), ("params",) * watches_tool, unparsed)
    return Fields(strict, scanned, bool(lenient))


def unambiguous(fields: list[Field], spellings: dict[str, str]) -> Values:
    """Refuses repeated or oddly spelled fields: decoders differ on repeats, and Go ignores case."""
    values: Values = {}
    for spelling, value, _, _ in fields:
        name = spelling.casefold().partition("[")[0]
        name = spellings.get(name, name)
        if name in values or name != spelling:
            raise ambiguous_field(name)
        values[name] = value
    return values


def ambiguous_field(name: str) -> Refusal:
    problem = "is repeated or spelled oddly, so servers could disagree. Send it once."
    return Refusal(Code.BAD_REQUEST, f"'{name}' {problem}", param=name)


def found_at(values: Values, paths: tuple[str, ...]) -> list[Any]:
    """Returns every non-null value that any decoder might find at these paths."""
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
    yield from (value for value in level if value is not None)


def _values_named(name: str, text: bytes, *, anywhere: bool) -> list[Any]:
    """Finds a field's values. `json` keeps repeated fields but is slow, so it gets little text."""
    if not anywhere:
        return _fields([_parse(text)], name) if next(_offsets_of(name, text), 0) else []
    found, room = [], _MAX_PARSED
    for start in _offsets_of(name, text):
        if text[start : start + 1] in b"[{":
            nesting, at, end = Nesting(), start, None
            while not end and room > 0:
                end = nesting.end_in(text[at : at + _STRIDE])
                at, room = at + (end or _STRIDE), room - _STRIDE
            found.append(_parse(text[start:at]))
    return found


def _offsets_of(name: str, text: bytes) -> Iterator[int]:
    """Yields where each value of that name starts, by windows so that other threads can run."""
    for at in range(0, len(text), _WINDOW):
        for match in _any_spelling(name).finditer(text, at, at + _WINDOW + 8 * len(name)):
            if colon := _COLON.match(text, match.end()):
                yield colon.end()


def _parse(text: bytes) -> Any:
    if len(text) > _MAX_PARSED or text.count(b"[") + text.count(b"{") > _MAX_BRACKETS:
        raise ValueError
    return json.loads(text.decode(), object_pairs_hook=tuple)


def _fields(level: list[Any], name: str) -> list[Any]:
    objects = [item for value in level for item in _items(value) if isinstance(item, tuple)]
    return [value for pairs in objects for key, value in pairs if key.casefold() == name.casefold()]


@cache
def _any_spelling(name: str) -> re.Pattern[bytes]:
    """Matches a field's name in any spelling, but not inside a string, where quotes are escaped."""

    def letter(char: str) -> bytes:
        variants = {char.lower(), char.upper(), _ALSO_FOLDS_TO.get(char.lower(), char)}
        patterns = (rb"%b|\\u(?i:%04x)" % (variant.encode(), ord(variant)) for variant in variants)
        return b"(?:%b)" % b"|".join(patterns)

    return re.compile(b'"%b"' % b"".join(map(letter, name)))


def _items(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def strings_named(name: str, text: bytes) -> Iterator[str]:
    """Yields the strings, alone or in a list, that any field of that name has at any depth."""
    for start in _offsets_of(name, text):
        if value := _STRINGS.match(text, start):
            with suppress(ValueError):
                yield from _items(json.loads(value[0]))


class OtherModels(NamedTuple):
    names: frozenset[str] = frozenset()
    may_hide_one: bool = False
    has_fallbacks: bool = False
    has_default_fallbacks: bool = False


_NO_OTHERS = OtherModels()


def other_models_in(api: Api, values: Values, wanted: Wanted) -> OtherModels:
    if not wanted.other_models or _fields_with_models(api).isdisjoint(values):
        return _NO_OTHERS
    is_default = values.get("fallbacks") == _DEFAULT_FALLBACKS
    found = found_at(values, ("models", *["fallbacks"] * (not is_default), *api.other_models))
    names = [name for value in found for item in _items(value) for name in _models_in(item)]
    is_hidden = any(type(name) is not str for name in names)
    models = frozenset(str(name).removeprefix(api.model_prefix) for name in names if name)
    return OtherModels(models, is_hidden, any(map(values.get, _FALLBACKS)), is_default)


def _models_in(item: Any) -> list[Any]:
    """An item is a model's name, or an object that names one and has settings for it."""
    if isinstance(item, dict):
        return [name for field, name in item.items() if field.casefold() == "model"] or [item]
    return [] if item in (None, "") else [item]


@cache
def _fields_with_models(api: Api) -> frozenset[str]:
    return frozenset(path.partition(".")[0] for path in (*_FALLBACKS, *api.other_models))


@cache
def _fields_with_an_order(api: Api) -> frozenset[str]:
    return frozenset(path.partition(".")[0] for path in (*api.variant_fields, *api.media_fields))


def order_in(api: Api, values: Values, wanted: Wanted) -> Order:
    if not (api.makes_images or wanted.extras) and _fields_with_an_order(api).isdisjoint(values):
        return PLAIN_ORDER
    variant = {
        name: variant_name(value)
        for path, name in api.variant_fields.items()
        for value in found_at(values, (path,))
    }
    media = frozenset(_media_in(api, values))
    images = _copies_in(api, values) if api.makes_images else None
    order = Order(variant, media, images, wanted.extras and _has_extras(values))
    return order if any(order) else PLAIN_ORDER


def _has_extras(values: Values) -> bool:
    if any(values.get(name) not in (None, "", []) for name in _EXTRAS):
        return True
    tools = bytes(values.get("tools", b"")).lower()
    if not any(word.encode() in tools for word in (*_SERVER_TOOLS, "\\u00")):
        return False  # so that most lists of tools are not searched
    return any(kind.strip().startswith(_SERVER_TOOLS) for kind in strings_named("type", tools))


def _media_in(api: Api, values: Values) -> Iterator[str]:
    for path, modalities in api.media_fields.items():
        if not (text := values.get(path.partition(".")[0])):
            continue
        if isinstance(text, bytes | bytearray) and b"\\u00" not in text:
            lowered = text.lower()
            if not any(value.encode() in lowered for value in modalities):
                continue  # so that most lists of tools are not parsed
        for value in found_at(values, (path,)):
            yield from filter(None, (modalities.get(str(item).lower()) for item in _items(value)))


def end_user_in(values: Values) -> str | None:
    names = (str(name).strip() for name in found_at(values, _END_USER) if type(name) in (str, int))
    name = next(filter(None, names), None)
    return name and _without_session(name)


def _without_session(name: str) -> str:
    """Claude Code names its device and its session together: in JSON, or in older versions not."""
    if name.startswith("{"):
        with suppress(ValueError):
            device = orjson.loads(name).get("device_id")
            return device if isinstance(device, str) and device.strip() else name
    return _SESSION_SUFFIX.sub(r"\1", name) if "_session_" in name else name


def output_cap(api: Api, values: Values, default: int) -> int:
    """Returns the maximum tokens that the request can generate, over all its copies."""
    cap = 0
    for value in found_at(values, api.caps):
        cap = max(cap, value if type(value) is int and value > 0 else default)
    return min((cap or default) * _copies_in(api, values), MAX_COUNT)


def _copies_in(api: Api, values: Values) -> int:
    copies = 1
    for name in api.copies:
        for value in found_at(values, (name,)) if name in values or "." in name else ():
            copies = max(copies, copies_asked(name, value))
    return copies


def copies_asked(name: str, value: Any) -> int:
    """Parses a count as leniently as servers do, which take "50" and 50.0 for 50."""
    try:
        return math.ceil(min(float(value), MAX_COUNT))
    except (TypeError, ValueError, OverflowError):
        raise Refusal(Code.BAD_REQUEST, f"'{name}' must be a whole number.", param=name) from None
