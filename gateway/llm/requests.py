"""What a request body asks for, as far as rules need to know."""

import math
from functools import cache
from typing import Any

from gateway.domain.errors import Code, Refusal
from gateway.llm.apis import Api
from gateway.llm.estimates import LARGEST_COUNT

# OpenRouter and LiteLLM try these when `model` fails.
_FALLBACKS = ("models", "fallbacks")
_COPIES = ("n", "best_of", "n_cmpl")
_ALWAYS_READ = ("model", "stream", "stream_options", "background", *_FALLBACKS, *_COPIES)


@cache
def fields_for_rules(caps: tuple[str, ...], takes_name: bool) -> frozenset[str]:
    return frozenset({*_ALWAYS_READ, *caps, *["name"] * takes_name})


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
    if any(map(values.get, _FALLBACKS)):
        message = "This API key is limited to certain models, so name one and no fallbacks."
        raise Refusal(Code.MODEL_DENIED, message, param="model")
    names = [it for it in (values.get("model"), values.get("name")) if it not in (None, "")]
    if not (names and type(names[0]) is type(names[-1]) is str):
        message = "This API key is limited to certain models, so the request must name its model."
        raise Refusal(Code.MODEL_DENIED, message, param="model")
    return names


def output_cap(api: Api, values: dict[str, Any], default: int) -> int:
    """The most that the request can generate, over all the copies that it asks for."""
    cap, copies = 0, 1
    for name in api.caps:
        value = values.get(name)
        if name == "options":
            value = value.get("num_predict") if isinstance(value, dict) else None
        if value is not None:
            cap = max(cap, value if type(value) is int and value > 0 else default)
    for name in _COPIES:
        if values.get(name) is not None:
            copies = max(copies, _copies(name, values[name]))
    return min((cap or default) * copies, LARGEST_COUNT)


def _copies(name: str, value: Any) -> int:
    """Servers take "50" and 50.0 for 50."""
    try:
        return math.ceil(min(float(value), LARGEST_COUNT))
    except (TypeError, ValueError, OverflowError):
        raise Refusal(Code.BAD_REQUEST, f"'{name}' must be a whole number.", param=name) from None
