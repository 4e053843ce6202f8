"""The mock upstream's responses, in the form that OpenAI's API gives them."""

import random
from typing import Any, NamedTuple

from bench.prompts import MODEL, compact_json


class Usage(NamedTuple):
    input_tokens: int
    cached_tokens: int
    output_tokens: int


COMPLETION_USAGE = Usage(input_tokens=523, cached_tokens=128, output_tokens=89)
STREAM_USAGE = Usage(input_tokens=51_307, cached_tokens=49_152, output_tokens=198)

_TEXT = "Air scatters short wavelengths the most, so blue light reaches you from every direction. "
_COMMON_FIELDS = {
    "id": "chatcmpl-B9MBs8CjcvOU2jLn4n570S5qMJKcT",
    "created": 1_741_569_952,
    "model": MODEL,
    "service_tier": "default",
    "system_fingerprint": "fp_fc9f1d7035",
}


def headers() -> dict[str, str]:
    """Returns a response's headers. The last six have new values each time."""
    noise = random.getrandbits(128)
    return {
        "Date": "Mon, 10 Mar 2025 01:25:52 GMT",
        "Server": "cloudflare",
        "openai-version": "2020-10-01",
        "x-ratelimit-limit-requests": "10000",
        "x-ratelimit-limit-tokens": "30000000",
        "x-request-id": f"req_{noise:032x}",
        "openai-processing-ms": str(noise % 1999),
        "x-ratelimit-remaining-requests": str(noise % 9973),
        "x-ratelimit-remaining-tokens": str(noise % 29_999_999),
        "x-ratelimit-reset-tokens": f"{noise % 997}ms",
        "CF-RAY": f"{noise >> 64:016x}-SJC",
    }


def _usage_field(usage: Usage) -> dict[str, Any]:
    return {
        "prompt_tokens": usage.input_tokens,
        "completion_tokens": usage.output_tokens,
        "total_tokens": usage.input_tokens + usage.output_tokens,
        "prompt_tokens_details": {"cached_tokens": usage.cached_tokens, "audio_tokens": 0},
        "completion_tokens_details": {
            "reasoning_tokens": 0,
            "audio_tokens": 0,
            "accepted_prediction_tokens": 0,
            "rejected_prediction_tokens": 0,
        },
    }


def _completion() -> bytes:
    message: dict[str, Any] = {"role": "assistant", "content": _TEXT * 5}
    message |= {"refusal": None, "annotations": []}
    choice = {"index": 0, "message": message, "logprobs": None, "finish_reason": "stop"}
    fields = {"choices": [choice], "usage": _usage_field(COMPLETION_USAGE)}
    return compact_json({**_COMMON_FIELDS, "object": "chat.completion", **fields})


def _event(choices: list[dict[str, Any]], usage: dict[str, Any] | None = None) -> bytes:
    fields = {"object": "chat.completion.chunk", "choices": choices, "usage": usage}
    return b"data: %b\n\n" % compact_json({**_COMMON_FIELDS, **fields})


def _delta(delta: dict[str, str], finish_reason: str | None = None) -> bytes:
    return _event([{"index": 0, "delta": delta, "logprobs": None, "finish_reason": finish_reason}])


def _events() -> list[bytes]:
    words = (_TEXT * 20).split()[: STREAM_USAGE.output_tokens]
    ending = _event([], _usage_field(STREAM_USAGE)) + b"data: [DONE]\n\n"
    return [
        _delta({"role": "assistant", "content": ""}),
        *(_delta({"content": f" {word}"}) for word in words),
        _delta({}, "stop") + ending,
    ]


COMPLETION = _completion()
EVENTS = _events()  # 200, of which the last is sent together with the usage and `[DONE]`
