"""Which fields of a request body are wanted, and how to find them as any server's decoder would."""

import json
import math
import re
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from gateway.domain.errors import Code, Refusal
from gateway.llm.apis.table import PRIORITY_FIELD
from gateway.llm.apis.terms import Api
from gateway.llm.estimates import MAX_COUNT
from gateway.llm.json.nesting import Nesting
from gateway.llm.json.scanner import Field

Values = dict[str, Any]  # top-level fields. Those with wanted fields inside are bytes.

# OpenRouter and LiteLLM try these when `model` fails.
_FALLBACKS = ("models", "fallbacks")
_END_USER = ("user", "safety_identifier", "metadata.user_id")
_ALSO_FOLDS_TO = {"s": "\N{LATIN SMALL LETTER LONG S}", "k": "\N{KELVIN SIGN}"}
_COLON = re.compile(rb"\s*+:\s*+")
_MAX_PARSED, _MAX_BRACKETS = 2**20, 50_000
_STRIDE, _WINDOW = 2048, 2**18


class Wanted(NamedTuple):
    """What the rules and the route need from a body."""

    model: bool = False  # with the ids that the body names
    other_models: bool = False
    estimate: bool = False
    end_user: bool = False
    priority: bool = False
    usage: bool = False  # whether a stream has to be asked to report it
    tool: bool = False
    resend: bool = False  # the body itself, for another server or another model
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
    ids, media = (path for _, path in api.id_fields), (path for path, _ in api.asks_for_media)
    paths = [
        *("model", *api.model_fields, *ids, *["store"] * bool(api.creates)) * wanted.model,
        *("background", *_FALLBACKS, *api.other_models, *media) * wanted.other_models,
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
            problem = "is repeated or spelled oddly, so servers could disagree. Send it once."
            raise Refusal(Code.BAD_REQUEST, f"'{name}' {problem}", param=name)
        values[name] = value
    return values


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


def extras_in(api: Api, values: Values, wanted: Wanted) -> tuple[set[str], bool, bool]:
    """Returns the other models that a call names, if it may hide one, and if it makes media."""
    if not wanted.other_models or _fields_with_extras(api).isdisjoint(values):
        return set(), False, False
    found = found_at(values, (*_FALLBACKS, *api.other_models))
    names = [name for value in found for name in _items(value) if name not in (None, "")]
    is_hidden = any(map(values.get, _FALLBACKS)) or any(type(name) is not str for name in names)
    models = {str(name).removeprefix(api.model_prefix) for name in names if name}
    return models, is_hidden, _asks_for_media(api, values)


@cache
def _fields_with_extras(api: Api) -> frozenset[str]:
    paths = (*_FALLBACKS, *api.other_models, *(path for path, _ in api.asks_for_media))
    return frozenset(path.partition(".")[0] for path in paths)


def _asks_for_media(api: Api, values: Values) -> bool:
    for path, kind in api.asks_for_media:
        text = values.get(path.partition(".")[0])
        if isinstance(text, bytes | bytearray) and not (kind.encode() in text or b"\\u00" in text):
            continue  # so that most lists of tools are not parsed
        if text and any(kind in _items(value) for value in found_at(values, (path,))):
            return True
    return False


def end_user_in(values: Values) -> str | None:
    names = (str(name).strip() for name in found_at(values, _END_USER) if type(name) in (str, int))
    return next(filter(None, names), None)


def output_cap(api: Api, values: Values, default: int) -> int:
    """Returns the maximum tokens that the request can generate, over all its copies."""
    cap, copies = 0, 1
    for value in found_at(values, api.caps):
        cap = max(cap, value if type(value) is int and value > 0 else default)
    for name in api.copies:
        for value in found_at(values, (name,)) if name in values or "." in name else ():
            copies = max(copies, _copies(name, value))
    return min((cap or default) * copies, MAX_COUNT)


def _copies(name: str, value: Any) -> int:
    """Parses a count as leniently as servers do, which take "50" and 50.0 for 50."""
    try:
        return math.ceil(min(float(value), MAX_COUNT))
    except (TypeError, ValueError, OverflowError):
        raise Refusal(Code.BAD_REQUEST, f"'{name}' must be a whole number.", param=name) from None
