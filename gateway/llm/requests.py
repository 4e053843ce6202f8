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


def _copies(name: str, value: Any) -> int:
    """Servers take "50" and 50.0 for 50."""
    try:
        return max(1, math.ceil(min(float(1 if value is None else value), LARGEST_COUNT)))
    except (TypeError, ValueError, OverflowError):
        raise Refusal(Code.BAD_REQUEST, f"'{name}' must be a whole number.", param=name) from None


def _positive(value: Any) -> int | None:
    return value if type(value) is int and value > 0 else None
