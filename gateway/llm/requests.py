"""What a request body asks for, as far as rules need to know."""

import math
from dataclasses import dataclass
from typing import Any

import orjson

from gateway.domain.errors import Code, Refusal
from gateway.llm.apis import Api
from gateway.llm.estimates import LARGEST_COUNT
from gateway.llm.json_scanner import JsonScanner

# OpenRouter and LiteLLM try these when `model` fails.
_FALLBACKS = ("models", "fallbacks")
_COPIES = ("n", "best_of", "n_cmpl")
_ALWAYS_READ = ("model", "stream", "stream_options", "background", *_FALLBACKS, *_COPIES)


@dataclass(frozen=True, slots=True)
class Splice:
    start: int
    end: int
    text: bytes


def scanner_for(api: Api) -> JsonScanner:
    return JsonScanner({*_ALWAYS_READ, *api.caps, *["name"] * api.takes_name})


def unambiguous(fields: list[tuple[str, Any]]) -> dict[str, Any]:
    """Decoders differ on a repeated field, and Go's ignores letter case."""
    values: dict[str, Any] = {}
    for spelling, value in fields:
        name = spelling.casefold().partition("[")[0]
        if name in values or name != spelling:
            message = (
                f"'{name}' is repeated or spelled oddly, so servers could disagree. Send it once."
            )
            raise Refusal(Code.BAD_REQUEST, message, param=name)
        values[name] = value
    return values


def models_named(values: dict[str, Any]) -> list[str]:
    """Every model that the upstream might take from the body."""
    if any(values.get(name) for name in _FALLBACKS):
        message = "This API key is limited to certain models, so name one and no fallbacks."
        raise Refusal(Code.MODEL_DENIED, message, param="model")
    names = [values[it] for it in ("model", "name") if values.get(it) not in (None, "")]
    if not names or not all(isinstance(name, str) for name in names):
        message = "This API key is limited to certain models, so the request must name its model."
        raise Refusal(Code.MODEL_DENIED, message, param="model")
    return names


def output_cap(api: Api, values: dict[str, Any], default: int) -> int:
    """The most that the request can generate, over all the copies that it asks for."""
    options = values.get("options")
    values = {
        **values,
        "options": options.get("num_predict") if isinstance(options, dict) else None,
    }
    caps = [_positive(values[it]) or default for it in api.caps if values.get(it) is not None]
    copies = max(_copies(name, values.get(name)) for name in _COPIES)
    return min(max(caps, default=default) * copies, LARGEST_COUNT)


def ask_for_usage(scanner: JsonScanner) -> Splice | None:
    """The edit that makes an OpenAI-style stream report usage, if it needs one."""
    fields = {field.name: field for field in scanner.fields}
    if "stream" not in fields or fields["stream"].value not in (True, "true"):
        return None
    options = fields.get("stream_options")
    if options is None:
        end = scanner.closing_brace
        return Splice(end, end, b',"stream_options":{"include_usage":true}')
    current = options.value or {}
    if not isinstance(current, dict) or current.get("include_usage") is True:
        return None
    try:
        return Splice(options.start, options.end, orjson.dumps({**current, "include_usage": True}))
    except orjson.JSONEncodeError:
        raise Refusal(
            Code.BAD_REQUEST, "stream_options is nested too deeply.", param="stream_options"
        ) from None


def _copies(name: str, value: Any) -> int:
    """Servers take "50" and 50.0 for 50."""
    try:
        return max(1, math.ceil(min(float(1 if value is None else value), LARGEST_COUNT)))
    except (TypeError, ValueError, OverflowError):
        raise Refusal(Code.BAD_REQUEST, f"'{name}' must be a whole number.", param=name) from None


def _positive(value: Any) -> int | None:
    return value if type(value) is int and value > 0 else None
